//! Drives the binary as a user would. Tests that need more than Rust are `#[ignore]`d.

mod command_line;
mod configuration;
mod fixture;
mod fixtures;
mod formats;
mod generated_chains;
mod limits;
mod manual;
mod review;
mod rules;
mod sandbox;
mod saved_forms;
#[cfg(unix)]
mod scripts;
#[cfg(unix)]
mod terminal;
mod toolchain;
mod undo;
#[cfg(unix)]
mod verify;
#[cfg(unix)]
mod writing;
