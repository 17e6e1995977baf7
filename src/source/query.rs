//! Runs tree-sitter queries, and answers in nodes of the compact tree.

use std::ops::Range;

use tree_sitter::{Query, QueryCursor, StreamingIterator};

use super::parse::Parsed;
use super::{NodeId, Tree};

/// A file while tree-sitter's own tree of it is still alive.
pub struct Queryable<'f> {
    pub tree: &'f Tree,
    pub(super) parsed: Parsed,
}

impl Queryable<'_> {
    /// The captures, by their index, of each match that reaches into one of `ranges`.
    pub fn matches(&self, query: &Query, ranges: &[Range<usize>]) -> Vec<Vec<(u32, NodeId)>> {
        let Parsed { original, abridged } = &self.parsed;
        let id_of = |node: tree_sitter::Node<'_>| {
            self.tree
                .id_of(abridged.file_offset(node.start_byte())..abridged.file_offset(node.end_byte()), node.kind_id())
        };
        let mut cursor = QueryCursor::new();
        let mut found = Vec::new();
        for range in ranges {
            cursor.set_byte_range(abridged.own_offset(range.start)..abridged.own_offset(range.end - 1) + 1);
            let mut matches = cursor.matches(query, original.root_node(), abridged.text.as_bytes());
            while let Some(matched) = matches.next() {
                found.push(
                    matched
                        .captures()
                        .iter()
                        .filter_map(|capture| Some((capture.index, id_of(capture.node)?)))
                        .collect(),
                );
            }
        }
        found
    }
}
