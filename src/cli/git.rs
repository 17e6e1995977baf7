//! The few things asked of git. Every value is an argument or input, never a part of a command line.

use std::collections::BTreeSet;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The paths, relative to `root`, that differ from `revision` or are untracked.
pub fn changed_since(root: &Path, revision: &str) -> Result<BTreeSet<String>> {
    let context = || format!("--since {revision}");
    require_work_tree(root).with_context(context)?;
    let tree =
        git(root, &["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{revision}^{{tree}}")], "");
    let tree = tree
        .ok()
        .context("git knows no such revision; a shallow clone may have to fetch it first")
        .with_context(context)?;
    let mut changed = differing(root, &[tree.trim()])?;
    changed.extend(paths(&git(root, &["ls-files", "-z", "--others", "--exclude-standard"], "")?));
    Ok(changed)
}

/// Those of `files` that hold work which is not committed: staged, unstaged or untracked.
pub fn with_uncommitted_work<'a>(root: &Path, files: impl Iterator<Item = &'a str>) -> Result<Vec<&'a str>> {
    require_work_tree(root)?;
    let tracked = paths(&git(root, &["ls-files", "-z"], "")?);
    let (staged, unstaged) = (differing(root, &["--cached"])?, differing(root, &[])?);
    Ok(files.filter(|&file| !tracked.contains(file) || staged.contains(file) || unstaged.contains(file)).collect())
}

/// Commits `files` as they are on disk, and leaves the rest of the index alone.
pub fn commit(root: &Path, files: &[&str], message: &str) -> Result<()> {
    let message = format!("--message={message}");
    let arguments = [
        "--literal-pathspecs",
        "commit",
        "--quiet",
        "--only",
        "--cleanup=whitespace",
        &message,
        "--pathspec-from-file=-",
        "--pathspec-file-nul",
    ];
    git(root, &arguments, &files.join("\0")).map(drop).context("git could not commit")
}

fn require_work_tree(root: &Path) -> Result<()> {
    git(root, &["rev-parse", "--show-toplevel"], "")
        .map(drop)
        .with_context(|| format!("{} must be in a git work tree", root.display()))
}

fn differing(root: &Path, against: &[&str]) -> Result<BTreeSet<String>> {
    let arguments =
        [&["diff", "-z", "--name-only", "--relative", "--no-renames", "--no-ext-diff"], against, &["--"]].concat();
    Ok(paths(&git(root, &arguments, "")?))
}

fn paths(listing: &str) -> BTreeSet<String> {
    listing.split_terminator('\0').map(String::from).collect()
}

fn git(root: &Path, arguments: &[&str], input: &str) -> Result<String> {
    let mut stdin = tempfile::tempfile()?;
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    let output =
        Command::new("git").args(arguments).current_dir(root).stdin(stdin).output().context("cannot run git")?;
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    ensure!(output.status.success(), "{}", format!("{}{printed}", String::from_utf8_lossy(&output.stderr)).trim());
    Ok(printed)
}
