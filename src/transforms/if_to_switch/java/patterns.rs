//! The cases of a chain of `instanceof` tests.

use heck::ToLowerCamelCase;

use super::chain::{Branch, Chain, Test};
use super::reasons;
use super::switch::{Case, Label};
use crate::change::{Edit, Skip};
use crate::java::naming::is_keyword;
use crate::java::syntax::{self, compact_text, has_identifier};
use crate::java::{Answer, Model, Type, Variable};
use crate::names::numbered;
use crate::source::Node;

const UNNAMED_PATTERNS_SINCE: u32 = 22;

pub fn cases<'p>(model: &Model<'p>, chain: &Chain<'p>, level: u32) -> Result<Vec<Case<'p>>, Skip> {
    check_dominance(model, chain)?;
    let case = |branch: &Branch<'p>| {
        check_guard(model, chain, branch)?;
        match &branch.tests[..] {
            [test] if test.is_for_null() => Ok(Case::of(branch, vec![Label::Null])),
            [test] if binds(test) => Ok(Case::of(branch, vec![Label::Written(written_pattern(test), test.other)])),
            [test] => Ok(case_with_new_binding(model, branch, test, level)),
            tests if level >= UNNAMED_PATTERNS_SINCE && !tests.iter().any(|test| test.is_for_null() || binds(test)) => {
                Ok(Case::of(branch, tests.iter().map(|test| label(test, "_")).collect()))
            }
            _ => Err(reasons::PATTERN
                .skip("one case cannot hold these alternatives")
                .because_of(branch.body.parent().unwrap_or(branch.body))),
        }
    };
    chain.branches.iter().map(case).collect()
}

fn binds(test: &Test<'_>) -> bool {
    test.node.field("name").is_some() || test.other.kind() == "record_pattern"
}

fn written_pattern(test: &Test<'_>) -> String {
    let parts = test.node.all_children().skip_while(|part| part.kind() != "instanceof").skip(1);
    parts.filter(|part| !part.is_comment()).map(compact_text).collect::<Vec<_>>().join(" ")
}

fn label<'p>(test: &Test<'p>, name: &str) -> Label<'p> {
    Label::Written(format!("{} {name}", compact_text(test.other)), test.other)
}

fn tested_type<'p>(model: &Model<'p>, test: &Test<'p>) -> Type<'p> {
    let record = test.other.children().next().filter(|_| test.other.kind() == "record_pattern");
    model.resolve_type(record.unwrap_or(test.other))
}

/// No pattern may take every value, or every value of a later one.
fn check_dominance<'p>(model: &Model<'p>, chain: &Chain<'p>) -> Result<(), Skip> {
    let subject_type = model.type_of(chain.subject);
    let mut unguarded: Vec<(Type<'p>, Node<'p>)> = Vec::new();
    for (branch, test) in chain.branches.iter().flat_map(|branch| branch.tests.iter().map(move |test| (branch, test))) {
        if test.is_for_null() {
            continue;
        }
        let tested = tested_type(model, test);
        let refuse = |answer, reason: &'static crate::change::Reason, wider: Node<'p>, narrower: Node<'p>| {
            let (wider, narrower) = (compact_text(wider), compact_text(narrower));
            Err(match answer {
                Answer::No => return Ok(()),
                Answer::Yes => reason.skip(format!("`{wider}` takes every `{narrower}`")),
                Answer::Unknown => {
                    reasons::UNKNOWN_TYPE.skip(format!("it is not known whether `{wider}` takes every `{narrower}`"))
                }
            }
            .because_of(test.node))
        };
        if matches!(tested, Type::Primitive(_)) || matches!(subject_type, Type::Primitive(_)) {
            return Err(reasons::PATTERN.skip("the pattern is about a primitive").because_of(test.node));
        }
        // Of the earlier classes, only those in a known ancestry need a look.
        let ancestry =
            tested.class().map(|class| model.ancestry(class)).filter(|ancestry| ancestry.unresolved.is_empty());
        let may_dominate = |earlier: &Type<'p>| {
            ancestry.as_ref().is_none_or(|known| known.classes().any(|above| Some(above) == earlier.class()))
        };
        for (earlier, written) in unguarded.iter().filter(|(earlier, _)| may_dominate(earlier)) {
            refuse(model.is_subtype(&tested, earlier), reasons::UNREACHABLE, *written, test.other)?;
        }
        if branch.guard.is_empty() {
            if test.other.kind() != "record_pattern" {
                // The subject's type cannot lie below a type that lies strictly below it.
                let is_narrower = model.is_subtype(&tested, &subject_type) == Answer::Yes
                    && model.is_same_type(&tested, &subject_type) == Answer::No;
                let is_narrower = is_narrower && !matches!(subject_type, Type::Variable(_));
                let takes_all = if is_narrower { Answer::No } else { model.is_subtype(&subject_type, &tested) };
                refuse(takes_all, reasons::PATTERN, test.other, chain.subject)?;
            }
            unguarded.push((tested, test.other));
        }
    }
    Ok(())
}

fn check_guard<'p>(model: &Model<'p>, chain: &Chain<'p>, branch: &Branch<'p>) -> Result<(), Skip> {
    let Some(range) = branch.guard_range() else { return Ok(()) };
    for &term in &branch.guard {
        let is_assignment = |part: &Node<'p>| matches!(part.kind(), "assignment_expression" | "update_expression");
        let effect = if model.is_unchanging(chain.subject) {
            term.descendants().find(is_assignment)
        } else {
            model.first_effect(term)
        };
        if let Some(effect) = effect {
            return Err(reasons::SIDE_EFFECTS.skip("a guard may change what the later tests see").because_of(effect));
        }
        if model.constant(term).is_ok() {
            return Err(reasons::PATTERN.skip("a guard is constant").because_of(term));
        }
        for name in term.descendants().filter(|name| syntax::is_simple_name(*name)) {
            let is_local = |variable: &Variable<'p>| {
                (!variable.is_field() || variable.is_record_component())
                    && !range.contains(&variable.identifier().start())
            };
            let is_replaced = || {
                branch
                    .tests
                    .iter()
                    .filter(|test| !binds(test))
                    .any(|test| casts(model, branch, test).iter().any(|cast| cast.contains(name)))
            };
            if model.variable(name).filter(is_local).is_some_and(|local| !model.is_effectively_final(local))
                && !is_replaced()
            {
                let message = format!("a guard cannot read `{}`, which is reassigned", name.text());
                return Err(reasons::PATTERN.skip(message).because_of(name));
            }
        }
    }
    Ok(())
}

/// The casts of the subject to the tested type that still see the value which was tested.
fn casts<'p>(model: &Model<'p>, branch: &Branch<'p>, test: &Test<'p>) -> Vec<Node<'p>> {
    let tested = tested_type(model, test);
    let is_of_subject = |cast: &Node<'p>| {
        let value = cast.field("value").filter(|_| cast.kind() == "cast_expression");
        value.is_some_and(|value| {
            model.is_same_expression(value, test.subject) && model.keeps_value(test.subject, value)
        }) && tested.is_known()
            && model.type_of(*cast) == tested
            // In a nested class the binding's name could mean a member or a parameter.
            && !cast.ancestors_past_operators().take_while(|node| !node.contains(test.node)).any(syntax::is_type_body)
            && !syntax::with_parentheses(*cast).descendants().any(Node::is_comment)
    };
    branch.guard.iter().chain([&branch.body]).flat_map(|part| part.descendants()).filter(is_of_subject).collect()
}

fn case_with_new_binding<'p>(model: &Model<'p>, branch: &Branch<'p>, test: &Test<'p>, level: u32) -> Case<'p> {
    let casts = casts(model, branch, test);
    let local = local_holding_cast(model, branch, &casts);
    let name = match local {
        Some(local) => local.name().to_owned(),
        None if casts.is_empty() && level >= UNNAMED_PATTERNS_SINCE => "_".to_owned(),
        None if casts.is_empty() => fresh_name(model, branch, "ignored"),
        None => fresh_name(model, branch, &name_for(test.other)),
    };
    let replace = |cast: &Node<'p>| {
        // The parentheses of a `switch` or a `synchronized` are its own.
        let is_needless = |around: &Node<'p>| {
            around.kind() == "parenthesized_expression"
                && around.field_name() != "condition"
                && around.parent().is_some_and(|owner| owner.kind() != "synchronized_statement")
        };
        let replaced = cast.ancestors().take_while(is_needless).last().unwrap_or(*cast);
        let follows_word = replaced.tree().text()[..replaced.start()].ends_with(char::is_alphanumeric);
        Edit::replace(replaced, if follows_word { format!(" {name}") } else { name.clone() })
    };
    Case {
        absorbed: local.map(Variable::declaration),
        substitutions: casts.iter().map(replace).collect(),
        ..Case::of(branch, vec![label(test, &name)])
    }
}

/// The `text` of a first statement `String text = (String) subject;`.
fn local_holding_cast<'p>(model: &Model<'p>, branch: &Branch<'p>, casts: &[Node<'p>]) -> Option<Variable<'p>> {
    let declaration = *syntax::statements(branch.body).first()?;
    let [declarator] = declaration.fields("declarator").collect::<Vec<_>>()[..] else { return None };
    let local = Variable::declared_by(declarator)?;
    let cast = syntax::unparenthesized(local.initializer()?);
    let is_plain =
        syntax::annotations(declaration).next().is_none() && !declaration.descendants().any(Node::is_comment);
    let hides_name = branch.guard.iter().any(|term| has_identifier(*term, local.name()));
    let is_same = casts.contains(&cast)
        && model.type_of_variable(local) == model.type_of(cast)
        && model.is_effectively_final(local);
    (is_plain && is_same && !hides_name).then_some(local)
}

fn name_for(written_type: Node<'_>) -> String {
    let name = match syntax::name_parts(written_type).last() {
        _ if written_type.kind() == "array_type" => "array".to_owned(),
        Some(name) => name.to_lower_camel_case(),
        None => String::new(),
    };
    if name.starts_with(char::is_alphabetic) && !is_keyword(&name) { name } else { format!("{name}Value") }
}

/// It hides nothing that the branch uses, and no local in scope has it.
fn fresh_name<'p>(model: &Model<'p>, branch: &Branch<'p>, wanted: &str) -> String {
    let is_free = |name: &String| {
        let is_variable = |part: Node<'p>| {
            part.kind() == "identifier"
                && part.text() == name
                && part.field_name() != "field"
                && part
                    .parent()
                    .is_some_and(|parent| parent.kind() != "method_invocation" || part.field_name() == "object")
        };
        model.variable_named(name, branch.body).is_none_or(Variable::is_field)
            && !branch.guard.iter().chain([&branch.body]).flat_map(|part| part.descendants()).any(is_variable)
    };
    numbered(wanted).find(is_free).unwrap_or_default()
}
