//! Moves the files on disk from one snapshot to another, always with a journal that leads back.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result};

use super::journal::{self, Entry};
use super::replace::{LeftHalfWritten, Replacement, read_regular, replace_all};
use super::{Workspace, interrupt};
use crate::source::{Project, SourceFile};

pub struct Transaction<'w> {
    workspace: &'w Workspace,
    on_disk: Project,
    journal: Journal,
    _deferral: interrupt::Deferral,
}

#[derive(PartialEq)]
enum Journal {
    NotWritten,
    /// It ends at what is on disk.
    Current,
    /// It ends at a write that failed and was put back.
    Ahead,
    /// A failed write could not be put back, so the run must stay unfinished.
    NeededForRepair,
}

impl<'w> Transaction<'w> {
    pub fn begin(workspace: &'w Workspace, project: &Project) -> Transaction<'w> {
        Transaction {
            workspace,
            on_disk: project.as_read(),
            journal: Journal::NotWritten,
            _deferral: interrupt::defer(),
        }
    }

    /// The files that writing `target` would replace, but which someone else has changed.
    pub fn stale_files<'p>(&'p self, target: &'p Project) -> Vec<&'p SourceFile> {
        let is_stale = |file: &&SourceFile| {
            !read_regular(&self.workspace.root, &file.path).is_ok_and(|bytes| bytes == file.bytes())
        };
        self.on_disk.differences(target).into_iter().map(|(expected, _)| expected).filter(is_stale).collect()
    }

    /// On failure the files are as they were before this call.
    pub fn write(&mut self, target: &Project) -> Result<()> {
        let differences = self.on_disk.differences(target);
        if differences.is_empty() || self.journal == Journal::NeededForRepair {
            return Ok(());
        }
        self.save_journal(target)?;
        let replacements: Vec<_> = differences
            .iter()
            .map(|(old, new)| Replacement { path: &old.path, old: old.bytes(), new: new.bytes() })
            .collect();
        let result = replace_all(&self.workspace.root, &replacements);
        self.journal = match &result {
            Ok(()) => Journal::Current,
            Err(error) if error.is::<LeftHalfWritten>() => Journal::NeededForRepair,
            Err(_) => Journal::Ahead,
        };
        if result.is_ok() {
            self.on_disk = target.clone();
        }
        result
    }

    /// Makes this run the one that `--undo` takes back, if it left any change.
    pub fn finish(self) -> Result<()> {
        let pending = self.workspace.pending_journal();
        let result = match self.journal {
            Journal::NotWritten | Journal::NeededForRepair => return Ok(()),
            _ if self.on_disk.as_read().differences(&self.on_disk).is_empty() => fs::remove_file(&pending),
            Journal::Current | Journal::Ahead => {
                if self.journal == Journal::Ahead {
                    // On a full disk the journal as it stands still leads back.
                    let _ = self.save_journal(&self.on_disk);
                }
                fs::rename(&pending, self.workspace.finished_journal())
            }
        };
        result.with_context(|| format!("cannot close the journal {}", pending.display()))
    }

    fn save_journal(&self, target: &Project) -> Result<()> {
        let as_read = self.on_disk.as_read();
        let mut entries: BTreeMap<_, Entry<'_>> = BTreeMap::new();
        for (original, written) in as_read.differences(&self.on_disk).into_iter().chain(as_read.differences(target)) {
            let entry = entries.entry(original.id).or_insert_with(|| Entry {
                path: original.path.to_string(),
                original: original.bytes(),
                written: Vec::new(),
            });
            entry.written.push(written.bytes());
        }
        for (&id, entry) in &mut entries {
            entry.written.extend(target.file(id).map(SourceFile::bytes));
            entry.written.dedup();
        }
        self.workspace.prepare_state_folder().context("cannot create the folder .refactor for the journal")?;
        journal::save(&self.workspace.pending_journal(), &entries.into_values().collect::<Vec<_>>())
    }
}
