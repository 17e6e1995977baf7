//! The project after some changes, with the way back to the files as read.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::Serialize;

use super::{ChangeId, ListedSkip, splice};
use crate::change::{Edit, FileId, Span};
use crate::source::{Project, SourceFile};

/// A place in a file as it is on disk. Lines and columns count from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone)]
pub struct Stage {
    pub project: Project,
    /// In the order they were made.
    pub applied: Vec<Arc<Applied>>,
    revisions: BTreeMap<FileId, Vec<Arc<Revision>>>,
}

pub struct Applied {
    pub id: ChangeId,
    pub files: BTreeSet<FileId>,
    pub(super) left_behind: Vec<ListedSkip>,
}

/// One round of edits to one file.
struct Revision {
    serial: u64,
    replaced: Vec<Range<usize>>,
    written: Vec<Range<usize>>,
}

/// A file's next content, and the edits of its working text that gave it.
pub(super) struct Rewritten {
    pub file: Arc<SourceFile>,
    pub edits: Vec<Edit>,
}

impl Stage {
    pub fn new(project: Project) -> Stage {
        Stage { project, applied: Vec::new(), revisions: BTreeMap::new() }
    }

    pub(super) fn next(&self, files: &[Rewritten], applied: impl IntoIterator<Item = Applied>) -> Stage {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
        let mut next = self.clone();
        next.project = self.project.with_files(files.iter().map(|rewritten| rewritten.file.clone()));
        next.applied.extend(applied.into_iter().map(Arc::new));
        for Rewritten { file, edits } in files {
            next.revisions.entry(file.id).or_default().push(Arc::new(Revision {
                serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
                replaced: edits.iter().map(|edit| edit.span.range.clone()).collect(),
                written: splice::written_ranges(edits),
            }));
        }
        next
    }

    /// Equal for two stages only if the file is the same in both; 0 as read.
    pub(super) fn version_of(&self, file: FileId) -> u64 {
        self.revisions.get(&file).and_then(|revisions| revisions.last()).map_or(0, |revision| revision.serial)
    }

    /// Where the byte at `offset` was as read: one offset, or the text that an edit replaced by it.
    pub(super) fn origin(&self, file: FileId, offset: usize) -> RangeInclusive<usize> {
        let revisions = self.revisions.get(&file).into_iter().flatten().rev();
        revisions.fold(offset..=offset, |range, revision| {
            *revision.origin(*range.start()).start()..=*revision.origin(*range.end()).end()
        })
    }

    pub fn locate(&self, span: &Span) -> Location {
        let Some(file) = self.project.file_as_read(span.file) else { return Location::default() };
        let offset = *self.origin(span.file, span.range.start).start();
        let (line, column) = file.text().map_or((1, 1), |text| (text.line_of(offset), text.column_of(offset)));
        Location { file: file.path.to_string(), line, column }
    }
}

impl Revision {
    fn origin(&self, offset: usize) -> RangeInclusive<usize> {
        let Some(last) = self.written.partition_point(|written| written.start <= offset).checked_sub(1) else {
            return offset..=offset;
        };
        let replaced = &self.replaced[last];
        match offset.checked_sub(self.written[last].end) {
            Some(distance) => replaced.end + distance..=replaced.end + distance,
            None => replaced.start..=replaced.end.saturating_sub(1).max(replaced.start),
        }
    }
}
