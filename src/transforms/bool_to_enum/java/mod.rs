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
mod frameworks;
mod group;
mod names;
mod overloads;
mod prefilter;
pub mod reasons;
mod uses;

pub use prefilter::prefilter;

use self::enumeration::Enumeration;
use self::flag::Parameter;
use self::group::{Flags, Sharing};
use crate::change::{Change, Decision, Refusal};
use crate::java::{Model, Variable};
use crate::transforms::Match;

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let options = &found.options.bool_to_enum;
    let parameter = Variable::declared_by(found.node).and_then(|variable| Parameter::of(model, variable));
    let parameter =
        parameter.filter(|parameter| uses::is_tested(model, parameter.variable)).ok_or(Refusal::NotACandidate)?;
    let flags = Flags::around(model, options, parameter)?;

    // Every parameter of a group comes to the same answer, and only its anchor gives it.
    let mut refusal = Refusal::NotACandidate;
    for sharing in [Sharing::AnyName, Sharing::SameName, Sharing::SameClass] {
        let group = flags.group(sharing)?;
        let is_anchor = group.anchor() == parameter;
        let chosen = found.chosen_name.filter(|_| is_anchor);
        let change = Enumeration::for_group(model, &group, options, chosen).and_then(|enumeration| {
            let title = format!(
                "Replace boolean `{}` of `{}` with `{}`",
                parameter.variable.name(),
                parameter.method.name(),
                enumeration.name
            );
            let mut change = Change::new(title, Vec::new());
            change.changes_api = group.parameters().any(|parameter| parameter.method.is_api());
            change.chosen_name = Some(enumeration.as_typed());
            enumeration.declare(model, &mut change);
            edits::convert(model, &group, &enumeration, &mut change).map(|()| change)
        });
        match change {
            Ok(_) if !is_anchor => return Err(Refusal::NotACandidate),
            Ok(change) => return Ok(change),
            Err(skip) if skip.reason == reasons::NOT_ACCESSIBLE => refusal = skip.into(),
            Err(skip) => return Err(skip.into()),
        }
    }
    Err(refusal)
}
