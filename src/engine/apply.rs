//! Makes the next stage from the changes that go together, and parses what they wrote.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::conflicts::{self, Claims};
use super::stage::{Applied, Rewritten};
use super::{ChangeId, Engine, ListedSkip, Proposal, Stage, panics, splice};
use crate::change::{Edit, FileId, Import};
use crate::go;
use crate::source::{ByteEdit, Language, SourceFile};
use crate::transforms::{Models, Refactoring};

pub(super) struct Merged {
    pub stage: Stage,
    /// They conflict with one that was made, and must be worked out again.
    pub deferred: BTreeSet<ChangeId>,
    /// Their results are faulty, which has been reported.
    pub dropped: BTreeSet<ChangeId>,
}

/// The file that went wrong, and how.
type Fault = (FileId, String);

impl Engine<'_> {
    pub(super) fn apply(&self, stage: &Stage, proposals: &[Proposal]) -> Merged {
        let mut claims = Claims::default();
        let mut taken: Vec<&Proposal> = proposals.iter().filter(|proposal| claims.admit(&proposal.change)).collect();
        let mut dropped = BTreeSet::new();
        let next = loop {
            let faults = match self.apply_together(stage, &taken) {
                Ok(next) => break next,
                Err(faults) => faults,
            };
            // Of the changes to faulty files, those that fail alone go. One of the others stays,
            // and the rest come again in the next pass.
            let mut kept_one = false;
            taken.retain(|&proposal| {
                let files = proposal.files();
                if !faults.iter().any(|(file, _)| files.contains(file)) {
                    return true;
                }
                if self.apply_alone(stage, proposal).is_none() {
                    dropped.insert(proposal.id);
                    return false;
                }
                !std::mem::replace(&mut kept_one, true)
            });
        };
        let settled: BTreeSet<ChangeId> =
            taken.iter().map(|proposal| proposal.id).chain(dropped.iter().copied()).collect();
        let deferred = proposals.iter().map(|proposal| proposal.id).filter(|id| !settled.contains(id)).collect();
        Merged { stage: next, deferred, dropped }
    }

    /// `None` if the result is faulty, which is then reported.
    pub fn apply_alone(&self, stage: &Stage, proposal: &Proposal) -> Option<Stage> {
        let report = |faults: Vec<Fault>| {
            let blame = match proposal.refactoring {
                Refactoring::BuiltIn(_) => "bug in refactor, please report it: a change of",
                Refactoring::Rule(_) => "a change of the rule",
            };
            let cause = faults.first().map_or("", |fault| &fault.1);
            self.report_fault(
                stage.locate(&proposal.anchor),
                format!("{blame} `{}` was dropped: {cause}", proposal.refactoring.name()),
            );
        };
        self.apply_together(stage, &[proposal]).map_err(report).ok()
    }

    fn apply_together(&self, stage: &Stage, proposals: &[&Proposal]) -> Result<Stage, Vec<Fault>> {
        let models = Models::new(&stage.project, self.job.java_version);
        let files = all_or_faults(by_file(stage, proposals).into_par_iter().map(|plan| {
            let (edits, byte_edits) = plan.complete(&models).map_err(|cause| (plan.file.id, cause))?;
            Ok(Rewritten {
                file: Arc::new(plan.file.with_bytes(splice::edit_bytes(plan.file.bytes(), &byte_edits))),
                edits,
            })
        }))?;
        let next = stage.next(
            &files,
            proposals.iter().map(|proposal| {
                let list =
                    |skip| ListedSkip::new(stage, proposal.id, proposal.refactoring.name(), &proposal.anchor, skip);
                Applied {
                    id: proposal.id,
                    files: proposal.files(),
                    left_behind: proposal.change.left_behind.iter().map(list).collect(),
                }
            }),
        );
        self.progress.begin("Checking", files.len());
        let checked = all_or_faults(files.par_iter().with_max_len(1).map(|Rewritten { file, edits }| {
            self.progress.advance();
            // The next pass needs the matches, and finding them now spares a second parse.
            if self.job.starts.binary_search(&file.id).is_ok() {
                self.candidates_in(&next, file);
            }
            if let Ok(tree) = file.tree() {
                splice::written_ranges(edits).into_iter().for_each(|range| tree.parse_bodies_in(range));
            }
            file.tree().map(drop).map_err(|_| (file.id, format!("its result in {} does not parse", file.path)))
        }));
        self.progress.end();
        checked.map(|_| next)
    }
}

fn all_or_faults<T: Send>(results: impl ParallelIterator<Item = Result<T, Fault>>) -> Result<Vec<T>, Vec<Fault>> {
    let (values, faults): (Vec<T>, Vec<Fault>) =
        results.partition_map(|result| result.map_or_else(rayon::iter::Either::Right, rayon::iter::Either::Left));
    if faults.is_empty() { Ok(values) } else { Err(faults) }
}

/// What a set of changes asks of one file.
pub(super) struct FilePlan<'p> {
    pub file: &'p SourceFile,
    edits: Vec<Edit>,
    imports: Vec<&'p Import>,
}

/// The proposals must go together.
pub(super) fn by_file<'p>(stage: &'p Stage, proposals: &[&'p Proposal]) -> Vec<FilePlan<'p>> {
    let edits = conflicts::merged_edits(proposals.iter().map(|proposal| &proposal.change));
    let imports: BTreeSet<&Import> = proposals.iter().flat_map(|proposal| &proposal.change.imports).collect();
    let plan = |edits: &[Edit]| {
        let file = stage.project.file(edits[0].span.file)?;
        Some(FilePlan {
            file,
            edits: edits.to_vec(),
            imports: imports.iter().copied().filter(|import| import.file == file.id).collect(),
        })
    };
    edits.chunk_by(|edit, next| edit.span.file == next.span.file).filter_map(plan).collect()
}

impl<'p> FilePlan<'p> {
    /// The edits with imports and alignment seen to: of the working text, and of the bytes.
    pub fn complete(&self, models: &Models<'p>) -> Result<(Vec<Edit>, Vec<ByteEdit>), String> {
        let edits = panics::catch(|| self.tidied(models))??;
        let byte_edits = encode(self.file, &edits).ok_or("its text does not fit the file's encoding")?;
        Ok((edits, byte_edits))
    }

    fn tidied(&self, models: &Models<'p>) -> Result<Vec<Edit>, String> {
        let tree = self.file.tree().map_err(|problem| format!("{} {}", self.file.path, problem.message))?;
        let checked = |text: &str, edits: Vec<Edit>| {
            if splice::fit(text, &edits) { Ok(edits) } else { Err(format!("its edits of {} overlap", tree.path())) }
        };
        let own = checked(tree.text(), self.edits.clone())?;
        let mut edits = match tree.language() {
            Language::Java => models.java.import_edits(tree, &own, &self.imports),
            Language::Go => models.go.import_edits(tree, &own, &self.imports),
        };
        edits.extend(own);
        splice::sort(&mut edits);
        let edits = checked(tree.text(), edits)?;
        if tree.language() == Language::Java {
            return Ok(edits);
        }
        let text = splice::edit_text(tree.text(), 0..tree.text().len(), &edits);
        let alignment = checked(&text, go::realign(tree, &text, &splice::written_ranges(&edits)))?;
        Ok(splice::compose(&edits, &text, &alignment))
    }
}

pub(super) fn encode(file: &SourceFile, edits: &[Edit]) -> Option<Vec<ByteEdit>> {
    let text = file.text().ok()?;
    edits.iter().map(|edit| text.encode_edit(edit.span.range.clone(), &edit.text)).collect()
}
