//! What happens to a mutable value, wherever in the project it is handed on to.

use std::ops::Range;

use super::tracer::Tracer;
use crate::java::Model;
use crate::java::syntax::enclosing_member;
use crate::source::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UseKind {
    /// It looks at the size, or at one element or a few.
    Peek,
    Read,
    /// `equals` or `hashCode`.
    Equality,
    Write,
    Lock,
    Identity,
    /// It asks for the value's class.
    Downcast,
    /// A field or a function keeps the value for an unknown time. The uses there are listed too.
    Kept,
    /// The value goes to code that cannot be read.
    Escape,
    /// The value goes on too far to be followed.
    Lost,
}

impl UseKind {
    pub fn may_write(self) -> bool {
        matches!(self, UseKind::Write | UseKind::Escape | UseKind::Lost)
    }

    /// Whether nothing but the very object will do.
    pub fn needs_original(self) -> bool {
        self.may_write() || matches!(self, UseKind::Lock | UseKind::Identity)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Use<'p> {
    pub kind: UseKind,
    pub place: Node<'p>,
}

/// Code that runs between the moment when the value is taken and its last use.
pub(super) struct Wait<'p> {
    pub taken: Node<'p>,
    pub range: Range<usize>,
    /// The code is the body of a loop over the value.
    pub is_iteration: bool,
}

impl<'p> Wait<'p> {
    pub fn code(&self) -> impl Iterator<Item = Node<'p>> {
        let member = enclosing_member(self.taken).filter(|_| !self.range.is_empty());
        member.into_iter().flat_map(|member| member.descendants_within(self.range.clone()))
    }
}

#[derive(Default)]
pub struct Fate<'p> {
    /// The nearest first.
    pub uses: Vec<Use<'p>>,
    pub(super) waits: Vec<Wait<'p>>,
}

impl<'p> Fate<'p> {
    pub fn first(&self, is_wanted: impl Fn(UseKind) -> bool) -> Option<Use<'p>> {
        self.uses.iter().copied().find(|found| is_wanted(found.kind))
    }
}

impl<'p> Model<'p> {
    /// Of the value of an expression, or of the results of a method reference. It ends at the first
    /// use that needs the original.
    pub fn fate(&self, value: Node<'p>) -> Fate<'p> {
        Tracer::new(self, [value]).run(UseKind::needs_original)
    }

    pub(super) fn whole_fate(&self, values: impl IntoIterator<Item = Node<'p>>) -> Fate<'p> {
        Tracer::new(self, values).run(|kind| kind == UseKind::Lost)
    }
}
