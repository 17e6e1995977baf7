//! Java: a chain whose conditions all test one subject becomes a `switch`.
//!
//! Taken: `==`, `equals` and `Objects.equals` against constants, either way round and joined by
//! `||`; from Java 21 also `instanceof`, with a guard after `&&`. The form follows the level: cases
//! with colons, or arrows, or a switch expression.
//!
//! Refused: a subject that has effects or cannot be switched on; `==` on strings and boxes; labels
//! that are not constant, do not fit or repeat; patterns that dominate a later one; a null that
//! the chain tolerated, below Java 21.

mod chain;
mod constants;
mod jumps;
mod patterns;
mod prefilter;
pub mod reasons;
mod results;
mod switch;
mod writer;

pub use prefilter::prefilter;

use self::chain::{Chain, Test};
use self::switch::{Case, Form, Label, Switch};
use crate::change::{Change, Decision, Refusal, Skip};
use crate::java::syntax::compact_text;
use crate::java::{Answer, Model, Type};
use crate::transforms::Match;

const ARROWS_SINCE: u32 = 14;
const PATTERNS_SINCE: u32 = 21;

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let options = &found.options.if_to_switch;
    let chain = Chain::read(model, found.node, options.min_branches).ok_or(Refusal::NotACandidate)?;
    let level = model.level(found.node.tree());
    let subject = compact_text(chain.subject);

    let mut cases = match chain.has_patterns() {
        true if level < PATTERNS_SINCE => return Err(Refusal::NotACandidate),
        true => patterns::cases(model, &chain, level)?,
        false => constants::cases(model, &chain)?,
    };
    if let Some(effect) = model.first_effect(chain.subject) {
        let message = format!("`{subject}` may have an effect, or give another value each time");
        return Err(reasons::SIDE_EFFECTS.skip(message).because_of(effect).into());
    }
    cases.extend(chain.otherwise.map(|body| Case::new(Some(body), vec![Label::Default])));
    route_null(model, &chain, level, options.assume_non_null, &mut cases)?;
    let needs_default = chain.has_patterns() || cases.iter().any(|case| case.labels.contains(&Label::Null));
    if needs_default && !cases.iter().any(Case::is_default) {
        cases.push(Case::new(None, vec![Label::Default]));
    }

    // After an arrow, `null` can share its case only with `default`.
    let has_shared_null =
        cases.iter().any(|case| !case.is_default() && case.labels.len() > 1 && case.labels.contains(&Label::Null));
    let form = match level < ARROWS_SINCE || has_shared_null {
        true => colon_form(model, &mut cases)?,
        false => results::expression_form(model, &chain, &mut cases).unwrap_or(Form::Arrows),
    };
    let mut change = Change::new(format!("Replace the `if` chain on `{subject}` with a `switch`"), Vec::new());
    jumps::retarget_breaks(chain.head, &mut cases, &mut change);
    writer::write(&Switch { head: chain.head, subject, form, cases }, &mut change);
    Ok(change)
}

/// Sends null where the chain sent it. A chain that threw on null needs nothing, as a switch throws too.
fn route_null<'p>(
    model: &Model<'p>,
    chain: &Chain<'p>,
    level: u32,
    is_assumed: bool,
    cases: &mut Vec<Case<'p>>,
) -> Result<(), Skip> {
    let subject = compact_text(chain.subject);
    let null_tests: Vec<_> = chain.tests().filter(|test| test.is_for_null()).collect();
    let deciding = chain.tests().find(|test| test.is_for_null() || test.throws_on_null(model));
    if let Some(dead) = null_tests.get(usize::from(deciding.is_some_and(Test::is_for_null))) {
        return Err(reasons::UNREACHABLE
            .skip(format!("a null `{subject}` never reaches this test"))
            .because_of(dead.node));
    }
    let is_primitive = matches!(model.type_of(chain.subject), Type::Primitive(_));
    if null_tests.is_empty() && (deciding.is_some() || is_primitive || model.is_proven_non_null(chain.subject)) {
        return Ok(());
    }
    if level < PATTERNS_SINCE {
        let message = format!("`{subject}` may be null, and Java {level} has no `case null`");
        let skip =
            reasons::MAYBE_NULL.skip(message).because_of(null_tests.first().map_or(chain.subject, |test| test.node));
        return if is_assumed && null_tests.is_empty() { Ok(()) } else { Err(skip) };
    }
    match cases.last_mut().filter(|last| last.is_default()) {
        _ if !null_tests.is_empty() => {}
        Some(default) => default.labels.insert(0, Label::Null),
        None => cases.push(Case::new(None, vec![Label::Null, Label::Default])),
    }
    Ok(())
}

/// A `break` must end exactly those cases that would fall through, since an unreachable one does not compile.
fn colon_form<'p>(model: &Model<'p>, cases: &mut [Case<'p>]) -> Result<Form<'p>, Skip> {
    for case in cases {
        let Some(body) = case.body else { continue };
        case.falls_through = match model.completes_normally(body) {
            Answer::Unknown => {
                return Err(reasons::UNKNOWN_TYPE
                    .skip("a loop's condition may be a constant from outside the root")
                    .because_of(body));
            }
            answer => answer == Answer::Yes,
        };
    }
    Ok(Form::Colons)
}
