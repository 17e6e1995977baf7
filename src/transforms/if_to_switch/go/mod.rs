//! Go's `if` chains.
//!
//! Taken:
//! - one subject compared by `==`, joined by `||`: `switch x {` with `case a, b:`
//! - `v, ok := x.(T); ok` on one subject, also beside `x == nil`: a type switch
//! - any other chain: `switch {`, which evaluates the same conditions in the same order. A chain
//!   that cannot have a tag, for an effect or for equal constants, falls back on this.
//!
//! Refused: an init statement on a later branch; a condition whose type is not plain `bool`; in a
//! type switch, a type that is there twice, and uses of `ok` or of a failed assertion's variable;
//! a label at the end of a branch.
//!
//! Only the heads of the branches are edited: their bodies are already indented as cases are.

mod breaks;
mod chain;
mod heads;
mod prefilter;
pub mod reasons;
mod tagged;
mod type_switch;

use self::chain::Chain;
use self::heads::{Case, Switch};
use crate::change::{Change, Decision, Refusal, Skip};
use crate::go::types::{Basic, Type};
use crate::go::{Model, flow};
use crate::transforms::Match;

pub use prefilter::prefilter;

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let options = &found.options.if_to_switch;
    let chain = Chain::starting_at(found.node).ok_or(Refusal::NotACandidate)?;
    if chain.bodies().count() < options.min_branches {
        return Err(Refusal::NotACandidate);
    }

    let mut change = Change::default();
    let on_subject = match type_switch::Assertions::of(model, &chain) {
        Some(assertions) => Some(assertions.plan(model, &chain, &mut change)),
        None => tagged::Comparisons::of(model, &chain).map(|comparisons| comparisons.plan(model, &chain)),
    };
    let switch = match on_subject {
        Some(Ok(switch)) => switch,
        Some(Err(skip)) if !options.tagless || chain.refuse_later_init().is_err() => return Err(skip.into()),
        None if !options.tagless => return Err(Refusal::NotACandidate),
        _ => plan_tagless(model, &chain)?,
    };
    refuse_trailing_label(&chain)?;

    change.title = format!("Replace a chain of {} branches with {}", chain.bodies().count(), switch.description);
    change.edits.extend(heads::edits(&chain, &switch));
    breaks::keep_target(&chain, &mut change);
    Ok(change)
}

fn refuse_trailing_label(chain: &Chain<'_>) -> Result<(), Skip> {
    let before_a_case = chain.bodies().take(chain.bodies().count() - 1);
    match before_a_case.filter_map(flow::trailing_label).next() {
        Some(label) => Err(reasons::TRAILING_LABEL
            .skip(format!("a branch ends in the label `{}`", label.text()))
            .because_of(label)),
        None => Ok(()),
    }
}

fn plan_tagless<'p>(model: &Model<'p>, chain: &Chain<'p>) -> Result<Switch<'p>, Skip> {
    chain.refuse_later_init()?;
    for condition in chain.branches.iter().map(|branch| branch.condition) {
        let skip = match model.type_of(condition).defaulted() {
            Type::Basic(Basic::Bool) => continue,
            Type::Named(..) | Type::Parameter(_) => reasons::NAMED_BOOL.skip("a condition's type is not plain `bool`"),
            _ => reasons::UNKNOWN_TYPE.skip("a condition's type is unknown, and may not be plain `bool`"),
        };
        return Err(skip.because_of(condition));
    }
    Ok(Switch {
        description: "a `switch`".into(),
        init: chain.first_init(),
        tag: String::new(),
        subject: None,
        cases: chain.branches.iter().map(|_| Case::Condition).collect(),
    })
}
