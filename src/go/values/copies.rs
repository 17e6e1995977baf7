//! What would differ if a method had the original of its receiver, and not a copy.

use super::order::may_follow;
use super::places::{Usage, root_of, scope_of};
use crate::go::types::Type;
use crate::go::{Model, flow, syntax};
use crate::source::Node;

impl<'p> Model<'p> {
    /// A step of the method that may write to the original of its receiver, before it reads its copy.
    pub fn find_interruption(&self, type_name: Node<'p>, method: Node<'p>) -> Option<Node<'p>> {
        let accesses = self.receiver_accesses(method);
        let body = method.field("body").filter(|_| !accesses.reads.is_empty())?;
        let mut fields: Vec<Node<'p>> = match self.underlying(&self.declared_type(type_name)) {
            Type::Struct(written) => self.fields(&written).iter().map(|field| field.name).collect(),
            _ => Vec::new(),
        };
        fields.retain(|field| accesses.reads.iter().any(|read| read.path.first().is_none_or(|first| first == field)));
        self.steps_in(body).find(|&step| {
            let later = || accesses.reads.iter().rev().filter(move |read| may_follow(step, read.node, body));
            let is_read = |field: &&Node<'p>| later().any(|read| read.path.first().is_none_or(|first| first == *field));
            let may_store = |field: &Node<'p>| self.may_store(step, &self.stores_to_field(*field));
            later().next().is_some()
                && self.may_affect_others(step)
                && (fields.iter().filter(is_read).any(may_store) || self.may_replace(step, type_name))
        })
    }

    /// Whether a call that runs later needs the copy of `operand` that is made on the spot. `declarations` are the method's.
    pub fn relies_on_snapshot(&self, declarations: &[Node<'p>], operand: Node<'p>, has_pointer: bool) -> bool {
        let accesses: Vec<_> = declarations.iter().map(|method| self.receiver_accesses(*method)).collect();
        if accesses.iter().all(|it| it.reads.is_empty() && !it.may_write()) {
            return false;
        }
        // A copy of a lock, or one that is only written to, is the fault that the change mends.
        let wants_original = accesses.iter().all(|it| it.synchronizes || !it.looks_at_value());
        let Some(variable) = self.local_variable(root_of(operand)) else { return !wants_original };
        let uses = self.references_to(variable).definite;
        let scope = scope_of(variable);
        let is_reused = scope.kind() == "for_statement" && self.level(scope.tree()) < 22;
        if wants_original {
            let is_replaced = uses.iter().any(|name| flow::assignment_to(*name).is_some());
            return !has_pointer && (is_reused || is_replaced);
        }
        let may_change = |name: &Node<'p>| match self.part_used(*name, false).usage {
            Usage::Read => false,
            Usage::Receiver { name, .. } => self.may_write_receiver(name),
            _ => true,
        };
        let is_receiver = syntax::receiver(scope).is_some_and(|receiver| receiver.name == Some(variable));
        let is_own_memory = !has_pointer && !is_receiver && syntax::is_name(self.home_of(operand));
        !is_own_memory
            || is_reused
            || syntax::results(scope).iter().any(|it| it.name == Some(variable))
            || uses.iter().any(may_change)
    }

    /// Whether every run of the method touches its receiver, so that a nil pointer would still panic.
    pub fn always_touches_receiver(&self, method: Node<'p>) -> bool {
        let (accesses, Some(body)) = (self.receiver_accesses(method), method.field("body")) else { return false };
        let first_exit = flow::returns_in(body).next().map_or(body.end(), Node::end);
        let is_optional = |part: Node<'p>| {
            part.kind() == "block"
                || part.kind().ends_with("_case")
                || part.field_name() == "right"
                    && part.parent().is_some_and(|it| matches!(syntax::operator(it), "&&" | "||"))
        };
        let is_certain = |node: Node<'p>| {
            node.start() < first_exit
                && !std::iter::once(node).chain(node.ancestors()).take_while(|part| *part != body).any(is_optional)
        };
        accesses.synchronizes || accesses.reads.iter().chain(&accesses.writes).any(|access| is_certain(access.node))
    }
}
