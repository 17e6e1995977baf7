//! Makes a result again from some of the changes that a user accepted, with their own edits.

use std::sync::Arc;

use anyhow::Result;
use similar::{DiffTag, TextDiff};

use super::stage::Rewritten;
use super::{ChangeId, Choice, Engine, Stage, apply, splice};
use crate::change::{Edit, FileId, Span};
use crate::source::Unreadable;

/// An accepted change.
#[derive(Clone)]
pub struct Pick {
    pub id: ChangeId,
    pub name: Option<String>,
    pub amendments: Vec<Amendment>,
}

/// What a user made of a change's result in one file, as working texts.
#[derive(Clone)]
pub struct Amendment {
    pub file: FileId,
    pub proposed: String,
    pub edited: String,
}

impl Pick {
    pub fn plain(id: ChangeId) -> Pick {
        Pick { id, name: None, amendments: Vec::new() }
    }
}

impl Choice {
    pub fn of_picks(picks: &[Pick]) -> Choice {
        let names = picks.iter().filter_map(|pick| Some((pick.id, pick.name.clone()?))).collect();
        Choice { names, ..Choice::of(picks.iter().map(|pick| pick.id)) }
    }
}

impl Engine<'_> {
    /// A pick that is not possible without those left out is left out too.
    pub fn replay(&self, start: &Stage, picks: &[Pick]) -> Result<Stage> {
        let mut stage = start.clone();
        for batch in picks.chunk_by(|pick, next| pick.amendments.is_empty() && next.amendments.is_empty()) {
            let (next, _) = self.run(&stage, &Choice::of_picks(batch))?;
            if next.applied.len() > stage.applied.len() {
                stage =
                    batch[0].amendments.iter().try_fold(next, |next, amendment| next.amend(amendment)).unwrap_or(stage);
            }
        }
        Ok(stage)
    }
}

impl Stage {
    /// Fails if the edited text does not parse, or cannot be merged into this stage's.
    pub fn amend(&self, amendment: &Amendment) -> Result<Stage, Unreadable> {
        let failure = |message: &str| Unreadable { line: 1, message: message.to_owned() };
        let file = self.project.file(amendment.file).ok_or_else(|| failure("is not in the project"))?;
        let current = file.text().map_err(Clone::clone)?.as_str();
        let wanted = diffy::merge(&amendment.proposed, current, &amendment.edited)
            .map_err(|_| failure("the edit conflicts with other changes"))?;
        let edits = line_edits(file.id, current, &wanted);
        let byte_edits = apply::encode(file, &edits)
            .ok_or_else(|| failure("the file is not UTF-8, so only ASCII can be added to it"))?;
        let file = Arc::new(file.with_bytes(splice::edit_bytes(file.bytes(), &byte_edits)));
        file.tree().map_err(Clone::clone)?.parse_bodies_in(0..wanted.len());
        file.tree().map_err(Clone::clone)?;
        Ok(self.next(&[Rewritten { file, edits }], []))
    }
}

/// Untouched lines keep their bytes, and the matches in them their ids.
fn line_edits(file: FileId, old: &str, new: &str) -> Vec<Edit> {
    let (old_lines, new_lines): (Vec<&str>, Vec<&str>) =
        (old.split_inclusive('\n').collect(), new.split_inclusive('\n').collect());
    let mut offset = 0;
    let mut edits = Vec::new();
    for operation in TextDiff::from_slices(&old_lines, &new_lines).ops() {
        let range = offset..offset + old_lines[operation.old_range()].iter().map(|line| line.len()).sum::<usize>();
        offset = range.end;
        if operation.tag() != DiffTag::Equal {
            edits.push(Edit::replace(Span { file, range }, new_lines[operation.new_range()].concat()));
        }
    }
    edits
}
