//! Takes back the last run that wrote. The journal may have come with a clone, so it is not trusted.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path};

use anyhow::{Context, Result, bail, ensure};

use super::journal::{self, Entry};
use super::replace::{Replacement, read_regular, remove_drafts, replace_all};
use super::{Workspace, interrupt};

pub struct Undone {
    pub restored: usize,
    /// Files edited since, whose later edits were kept.
    pub merged: Vec<String>,
}

pub fn undo(workspace: &Workspace) -> Result<Undone> {
    let journals = [workspace.pending_journal(), workspace.finished_journal()];
    let Some(location) = journals.iter().find(|location| location.symlink_metadata().is_ok()) else {
        bail!("nothing to undo in {}", workspace.root.display());
    };
    let unusable = || format!("cannot use the journal {}", location.display());
    ensure!(location.symlink_metadata()?.is_file(), "{}: it is not a regular file", unusable());
    let bytes = fs::read(location).with_context(unusable)?;
    let entries = journal::parse(&bytes).and_then(checked).with_context(unusable)?;

    let (mut plans, mut merged, mut obstacles) = (Vec::new(), Vec::new(), Vec::new());
    for entry in &entries {
        match plan(&workspace.root, entry) {
            Ok((current, restored)) => {
                if restored != entry.original && restored != current {
                    merged.push(entry.path.clone());
                }
                plans.push((entry.path.as_str(), current, restored));
            }
            Err(obstacle) => obstacles.push(format!("\n  {}: {obstacle}", entry.path)),
        }
    }
    if !obstacles.is_empty() {
        bail!(
            "cannot undo without losing later work, so nothing was changed:{}\nPut those files back and try again, or delete {} to keep everything as it is",
            obstacles.concat(),
            location.display()
        );
    }

    let _deferral = interrupt::defer();
    let changed = plans.iter().filter(|(_, current, restored)| current != restored);
    let replacements: Vec<_> = changed.map(|(path, old, new)| Replacement { path, old, new }).collect();
    replace_all(&workspace.root, &replacements)?;
    remove_drafts(&workspace.root, entries.iter().map(|entry| entry.path.as_str()));
    fs::remove_file(location)
        .with_context(|| format!("the files are restored, but {} cannot be removed", location.display()))?;
    Ok(Undone { restored: replacements.len(), merged })
}

/// A run only ever writes Java and Go files, under the root and outside hidden folders.
fn checked(entries: Vec<Entry<'_>>) -> Result<Vec<Entry<'_>>> {
    let mut seen = BTreeSet::new();
    for Entry { path, .. } in &entries {
        let stays_inside = Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
        let is_visible = path.split('/').rev().skip(1).all(|folder| !folder.is_empty() && !folder.starts_with('.'));
        let is_source = path.ends_with(".java") || path.ends_with(".go");
        ensure!(
            stays_inside && is_visible && is_source && seen.insert(path),
            "it names {path:?}, which is not a source file under the root"
        );
    }
    Ok(entries)
}

/// The file's bytes now, and without the run's changes.
fn plan(root: &Path, entry: &Entry<'_>) -> Result<(Vec<u8>, Vec<u8>)> {
    let current = read_regular(root, &entry.path)?;
    if current == entry.original || entry.written.contains(&current.as_slice()) {
        return Ok((current, entry.original.to_vec()));
    }
    let left = entry.written.last().context("the journal has no content for it")?;
    let restored = diffy::merge_bytes(left, &current, entry.original)
        .ok()
        .context("it was edited since, where the run had changed it")?;
    Ok((current, restored))
}
