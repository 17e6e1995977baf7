//! Waits for a key in a way that any signal can end with the terminal's settings restored.

use std::io;

use anyhow::Result;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr};

use crate::write::interrupt;

const CHECK_FOR_INTERRUPT_EVERY: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };

/// While it lives, keys arrive one by one and are not echoed.
pub struct KeyWait {
    original: Termios,
    _deferral: interrupt::Deferral,
}

impl KeyWait {
    /// Returns once there is a key to read.
    pub fn until_pressed() -> Result<KeyWait> {
        let stdin = io::stdin();
        let wait = KeyWait { original: tcgetattr(&stdin)?, _deferral: interrupt::defer() };
        let mut single_keys = wait.original.clone();
        single_keys.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
        single_keys.special_codes[SpecialCodeIndex::VMIN] = 1;
        interrupt::check()?;
        tcsetattr(&stdin, OptionalActions::Now, &single_keys)?;
        loop {
            let ready = poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&CHECK_FOR_INTERRUPT_EVERY));
            interrupt::check()?;
            if !matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR)) {
                return Ok(wait);
            }
        }
    }
}

impl Drop for KeyWait {
    fn drop(&mut self) {
        let _ = tcsetattr(io::stdin(), OptionalActions::Now, &self.original);
    }
}
