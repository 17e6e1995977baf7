//! `refactor`: see `docs/architecture.md` for a map of the code.

mod answer;
mod change;
mod cli;
mod engine;
mod go;
mod java;
mod memo;
mod names;
mod report;
mod source;
mod transforms;
mod write;

use std::process::ExitCode;

use cli::Ending;
use write::interrupt::{self, Interrupted};

/// Parsing makes and frees millions of small objects. On Linux this allocator also serves tree-sitter's C code.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match cli::run() {
        Ok(Ending::Done) => ExitCode::SUCCESS,
        Ok(Ending::NeedsAttention) => ExitCode::from(1),
        Err(error) => {
            cli::terminal::complain(&format!("{error:#}"));
            ExitCode::from(if error.is::<Interrupted>() { interrupt::EXIT_CODE } else { 2 })
        }
    }
}
