//! Recognises a chain that only computes a value, and so can be a switch expression.

use super::chain::Chain;
use super::switch::{Case, Form};
use crate::change::Edit;
use crate::java::syntax::{self, compact_text, operands, operator, own_code};
use crate::java::{Answer, Model, Variable, flow};
use crate::source::Node;

/// Where every branch returns, yields, or assigns one variable, unless it throws.
pub fn expression_form<'p>(model: &Model<'p>, chain: &Chain<'p>, cases: &mut [Case<'p>]) -> Option<Form<'p>> {
    chain.otherwise?;
    let leaves_chain = |jump: &Node<'p>| match jump.kind() {
        "return_statement" => true,
        "break_statement" | "continue_statement" | "yield_statement" => {
            flow::jump_target(*jump).is_none_or(|target| !chain.head.contains(target))
        }
        _ => false,
    };
    let exits: Vec<Vec<Node<'p>>> =
        cases.iter().map(|case| case.body.into_iter().flat_map(own_code).filter(leaves_chain).collect()).collect();
    match exits.iter().flatten().next() {
        Some(first) => exiting_form(model, chain.head, *first, &exits, cases),
        None => assigning_form(model, chain.head, cases),
    }
}

fn exiting_form<'p>(
    model: &Model<'p>,
    head: Node<'p>,
    first: Node<'p>,
    exits: &[Vec<Node<'p>>],
    cases: &mut [Case<'p>],
) -> Option<Form<'p>> {
    let keyword = first.all_children().next()?.kind();
    // A switch that nothing gives a type would promote the numbers of the inner one differently.
    let has_target = keyword == "return" && !model.results_may_choose_overload(head)
        || keyword == "yield" && model.target_type(flow::jump_target(first)?).is_known();
    let all_give_values =
        exits.iter().flatten().all(|exit| exit.kind() == first.kind() && exit.children().next().is_some());
    let all_exit = cases.iter().all(|case| case.body.is_some_and(|body| model.completes_normally(body) == Answer::No));
    if !(has_target && all_give_values && all_exit) {
        return None;
    }
    for (case, exits) in cases.iter_mut().zip(exits) {
        let last = case.statements().pop().filter(|last| exits.contains(last));
        case.result = last.and_then(|exit| exit.children().next());
        case.substitutions.extend(
            exits.iter().filter_map(|exit| exit.child_of_kind("return")).map(|keyword| Edit::replace(keyword, "yield")),
        );
    }
    let is_all_of_case = |block: &Node<'p>| {
        block.all_children().filter(|item| item.is_named()).eq([head])
            && block.previous_sibling().is_some_and(|arrow| arrow.kind() == "->")
            && block
                .parent()
                .is_some_and(|case| case.kind() == "switch_rule" && case.ancestors().nth(1) == flow::jump_target(first))
    };
    Some(match head.parent().filter(is_all_of_case) {
        Some(block) => Form::CaseValue { block },
        None => Form::Expression { opening: format!("{keyword} ") },
    })
}

fn assigning_form<'p>(model: &Model<'p>, head: Node<'p>, cases: &mut [Case<'p>]) -> Option<Form<'p>> {
    let completing = |case: &Case<'p>| case.body.is_none_or(|body| model.completes_normally(body) != Answer::No);
    let mut assignments = Vec::new();
    for case in cases.iter_mut().filter(|case| completing(case)) {
        let statement = case.statements().pop().filter(|last| last.kind() == "expression_statement")?;
        let assignment = statement.children().next().filter(|assignment| operator(*assignment) == "=")?;
        assignments.push((case, operands(assignment).filter(|_| !assignment.all_children().any(Node::is_comment))?));
    }
    let (_, (target, _)) = *assignments.first()?;
    let variable = model.variable(target).filter(|variable| !head.contains(variable.identifier()))?;
    // The target is evaluated before the switch, so it must not depend on anything.
    let is_target = |other: Node<'p>| {
        other.field("object").is_none_or(|object| object.kind() == "this") && model.variable(other) == Some(variable)
    };
    if !assignments.iter().all(|(_, (other, _))| is_target(*other)) {
        return None;
    }
    let is_only_assigned = model.uses_in(variable, head).len() == assignments.len();
    for (case, (target, value)) in assignments {
        case.result = Some(value);
        case.substitutions.push(Edit::replace(head.tree().span(target.start()..value.start()), "yield "));
    }
    Some(match bare_declaration_before(head, variable).filter(|_| is_only_assigned) {
        Some(declaration) => Form::Initializer { declaration },
        None => Form::Expression { opening: format!("{} = ", compact_text(target)) },
    })
}

fn bare_declaration_before<'p>(head: Node<'p>, variable: Variable<'p>) -> Option<Node<'p>> {
    let declaration = head.previous_sibling().filter(|before| *before == variable.declaration())?;
    let is_bare = variable.initializer().is_none() && syntax::declared_names(declaration).count() == 1;
    (is_bare && !declaration.descendants().any(Node::is_comment)).then_some(declaration)
}
