//! Makes a getter return a copy of the slice or map in an unexported field.
//!
//! Taken: an exported method without parameters that returns the field, also under a lock or after a
//! check for nil. Left alone: one whose name or comment says that the sharing is meant.
//!
//! Refused (`callers`): a caller writes through the result, keeps it while the elements change, uses
//! its capacity, hands it to code that cannot be read, or asks for one element in a loop; and a getter
//! that serves an outside interface, or reads the field without the lock that guards it.

mod callers;
mod copies;
mod getter;
mod prefilter;
pub mod reasons;

use crate::change::{Change, Decision, Refusal};
use crate::go::Model;
use crate::transforms::Match;
use getter::Getter;

pub use prefilter::prefilter;

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let getter = Getter::of(model, found.node).filter(|it| !it.means_to_share()).ok_or(Refusal::NotACandidate)?;
    callers::check(model, &getter)?;
    if model.misses_lock(getter.method, getter.field, &getter.reads) {
        let message = format!("`{}` reads `{}` without holding the lock", getter.name.text(), getter.field.text());
        return Err(reasons::NEEDS_LOCK.skip(message).into());
    }

    let serves_api = || model.interface_methods_served_by(getter.name).into_iter().any(|it| model.is_api(it));
    let changes_api = model.is_method_of_api(getter.name) || serves_api();
    let title = format!("Return a copy of `{}` from `{}`", getter.field.text(), getter.name.text());
    let mut change = Change { changes_api, changes_behavior: true, ..Change::new(title, Vec::new()) };
    copies::add_to(&mut change, model, &getter)?;
    Ok(change)
}
