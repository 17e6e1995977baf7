//! Whether a caller needs the live value.

use std::cell::LazyCell;

use super::getter::Getter;
use super::reasons;
use crate::change::{Reason, Skip};
use crate::go::Model;
use crate::go::obstacles::ObstacleKind;
use crate::go::syntax::{self, Call};
use crate::go::values::fate::Outcome;
use crate::go::values::mutations::Stores;
use crate::go::values::repetition::LoopSearch;
use crate::source::Node;

const MAX_NAMED_CALLERS: usize = 5;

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
    let searched = LoopSearch::new(getter.field);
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
    searched: &LoopSearch<'p>,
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
        .or_else(|| model.find_watcher(call, &fate, stores).map(|place| (reasons::CALLER_WATCHES, place)))
        .or_else(|| model.find_repetition(call, &fate, searched).map(|place| (reasons::CALLED_IN_LOOP, place)))
}
