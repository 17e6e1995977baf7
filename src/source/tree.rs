//! A compact copy of a tree-sitter tree. It is small enough that every tree of a run can be kept,
//! and a node's parent is one step away. It starts as an outline, whose bodies are parsed on demand.

use std::hash::BuildHasher;
use std::iter::successors;
use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::grammar::Role;
use super::grammar::{Grammar, Language};
use super::lexer::word_offsets;
use super::{Node, NodeId, SourceFile, Text, Unreadable, parse};
use crate::change::{FileId, Span};

static LATE_FAULTS: AtomicUsize = AtomicUsize::new(0);

/// How many files have turned out unreadable when a body was parsed. Such a body seems empty to
/// whoever stepped into it, so work during which this count grew must be done again.
pub fn late_fault_count() -> usize {
    LATE_FAULTS.load(Ordering::SeqCst)
}

/// A file without known syntax errors.
pub struct Tree {
    file: FileId,
    path: Arc<str>,
    language: Language,
    pub(super) grammar: &'static Grammar,
    pub(super) text: Arc<Text>,
    /// In source order, parents first.
    pub(super) outline: Box<[Slot]>,
    /// The first slot of each repeats the one in the outline.
    bodies: Box<[OnceLock<Box<[Slot]>>]>,
    pub(super) late_fault: OnceLock<Unreadable>,
    /// The file's tree before any edit. Most bodies are still the same, and need no second parse.
    earlier: Option<Arc<Tree>>,
    /// The outline's index of each body that was left out, by the hash of its text.
    bodies_by_text: OnceLock<FxHashMap<u64, u32>>,
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub start: u32,
    pub end: u32,
    pub parent: u32,
    /// The index after the last descendant.
    pub after: u32,
    pub kind: u16,
    pub field: u8,
    pub role: Role,
    /// Which of the bodies that were left out it is, counted from 1.
    pub body: Option<NonZeroU32>,
}

impl Tree {
    pub(super) fn new(file: &SourceFile, language: Language, text: Arc<Text>, outline: Vec<Slot>) -> Tree {
        let bodies = outline.iter().filter_map(|slot| slot.body).map(|_| OnceLock::new()).collect();
        Tree {
            file: file.id,
            path: file.path.clone(),
            language,
            grammar: language.grammar(),
            text,
            outline: outline.into(),
            bodies,
            late_fault: OnceLock::new(),
            earlier: file.earlier_tree.clone(),
            bodies_by_text: OnceLock::new(),
        }
    }

    /// Empty unless the outline's node `outer` is a body that was left out.
    #[inline]
    pub(super) fn body_slots(&self, outer: u32) -> &[Slot] {
        let Some(number) = self.outline[outer as usize].body else { return &[] };
        self.bodies[number.get() as usize - 1].get_or_init(|| self.read_body(outer))
    }

    fn read_body(&self, outer: u32) -> Box<[Slot]> {
        let body = self.node(NodeId { outer, inner: 0 });
        if let Some(slots) = self.earlier.as_ref().and_then(|earlier| earlier.slots_of_same_body(body)) {
            return slots;
        }
        let slots = parse::parse_body(body).unwrap_or_else(|fault| {
            if self.late_fault.set(fault).is_ok() {
                LATE_FAULTS.fetch_add(1, Ordering::SeqCst);
            }
            Vec::new()
        });
        slots.into()
    }

    /// Those of a body of this tree that is parsed and reads like `body`, moved to where that lies.
    fn slots_of_same_body(&self, body: Node<'_>) -> Option<Box<[Slot]>> {
        let at = |outer| self.node(NodeId { outer, inner: 0 });
        let by_text = self.bodies_by_text.get_or_init(|| {
            let left_out = (0..self.outline.len() as u32).filter(|&outer| at(outer).is_deferred());
            left_out.map(|outer| (FxBuildHasher.hash_one(at(outer).text()), outer)).collect()
        });
        let same = at(*by_text.get(&FxBuildHasher.hash_one(body.text()))?);
        let slots = self.bodies[same.slot().body?.get() as usize - 1].get().filter(|slots| !slots.is_empty())?;
        let moved = |offset: u32| offset - same.slot().start + body.slot().start;
        (same.kind() == body.kind() && same.text() == body.text()).then(|| {
            slots.iter().map(|slot| Slot { start: moved(slot.start), end: moved(slot.end), ..*slot }).collect()
        })
    }

    /// Parses the bodies that reach into `range`, so that a syntax error there comes to light.
    pub fn parse_bodies_in(&self, range: Range<usize>) {
        let started_by = |offset: usize| self.outline.partition_point(|slot| slot.start as usize <= offset);
        let reaching = (started_by(range.start).saturating_sub(1)..started_by(range.end))
            .filter(|&outer| self.outline[outer].end as usize > range.start);
        reaching.for_each(|outer| _ = self.body_slots(outer as u32));
    }

    pub fn file(&self) -> FileId {
        self.file
    }

    /// Relative to the root, with `/`. A library file has the path that it was loaded under.
    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// The working text: UTF-8, without a byte-order mark, every line ended by `\n`.
    pub fn text(&self) -> &str {
        self.text.as_str()
    }

    /// Whether the file is not UTF-8, so that the values of its non-ASCII characters are unknown.
    pub fn has_legacy_encoding(&self) -> bool {
        self.text.has_legacy_encoding()
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span { file: self.file, range }
    }

    pub fn root(&self) -> Node<'_> {
        self.node(NodeId::ROOT)
    }

    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, id }
    }

    /// The smallest node that covers the byte at `offset`.
    pub fn node_at(&self, offset: usize) -> Node<'_> {
        let last = self.last_node_up_to(offset, |slot| slot.start as usize <= offset);
        successors(Some(last), |node| node.parent()).find(|node| offset < node.end()).unwrap_or(self.root())
    }

    /// Like `node_at`, but it stops at a body that was left out, so it parses nothing.
    pub fn outline_node_at(&self, offset: usize) -> Node<'_> {
        let outer = self.outline.partition_point(|slot| slot.start as usize <= offset).saturating_sub(1) as u32;
        let last = self.node(NodeId { outer, inner: 0 });
        successors(Some(last), |node| node.parent()).find(|node| offset < node.end()).unwrap_or(self.root())
    }

    /// The counterpart of a node of the tree that this one was copied from.
    pub(super) fn id_of(&self, range: Range<usize>, kind: u16) -> Option<NodeId> {
        let encloses_or_precedes = |slot: &Slot| (slot.start as usize, range.end) <= (range.start, slot.end as usize);
        let innermost = self.last_node_up_to(range.start, encloses_or_precedes);
        let mut same_range = successors(Some(innermost), |node| node.parent()).take_while(|node| node.range() == range);
        same_range.find(|node| node.slot().kind == kind).map(|node| node.id)
    }

    /// The last node for which `is_before` holds; it looks into a body only if `offset` is in it.
    fn last_node_up_to(&self, offset: usize, is_before: impl Fn(&Slot) -> bool) -> Node<'_> {
        let last = |slots: &[Slot]| slots.partition_point(&is_before).saturating_sub(1) as u32;
        let outer = last(&self.outline);
        let is_inside = offset < self.outline[outer as usize].end as usize;
        self.node(NodeId { outer, inner: if is_inside { last(self.body_slots(outer)) } else { 0 } })
    }

    /// The smallest node at each place where `word` stands whole: an identifier, a keyword, a
    /// comment or a part of a string literal.
    pub fn mentions<'t>(&'t self, word: &str) -> impl Iterator<Item = Node<'t>> {
        word_offsets(self.text(), word).map(|offset| self.node_at(offset))
    }

    /// Where the line that holds `offset` starts.
    pub fn line_start(&self, offset: usize) -> usize {
        memchr::memrchr(b'\n', &self.text().as_bytes()[..offset]).map_or(0, |newline| newline + 1)
    }

    /// Where the `\n` of the line that holds `offset` is.
    pub fn line_end(&self, offset: usize) -> usize {
        let rest = &self.text().as_bytes()[offset..];
        offset + memchr::memchr(b'\n', rest).unwrap_or(rest.len())
    }

    /// The blanks that start the line that holds `offset`.
    pub fn indentation_at(&self, offset: usize) -> &str {
        let line = &self.text()[self.line_start(offset)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }
}
