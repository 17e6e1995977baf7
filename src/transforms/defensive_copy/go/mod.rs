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
pub mod reasons;

use crate::change::{Change, Decision, Refusal};
use crate::go::Model;
use crate::transforms::{Match, Options};
use getter::Getter;

/// Finds `) Name() Result {` where a `return` follows soon, of a variable or a field.
pub fn prefilter(text: &str, _options: &Options) -> Vec<usize> {
    const REACH: usize = 1000;
    let is_getter = |&start: &usize| {
        let method = &text[start..text.floor_char_boundary(start + REACH)];
        let Some((head, body)) = method.split_once(')').and_then(|(_, rest)| rest.trim_start().split_once('\n')) else {
            return false;
        };
        let Some((name, result)) = head.split_once("()") else { return false };
        let body = if head.contains("return") { head } else { body.split("\n}").next().unwrap_or(body) };
        let mut returned = body.split("return").skip(1).filter_map(|rest| rest.split(['\n', '}', '/', ';']).next());
        name.starts_with(char::is_uppercase)
            && !name.contains('(')
            && !result.trim_start().starts_with(['{', '*'])
            && !matches!(
                result.split_whitespace().next(),
                Some("string" | "int" | "bool" | "error" | "int64" | "uint64")
            )
            && returned.any(|value| {
                value.trim().chars().all(|it| it.is_alphanumeric() || "._()".contains(it)) && !value.contains("()")
            })
    };
    let starts = memchr::memmem::find_iter(text.as_bytes(), "\nfunc").map(|newline| newline + 1);
    starts.filter(|start| text[start + "func".len()..].trim_start().starts_with('(')).filter(is_getter).collect()
}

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
