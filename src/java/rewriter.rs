//! Lays a stretch of code out anew, and turns the result into the smallest edits that make it.

use std::ops::Range;

use super::layout;
use crate::change::Edit;
use crate::source::Tree;

/// The new text is given from left to right, as pieces that are written or kept.
pub struct Rewriter<'p> {
    tree: &'p Tree,
    /// The old text before this offset is dealt with.
    cursor: usize,
    /// What replaces the old text from the cursor to the next piece that is kept.
    pending: String,
    /// Applied to whatever is kept. Sorted and disjoint.
    substitutions: Vec<Edit>,
    edits: Vec<Edit>,
    column: usize,
}

impl<'p> Rewriter<'p> {
    pub fn new(tree: &'p Tree, start: usize, mut substitutions: Vec<Edit>) -> Rewriter<'p> {
        substitutions.sort_by_key(|edit| edit.span.range.start);
        let column = start - tree.line_start(start);
        Rewriter { tree, cursor: start, pending: String::new(), substitutions, edits: Vec::new(), column }
    }

    /// The length in bytes of the line being written.
    pub fn column(&self) -> usize {
        self.column
    }

    pub fn write(&mut self, text: &str) {
        self.pending += text;
        self.advance(text);
    }

    pub fn new_line(&mut self, indentation: &str) {
        self.write("\n");
        self.write(indentation);
    }

    /// Keeps a range, and moves its later lines from one indentation to another.
    pub fn keep(&mut self, range: Range<usize>, from: &str, to: &str) {
        let first = self.substitutions.partition_point(|edit| edit.span.range.start < range.start);
        let mut inner = layout::reindent(self.tree, range.clone(), from, to);
        inner.extend(self.substitutions[first..].iter().take_while(|edit| edit.span.range.end <= range.end).cloned());
        inner.sort_by_key(|edit| (edit.span.range.start, edit.span.range.end));
        let mut offset = range.start;
        for edit in inner {
            if offset <= edit.span.range.start {
                self.keep_unchanged(offset..edit.span.range.start);
                self.write(&edit.text);
                offset = edit.span.range.end;
            }
        }
        self.keep_unchanged(offset..range.end);
    }

    fn keep_unchanged(&mut self, range: Range<usize>) {
        let text = &self.tree.text()[range.clone()];
        if range.start < self.cursor || text.is_empty() {
            return self.write(text);
        }
        self.replace_up_to(range.start);
        self.cursor = range.end;
        self.advance(text);
    }

    fn replace_up_to(&mut self, end: usize) {
        let text = std::mem::take(&mut self.pending);
        if text != self.tree.text()[self.cursor..end] {
            self.edits.push(Edit::replace(self.tree.span(self.cursor..end), text));
        }
    }

    fn advance(&mut self, text: &str) {
        self.column = text.rfind('\n').map_or(self.column + text.len(), |newline| text.len() - newline - 1);
    }

    /// What was not kept of the old text up to `end` goes.
    pub fn finish(mut self, end: usize) -> Vec<Edit> {
        self.replace_up_to(end);
        self.edits
    }
}
