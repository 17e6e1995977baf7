//! Where `break` goes, and what is done to a variable where it is named.

use super::syntax;
use crate::source::Node;

fn takes_break(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "for_statement" | "expression_switch_statement" | "type_switch_statement" | "select_statement"
    )
}

/// The statement that a `break` without a label would end at `place`.
pub fn break_target(place: Node<'_>) -> Option<Node<'_>> {
    place.ancestors().take_while(|outer| !syntax::is_function(*outer)).find(|outer| takes_break(*outer))
}

/// The `break` statements without a label that leave `statement` for its `break_target`.
pub fn breaks_out_of(statement: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let inside = statement.descendants_entering(|inner| !takes_break(inner) && !syntax::is_function(inner));
    inside.filter(|inner| inner.kind() == "break_statement" && inner.children().next().is_none())
}

pub fn label_of<'p>(statement: Node<'p>) -> Option<&'p str> {
    statement.parent()?.field("label").map(Node::text)
}

/// The statement that assigns to `target`, by `=`, `:=`, `+=`, `++`, `range` or a `select` case.
pub fn assignment_to(target: Node<'_>) -> Option<Node<'_>> {
    let parent = syntax::with_parentheses(target).parent()?;
    match parent.kind() {
        "inc_statement" | "dec_statement" => Some(parent),
        "expression_list" if parent.field_name() == "left" => parent.parent(),
        _ => None,
    }
}

/// The expression that an assignment gives to `target` alone.
pub fn value_assigned_to(target: Node<'_>) -> Option<Node<'_>> {
    let statement =
        assignment_to(target).filter(|it| it.kind() == "short_var_declaration" || syntax::operator(*it) == "=")?;
    let (targets, values) = (syntax::list(statement, "left"), syntax::list(statement, "right"));
    let position = targets.iter().position(|candidate| candidate.contains(target))?;
    values.get(position).copied().filter(|_| targets.len() == values.len())
}

/// Whether `&` stands before the expression.
pub fn is_address_taken(expression: Node<'_>) -> bool {
    let parent = syntax::with_parentheses(expression).parent();
    parent.is_some_and(|parent| parent.kind() == "unary_expression" && syntax::operator(parent) == "&")
}

/// The label that stands before the closing brace of a block, with no statement of its own.
pub fn trailing_label(block: Node<'_>) -> Option<Node<'_>> {
    let last = std::iter::successors(syntax::statements(block).last(), |statement| {
        statement.children().last().filter(|_| statement.kind() == "labeled_statement")
    });
    last.last().filter(|innermost| innermost.kind() == "label_name")
}

/// Whether the expression, alone or joined to others, decides an `if`, a `for` or a `switch`.
pub fn is_tested(expression: Node<'_>) -> bool {
    let joins = |outer: &Node<'_>| {
        matches!(outer.kind(), "parenthesized_expression" | "unary_expression" | "binary_expression")
    };
    let condition = expression.ancestors().take_while(joins).last().unwrap_or(expression);
    condition.parent().is_some_and(|parent| match parent.kind() {
        "if_statement" | "for_statement" | "for_clause" | "expression_switch_statement" => true,
        "expression_list" => parent.parent().is_some_and(|case| case.kind() == "expression_case"),
        _ => false,
    })
}

/// The `return` statements of a body, without those of its function literals.
pub fn returns_in(body: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    body.descendants_entering(|it| it.kind() != "func_literal").filter(|it| it.kind() == "return_statement")
}
