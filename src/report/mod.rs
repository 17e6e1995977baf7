//! What a run prints: the diff, JSON, SARIF, GitHub annotations, and the summary.

pub mod diff;
mod github;
pub mod highlight;
mod json;
mod sarif;
pub mod summary;

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde::Serialize;

use crate::engine::{ChangeId, Findings, Problem};
use crate::source::Project;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A unified diff that `git apply` takes
    Diff,
    /// Changes, skips, errors and a summary
    Json,
    /// SARIF 2.1.0, with fixes
    Sarif,
    /// Annotations for GitHub Actions
    Github,
}

/// Everything that a run has to say.
pub struct Report<'a> {
    pub result: &'a Project,
    pub findings: &'a Findings,
    pub problems: &'a BTreeSet<Problem>,
    pub left_out: &'a [LeftOut],
    pub files_scanned: usize,
}

/// A change that was chosen but is not on disk.
#[derive(Serialize)]
pub struct LeftOut {
    pub id: ChangeId,
    pub reason: &'static str,
    pub message: String,
}

impl Report<'_> {
    pub fn write(&self, format: Format, colored: bool, out: &mut impl Write) -> io::Result<()> {
        match format {
            Format::Diff => diff::write(&self.result.as_read(), self.result, colored, out),
            Format::Json => write_json(&json::report(self), out),
            Format::Sarif => write_json(&sarif::log(self), out),
            Format::Github => github::write(self, out),
        }
    }

    fn files_changed(&self) -> usize {
        self.result.as_read().differences(self.result).len()
    }
}

fn write_json(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// Text from users' files, made unable to command a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() && !matches!(letter, '\n' | '\t') {
            shown.extend(letter.escape_default())
        } else {
            shown.push(letter)
        }
    }
    shown
}

/// "1 file", "2 files".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
