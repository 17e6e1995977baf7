//! Go's `bool` parameters.
//!
//! Taken: a parameter that the body tests, or hands on to one that is tested. It changes together
//! with the same parameter of the function's other builds and of all that interfaces tie to it, and
//! with the flags that it is handed on from and to. One of them proposes the change for all.
//!
//! Refused: setters and meaningless names; flags that most calls compute; functions that are used as
//! values, called with another call's results, or known outside Go code that can be edited; methods
//! tied to a library; a flag whose address is taken; an enum that has no place or no free name.

mod edits;
mod enumeration;
mod flag;
mod group;
mod names;
mod prefilter;
pub mod reasons;

use self::enumeration::Enumeration;
use self::flag::{Context, Member};
use self::group::Group;
use super::EnumNames;
use crate::change::{Change, Decision, Refusal};
use crate::go::Model;
use crate::transforms::Match;

pub use prefilter::prefilter;

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let context = Context::new(model, &found.options.bool_to_enum);
    let member = Member::named(found.node).filter(|member| member.is_bool(model) && context.selects(*member));
    let member = member.ok_or(Refusal::NotACandidate)?;

    if let Err(skip) = context.check_name(member) {
        let changes_with_another = context.proposers(member).next().is_some();
        return Err(if changes_with_another { Refusal::NotACandidate } else { skip.into() });
    }
    // Of the many implementations of an interface, only one has to work the group out.
    if context.has_better_proposer(member) {
        return Err(Refusal::NotACandidate);
    }
    let group = Group::around(&context, member)?;
    if group.leader != member {
        return Err(Refusal::NotACandidate);
    }

    let chosen = found.chosen_name.map(|typed| EnumNames::try_from(typed.to_owned())).transpose();
    let chosen = chosen.map_err(|problem| reasons::NAME_CLASH.skip(problem))?;
    let enumeration = Enumeration::plan(model, &group, chosen.as_ref().or_else(|| context.given_names(member)))?;

    let names = &enumeration.names;
    let mut change = Change {
        title: format!("Replace bool `{}` of `{}` with `{}`", member.name(), member.function.text(), names.type_name),
        changes_api: group.members().any(|member| model.is_api(member.function)),
        chosen_name: Some(format!("{}:{},{}", names.type_name, names.off, names.on)),
        ..Change::default()
    };
    edits::add_to(&mut change, model, &group, &enumeration);
    Ok(change)
}
