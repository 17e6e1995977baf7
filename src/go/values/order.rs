//! Which of two places in a function can run later.

use crate::go::syntax;
use crate::source::Node;

/// Places are compared in pairs, so in a function of more bytes than this any may follow any other.
const MAX_ORDERED_BYTES: usize = 32_000;

pub fn is_too_long_to_order(scope: Node<'_>) -> bool {
    scope.text().len() > MAX_ORDERED_BYTES
}

/// Whether `second` can run after `first`, during one run of `scope`, which holds both. A call or an
/// assignment runs after its own operands.
pub fn may_follow(first: Node<'_>, second: Node<'_>, scope: Node<'_>) -> bool {
    let has_no_order = is_too_long_to_order(scope) || scope.text().contains("goto ");
    if has_no_order || runs_at_any_time(first, scope) || runs_at_any_time(second, scope) {
        return true;
    }
    let mut inner = first;
    for outer in first.ancestors().take_while(|outer| scope.contains(*outer)) {
        let meet_here = outer.contains(second) && !inner.contains(second);
        if meet_here && follows_within(outer, inner, second) || repeats(outer, first) && repeats(outer, second) {
            return true;
        }
        if always_returns(outer) {
            return false;
        }
        inner = outer;
    }
    false
}

/// Whether `statement` is a loop that runs `inner` on every turn.
pub fn repeats(statement: Node<'_>, inner: Node<'_>) -> bool {
    let runs_once = |clause: Node<'_>| match clause.kind() {
        "range_clause" => clause.field("right").is_some_and(|ranged| ranged.contains(inner)),
        "for_clause" => clause.field("initializer").is_some_and(|first| first.contains(inner)),
        _ => false,
    };
    statement.kind() == "for_statement" && statement.contains(inner) && !statement.children().any(runs_once)
}

/// The `go` or `defer` that puts the call off.
pub fn postponement(call: Node<'_>) -> Option<&str> {
    match syntax::with_parentheses(call).parent()?.kind() {
        "go_statement" => Some("go"),
        "defer_statement" => Some("defer"),
        _ => None,
    }
}

/// The function literals around `node` that lie within `scope`.
pub fn closures_around<'p>(node: Node<'p>, scope: Node<'p>) -> impl Iterator<Item = Node<'p>> {
    let inside = node.ancestors().take_while(move |outer| *outer != scope && scope.contains(*outer));
    inside.filter(|outer| outer.kind() == "func_literal")
}

fn runs_at_any_time(node: Node<'_>, scope: Node<'_>) -> bool {
    postponement(node).is_some() || closures_around(node, scope).next().is_some()
}

fn follows_within(parent: Node<'_>, child: Node<'_>, other: Node<'_>) -> bool {
    let is_later = other.start() >= child.end();
    match parent.kind() {
        "if_statement" => is_later && child.field_name() != "consequence",
        _ if child.kind().ends_with("_case") => is_later && child.text().contains("fallthrough"),
        "statement_list" | "for_statement" | "for_clause" | "expression_switch_statement" | "type_switch_statement" => {
            is_later
        }
        // Go leaves open whether a variable is read before or after a call in the same expression.
        _ => true,
    }
}

fn always_returns(node: Node<'_>) -> bool {
    let ends_in_return = || node.children().last().is_some_and(|last| last.kind() == "return_statement");
    let jumps = || node.text().contains("break") || node.text().contains("continue");
    node.kind() == "return_statement" || node.kind() == "statement_list" && ends_in_return() && !jumps()
}
