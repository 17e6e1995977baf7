//! What a method does with its flag.

use crate::java::syntax::{self, operands, operator, unparenthesized, with_parentheses};
use crate::java::{Class, Model, Variable};
use crate::source::Node;

pub fn is_tested<'p>(model: &Model<'p>, flag: Variable<'p>) -> bool {
    // A method that maps the flag to an enum already is the way out of the boolean.
    let is_factory = |name: Node<'p>| {
        conversion(model, name)
            .is_some_and(|(whole, _)| whole.parent().is_some_and(|parent| parent.kind() == "return_statement"))
    };
    model.uses_of(flag).into_iter().any(|name| is_in_condition(name) && !is_factory(name))
}

fn is_in_condition(name: Node<'_>) -> bool {
    let is_logical = |node: &Node<'_>| {
        node.kind() == "parenthesized_expression"
            || matches!(operator(*node), "!" | "&&" | "||" | "&" | "|" | "^" | "==" | "!=")
    };
    let whole = name.ancestors().take_while(is_logical).last().unwrap_or(name);
    whole.field_name() == "condition" || whole.parent().is_some_and(|parent| parent.kind() == "guard")
}

/// The `flag ? Mode.ON : Mode.OFF` around a use, and its enum, whose two constants are for false and true.
pub fn conversion<'p>(model: &Model<'p>, name: Node<'p>) -> Option<(Node<'p>, Class<'p>)> {
    let whole =
        name.parent().filter(|parent| parent.kind() == "ternary_expression" && name.field_name() == "condition")?;
    let given = [model.variable(whole.field("alternative")?)?, model.variable(whole.field("consequence")?)?];
    let class = given[0].owner()?;
    let is_plain = !whole.descendants().any(Node::is_comment);
    (is_plain && class.fields().filter(|field| field.is_enum_constant()).eq(given)).then_some((whole, class))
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
