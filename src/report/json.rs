//! The JSON report. Fields may be added, never renamed or removed.

use std::collections::BTreeSet;

use serde::Serialize;

use super::{LeftOut, Report};
use crate::engine::{ListedChange, ListedSkip, Problem};

#[derive(Serialize)]
pub(super) struct JsonReport<'a> {
    version: u32,
    changes: &'a [ListedChange],
    skipped: &'a [ListedSkip],
    errors: &'a BTreeSet<Problem>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    left_out: &'a [LeftOut],
    summary: Summary,
}

#[derive(Serialize)]
struct Summary {
    files_scanned: usize,
    files_changed: usize,
    changes: usize,
    skipped: usize,
}

pub(super) fn report<'a>(report: &Report<'a>) -> JsonReport<'a> {
    let (changes, skipped) = (&report.findings.changes, &report.findings.skips);
    let summary = Summary {
        files_scanned: report.files_scanned,
        files_changed: report.files_changed(),
        changes: changes.len(),
        skipped: skipped.len(),
    };
    JsonReport { version: 1, changes, skipped, errors: report.problems, left_out: report.left_out, summary }
}
