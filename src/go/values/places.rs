//! Expressions that stand for memory: whether they have an address, and what is done to them.

use std::iter::successors;

use super::order::may_follow;
use crate::go::members::Selection;
use crate::go::names::Entity;
use crate::go::syntax::{self, Call, Shape};
use crate::go::types::Type;
use crate::go::{Answer, Callee, Model, flow};
use crate::source::Node;

/// A use of a variable's own memory, as in `v.inner.cells[i] = 0`.
pub struct Part<'p> {
    /// The longest expression that stays within that memory.
    pub node: Node<'p>,
    /// The fields on the way, by their declarations.
    pub path: Vec<Node<'p>>,
    pub usage: Usage<'p>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Usage<'p> {
    Read,
    /// By this statement.
    Assigned(Node<'p>),
    /// This expression points to it: `&part`, or the pointer that it was reached by.
    Addressed(Node<'p>),
    /// It is an array, and this expression is a slice of it.
    Sliced(Node<'p>),
    /// It is the receiver of the method that this name selects.
    Receiver {
        name: Node<'p>,
        by_address: bool,
    },
    /// Its type cannot be read, and this name selects something of it.
    Selected(Node<'p>),
    Unknown,
}

impl<'p> Model<'p> {
    /// How the memory that `start` stands for is used there; or, with `is_pointer`, what it points to.
    pub fn part_used(&self, start: Node<'p>, mut is_pointer: bool) -> Part<'p> {
        let (mut node, mut path) = (start, Vec::new());
        let usage = loop {
            node = syntax::with_parentheses(node);
            let Some(parent) = node.parent() else { break Usage::Read };
            let owner = || if is_pointer { self.dereferenced(&self.type_of(node)) } else { self.type_of(node) };
            match syntax::shape(parent) {
                Shape::Star(_) if is_pointer => {}
                Shape::Selector { operand, name } if operand == node => {
                    if let Some(usage) = self.select_within(&owner(), name, &mut path) {
                        break usage;
                    }
                }
                _ if node.field_name() == "operand"
                    && matches!(parent.kind(), "index_expression" | "slice_expression") =>
                {
                    match self.core(&owner()) {
                        Type::Array(..) if parent.kind() == "slice_expression" => break Usage::Sliced(parent),
                        Type::Array(..) => {}
                        other if other.is_obscure() => break Usage::Unknown,
                        _ => break Usage::Read,
                    }
                }
                _ if is_pointer && parent.kind() != "binary_expression" => break Usage::Addressed(node),
                _ if flow::is_address_taken(node) => break Usage::Addressed(parent),
                _ => break flow::assignment_to(node).map_or(Usage::Read, Usage::Assigned),
            }
            (node, is_pointer) = (parent, false);
        };
        Part { node, path, usage }
    }

    /// `None` where the name selects a field within the owner's own memory.
    fn select_within(&self, owner: &Type<'p>, name: Node<'p>, path: &mut Vec<Node<'p>>) -> Option<Usage<'p>> {
        let is_reference = |of: &Type<'p>| {
            matches!(of, Type::Parameter(_)) || matches!(self.underlying(of), Type::Pointer(_) | Type::Interface(_))
        };
        if is_reference(owner) {
            return Some(Usage::Read);
        }
        let Selection::Found(member) = self.select(owner, name.text(), Some(name)) else {
            return Some(Usage::Selected(name));
        };
        for embedded in &member.path {
            path.push(embedded.name);
            if is_reference(&self.type_of_field(embedded)) {
                return Some(Usage::Read);
            }
        }
        if member.is_method() {
            return Some(Usage::Receiver { name, by_address: member.needs_address() });
        }
        path.extend(member.declarations.first());
        None
    }

    pub fn is_addressable(&self, expression: Node<'p>) -> Answer {
        let home = self.home_of(expression);
        match syntax::shape(home) {
            Shape::Star(_) => Answer::Yes,
            Shape::Name | Shape::Selector { .. } => match self.resolve_expression(home).entities() {
                [] => Answer::Unknown,
                entities => entities.iter().all(|it| matches!(it, Entity::Variable(_) | Entity::Field(_))).into(),
            },
            Shape::Index { operand, .. } => match self.core(&self.type_of(operand)) {
                Type::Slice(_) | Type::Pointer(_) => Answer::Yes,
                other if other.is_obscure() => Answer::Unknown,
                _ => Answer::No,
            },
            _ => Answer::No,
        }
    }

    /// The outermost value that the expression is a part of: `v` for `v.inner.cells[i]`, but `p.inner`
    /// if `p` is a pointer.
    pub fn home_of(&self, expression: Node<'p>) -> Node<'p> {
        let whole_of = |part: &Node<'p>| match syntax::shape(*part) {
            Shape::Parenthesized(inner) => Some(inner),
            Shape::Selector { operand, name } => match self.select(&self.type_of(operand), name.text(), Some(name)) {
                Selection::Found(member) if !member.is_behind_pointer => Some(operand),
                _ => None,
            },
            Shape::Index { operand, .. } => {
                matches!(self.core(&self.type_of(operand)), Type::Array(..)).then_some(operand)
            }
            _ => None,
        };
        successors(Some(expression), whole_of).last().unwrap_or(expression)
    }

    /// The declaration of the local variable, parameter or receiver that the expression names.
    pub fn local_variable(&self, expression: Node<'p>) -> Option<Node<'p>> {
        let name = Some(syntax::without_parentheses(expression)).filter(|it| syntax::is_name(*it))?;
        match self.resolve(name).entities() {
            [Entity::Variable(declared)] if !self.is_top_level(*declared) => Some(*declared),
            _ => None,
        }
    }

    /// The value of a local variable that gets one where it is declared, and never another.
    pub fn sole_value_of(&self, variable: Node<'p>) -> Option<Node<'p>> {
        let value = match variable.parent()? {
            spec if spec.kind() == "var_spec" && spec.fields("name").count() == 1 => syntax::list(spec, "value").pop(),
            _ => flow::value_assigned_to(variable),
        }?;
        let is_changed = |name: &Node<'p>| flow::assignment_to(*name).is_some() || flow::is_address_taken(*name);
        let changes =
            self.values.changed.get(variable, || self.references_to(variable).definite.iter().any(is_changed));
        (!changes).then(|| syntax::without_parentheses(value))
    }

    /// Whether the expression is `(*T)(nil)`, or a variable that is declared as nil and not set before this use.
    pub fn is_plainly_nil(&self, pointer: Node<'p>) -> bool {
        let is_nil = |value: Node<'p>| match Call::of(syntax::without_parentheses(value)) {
            Some(call) => {
                matches!(self.callee(&call), Callee::Conversion(_))
                    && call.arguments.iter().all(|it| self.is_predeclared(*it, "nil"))
            }
            None => self.is_predeclared(value, "nil"),
        };
        let stays_nil = |variable: Node<'p>| {
            let starts_nil = match variable.parent().filter(|spec| spec.kind() == "var_spec") {
                Some(spec) => syntax::list(spec, "value").into_iter().all(is_nil),
                None => flow::value_assigned_to(variable).is_some_and(is_nil),
            };
            let is_set_earlier = |name: &Node<'p>| {
                (flow::assignment_to(*name).is_some() || flow::is_address_taken(*name))
                    && may_follow(*name, pointer, scope_of(variable))
            };
            starts_nil && !self.references_to(variable).definite.iter().any(is_set_earlier)
        };
        is_nil(pointer) || self.local_variable(pointer).is_some_and(stays_nil)
    }

    /// The value of a variable that is declared without one, as a named result is, and assigned once.
    pub fn sole_later_value_of(&self, variable: Node<'p>) -> Option<Node<'p>> {
        let mut changes = self.references_to(variable).definite;
        changes.retain(|name| flow::assignment_to(*name).is_some() || flow::is_address_taken(*name));
        let [target] = changes[..] else { return None };
        flow::value_assigned_to(target)
            .filter(|_| variable.parent().is_some_and(|it| it.field("value").is_none()))
            .map(syntax::without_parentheses)
    }

    /// Whether the memory belongs to the function that names it here: it lies in one of its variables,
    /// or in a value that it has just made.
    pub fn is_private(&self, place: Node<'p>) -> bool {
        let own_variable = |name: Node<'p>| {
            self.local_variable(name).filter(|it| syntax::enclosing_function(*it) == syntax::enclosing_function(place))
        };
        let home = self.home_of(place);
        match syntax::shape(home) {
            Shape::Name => home.text() == "_" || own_variable(home).is_some(),
            Shape::Selector { operand, .. } | Shape::Index { operand, .. } | Shape::Star(operand) => {
                own_variable(operand)
                    .and_then(|variable| self.sole_value_of(variable))
                    .is_some_and(|it| self.is_fresh(it))
            }
            _ => home.kind() == "composite_literal",
        }
    }

    /// Whether a local variable only ever holds a value that was made for it, by a literal or by a
    /// function that returns one.
    pub(super) fn holds_new_value(&self, variable: Node<'p>) -> bool {
        self.values.new_values.get(variable, || self.is_only_given_new_value(variable))
    }

    fn is_only_given_new_value(&self, variable: Node<'p>) -> bool {
        let is_made_here = |result: Node<'p>| {
            let target = result.field("operand").filter(|it| flow::is_address_taken(*it));
            let local = self.local_variable(target.unwrap_or(result));
            let is_own =
                local.is_some_and(|it| target.is_some() || self.sole_value_of(it).is_some_and(|it| self.is_fresh(it)));
            is_own || self.is_fresh(result) || self.is_predeclared(result, "nil")
        };
        let is_constructor = |name: &Node<'p>| {
            let body = name.parent().and_then(|function| function.field("body"));
            body.is_some_and(|body| {
                flow::returns_in(body)
                    .all(|exit| exit.children().flat_map(Node::children).next().is_some_and(is_made_here))
            })
        };
        let declaration =
            flow::assignment_to(variable).filter(|it| syntax::list(*it, "left").first() == Some(&variable));
        let is_assigned = self.references_to(variable).definite.iter().any(|name| flow::assignment_to(*name).is_some());
        let value = declaration.filter(|_| !is_assigned).and_then(|it| syntax::list(it, "right").first().copied());
        value.is_some_and(|value| match Call::of(value).map(|call| self.callee(&call)) {
            Some(Callee::Declared(names)) => names.iter().all(is_constructor),
            _ => self.is_fresh(value),
        })
    }

    /// Whether the expression makes a new value: a literal, its address, `new` or `make`.
    pub(super) fn is_fresh(&self, value: Node<'p>) -> bool {
        match Call::of(value) {
            Some(call) => matches!(self.callee(&call), Callee::Builtin("new" | "make")),
            None => {
                value.field("operand").filter(|it| flow::is_address_taken(*it)).unwrap_or(value).kind()
                    == "composite_literal"
            }
        }
    }
}

/// The name that `a.b[i].c()` starts with.
pub fn root_of(expression: Node<'_>) -> Node<'_> {
    let inner = |outer: &Node<'_>| !syntax::is_name(*outer) && outer.kind() != "composite_literal";
    successors(Some(expression), |outer| outer.children().next().filter(|_| inner(outer))).last().unwrap_or(expression)
}

/// The block, or other stretch of code, in which a local variable lives.
pub fn scope_of(variable: Node<'_>) -> Node<'_> {
    let opens_scope = |outer: &Node<'_>| {
        syntax::is_function(*outer)
            || matches!(outer.kind(), "statement_list" | "if_statement" | "for_statement" | "communication_case")
            || outer.kind().ends_with("switch_statement")
    };
    variable.ancestors().find(opens_scope).unwrap_or(variable)
}
