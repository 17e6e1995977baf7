//! Why a type should have pointer receivers.

use super::super::{Options, Trigger};
use super::{Subject, name_of};
use crate::go::types::Type;
use crate::source::Node;

/// A method that fills a value in has to have a pointer receiver, even on an immutable type.
const DECODER_PREFIXES: &[&str] = &["unmarshal", "decode", "gobdecode"];

const MAX_QUOTED_CHARACTERS: usize = 50;

pub enum Finding<'p> {
    LostWrite { method: Node<'p>, write: Node<'p> },
    CopiesLock(String),
    Mixed,
    Large(u64),
    All,
}

/// Those that the options ask for, the weightiest first.
pub fn findings<'p>(subject: &Subject<'_, 'p>, options: &Options) -> Vec<Finding<'p>> {
    let model = subject.model;
    let declared = model.declared_type(subject.name);
    let is_struct = model.underlying_per_build(&declared).iter().all(|it| matches!(it, Type::Struct(_)));
    let wants = |trigger| options.when.contains(&trigger);
    let mut findings = Vec::new();
    if wants(Trigger::LostWrite) {
        let lost = |&method: &Node<'p>| {
            Some(Finding::LostWrite { method, write: model.receiver_accesses(method).lost_write()? })
        };
        findings.extend(subject.by_value.iter().filter_map(lost));
    }
    if wants(Trigger::CopiesLock) {
        findings.extend(model.lock_in(&declared).map(Finding::CopiesLock));
    }
    let counts = |method: &Node<'p>| {
        !is_decoder(*method)
            && model
                .file_of(*method)
                .is_some_and(|file| !file.is_test || model.file_of(subject.name).is_some_and(|own| own.is_test))
    };
    if is_struct && wants(Trigger::Mixed) && subject.by_pointer.iter().any(counts) {
        findings.push(Finding::Mixed);
    }
    if is_struct && wants(Trigger::Large) {
        findings
            .extend(Some(model.least_size(&declared)).filter(|size| *size > options.large_bytes).map(Finding::Large));
    }
    findings.extend((is_struct && wants(Trigger::All)).then_some(Finding::All));
    findings
}

fn is_decoder(method: Node<'_>) -> bool {
    let name = name_of(method).text().to_lowercase();
    name == "scan" || DECODER_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

impl<'p> Finding<'p> {
    pub fn is_mended_by(&self, changed: &[Node<'p>]) -> bool {
        match self {
            Finding::LostWrite { method, .. } => changed.contains(method),
            _ => !changed.is_empty(),
        }
    }

    pub fn is_about_behavior(&self) -> bool {
        matches!(self, Finding::LostWrite { .. } | Finding::CopiesLock(_))
    }

    pub fn title(&self, type_name: &str) -> String {
        let cause = match self {
            Finding::LostWrite { method, write } => {
                format!("lost-write: `{}` in `{}` only changes a copy", quote(*write), name_of(*method).text())
            }
            Finding::CopiesLock(lock) => format!("copies-lock: every call copies its {lock}"),
            Finding::Mixed => "mixed: some of its methods have them".to_owned(),
            Finding::Large(size) => format!("large: every call copies {size} bytes"),
            Finding::All => "all".to_owned(),
        };
        format!("Give `{type_name}` pointer receivers ({cause})")
    }
}

fn quote(code: Node<'_>) -> String {
    let start: String = code.text().chars().take_while(|letter| *letter != '\n').take(MAX_QUOTED_CHARACTERS).collect();
    if start.len() < code.text().len() { start + "…" } else { start }
}
