//! A place in a compact tree. Stepping into a body that was left out parses it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::successors;
use std::ops::Range;

use super::grammar::Role;
use super::tree::{Slot, Tree};
use crate::change::{FileId, Span};

/// A node that does not borrow its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId {
    /// An index into the outline.
    pub(super) outer: u32,
    /// 0, or an index into the body that `outer` stands for.
    pub(super) inner: u32,
}

impl NodeId {
    pub const ROOT: NodeId = NodeId { outer: 0, inner: 0 };
}

/// A place in a tree. Nodes are equal when they are the same node, and they sort in source order.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree,
    pub(super) id: NodeId,
}

impl<'t> Node<'t> {
    #[inline]
    pub(super) fn slot(self) -> &'t Slot {
        match self.id {
            NodeId { outer, inner: 0 } => &self.tree.outline[outer as usize],
            NodeId { outer, inner } => &self.tree.body_slots(outer)[inner as usize],
        }
    }

    /// The node at `index` of the same list of slots. In a body, 0 leads back to the outline.
    fn at(self, index: u32) -> Node<'t> {
        let id =
            if self.id.inner == 0 { NodeId { outer: index, inner: 0 } } else { NodeId { inner: index, ..self.id } };
        Node { id, ..self }
    }

    fn index(self) -> u32 {
        if self.id.inner == 0 { self.id.outer } else { self.id.inner }
    }

    /// The first id past its descendants; no node need have it.
    fn id_after(self) -> NodeId {
        self.at(self.slot().after).id
    }

    /// The node that has `id` or else the next one, if it lies before `end`.
    #[inline]
    fn first_from(self, mut id: NodeId, end: NodeId) -> Option<Node<'t>> {
        if id.inner > 0 && id < end && id.inner as usize >= self.tree.body_slots(id.outer).len() {
            id = NodeId { outer: id.outer + 1, inner: 0 };
        }
        (id < end).then_some(Node { id, ..self })
    }

    fn id_of_first_child(self) -> NodeId {
        NodeId { inner: self.id.inner + 1, ..self.id }
    }

    pub fn tree(self) -> &'t Tree {
        self.tree
    }

    pub fn file(self) -> FileId {
        self.tree.file()
    }

    /// The grammar's name for it; a keyword or punctuation is named by its text.
    #[inline]
    pub fn kind(self) -> &'t str {
        &self.tree.grammar.kinds[usize::from(self.slot().kind)].name
    }

    pub fn is_named(self) -> bool {
        self.slot().role != Role::Token
    }

    pub fn is_comment(self) -> bool {
        self.slot().role == Role::Comment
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
        (self.id != NodeId::ROOT).then(|| self.at(self.slot().parent))
    }

    /// Whether it is a body that is parsed only when something steps into it. That decides how
    /// much a look inside costs, and must decide nothing else.
    pub fn is_deferred(self) -> bool {
        self.slot().body.is_some()
    }

    /// The deferred body that it lies in.
    pub fn deferred_ancestor(self) -> Option<Node<'t>> {
        (self.id.inner > 0).then(|| self.at(0))
    }

    /// From the parent up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> {
        successors(self.parent(), |node| node.parent())
    }

    /// Like `ancestors`, but it leaps to the top of a chain such as `a + b + c`, so that finding the
    /// statement or function around each term of a long sum is not quadratic.
    pub fn ancestors_past_operators(self) -> impl Iterator<Item = Node<'t>> {
        successors(self.parent(), |node| {
            if node.kind() == "binary_expression" { node.top_of_chain() } else { *node }.parent()
        })
    }

    /// A left operand directly follows its parent, and starts where that does.
    fn top_of_chain(self) -> Node<'t> {
        let slots = if self.id.inner == 0 { &self.tree.outline } else { self.tree.body_slots(self.id.outer) };
        let own = self.slot();
        let before_chain = |slot: &Slot| slot.start < own.start || slot.kind != own.kind;
        self.at(slots[..self.index() as usize].partition_point(before_chain) as u32)
    }

    /// Whether `other` is this node or lies below it.
    pub fn contains(self, other: Node<'_>) -> bool {
        std::ptr::eq(self.tree, other.tree) && (self.id..self.id_after()).contains(&other.id)
    }

    /// The children that `is_wanted` lets through. It sees their slots, which is faster than asking nodes.
    #[inline]
    fn children_where(self, is_wanted: impl Fn(&Slot) -> bool + Clone) -> impl Iterator<Item = Node<'t>> + Clone {
        let own = self.slot();
        let is_in_body = self.id.inner > 0 || own.body.is_some();
        let slots = if is_in_body { self.tree.body_slots(self.id.outer) } else { &self.tree.outline };
        let (mut next, end) = if own.body.is_some() { (1, slots.len() as u32) } else { (self.index() + 1, own.after) };
        std::iter::from_fn(move || {
            while next < end {
                let (index, slot) = (next, &slots[next as usize]);
                next = slot.after;
                if is_wanted(slot) {
                    let id =
                        if is_in_body { NodeId { inner: index, ..self.id } } else { NodeId { outer: index, inner: 0 } };
                    return Some(Node { id, ..self });
                }
            }
            None
        })
    }

    /// Every child: punctuation, keywords and comments too.
    pub fn all_children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children_where(|_| true)
    }

    /// The named children, without comments.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children_where(|slot| slot.role == Role::Named)
    }

    /// The first child of that kind, which may be a keyword or punctuation.
    #[inline]
    pub fn child_of_kind(self, kind: &str) -> Option<Node<'t>> {
        let kinds = &self.tree.grammar.kinds;
        self.children_where(|slot| kinds[usize::from(slot.kind)].name == kind).next()
    }

    /// The field of its parent that it fills, or `""`.
    #[inline]
    pub fn field_name(self) -> &'t str {
        &self.tree.grammar.fields[usize::from(self.slot().field)]
    }

    #[inline]
    pub fn field(self, name: &str) -> Option<Node<'t>> {
        let fields = &self.tree.grammar.fields;
        self.children_where(|slot| slot.field != 0 && fields[usize::from(slot.field)] == name).next()
    }

    /// The named children in a field that repeats.
    #[inline]
    pub fn fields(self, name: &'static str) -> impl Iterator<Item = Node<'t>> + Clone {
        let fields = &self.tree.grammar.fields;
        self.children_where(move |slot| slot.role == Role::Named && fields[usize::from(slot.field)] == name)
    }

    /// The next child of its parent, of any kind.
    pub fn next_sibling(self) -> Option<Node<'t>> {
        self.first_from(self.id_after(), self.parent()?.id_after())
    }

    /// The previous child of its parent, of any kind.
    pub fn previous_sibling(self) -> Option<Node<'t>> {
        let parent = self.parent()?;
        let previous = Some(self.at(self.index() - 1)).filter(|node| *node != parent)?;
        successors(Some(previous), |node| node.parent()).find(|node| node.parent() == Some(parent))
    }

    /// This node and all below it, in source order. It uses no recursion.
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let end = self.id_after();
        successors(Some(self), move |node| self.first_from(node.id_of_first_child(), end))
    }

    /// Those of `descendants` that lie wholly in `range`. It does not walk down to them.
    pub fn descendants_within(self, range: Range<usize>) -> impl Iterator<Item = Node<'t>> {
        let (start, end) = (range.start.max(self.start()), range.end);
        let innermost = self.tree.node_at(start);
        let first = innermost
            .ancestors()
            .take_while(|node| node.start() >= start && self.contains(*node))
            .last()
            .unwrap_or(innermost);
        let following = successors(Some(first).filter(|first| self.contains(*first)), move |node| {
            self.first_from(
                if node.end() > start { node.id_of_first_child() } else { node.id_after() },
                self.id_after(),
            )
        });
        following
            .take_while(move |node| node.start() < end)
            .filter(move |node| start <= node.start() && node.end() <= end)
    }

    /// Like `descendants`, but it looks below a node other than this one only if `enter` agrees.
    pub fn descendants_entering(self, enter: impl Fn(Node<'t>) -> bool) -> impl Iterator<Item = Node<'t>> {
        let end = self.id_after();
        successors(Some(self), move |&node| {
            self.first_from(if node == self || enter(node) { node.id_of_first_child() } else { node.id_after() }, end)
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
        self.id == other.id && std::ptr::eq(self.tree, other.tree)
    }
}

impl Eq for Node<'_> {}

/// Hashes no address, so that hash maps of nodes iterate alike from run to run.
impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.file(), self.tree.text().len(), self.id.outer, self.id.inner).hash(state);
    }
}

impl Ord for Node<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.file(), self.tree.path(), self.id).cmp(&(other.file(), other.tree.path(), other.id))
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
