//! Whether an expression can be null where it stands.

use std::iter::{once, successors};

use super::members::Origin;
use super::syntax::{self, operands, operator, terms, unparenthesized};
use super::{Answer, Method, Model, Type, Variable};
use crate::source::Node;

/// Each throws if its first argument is null, and otherwise returns it.
const NULL_CHECKS: [(&str, &str); 2] =
    [("java.util.Objects", "requireNonNull"), ("com.google.common.base.Preconditions", "checkNotNull")];

/// Locals may be initialised from each other, also in a circle.
const MAX_ALIASES: usize = 8;

impl<'p> Model<'p> {
    /// Whether the expression's own form, or a check that comes before it, rules null out.
    pub fn is_proven_non_null(&self, expression: Node<'p>) -> bool {
        let initializer = |name: &Node<'p>| {
            let variable = self.variable(*name).filter(|_| self.is_unchanging(*name))?;
            // Code can read a field before its initializer has run.
            variable.initializer().filter(|_| !variable.is_field() || self.constant(*name).is_ok()).map(unparenthesized)
        };
        let mut origins = successors(Some(unparenthesized(expression)), initializer).take(MAX_ALIASES);
        origins.any(|origin| self.is_never_null(origin) || self.is_checked_before(origin))
    }

    fn is_never_null(&self, expression: Node<'p>) -> bool {
        match expression.kind() {
            "this" | "string_literal" | "object_creation_expression" | "binary_expression" => true,
            _ if matches!(self.type_of(expression), Type::Primitive(_)) => true,
            "method_invocation" => self.callee(expression).definite().is_some_and(never_returns_null),
            _ => self.variable(expression).is_some_and(|variable| self.is_bound_to_object(variable)),
        }
    }

    fn is_bound_to_object(&self, variable: Variable<'p>) -> bool {
        let declaration = variable.declaration();
        let holds_no_null = |values| {
            self.callee(values)
                .definite()
                .is_some_and(|method| method.origin == Origin::EnumValues || method.owner.is("java.lang.String"))
        };
        let is_bound = match declaration.kind() {
            "instanceof_expression" | "catch_formal_parameter" => true,
            "enhanced_for_statement" => declaration
                .field("value")
                .filter(|value| value.kind() == "method_invocation")
                .is_some_and(holds_no_null),
            _ => false,
        };
        variable.is_enum_constant() || is_bound && self.is_effectively_final(variable)
    }

    fn is_checked_before(&self, expression: Node<'p>) -> bool {
        let path = once(expression).chain(expression.ancestors()).take_while(|node| !syntax::is_type_body(*node));
        let mut known = path.flat_map(|node| {
            let is_in_sequence = node.parent().is_some_and(|parent| {
                matches!(parent.kind(), "block" | "constructor_body" | "switch_block_statement_group")
            });
            let earlier = successors(node.previous_sibling().filter(|_| is_in_sequence), |statement| {
                statement.previous_sibling()
            });
            self.non_null_on_entering(node)
                .into_iter()
                .chain(earlier.flat_map(|statement| self.non_null_after(statement)))
        });
        known.any(|checked| self.is_same_expression(checked, expression) && self.keeps_value(checked, expression))
    }

    fn non_null_on_entering(&self, branch: Node<'p>) -> Vec<Node<'p>> {
        let owner = branch
            .parent()
            .filter(|owner| matches!(owner.kind(), "if_statement" | "while_statement" | "for_statement"));
        match (owner.and_then(|owner| owner.field("condition")), branch.field_name()) {
            (Some(condition), "consequence" | "body") => non_null_if(condition, true),
            (Some(condition), "alternative") => non_null_if(condition, false),
            _ => Vec::new(),
        }
    }

    /// What cannot have been null once the statement has completed.
    fn non_null_after(&self, statement: Node<'p>) -> Vec<Node<'p>> {
        match (statement.kind(), statement.field("condition"), statement.field("consequence")) {
            ("if_statement", Some(condition), Some(exit)) => {
                let exits = condition.text().contains("null") && self.completes_normally(exit) == Answer::No;
                [self.dereferenced_in(condition), if exits { non_null_if(condition, false) } else { Vec::new() }]
                    .concat()
            }
            ("expression_statement" | "local_variable_declaration", ..) => self.dereferenced_in(statement),
            _ => Vec::new(),
        }
    }

    /// What every evaluation of the code throws on if it is null.
    fn dereferenced_in(&self, code: Node<'p>) -> Vec<Node<'p>> {
        let may_be_passed_over = |node: Node<'p>| {
            matches!(node.field_name(), "consequence" | "alternative" | "body")
                || node.field_name() == "right"
                    && node.parent().is_some_and(|parent| matches!(operator(parent), "&&" | "||"))
        };
        let parts = code.descendants_entering(|node| !may_be_passed_over(node) && !syntax::is_code_boundary(node));
        let calls = parts.filter(|part| part.kind() == "method_invocation" && !may_be_passed_over(*part));
        calls.filter_map(|call| self.dereferenced_by(call)).collect()
    }

    fn dereferenced_by(&self, call: Node<'p>) -> Option<Node<'p>> {
        let method = self.callee(call).definite()?;
        if is_null_check(method) {
            syntax::arguments(call).first().copied()
        } else {
            call.field("object").filter(|_| !method.is_static())
        }
    }
}

fn non_null_if(condition: Node<'_>, outcome: bool) -> Vec<Node<'_>> {
    let (joiner, comparison) = if outcome { ("&&", "!=") } else { ("||", "==") };
    let compared =
        terms(condition, joiner).into_iter().filter(|term| operator(*term) == comparison).filter_map(operands);
    let against_null = compared
        .flat_map(|(left, right)| [(left, right), (right, left)])
        .filter(|(_, other)| other.kind() == "null_literal");
    against_null.map(|(value, _)| value).collect()
}

fn is_null_check(method: Method<'_>) -> bool {
    NULL_CHECKS.iter().any(|(owner, name)| method.name() == *name && method.owner.is(owner))
}

fn never_returns_null(method: Method<'_>) -> bool {
    method.origin == Origin::EnumValueOf
        || is_null_check(method)
        || method.owner.is("java.lang.String") && method.name() != "valueOf" && method.name() != "transform"
        || method.owner.is("java.lang.Enum") && method.name() == "name"
}
