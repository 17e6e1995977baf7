//! What a run found, in the terms of the files on disk. Field names are those of the JSON report.

use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;

use super::{ChangeId, Engine, Location, Proposal, Stage, apply};
use crate::change::{FileId, Skip, Span};
use crate::source::Language;
use crate::transforms::Models;

#[derive(Default)]
pub struct Findings {
    pub changes: Vec<ListedChange>,
    pub skips: Vec<ListedSkip>,
}

#[derive(Clone, Serialize)]
pub struct ListedChange {
    pub id: ChangeId,
    pub transform: String,
    pub language: Language,
    #[serde(flatten)]
    pub place: Location,
    pub title: String,
    pub tags: Vec<&'static str>,
    pub pass: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub after: Vec<ChangeId>,
    /// Empty unless the job lists edits.
    pub edits: Vec<ListedEdit>,
    #[serde(skip)]
    pub files: BTreeSet<FileId>,
}

#[derive(Clone, Serialize)]
pub struct ListedEdit {
    pub file: String,
    pub start: usize,
    pub end: usize,
    pub replacement: String,
    /// The exact bytes, where they are not UTF-8.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replacement_bytes: Option<Vec<u8>>,
    /// The line and column of `start` and of `end`.
    #[serde(skip)]
    pub positions: Range<(usize, usize)>,
}

#[derive(Clone, Serialize)]
pub struct ListedSkip {
    pub transform: String,
    #[serde(flatten)]
    pub place: Location,
    pub reason: &'static str,
    pub message: String,
    pub related: Vec<Location>,
    #[serde(skip)]
    pub id: ChangeId,
    #[serde(skip)]
    related_files: Vec<FileId>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Problem {
    pub file: String,
    pub line: usize,
    pub message: String,
}

impl ListedSkip {
    pub(super) fn new(stage: &Stage, id: ChangeId, transform: &str, anchor: &Span, skip: &Skip) -> ListedSkip {
        let in_project = || skip.related.iter().filter(|span| span.file != FileId::LIBRARY);
        ListedSkip {
            transform: transform.to_owned(),
            place: stage.locate(skip.place.as_ref().filter(|span| span.file != FileId::LIBRARY).unwrap_or(anchor)),
            reason: skip.reason.code,
            message: skip.message.clone(),
            related: in_project().map(|span| stage.locate(span)).collect(),
            id,
            related_files: in_project().map(|span| span.file).collect(),
        }
    }
}

impl ListedChange {
    fn new(stage: &Stage, proposal: &Proposal) -> ListedChange {
        let tags = [("api", proposal.change.changes_api), ("behavior", proposal.change.changes_behavior)];
        ListedChange {
            id: proposal.id,
            transform: proposal.refactoring.name().to_owned(),
            language: proposal.language,
            place: stage.locate(&proposal.anchor),
            title: proposal.change.title.clone(),
            tags: tags.into_iter().filter_map(|(tag, applies)| applies.then_some(tag)).collect(),
            pass: 1,
            after: Vec::new(),
            edits: Vec::new(),
            files: proposal.files(),
        }
    }
}

impl Findings {
    /// Lists the proposals that are new in this pass, counted from 1. `skips` are still those of
    /// the pass before.
    pub fn list_changes(&mut self, engine: &Engine<'_>, stage: &Stage, proposals: &[Proposal], pass: usize) {
        let listed: BTreeSet<ChangeId> = self.changes.iter().map(|change| change.id).collect();
        let models = Models::new(&stage.project, engine.job.java_version);
        let list = |proposal| {
            let mut change = ListedChange::new(stage, proposal);
            if engine.job.lists_edits {
                change.edits = edits_alone(stage, &models, proposal);
                change.after = self.prerequisites(stage, proposal, pass);
                change.pass = if change.after.is_empty() { 1 } else { pass.max(2) };
            }
            change
        };
        let new: Vec<_> = proposals.par_iter().filter(|proposal| !listed.contains(&proposal.id)).map(list).collect();
        self.changes.extend(new);
    }

    /// The earlier changes to the files that it edits or that stood in its way, and so on back.
    fn prerequisites(&self, stage: &Stage, proposal: &Proposal, pass: usize) -> Vec<ChangeId> {
        let mut files = proposal.files();
        files.extend(self.skips.iter().filter(|skip| skip.id == proposal.id).flat_map(|skip| &skip.related_files));
        let mut needed = Vec::new();
        for earlier in stage.applied.iter().rev() {
            if !earlier.files.is_disjoint(&files) {
                files.extend(&earlier.files);
                needed.push(earlier.id);
            }
        }
        needed.reverse();
        if needed.is_empty() && pass > 1 { stage.applied.iter().map(|earlier| earlier.id).collect() } else { needed }
    }

    /// Adds what the changes since `start` left behind, and puts the skips in order.
    pub fn add_left_behind(&mut self, start: &Stage, end: &Stage) {
        self.skips
            .extend(end.applied[start.applied.len()..].iter().flat_map(|change| change.left_behind.iter().cloned()));
        self.sort_skips();
    }

    pub fn extend(&mut self, later: Findings) {
        self.changes.extend(later.changes);
        let changed: BTreeSet<ChangeId> = self.changes.iter().map(|change| change.id).collect();
        self.skips.retain(|skip| !changed.contains(&skip.id));
        self.skips.extend(later.skips);
        self.sort_skips();
    }

    fn sort_skips(&mut self) {
        self.skips.sort_by(|left, right| (&left.place, &left.transform).cmp(&(&right.place, &right.transform)));
        self.skips.dedup_by(|skip, kept| {
            (&skip.place, &skip.transform, skip.reason) == (&kept.place, &kept.transform, kept.reason)
        });
    }
}

fn edits_alone<'p>(stage: &'p Stage, models: &Models<'p>, proposal: &'p Proposal) -> Vec<ListedEdit> {
    let mut listed = Vec::new();
    for plan in apply::by_file(stage, &[proposal]) {
        let (Ok((edits, byte_edits)), Ok(text)) = (plan.complete(models), plan.file.text()) else { continue };
        let position = |offset| (text.line_of(offset), text.column_of(offset));
        listed.extend(edits.iter().zip(byte_edits).map(|(edit, byte_edit)| ListedEdit {
            file: plan.file.path.to_string(),
            start: byte_edit.range.start,
            end: byte_edit.range.end,
            replacement: String::from_utf8_lossy(&byte_edit.bytes).into_owned(),
            replacement_bytes: String::from_utf8(byte_edit.bytes).err().map(|error| error.into_bytes()),
            positions: position(edit.span.range.start)..position(edit.span.range.end),
        }));
    }
    listed
}
