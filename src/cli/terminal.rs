//! Standard output for the report, and standard error for everything else.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::ColorChoice;
use console::style;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::engine::Progress;
use crate::report::printable;

/// A quicker run shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub fn choose_colors(choice: ColorChoice) {
    let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    let uses_colors =
        |is_terminal: bool| choice == ColorChoice::Always || choice == ColorChoice::Auto && is_terminal && !is_unwanted;
    console::set_colors_enabled(uses_colors(io::stdout().is_terminal()));
    console::set_colors_enabled_stderr(uses_colors(io::stderr().is_terminal()));
}

/// A closed pipe is no error: the reader has what it wanted.
pub fn print(write: impl FnOnce(&mut BufWriter<StdoutLock<'_>>) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Unlike `eprintln!`, it does not panic on a closed stream. `text` may be styled.
pub fn say_styled(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn say(text: &str) {
    say_styled(&printable(text));
}

pub fn warn(text: &str) {
    say_styled(&format!("{} {}", style("warning:").yellow().bold().for_stderr(), printable(text)));
}

pub fn complain(text: &str) {
    say_styled(&format!("{} {}", style("error:").red().bold().for_stderr(), printable(text)));
}

/// One bar, which shows once an activity has lasted.
pub struct ProgressDisplay {
    bar: ProgressBar,
    is_wanted: bool,
    is_shown: AtomicBool,
    began: std::sync::Mutex<Instant>,
}

impl ProgressDisplay {
    pub fn new(quiet: bool) -> ProgressDisplay {
        let look = ProgressStyle::with_template("{msg:9} [{bar:30}] {pos}/{len}")
            .expect("a fixed template")
            .progress_chars("=> ");
        let bar = ProgressBar::hidden().with_style(look);
        ProgressDisplay {
            bar,
            is_wanted: !quiet && io::stderr().is_terminal(),
            is_shown: AtomicBool::new(false),
            began: Instant::now().into(),
        }
    }
}

impl Progress for ProgressDisplay {
    fn begin(&self, activity: &'static str, total: usize) {
        if let Ok(mut began) = self.began.lock() {
            *began = Instant::now();
        }
        self.bar.reset();
        self.bar.set_length(total as u64);
        self.bar.set_message(activity);
    }

    fn advance(&self) {
        if !self.is_wanted {
            return;
        }
        self.bar.inc(1);
        if self.began.lock().is_ok_and(|began| began.elapsed() > PATIENCE)
            && !self.is_shown.swap(true, Ordering::Relaxed)
        {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }

    fn end(&self) {
        if self.is_shown.swap(false, Ordering::Relaxed) {
            self.bar.finish_and_clear();
            self.bar.set_draw_target(ProgressDrawTarget::hidden());
        }
    }
}
