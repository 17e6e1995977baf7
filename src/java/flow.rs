//! Where control goes: the target of a jump, and whether a statement can complete normally.

use super::syntax::has_modifier;
use super::syntax::{is_code_boundary, own_code, unparenthesized};
use super::{Answer, Model};
use crate::source::Node;

pub fn is_loop(statement: Node<'_>) -> bool {
    matches!(statement.kind(), "for_statement" | "enhanced_for_statement" | "while_statement" | "do_statement")
}

/// The grammar has one kind of node for both forms of `switch`.
pub fn is_switch_statement(node: Node<'_>) -> bool {
    let is_statement_position = |parent: Node<'_>| match parent.kind() {
        "block" | "constructor_body" | "switch_block_statement_group" | "labeled_statement" | "if_statement" => true,
        "expression_statement" => parent.parent().is_some_and(|holder| holder.kind() != "switch_rule"),
        _ => is_loop(parent) && node.field_name() == "body",
    };
    node.kind() == "switch_expression" && node.parent().is_some_and(is_statement_position)
}

/// The statement that a `break` leaves, the loop that a `continue` goes on with, or the switch
/// expression of a `yield`.
pub fn jump_target(jump: Node<'_>) -> Option<Node<'_>> {
    let mut around = jump.ancestors().take_while(|node| !is_code_boundary(*node));
    match (jump.kind(), jump.children().next()) {
        ("yield_statement", _) => around.find(|node| node.kind() == "switch_expression" && !is_switch_statement(*node)),
        ("break_statement" | "continue_statement", Some(label)) => {
            let labeled = around.find(|node| label_of(*node) == Some(label.text()))?;
            let mut inside = std::iter::successors(Some(labeled), |node| node.children().last());
            if jump.kind() == "break_statement" { Some(labeled) } else { inside.find(|node| label_of(*node).is_none()) }
        }
        ("break_statement", None) => around.find(|node| is_loop(*node) || node.kind() == "switch_expression"),
        ("continue_statement", None) => around.find(|node| is_loop(*node)),
        _ => None,
    }
}

pub fn label_of(statement: Node<'_>) -> Option<&str> {
    (statement.kind() == "labeled_statement").then(|| statement.children().next())?.map(Node::text)
}

/// The `break` statements without a label inside `area` that no loop or switch in it catches.
pub fn escaping_breaks(area: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    area.descendants_entering(|node| !is_code_boundary(node) && !is_loop(node) && node.kind() != "switch_expression")
        .filter(|node| node.kind() == "break_statement" && node.children().next().is_none())
}

pub fn is_left_by_break(statement: Node<'_>) -> bool {
    jumps_to(statement, "break_statement").next().is_some()
}

fn jumps_to<'p>(target: Node<'p>, kind: &str) -> impl Iterator<Item = Node<'p>> {
    own_code(target).filter(move |jump| jump.kind() == kind && jump_target(*jump) == Some(target))
}

/// The switch expression that gets the value of this `yield`, or of this statement after an arrow.
pub fn switch_yielded_to(statement: Node<'_>) -> Option<Node<'_>> {
    match statement.parent()?.kind() {
        "switch_rule" if statement.kind() == "expression_statement" => {
            statement.ancestors().nth(2).filter(|switch| !is_switch_statement(*switch))
        }
        _ => jump_target(statement).filter(|_| statement.kind() == "yield_statement"),
    }
}

pub fn switch_results(switch: Node<'_>) -> Vec<Node<'_>> {
    let results = own_code(switch).filter(|statement| switch_yielded_to(*statement) == Some(switch));
    results.filter_map(|statement| statement.children().next()).collect()
}

/// Like `Model::completes_normally`, where only the literal `true` makes a loop endless.
pub(super) fn completes_by_syntax(statement: Node<'_>) -> Answer {
    Completion { is_always_true: &|condition| (unparenthesized(condition).kind() == "true").into() }.of(statement)
}

impl<'p> Model<'p> {
    /// By the compiler's rules, under which the statement after it is reachable.
    pub fn completes_normally(&self, statement: Node<'p>) -> Answer {
        Completion { is_always_true: &|condition| self.is_constant_true(condition) }.of(statement)
    }
}

struct Completion<'a, 'p> {
    is_always_true: &'a dyn Fn(Node<'p>) -> Answer,
}

impl<'p> Completion<'_, 'p> {
    /// The code compiles, so every statement is reachable and only the last of a block counts.
    fn of(&self, statement: Node<'p>) -> Answer {
        let of_field = |name| statement.field(name).map_or(Answer::Yes, |part| self.of(part));
        let of_last = || statement.children().last().map_or(Answer::Yes, |last| self.of(last));
        let may_stop =
            || statement.field("condition").map_or(Answer::No, |condition| !(self.is_always_true)(condition));
        match statement.kind() {
            "return_statement" | "throw_statement" | "break_statement" | "continue_statement" | "yield_statement" => {
                Answer::No
            }
            "block" | "constructor_body" | "synchronized_statement" | "catch_clause" | "finally_clause" => of_last(),
            "switch_block_statement_group" | "switch_rule" => of_last(),
            "expression_statement" if statement.children().any(is_switch_statement) => of_last(),
            "labeled_statement" => of_last().max(self.is_reached_by(statement, "break_statement")),
            "if_statement" => Answer::any(["consequence", "alternative"].into_iter().map(of_field)),
            "while_statement" | "for_statement" => may_stop().max(self.is_reached_by(statement, "break_statement")),
            "do_statement" => {
                let tests = of_field("body").max(self.is_reached_by(statement, "continue_statement"));
                tests.min(may_stop()).max(self.is_reached_by(statement, "break_statement"))
            }
            "try_statement" | "try_with_resources_statement" => {
                let bodies = statement.children().filter(|part| matches!(part.kind(), "block" | "catch_clause"));
                Answer::any(bodies.map(|body| self.of(body))).min(self.of_finally(statement))
            }
            "switch_expression" => self.of_switch(statement),
            _ => Answer::Yes,
        }
    }

    fn of_finally(&self, statement: Node<'p>) -> Answer {
        statement.child_of_kind("finally_clause").map_or(Answer::Yes, |clause| self.of(clause))
    }

    /// A `finally` that does not complete swallows the jumps that pass it.
    fn is_reached_by(&self, target: Node<'p>, kind: &str) -> Answer {
        Answer::any(jumps_to(target, kind).map(|jump| {
            let passed =
                jump.ancestors().take_while(|node| *node != target).filter(|node| node.kind().starts_with("try"));
            let is_in_finally =
                |passed: &Node<'p>| passed.child_of_kind("finally_clause").is_some_and(|clause| clause.contains(jump));
            Answer::all(passed.filter(|passed| !is_in_finally(passed)).map(|passed| self.of_finally(passed)))
        }))
    }

    fn of_switch(&self, switch: Node<'p>) -> Answer {
        let cases: Vec<Node<'p>> = switch.field("body").into_iter().flat_map(Node::children).collect();
        let labels = cases.iter().flat_map(|case| case.children()).filter(|label| label.kind() == "switch_label");
        let covers_all = |part: Node<'p>| matches!(part.kind(), "default" | "pattern" | "null_literal");
        if !labels.flat_map(Node::all_children).any(covers_all) {
            return Answer::Yes;
        }
        let ending = cases.iter().filter(|case| case.kind() == "switch_rule" || Some(*case) == cases.last());
        Answer::any(ending.map(|case| self.of(*case))).max(self.is_reached_by(switch, "break_statement"))
    }
}

/// Whether the code runs in a `synchronized` block or method, or in a `try` that unlocks at its end.
pub fn is_guarded(code: Node<'_>) -> bool {
    code.ancestors().any(|node| {
        node.kind() == "synchronized_statement"
            || node.kind() == "method_declaration" && has_modifier(node, "synchronized")
            || node.child_of_kind("finally_clause").is_some_and(|clause| clause.text().contains("unlock"))
    })
}
