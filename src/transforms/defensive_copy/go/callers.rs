//! Whether a caller needs the live value.

use std::cell::{LazyCell, RefCell};
use std::collections::BTreeSet;

use super::getter::Getter;
use super::reasons;
use crate::change::{Reason, Skip};
use crate::go::obstacles::ObstacleKind;
use crate::go::syntax::{self, Call};
use crate::go::values::fate::{Fate, Outcome};
use crate::go::values::mutations::Stores;
use crate::go::values::order::{may_follow, repeats};
use crate::go::values::places::{root_of, scope_of};
use crate::go::{Callee, Model};
use crate::source::Node;

/// How many callers up a loop is looked for.
const MAX_CALLERS_UP: usize = 2;

const MAX_NAMED_CALLERS: usize = 5;

/// The functions whose callers were searched for a loop: each with how many callers up were left,
/// and the position of the parameter that owns the field.
type Searched<'p> = RefCell<BTreeSet<(Node<'p>, usize, Option<usize>)>>;

/// The most telling first.
const OBJECTIONS: &[(&Reason, &str)] = &[
    (reasons::CALLER_MUTATES, "is written to"),
    (reasons::CALLER_USES_CAPACITY, "has its capacity or address used"),
    (reasons::CALLER_WATCHES, "is kept while its elements may change"),
    (reasons::CALLED_IN_LOOP, "is asked for again and again"),
    (reasons::RESULT_ESCAPES, "goes where it cannot be followed"),
    (reasons::UNRESOLVED_REFERENCE, "may be what a call on a value of unknown type changes or keeps"),
];

pub fn check<'p>(model: &Model<'p>, getter: &Getter<'p>) -> Result<(), Skip> {
    let name = getter.name.text();
    let references = model.callers_of(getter.name).map_err(|served| {
        let interface =
            model.qualified_name(served).unwrap_or_else(|| format!("an interface in {}", served.tree().path()));
        reasons::OUTSIDE_INTERFACE.skip(format!("`{name}` serves {interface}"))
    })?;
    if let Some(obstacle) = references.obstacles.first() {
        let reason = match obstacle.kind {
            ObstacleKind::Unparsable => reasons::UNREADABLE_MENTION,
            ObstacleKind::Foreign => reasons::FOREIGN_MENTION,
            ObstacleKind::Reflection => reasons::REFLECTION,
        };
        return Err(reason
            .skip(format!("`{name}` may be used in {}", obstacle.kind.describe()))
            .because_of(obstacle.place.clone()));
    }

    let stores = LazyCell::new(|| model.stores_to_elements(getter.field, getter.method));
    let searched = Searched::default();
    let judge = |reference: Node<'p>| match Call::of_name(reference) {
        Some(call) => object_to(model, getter, &call, &stores, &searched),
        None => Some((reasons::RESULT_ESCAPES, reference)),
    };
    let definite = references.definite.iter().filter_map(|&it| judge(it).map(|(reason, place)| (reason, it, place)));
    let may_be_getter = |it: &&Node<'p>| Call::of_name(**it).is_some_and(|call| call.arguments.is_empty());
    let possible = references.possible.iter().filter(may_be_getter);
    let possible = possible.filter_map(|&it| judge(it).map(|(_, place)| (reasons::UNRESOLVED_REFERENCE, it, place)));
    let found: Vec<_> = definite.chain(possible).collect();
    if let Some((reason, what)) = OBJECTIONS.iter().find(|(reason, _)| found.iter().any(|(other, ..)| other == reason))
    {
        let culprits: Vec<_> = found.iter().filter(|(other, ..)| other == reason).collect();
        let callers = list_callers(culprits.iter().map(|(_, caller, _)| *caller));
        let mut places: Vec<Node<'p>> = culprits.iter().flat_map(|&&(_, caller, place)| [caller, place]).collect();
        places.dedup_by_key(|place| (place.file(), place.tree().line_start(place.start())));
        return Err(places
            .into_iter()
            .fold(reason.skip(format!("the result of `{name}` {what}, in {callers}")), Skip::because_of));
    }

    match model.find_handover_to_unreadable_code(getter.name) {
        Some(place) => {
            Err(reasons::RESULT_ESCAPES.skip(format!("code that cannot be read may call `{name}`")).because_of(place))
        }
        None => Ok(()),
    }
}

fn list_callers<'p>(references: impl Iterator<Item = Node<'p>>) -> String {
    let describe = |reference: Node<'p>| match reference
        .ancestors()
        .filter(|it| syntax::is_function(*it))
        .find_map(|it| it.field("name"))
    {
        Some(function) => format!("`{}`", function.text()),
        None => reference.tree().path().to_owned(),
    };
    let mut names: Vec<String> = references.map(describe).collect();
    names.dedup();
    let further = names.split_off(names.len().min(MAX_NAMED_CALLERS)).len();
    names.extend((further > 0).then(|| format!("and {further} more")));
    names.join(", ")
}

fn object_to<'p>(
    model: &Model<'p>,
    getter: &Getter<'p>,
    call: &Call<'p>,
    stores: &LazyCell<Stores<'p>, impl FnOnce() -> Stores<'p>>,
    searched: &Searched<'p>,
) -> Option<(&'static Reason, Node<'p>)> {
    let fate = model.fate_within(call.node, Some(getter.field));
    if let Some(&(outcome, place)) = fate.hazards.first() {
        let reason = match outcome {
            Outcome::Written => reasons::CALLER_MUTATES,
            Outcome::Measured => reasons::CALLER_USES_CAPACITY,
            Outcome::Stored | Outcome::Unknown => reasons::RESULT_ESCAPES,
        };
        return Some((reason, place));
    }
    let extension = fate.extensions.first().filter(|_| model.is_given_spare_capacity(getter.field));
    (extension.map(|place| (reasons::CALLER_USES_CAPACITY, *place)))
        .or_else(|| find_watcher(model, call, &fate, stores).map(|place| (reasons::CALLER_WATCHES, place)))
        .or_else(|| find_repetition(model, call, &fate, searched).map(|place| (reasons::CALLED_IN_LOOP, place)))
}

/// A place that holds the result while the field's elements may change.
fn find_watcher<'p>(model: &Model<'p>, call: &Call<'p>, fate: &Fate<'p>, stores: &Stores<'p>) -> Option<Node<'p>> {
    if stores.places.is_empty() {
        return None;
    }
    let in_variable = |&(variable, since): &(Node<'p>, Node<'p>)| {
        let (scope, uses) = (scope_of(variable), model.references_to(variable).definite);
        let is_in_between = |step: &Node<'p>| {
            !step.contains(since)
                && may_follow(since, *step, scope)
                && uses.iter().any(|it| may_follow(*step, *it, scope))
        };
        model.steps_in(scope).filter(is_in_between).find(|step| model.may_store(*step, stores))
    };
    let in_loop =
        |statement: &Node<'p>| model.steps_in(statement.field("body")?).find(|step| model.may_store(*step, stores));
    let in_later_argument = || {
        let later = Call::of_argument(call.node)?.0.arguments.into_iter().filter(|argument| *argument > call.node);
        later.flat_map(|argument| model.steps_in(argument)).find(|step| model.may_store(*step, stores))
    };
    (fate.keepers.first().copied())
        .or_else(in_later_argument)
        .or_else(|| fate.aliases.iter().find_map(in_variable))
        .or_else(|| fate.loops.iter().find_map(in_loop))
}

/// Where a call that takes constant time today is repeated for one and the same owner.
fn find_repetition<'p>(
    model: &Model<'p>,
    call: &Call<'p>,
    fate: &Fate<'p>,
    searched: &Searched<'p>,
) -> Option<Node<'p>> {
    let is_glance = |value: Node<'p>| {
        let value = syntax::with_parentheses(value);
        value.field_name() == "operand"
            || value.parent().is_some_and(|it| it.kind() == "binary_expression")
            || Call::of_argument(value).is_some_and(|(call, _)| model.callee(&call) == Callee::Builtin("len"))
    };
    let is_only_glanced_at =
        |(variable, _): &(Node<'p>, Node<'p>)| model.references_to(*variable).definite.into_iter().all(is_glance);
    let is_cheap = is_glance(call.node) || fate.aliases.first().is_some_and(is_only_glanced_at);
    is_cheap.then(|| find_loop_around(model, call.node, root_of(call.callee), MAX_CALLERS_UP, searched))?
}

/// A loop in which `call` runs while `owner`, a name, stays the same.
fn find_loop_around<'p>(
    model: &Model<'p>,
    call: Node<'p>,
    owner: Node<'p>,
    callers_up: usize,
    searched: &Searched<'p>,
) -> Option<Node<'p>> {
    let variable = model.local_variable(owner);
    // `rows[i].Cells()` has another owner on every turn.
    let indices = call
        .descendants()
        .filter(|it| it.field_name() == "index" && it.start() < call.field("arguments").unwrap_or(call).start());
    let variables: Vec<Node<'p>> = indices.filter_map(|index| model.local_variable(index)).chain(variable).collect();
    for outer in call.ancestors_past_operators() {
        let is_callback =
            outer.kind() == "func_literal" && Call::of_argument(outer).is_some() && !syntax::results(outer).is_empty();
        if repeats(outer, call) || is_callback {
            return (!variables.iter().any(|variable| outer.contains(*variable))).then_some(call);
        }
    }
    let function = syntax::enclosing_function(call)?;
    let position = syntax::parameters(function).iter().position(|it| it.name.is_some() && it.name == variable);
    let is_due = callers_up > 0 && searched.borrow_mut().insert((function, callers_up, position));
    let callers = model.callers_of(function.field("name").filter(|_| is_due)?).ok()?.definite;
    callers.into_iter().filter_map(Call::of_name).find_map(|outer| {
        let source = position.and_then(|position| outer.arguments.get(position)).unwrap_or(&outer.callee);
        find_loop_around(model, outer.node, root_of(*source), callers_up - 1, searched)
    })
}
