//! The lines for people that close a run.

use std::collections::{BTreeMap, BTreeSet};

use super::{Report, counted};
use crate::engine::{ListedSkip, Location, Problem};

pub fn place(location: &Location) -> String {
    format!("{}:{}:{}", one_line(&location.file), location.line, location.column)
}

pub fn problem(problem: &Problem) -> String {
    format!("{}:{}: {}", one_line(&problem.file), problem.line, problem.message)
}

pub fn skip(skip: &ListedSkip) -> String {
    let related: String = skip.related.iter().map(|location| format!("\n    see {}", place(location))).collect();
    format!(
        "{}: {} skipped [{}]: {}{related}",
        place(&skip.place),
        skip.transform,
        skip.reason,
        one_line(&skip.message)
    )
}

/// A line break in a name or message could start a line that a CI runner takes for a command.
pub fn one_line(text: &str) -> String {
    text.replace('\n', "\\n")
}

#[derive(Default)]
struct Tally<'a> {
    changes: usize,
    files: BTreeSet<&'a str>,
    skips: usize,
}

/// A line for each transform that found something, and one for the whole. `verb` says what became
/// of the changes.
pub fn closing(report: &Report<'_>, verb: &str) -> String {
    let mut tallies: BTreeMap<&str, Tally<'_>> = BTreeMap::new();
    for change in &report.findings.changes {
        let tally = tallies.entry(&change.transform).or_default();
        tally.changes += 1;
        tally.files.extend(change.files.iter().filter_map(|&id| Some(&*report.result.file(id)?.path)));
    }
    for skip in &report.findings.skips {
        tallies.entry(&skip.transform).or_default().skips += 1;
    }
    let width = tallies.keys().map(|name| name.len()).max().unwrap_or(0);
    let line = |(name, tally): (&&str, &Tally<'_>)| {
        format!(
            "  {name:width$}  {} in {}, {} skipped\n",
            counted(tally.changes, "change"),
            counted(tally.files.len(), "file"),
            tally.skips
        )
    };
    let total = match report.findings.changes.len() {
        0 => format!("No changes {verb}"),
        count => format!("{} {verb} in {}", counted(count, "change"), counted(report.files_changed(), "file")),
    };
    let scanned = format!("{} scanned under {}", counted(report.files_scanned, "file"), report.result.root().display());
    format!("{}{total}; {scanned}", tallies.iter().map(line).collect::<String>())
}
