//! Confines a panic to the one file or match that caused it.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    /// `Some` while a panic would be caught; it then receives the panic's description.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Keeps caught panics off standard error, where they are reported as warnings instead.
pub fn install_hook() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let describe =
            |slot: &mut Option<String>| slot.as_mut().map(|text| *text = panic.to_string().replace('\n', " "));
        if CAUGHT.with_borrow_mut(describe).is_none() {
            print(panic);
        }
    }));
}

pub(super) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let outer = CAUGHT.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let description = CAUGHT.replace(outer).unwrap_or_default();
    result.map_err(|_| format!("bug in refactor, please report it: {description}"))
}
