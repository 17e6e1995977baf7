//! Whether evaluating an expression changes anything, and whether it gives the same value again.

use std::ops::Range;

use super::mentions::Reach;
use super::syntax::{self, operands, operator, tokens, unparenthesized};
use super::{Answer, Method, Model, Type, Variable, flow, library};
use crate::memo::Memo;
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    bodies: Memo<Method<'p>, bool>,
    dispatches: Memo<Method<'p>, bool>,
}

impl<'p> Model<'p> {
    /// The first part of the code that may change something other than the code's own locals.
    /// Without one, evaluating it twice in a row gives equal values.
    pub fn first_effect(&self, code: Node<'p>) -> Option<Node<'p>> {
        let parts = code.descendants_entering(|node| node.kind() != "throw_statement");
        parts.into_iter().find(|part| self.is_effect(*part, code))
    }

    fn is_effect(&self, part: Node<'p>, code: Node<'p>) -> bool {
        let is_own_local = |target: Option<Node<'p>>| {
            let scope = code.parent().filter(|parent| parent.kind() == "method_declaration").unwrap_or(code);
            let variable = target.and_then(|target| self.variable(target));
            variable.is_some_and(|variable| !variable.is_field() && scope.contains(variable.identifier()))
        };
        let calls_to_string = |operand: Node<'p>| {
            let operand = self.type_of(operand);
            operand.unboxed().is_none() && !operand.is_string()
        };
        match part.kind() {
            "assignment_expression" | "update_expression" => !is_own_local(part.children().next()),
            "method_invocation" => !self.callee(part).definite().is_some_and(|method| self.is_effect_free(method)),
            "binary_expression" if operator(part) == "+" => {
                operands(part).is_some_and(|(left, right)| calls_to_string(right) || calls_to_string(left))
            }
            "enhanced_for_statement" => {
                !part.field("value").is_some_and(|value| matches!(self.type_of(value), Type::Array(_)))
            }
            "object_creation_expression" | "explicit_constructor_invocation" | "try_with_resources_statement" => true,
            _ => false,
        }
    }

    /// Whether the method and all that override it only read.
    fn is_effect_free(&self, method: Method<'p>) -> bool {
        if library::is_effect_free(method.owner, &method.name()) {
            return true;
        }
        if method.owner.is_library() || !method.is_abstract() && !self.has_effect_free_body(method) {
            return false;
        }
        !method.can_be_overridden()
            || self.effects.dispatches.get_acyclic(method, || false, || self.has_effect_free_overriders(method))
    }

    fn has_effect_free_overriders(&self, method: Method<'p>) -> bool {
        let family = self.family(method);
        let may_run = |other: &&Method<'p>| {
            !other.is_abstract()
                && (other.owner == method.owner
                    || self.is_subclass(method.owner, other.owner) != Answer::Yes
                    || method.is_abstract())
        };
        let mut bodies = family.methods.iter().chain(&family.possible).filter(may_run).peekable();
        bodies.peek().is_some()
            && bodies.all(|other| self.has_effect_free_body(*other))
            && self.functions_implementing(method).is_empty()
            && self
                .obscure_mentions(method.owner.name(), Reach::of(method.visibility, method.node), |_, _| true)
                .iter()
                .all(|mention| {
                    let text = self.project.file(mention.place.file).and_then(|file| file.text().ok());
                    text.is_some_and(|text| !text.as_str().contains(&*method.name()))
                })
    }

    fn has_effect_free_body(&self, method: Method<'p>) -> bool {
        let is_getter = method.origin == super::members::Origin::Getter;
        is_getter
            || self.effects.bodies.get_acyclic(
                method,
                || false,
                || method.body().is_some_and(|body| self.first_effect(body).is_none()),
            )
    }

    /// Whether two expressions are written alike and their names mean the same.
    pub fn is_same_expression(&self, one: Node<'p>, other: Node<'p>) -> bool {
        let (one, other) = (unparenthesized(one), unparenthesized(other));
        let is_own =
            |name: Node<'p>| name.field("object").map_or(name.kind() == "identifier", |object| object.kind() == "this");
        if is_own(one)
            && is_own(other)
            && let Some(variable) = self.variable(one)
        {
            return self.variable(other) == Some(variable);
        }
        let is_same_name = |(left, right): (Node<'p>, Node<'p>)| match left.kind() {
            "this" => self.classes_at(left).next() == self.classes_at(right).next(),
            _ => !syntax::is_simple_name(left) || self.variable(left) == self.variable(right),
        };
        tokens(one).map(Node::text).eq(tokens(other).map(Node::text))
            && tokens(one).zip(tokens(other)).all(is_same_name)
    }

    /// Whether an expression without effects, evaluated at `earlier`, still has that value at `later`.
    pub fn keeps_value(&self, earlier: Node<'p>, later: Node<'p>) -> bool {
        let around_later = || later.ancestors().take_while(|node| !node.contains(earlier));
        let repeated = around_later().filter(|node| flow::is_loop(*node)).last();
        let between = earlier.end()..repeated.map_or(later.start(), Node::end);

        let earlier = unparenthesized(earlier);
        match self.variable(earlier) {
            _ if self.is_unchanging(earlier) => true,
            Some(local) if !local.is_field() || local.is_record_component() && earlier.kind() == "identifier" => {
                !self.writes_to(local).iter().any(|write| between.start < write.end() && write.end() <= between.end)
            }
            _ => !around_later().any(syntax::is_code_boundary) && !self.has_effect_between(earlier, between),
        }
    }

    fn has_effect_between(&self, earlier: Node<'p>, range: Range<usize>) -> bool {
        let area = earlier.ancestors().find(|node| node.end() >= range.end).unwrap_or(earlier);
        // An exit leaves the code in question, so it does not matter what it does on its way.
        let is_exit =
            |node: Node<'p>| matches!(node.kind(), "throw_statement" | "return_statement") && node.end() <= range.end;
        let parts =
            area.descendants_entering(|node| node.end() > range.start && node.start() < range.end && !is_exit(node));
        parts.filter(|part| part.end() > range.start && part.end() <= range.end).any(|part| self.is_effect(part, part))
    }

    /// `this`, a local that is never written, or a final field of such a value.
    pub fn is_unchanging(&self, expression: Node<'p>) -> bool {
        let expression = unparenthesized(expression);
        let is_fixed = |variable: Variable<'p>| match variable.is_field() && !variable.is_record_component() {
            true => variable.is_final(),
            false => self.is_effectively_final(variable),
        };
        expression.kind() == "this"
            || self.variable(expression).is_some_and(is_fixed)
                && expression
                    .field("object")
                    .is_none_or(|object| self.is_type_name(object) || self.is_unchanging(object))
    }
}
