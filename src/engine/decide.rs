//! Asks the transforms about their matches, and applies the rules that hold for all of them.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::candidates::Candidate;
use super::{ChangeId, Choice, Engine, ListedSkip, Stage, panics, splice};
use crate::change::{Change, FileId, Refusal, Skip, Span};
use crate::source::{Access, Language, Project, Tree, late_fault_count};
use crate::transforms::{Match, Models, Refactoring};

pub mod reasons {
    crate::change::reasons! {
        NOT_EDITABLE = "not-editable": "The change needs an edit in a file that is excluded, ignored, vendored or \
            generated. Stop excluding that file, or change the code that generates it.";
        KEEP_API = "keep-api": "The change alters something that code outside the root could use, and `--keep-api` \
            is in force. It is implied where a build above the root includes the root.";
        KEEP_BEHAVIOR = "keep-behavior": "The change alters what the program does, and `--keep-behavior` is in force.";
        ENCODING = "encoding": "The change would carry text outside ASCII between files, one of which is not UTF-8, \
            so the right bytes for it are unknown. Convert the files to UTF-8.";
    }
}

/// A change that is possible on one stage. Its edits are sorted.
pub struct Proposal {
    pub id: ChangeId,
    pub refactoring: Refactoring,
    pub language: Language,
    pub anchor: Span,
    pub change: Change,
}

impl Proposal {
    /// The file where it starts, and those that it edits.
    pub fn files(&self) -> BTreeSet<FileId> {
        let imports = self.change.imports.iter().map(|import| import.file);
        self.change.edits.iter().map(|edit| edit.span.file).chain(imports).chain([self.anchor.file]).collect()
    }
}

impl Engine<'_> {
    /// The chosen changes that are possible on `stage`, by transform and then by place; and the skips.
    pub fn survey(&self, stage: &Stage, choice: &Choice) -> (Vec<Proposal>, Vec<ListedSkip>) {
        loop {
            let known_faults = late_fault_count();
            let found = self.survey_once(stage, choice);
            if late_fault_count() == known_faults {
                return found;
            }
        }
    }

    fn survey_once(&self, stage: &Stage, choice: &Choice) -> (Vec<Proposal>, Vec<ListedSkip>) {
        let files = self.all_candidates(stage);
        let mut chosen: Vec<(&Tree, &Candidate)> = Vec::new();
        for (file, candidates) in &files {
            let Ok(tree) = file.tree() else { continue };
            chosen.extend(
                candidates
                    .iter()
                    .filter(|candidate| !candidate.is_ignored && choice.allows(candidate.id))
                    .map(|candidate| (tree, candidate)),
            );
        }
        chosen.sort_by_key(|(_, candidate)| candidate.refactoring);
        self.progress.begin("Deciding", chosen.len());
        let models = Models::new(&stage.project, self.job.java_version);
        let verdicts: Vec<_> = chosen
            .into_par_iter()
            .with_max_len(16)
            .filter_map(|(tree, candidate)| {
                self.progress.advance();
                let anchor = Span::from(tree.node(candidate.node));
                let name = self.job.refactorings[candidate.refactoring].name();
                match panics::catch(|| self.decide(&stage.project, &models, tree, candidate, choice)) {
                    Ok(Ok(proposal)) => Some(Ok(proposal)),
                    Ok(Err(Refusal::Skipped(skips))) => Some(Err(skips
                        .iter()
                        .map(|skip| ListedSkip::new(stage, candidate.id, name, &anchor, skip))
                        .collect::<Vec<_>>())),
                    Ok(Err(Refusal::NotACandidate)) => None,
                    Err(fault) => {
                        self.report_fault(stage.locate(&anchor), format!("{name}: {fault}"));
                        None
                    }
                }
            })
            .collect();
        self.progress.end();
        let (mut proposals, mut skips) = (Vec::new(), Vec::new());
        for verdict in verdicts {
            match verdict {
                Ok(proposal) => proposals.push(proposal),
                Err(refused) => skips.extend(refused),
            }
        }
        (proposals, skips)
    }

    fn decide<'p>(
        &'p self,
        project: &Project,
        models: &Models<'p>,
        tree: &'p Tree,
        candidate: &Candidate,
        choice: &'p Choice,
    ) -> Result<Proposal, Refusal> {
        let refactoring = &self.job.refactorings[candidate.refactoring];
        let names = self.query(candidate.refactoring, tree.language()).ok_or(Refusal::NotACandidate)?.capture_names();
        let found = Match {
            node: tree.node(candidate.node),
            captures: candidate
                .captures
                .iter()
                .map(|&(index, node)| (names[index as usize], tree.node(node)))
                .collect(),
            options: &self.job.options,
            chosen_name: choice.names.get(&candidate.id).map(String::as_str),
        };
        let mut change = refactoring.decide(models, &found)?;
        splice::sort(&mut change.edits);
        change.edits.dedup_by(|edit, previous| edit == previous && (edit.shared || !edit.span.range.is_empty()));
        let proposal = Proposal {
            id: candidate.id,
            refactoring: refactoring.clone(),
            language: tree.language(),
            anchor: found.node.into(),
            change,
        };
        self.check_permitted(project, &proposal)?;
        check_encodings(project, &proposal)?;
        Ok(proposal)
    }

    fn check_permitted(&self, project: &Project, proposal: &Proposal) -> Result<(), Skip> {
        if self.job.keep_api && proposal.change.changes_api {
            return Err(reasons::KEEP_API.skip("code outside the root could use it"));
        }
        if self.job.keep_behavior && proposal.change.changes_behavior {
            return Err(reasons::KEEP_BEHAVIOR.skip("it would alter what the program does"));
        }
        for edit in &proposal.change.edits {
            let (path, access) = project.file(edit.span.file).map_or(("a library", Access::Outside), |file| {
                (&file.path, if self.job.excluded.contains(&file.id) { Access::Excluded } else { file.access() })
            });
            if access != Access::Editable {
                let message = format!("it needs an edit in {path}, which is {}", access.describe());
                return Err(reasons::NOT_EDITABLE.skip(message).because_of(edit.span.clone()));
            }
        }
        Ok(())
    }
}

fn check_encodings(project: &Project, proposal: &Proposal) -> Result<(), Skip> {
    let text_of = |file| project.file(file)?.text().ok();
    let is_legacy = |file| text_of(file).is_some_and(|text| text.has_legacy_encoding());
    for edit in proposal.change.edits.iter().filter(|edit| !edit.text.is_ascii()) {
        let fits = text_of(edit.span.file).and_then(|text| text.encode_edit(0..0, &edit.text)).is_some();
        if !fits || is_legacy(edit.span.file) != is_legacy(proposal.anchor.file) {
            return Err(reasons::ENCODING
                .skip("it writes text outside ASCII, and a file is not UTF-8")
                .because_of(edit.span.clone()));
        }
    }
    Ok(())
}
