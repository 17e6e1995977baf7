//! A compact copy of a tree-sitter tree. It takes a tenth of the memory, so every tree of a run
//! can be kept, and a node's parent is one step away.

use std::cmp::Reverse;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::successors;
use std::ops::Range;
use std::sync::Arc;

use super::grammar::{Grammar, Kind, Language};
use super::lexer::word_offsets;
use super::text::Text;
use crate::change::{FileId, Span};

/// A file without syntax errors.
pub struct Tree {
    file: FileId,
    path: Arc<str>,
    language: Language,
    grammar: &'static Grammar,
    text: Arc<Text>,
    /// In source order, parents first.
    slots: Box<[Slot]>,
}

pub(super) struct Slot {
    pub start: u32,
    pub end: u32,
    pub parent: u32,
    /// The index after the last descendant.
    pub after: u32,
    pub kind: u16,
    pub field: u16,
}

impl Tree {
    pub(super) fn new(file: FileId, path: Arc<str>, language: Language, text: Arc<Text>, slots: Vec<Slot>) -> Tree {
        Tree { file, path, language, grammar: language.grammar(), text, slots: slots.into() }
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
        Node { tree: self, index: 0 }
    }

    /// The smallest node that covers the byte at `offset`.
    pub fn node_at(&self, offset: usize) -> Node<'_> {
        let started = self.slots.partition_point(|slot| slot.start as usize <= offset);
        let last = Node { tree: self, index: started.saturating_sub(1) as u32 };
        successors(Some(last), |node| node.parent()).find(|node| offset < node.end()).unwrap_or(self.root())
    }

    /// The counterpart of a node of the tree that this one was copied from.
    pub fn id_of(&self, original: tree_sitter::Node<'_>) -> Option<NodeId> {
        let place = (original.start_byte() as u32, Reverse(original.end_byte() as u32));
        let first = self.slots.partition_point(|slot| (slot.start, Reverse(slot.end)) < place);
        let mut same_start = self.slots[first..].iter().take_while(|slot| slot.start == place.0);
        let distance = same_start.position(|slot| slot.end == place.1.0 && slot.kind == original.kind_id())?;
        Some(NodeId((first + distance) as u32))
    }

    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, index: id.0 }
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

/// A node that does not borrow its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub const ROOT: NodeId = NodeId(0);
}

/// A place in a tree. Nodes are equal when they are the same node, and they sort in source order.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Node<'t> {
    fn slot(self) -> &'t Slot {
        &self.tree.slots[self.index as usize]
    }

    fn at(self, index: u32) -> Node<'t> {
        Node { index, ..self }
    }

    fn kind_entry(self) -> &'t Kind {
        &self.tree.grammar.kinds[usize::from(self.slot().kind)]
    }

    pub fn tree(self) -> &'t Tree {
        self.tree
    }

    pub fn file(self) -> FileId {
        self.tree.file
    }

    /// The grammar's name for it; a keyword or punctuation is named by its text.
    pub fn kind(self) -> &'t str {
        &self.kind_entry().name
    }

    pub fn is_named(self) -> bool {
        self.kind_entry().is_named
    }

    pub fn is_comment(self) -> bool {
        self.kind_entry().is_comment
    }

    pub fn start(self) -> usize {
        self.slot().start as usize
    }

    pub fn end(self) -> usize {
        self.slot().end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn text(self) -> &'t str {
        self.tree.text().get(self.range()).unwrap_or_default()
    }

    pub fn parent(self) -> Option<Node<'t>> {
        (self.index > 0).then(|| self.at(self.slot().parent))
    }

    /// From the parent up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> {
        successors(self.parent(), |node| node.parent())
    }

    /// Whether `other` is this node or lies below it.
    pub fn contains(self, other: Node<'_>) -> bool {
        std::ptr::eq(self.tree, other.tree) && (self.index..self.slot().after).contains(&other.index)
    }

    /// Every child: punctuation, keywords and comments too.
    pub fn all_children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let after = self.slot().after;
        let child = move |index| (index < after).then(|| self.at(index));
        successors(child(self.index + 1), move |previous| child(previous.slot().after))
    }

    /// The named children, without comments.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.all_children().filter(|child| child.is_named() && !child.is_comment())
    }

    /// The first child of that kind, which may be a keyword or punctuation.
    pub fn child_of_kind(self, kind: &str) -> Option<Node<'t>> {
        self.all_children().find(|child| child.kind() == kind)
    }

    /// The field of its parent that it fills, or `""`.
    pub fn field_name(self) -> &'t str {
        &self.tree.grammar.fields[usize::from(self.slot().field)]
    }

    pub fn field(self, name: &str) -> Option<Node<'t>> {
        self.all_children().find(|child| child.field_name() == name)
    }

    /// The named children in a field that repeats.
    pub fn fields(self, name: &'static str) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(move |child| child.field_name() == name)
    }

    /// The next child of its parent, of any kind.
    pub fn next_sibling(self) -> Option<Node<'t>> {
        let next = self.slot().after;
        (next < self.parent()?.slot().after).then(|| self.at(next))
    }

    /// The previous child of its parent, of any kind.
    pub fn previous_sibling(self) -> Option<Node<'t>> {
        let parent = self.parent()?;
        let previous = Some(self.at(self.index - 1)).filter(|node| *node != parent)?;
        successors(Some(previous), |node| node.parent()).find(|node| node.parent() == Some(parent))
    }

    /// This node and all below it, in source order. It uses no recursion.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Node<'t>> + Clone {
        (self.index..self.slot().after).map(move |index| self.at(index))
    }

    /// Like `descendants`, but it looks below a node other than this one only if `enter` agrees.
    pub fn descendants_entering(self, enter: impl Fn(Node<'t>) -> bool) -> impl Iterator<Item = Node<'t>> {
        successors(Some(self), move |&node| {
            let next = if node == self || enter(node) { node.index + 1 } else { node.slot().after };
            (next < self.slot().after).then(|| self.at(next))
        })
    }
}

impl From<Node<'_>> for Span {
    fn from(node: Node<'_>) -> Span {
        node.tree.span(node.range())
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.tree, other.tree)
    }
}

impl Eq for Node<'_> {}

/// Hashes no address, so that hash maps of nodes iterate alike from run to run.
impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.tree.file, self.tree.slots.len(), self.index).hash(state);
    }
}

impl Ord for Node<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.tree.file, self.tree.path(), self.index).cmp(&(other.tree.file, other.tree.path(), other.index))
    }
}

impl PartialOrd for Node<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.tree.text.line_of(self.start());
        write!(formatter, "{} at {}:{line}", self.kind(), self.tree.path())
    }
}
