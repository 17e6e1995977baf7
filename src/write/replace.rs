//! Replaces a set of files: all of them, or none.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use super::digest::sha256;

pub(super) struct Replacement<'a> {
    pub path: &'a str,
    pub old: &'a [u8],
    pub new: &'a [u8],
}

/// Marks an error after which some files could not be put back.
#[derive(Debug)]
pub(super) struct LeftHalfWritten;

impl std::fmt::Display for LeftHalfWritten {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("some files could not be put back; run `refactor --undo`")
    }
}

/// Every new content is on the disk before the first file is replaced, so a full disk harms none.
pub(super) fn replace_all(root: &Path, replacements: &[Replacement<'_>]) -> Result<()> {
    let cannot_write = |replacement: &Replacement<'_>| format!("cannot write {}", replacement.path);
    let mut replaced = 0;
    let mut replace = || {
        let drafts: Vec<Result<()>> = replacements
            .par_iter()
            .map(|each| write_draft(&root.join(each.path), each.new).with_context(|| cannot_write(each)))
            .collect();
        drafts.into_iter().collect::<Result<()>>()?;
        for each in replacements {
            ensure!(
                read_regular(root, each.path).is_ok_and(|bytes| bytes == each.old),
                "{} changed on disk during the run",
                each.path
            );
            let location = root.join(each.path);
            fs::rename(draft_of(&location), &location).with_context(|| cannot_write(each))?;
            replaced += 1;
        }
        Ok(())
    };
    let Err(error) = replace() else { return Ok(()) };
    remove_drafts(root, replacements.iter().map(|each| each.path));
    let put_back = |each: &&Replacement<'_>| {
        let location = root.join(each.path);
        write_draft(&location, each.old).and_then(|()| fs::rename(draft_of(&location), &location)).is_ok()
    };
    let restored = replacements[..replaced].iter().filter(put_back).count();
    Err(if restored == replaced { error } else { error.context(LeftHalfWritten) })
}

pub(super) fn remove_drafts<'a>(root: &Path, paths: impl Iterator<Item = &'a str>) {
    paths.for_each(|path| drop(fs::remove_file(draft_of(&root.join(path)))));
}

/// The bytes of a plain file under `root`, reached through no link.
pub(super) fn read_regular(root: &Path, path: &str) -> io::Result<Vec<u8>> {
    let mut location = root.to_owned();
    for part in path.split('/') {
        location.push(part);
        if location.symlink_metadata()?.is_symlink() {
            return Err(io::Error::other("it is, or lies behind, a symbolic link"));
        }
    }
    if location.is_file() { fs::read(location) } else { Err(io::Error::other("it is not a regular file")) }
}

/// Always the same for a file, so that `--undo` can clear up after a kill.
fn draft_of(location: &Path) -> PathBuf {
    let digest = sha256([location.file_name().unwrap_or_default().as_encoded_bytes()]);
    location.with_file_name(format!(".refactor-{}.tmp", &digest[..16]))
}

fn write_draft(location: &Path, bytes: &[u8]) -> io::Result<()> {
    // A rename would replace a file that the user may not write.
    let metadata = File::options().write(true).open(location)?.metadata()?;
    let mut draft = create_private(&draft_of(location))?;
    draft.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the superuser may give a file away; others keep at least its group.
        let _ = fchown(&draft, Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(&draft, None, Some(metadata.gid())));
    }
    draft.set_permissions(metadata.permissions())?;
    draft.sync_data()
}

/// A new file that only its owner can read. Whatever had its name is removed, never followed.
pub(super) fn create_private(location: &Path) -> io::Result<File> {
    let _ = fs::remove_file(location);
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(location)
}
