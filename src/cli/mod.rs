//! The command line: arguments, configuration, scripts and the review.

mod arguments;
mod catalog;
mod documents;
mod git;
mod landing;
mod manual;
mod options;
mod paths;
mod review;
mod run;
mod settings;
mod spelling;
pub mod terminal;

use std::io::Write;

use anyhow::{Context, Result};
use clap::Parser;

use crate::engine::panics;
use crate::report::counted;
use crate::write::{self, Workspace, interrupt};
use arguments::Arguments;
use paths::Scope;
use settings::Settings;

/// Trees may nest 25,000 deep, and the models recurse. Only the pages that are used take memory.
const STACK_BYTES: usize = 256 << 20;

/// How a run without errors ended.
#[derive(PartialEq)]
pub enum Ending {
    Done,
    /// `--check` found changes, or `--verify` took some back.
    NeedsAttention,
}

pub fn run() -> Result<Ending> {
    let arguments = Arguments::parse();
    terminal::choose_colors(arguments.color);
    panics::install_hook();
    interrupt::install_handler();
    let jobs =
        arguments.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, |jobs| jobs.get().min(64));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).build();
    pool.with_context(|| format!("cannot start {}; try fewer with --jobs", counted(jobs, "thread")))?
        .install(|| dispatch(&arguments))
}

fn dispatch(arguments: &Arguments) -> Result<Ending> {
    let print = |text: String| terminal::print(|out| out.write_all(text.as_bytes()));
    if let Some(kind) = arguments.generate {
        terminal::print(|out| manual::generate(kind, out))?;
    } else if arguments.undo {
        undo(arguments)?;
    } else if arguments.list {
        print(manual::list(&Settings::resolve(arguments)?.catalog))?;
    } else if let Some(name) = &arguments.explain {
        print(manual::explain(&Settings::resolve(arguments)?.catalog, name)?)?;
    } else {
        return run::refactor(arguments, &Settings::resolve(arguments)?);
    }
    Ok(Ending::Done)
}

fn undo(arguments: &Arguments) -> Result<()> {
    let root = Scope::resolve(arguments.root.as_deref(), &arguments.paths)?.root;
    let undone = write::undo(&Workspace::lock(&root)?)?;
    for path in &undone.merged {
        terminal::warn(&format!(
            "{path} was edited since; that edit is kept, and the run's changes around it are undone"
        ));
    }
    if !arguments.quiet {
        terminal::say(&format!("Restored {} under {}", counted(undone.restored, "file"), root.display()));
    }
    Ok(())
}
