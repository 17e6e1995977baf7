//! The callers that stand in the way of a copy.

use std::collections::BTreeSet;

use super::reasons::*;
use crate::change::Skip;
use crate::java::flow::is_loop;
use crate::java::mentions::Obscurity;
use crate::java::syntax::{self, enclosing_member};
use crate::java::values::{Fate, Use, UseKind};
use crate::java::{Answer, Class, Method, Model, Primitive, Type, Variable};
use crate::source::Node;

/// How many methods may lie between a loop and the getter.
const MAX_LOOP_DISTANCE: usize = 2;

/// The calls of a method, if all of them can be seen.
pub fn visible_calls<'p>(model: &Model<'p>, method: Method<'p>) -> Result<Vec<Node<'p>>, Skip> {
    let name = method.name();
    match model.serves_library(method) {
        Answer::Yes => return Err(OUTSIDE_INTERFACE.skip(format!("`{name}` implements a method of a library"))),
        Answer::Unknown => return Err(OUTSIDE_INTERFACE.skip(format!("`{name}` may implement a method of a library"))),
        Answer::No => {}
    }
    let callers = model.callers(method);
    let Some(mention) = callers.obscure.first() else { return Ok([&callers.definite[..], &callers.possible].concat()) };
    let skip = match mention.kind {
        Obscurity::Unparsable => UNREADABLE_MENTION.skip(format!("a file with a syntax error mentions `{name}`")),
        Obscurity::OtherLanguage => FOREIGN_MENTION.skip(format!("a file in another language mentions `{name}`")),
        Obscurity::Reflection => REFLECTION.skip(format!("`{name}` may be called by reflection")),
    };
    Err(skip.because_of(mention.place.clone()))
}

/// Refuses for the gravest kind of use, and lists all who make it. Each use comes with the call that led to it.
pub fn check_none_needs_original<'p>(value: &str, uses: &[(Node<'p>, Use<'p>)]) -> Result<(), Skip> {
    let kinds = [
        (UseKind::Write, CALLER_MUTATES, "is written to"),
        (UseKind::Lock, IDENTITY, "is used as a lock"),
        (UseKind::Identity, IDENTITY, "is compared by identity"),
        (UseKind::Equality, IDENTITY, "is compared by `equals`, which tells a copy apart,"),
        (UseKind::Downcast, IDENTITY, "is asked for its class"),
        (UseKind::Escape, ESCAPES, "goes to code that cannot be read"),
        (UseKind::Lost, ESCAPES, "goes on too far to be followed"),
    ];
    for (kind, reason, fact) in kinds {
        let guilty: Vec<_> = uses.iter().filter(|(_, found)| found.kind == kind).collect();
        let mut places: Vec<Node<'p>> = guilty.iter().map(|(call, _)| *call).collect();
        if !places.is_empty() {
            let skip = reason.skip(format!("{value} {fact} in {}", list_members(&places)));
            places.extend(
                guilty.iter().filter(|(call, found)| !found.place.contains(*call)).map(|(_, found)| found.place),
            );
            places.dedup();
            return Err(places.into_iter().fold(skip, Skip::because_of));
        }
    }
    Ok(())
}

/// "`Till.buy`, `Till.refund` and 3 more"
pub fn list_members(places: &[Node<'_>]) -> String {
    const SHOWN: usize = 4;
    let describe = |place: &Node<'_>| {
        let class = Class::around(*place).and_then(|class| class.and_outers().find(|class| !class.is_anonymous()));
        let member = enclosing_member(*place).filter(|member| member.kind() == "method_declaration");
        let parts: Vec<&str> = class.map(Class::name).into_iter().chain(member.map(syntax::name_of)).collect();
        format!("`{}`", parts.join("."))
    };
    let mut names: Vec<String> = places.iter().map(describe).collect();
    names.sort();
    names.dedup();
    let more = names.len().saturating_sub(SHOWN);
    names.truncate(SHOWN);
    names.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

/// The methods whose callers were searched for a loop: each with the distance left, and the
/// parameters that decide whose value is asked for.
pub type Searched<'p> = BTreeSet<(Method<'p>, usize, Vec<Variable<'p>>)>;

/// Whether a loop repeats a call that only peeks, on the same object.
pub fn peeks_in_loop<'p>(model: &Model<'p>, call: Node<'p>, fate: &Fate<'p>, searched: &mut Searched<'p>) -> bool {
    let mut peeks = fate.uses.iter().filter(|found| found.kind == UseKind::Peek).peekable();
    // A method that also reads the whole value is no slower by much, however often it is called.
    let walks_it = |found: &Use<'p>| {
        let is_own_loop = |around: Node<'p>| is_loop(around) && !around.contains(call);
        let has_index = found.place.kind() == "array_access" || syntax::name_of(found.place) == "get";
        has_index
            && enclosing_member(found.place) == enclosing_member(call)
            && found.place.ancestors_past_operators().any(is_own_loop)
    };
    let only_peeks = !fate.uses.iter().any(|found| found.kind == UseKind::Read || walks_it(found));
    let distance = if only_peeks { MAX_LOOP_DISTANCE } else { 0 };
    peeks.peek().is_some()
        && (is_repeated_on(model, call, call.field("object").into_iter().collect(), distance, searched)
            || only_peeks && peeks.any(|peek| peek.place.contains(call) && reads_at_cursor(model, peek.place)))
}

/// `buffer()[position++]` is a step of a loop, wherever that is.
fn reads_at_cursor<'p>(model: &Model<'p>, peek: Node<'p>) -> bool {
    let positions = peek.field("index").into_iter().chain(syntax::arguments(peek)).flat_map(Node::descendants);
    positions.filter(|node| syntax::is_simple_name(*node)).filter_map(|name| model.variable(name)).any(|cursor| {
        cursor.is_field() && !cursor.is_final() && model.type_of_variable(cursor) == Type::Primitive(Primitive::Int)
    })
}

/// `inputs` are the expressions that decide whose value the call asks for.
fn is_repeated_on<'p>(
    model: &Model<'p>,
    call: Node<'p>,
    inputs: Vec<Node<'p>>,
    distance: usize,
    searched: &mut Searched<'p>,
) -> bool {
    let names = inputs.iter().flat_map(|input| input.descendants()).filter(|node| syntax::is_simple_name(*node));
    let variables: Vec<_> = names.filter_map(|name| model.variable(name)).collect();
    let around = || call.ancestors_past_operators().take_while(|node| !syntax::is_type_body(*node));
    let is_repetition = |node: &Node<'p>| match node.kind() {
        "lambda_expression" => model.runs_at_once(*node),
        _ => is_loop(*node) && !node.fields("value").chain(node.fields("init")).any(|once| once.contains(call)),
    };
    if let Some(innermost) = around().find(is_repetition) {
        let varies = |variable: &Variable<'p>| {
            innermost.contains(variable.identifier())
                || model.uses_in(*variable, innermost).into_iter().any(|name| syntax::write_to(name).is_some())
        };
        return !variables.iter().any(varies);
    }
    let Some(method) = enclosing_member(call).and_then(Method::declared_by).filter(|_| distance > 0) else {
        return false;
    };
    let parameters = model.parameters(method);
    if !searched.insert((
        method,
        distance,
        parameters.iter().copied().filter(|each| variables.contains(each)).collect(),
    )) {
        return false;
    }
    // A method that is called from very many places is taken to be called in a loop.
    let Some(callers) = model.callers_within_reason(method) else { return true };
    callers.definite.iter().any(|outer| {
        let given = syntax::arguments(*outer).into_iter().zip(&parameters);
        let mut inputs: Vec<_> = given.filter(|(_, each)| variables.contains(each)).map(|(value, _)| value).collect();
        if inputs.is_empty() {
            inputs.extend(outer.field("object"));
        }
        !method.is_constructor() && is_repeated_on(model, *outer, inputs, distance - 1, searched)
    })
}
