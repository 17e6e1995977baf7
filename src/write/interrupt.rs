//! Ctrl-C ends the process at once, except while something has to be put back first.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

pub const EXIT_CODE: u8 = 130;

static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
static RECEIVED: AtomicBool = AtomicBool::new(false);

/// The error that carries an interrupt up to `main`.
#[derive(Debug)]
pub struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

/// While one lives, an interrupt is only noted, for `check` to find.
pub struct Deferral(());

pub fn defer() -> Deferral {
    DEFERRALS.fetch_add(1, Ordering::SeqCst);
    Deferral(())
}

impl Drop for Deferral {
    fn drop(&mut self) {
        DEFERRALS.fetch_sub(1, Ordering::SeqCst);
    }
}

/// Ends a deferral and forgets the interrupts during it.
pub fn dismiss(deferral: Deferral) {
    RECEIVED.store(false, Ordering::SeqCst);
    drop(deferral);
}

pub fn install_handler() {
    // Without a handler an interrupt is a kill, which the journal covers.
    let _ = ctrlc::set_handler(|| {
        RECEIVED.store(true, Ordering::SeqCst);
        if DEFERRALS.load(Ordering::SeqCst) == 0 {
            std::process::exit(EXIT_CODE.into());
        }
    });
}

pub fn check() -> Result<(), Interrupted> {
    if RECEIVED.load(Ordering::SeqCst) { Err(Interrupted) } else { Ok(()) }
}
