//! The right to write under a root, which one process holds at a time.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

const STATE_FOLDER: &str = ".refactor";

pub struct Workspace {
    pub(super) root: PathBuf,
    /// The system releases it when the process ends, however it ends.
    _lock: File,
}

impl Workspace {
    /// For a run that will write. It fails while an earlier run is unfinished.
    pub fn for_writing(root: &Path) -> Result<Workspace> {
        let workspace = Workspace::lock(root)?;
        if workspace.pending_journal().symlink_metadata().is_ok() {
            bail!(
                "an earlier run was stopped while it wrote to {}. Run `refactor --undo` to restore its files",
                root.display()
            );
        }
        Ok(workspace)
    }

    pub fn lock(root: &Path) -> Result<Workspace> {
        let state = root.join(STATE_FOLDER);
        if state.symlink_metadata().is_ok_and(|metadata| !metadata.is_dir()) {
            bail!("{} must be a folder, not a file or a link", state.display());
        }
        // Locking the root itself leaves no trace. Where folders can't be locked, a file stands in.
        let lock = try_lock(File::open(root)).or_else(|_| {
            create_state_folder(&state)?;
            let path = state.join("lock");
            try_lock(File::create_new(&path).or_else(|_| File::options().write(true).open(&path)))
        });
        match lock.with_context(|| format!("cannot lock {}", root.display()))? {
            Some(lock) => Ok(Workspace { root: root.to_owned(), _lock: lock }),
            None => bail!("another run of refactor is writing to {}; try again when it has ended", root.display()),
        }
    }

    /// The journal of a run that has begun to write and not ended.
    pub(super) fn pending_journal(&self) -> PathBuf {
        self.root.join(STATE_FOLDER).join("journal.pending")
    }

    /// The journal of the last run that wrote.
    pub(super) fn finished_journal(&self) -> PathBuf {
        self.root.join(STATE_FOLDER).join("journal")
    }

    pub(super) fn prepare_state_folder(&self) -> io::Result<()> {
        create_state_folder(&self.root.join(STATE_FOLDER))
    }
}

/// `None` if another process holds the lock.
fn try_lock(file: io::Result<File>) -> io::Result<Option<File>> {
    let file = file?;
    match file.try_lock() {
        Ok(()) => Ok(Some(file)),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

fn create_state_folder(state: &Path) -> io::Result<()> {
    fs::create_dir_all(state)?;
    let ignore_file = state.join(".gitignore");
    if ignore_file.symlink_metadata().is_ok() { Ok(()) } else { fs::write(ignore_file, "*\n") }
}
