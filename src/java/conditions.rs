//! Boolean expressions: what they test, and where they stand.

use super::syntax::{self, operands, operator, unparenthesized, with_parentheses};
use crate::source::Node;

/// Whether the name, alone or joined to others, is a condition or a guard.
pub fn is_in_condition(name: Node<'_>) -> bool {
    let is_logical = |node: &Node<'_>| {
        node.kind() == "parenthesized_expression"
            || matches!(operator(*node), "!" | "&&" | "||" | "&" | "|" | "^" | "==" | "!=")
    };
    let whole = name.ancestors().take_while(is_logical).last().unwrap_or(name);
    whole.field_name() == "condition" || whole.parent().is_some_and(|parent| parent.kind() == "guard")
}

/// The expression that a use amounts to a test in, and the value that it tests for: `!flag` and
/// `flag == false` are both a test for false.
pub fn test_around(name: Node<'_>) -> (Node<'_>, bool) {
    let (mut whole, mut value) = (name, true);
    while let Some(parent) =
        with_parentheses(whole).parent().filter(|parent| !parent.descendants().take(16).any(Node::is_comment))
    {
        let literal = operands(parent).and_then(|(left, right)| literal_value(left).or(literal_value(right)));
        value ^= match (operator(parent), literal) {
            ("!", _) => true,
            ("==", Some(literal)) => !literal,
            ("!=", Some(literal)) => literal,
            _ => break,
        };
        whole = parent;
    }
    (whole, value)
}

pub fn literal_value(expression: Node<'_>) -> Option<bool> {
    match unparenthesized(expression).text() {
        "true" | "Boolean.TRUE" => Some(true),
        "false" | "Boolean.FALSE" => Some(false),
        _ => None,
    }
}

/// Whether `a == b` in this place would need parentheses, or read badly without.
pub fn binds_tightly(expression: Node<'_>) -> bool {
    expression.parent().is_some_and(|parent| match parent.kind() {
        "binary_expression" => !matches!(syntax::operator(parent), "&&" | "||"),
        kind => matches!(kind, "unary_expression" | "cast_expression" | "instanceof_expression"),
    })
}
