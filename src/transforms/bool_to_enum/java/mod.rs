//! Java: a `boolean` parameter that selects what a method does becomes a nested enum.
//!
//! Taken: a parameter that a condition tests. With it change the methods that override one
//! another, the parameters that hand it on, every call, and Javadoc links.
//!
//! Refused: setters, meaningless names, and flags that most calls compute; a parameter that is
//! reassigned; signatures that a library, a framework, a record or a lambda fixes; calls that cannot
//! be resolved, read or edited; mock matchers; overloads that the new type would confuse.

mod edits;
mod enumeration;
mod flag;

mod group;
mod names;
mod overloads;
mod prefilter;
pub mod reasons;
mod uses;

pub use prefilter::prefilter;

use self::enumeration::Enumeration;
use self::flag::Parameter;
use self::group::{Flags, Group, Sharing};
use crate::change::{Change, Decision, Refusal, Skip};
use crate::java::{Model, Variable};
use crate::transforms::Match;

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let options = &found.options.bool_to_enum;
    let parameter = Variable::declared_by(found.node).and_then(|variable| Parameter::of(model, variable));
    let parameter =
        parameter.filter(|parameter| uses::is_tested(model, parameter.variable)).ok_or(Refusal::NotACandidate)?;
    // Every parameter of a group comes to the same answer, and only its anchor gives it.
    if model.representatives.known(&found.node).is_some_and(|anchor| anchor != found.node) {
        return Err(Refusal::NotACandidate);
    }
    let flags = Flags::around(model, options, parameter)?;

    let (group, enumeration) = widest_group(model, &flags, found)?;
    for member in group.parameters().filter(|_| found.chosen_name.is_none()) {
        model.representatives.get(member.variable.declaration(), || group.anchor().variable.declaration());
    }
    if group.anchor() != parameter {
        return Err(Refusal::NotACandidate);
    }

    let (flag, method) = (parameter.variable.name(), parameter.method.name());
    let mut change =
        Change::new(format!("Replace boolean `{flag}` of `{method}` with `{}`", enumeration.name), Vec::new());
    change.changes_api = group.parameters().any(|parameter| parameter.method.is_api());
    change.chosen_name = Some(enumeration.as_typed());
    enumeration.declare(model, &mut change);
    edits::convert(model, &group, &enumeration, &mut change)?;
    Ok(change)
}

/// As many flags share one enum as there is a class for that all their callers can name.
fn widest_group<'a, 'p>(
    model: &Model<'p>,
    flags: &'a Flags<'p>,
    found: &Match<'p>,
) -> Result<(Group<'a, 'p>, Enumeration<'p>), Skip> {
    let attempt = |sharing| {
        let group = flags.group(sharing)?;
        Enumeration::for_group(model, &group, &found.options.bool_to_enum, found.chosen_name)
            .map(|enumeration| (group, enumeration))
    };
    let narrow_to =
        |sharing| move |skip: Skip| if skip.reason == reasons::NOT_ACCESSIBLE { attempt(sharing) } else { Err(skip) };
    attempt(Sharing::AnyName).or_else(narrow_to(Sharing::SameName)).or_else(narrow_to(Sharing::SameClass))
}
