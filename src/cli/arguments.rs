//! The flags. Help, the man page and completions all come from this definition.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgGroup, ColorChoice, Parser, ValueEnum, ValueHint};

use crate::engine::ChangeId;
use crate::report::Format;

const EXAMPLES: &str = "\
Examples:
  refactor --dry-run                       Print every change as a diff
  refactor src/billing                     Review the changes in one folder, one by one
  refactor --apply -t if-to-switch         Write the changes of one transform
  refactor --apply --verify 'go vet ./...' Write, and take back what breaks the command
  refactor --check --since origin/main     In CI: fail if changed files need a change
  refactor --undo                          Take back the last run that wrote

Exit codes:
  0  Done
  1  --check found changes, or --verify took changes back
  2  An error";

/// Refactors whole Java and Go repositories in seconds, without a build.
///
/// With no mode it reviews the changes on a terminal, and otherwise prints them as --dry-run does.
#[derive(Parser)]
#[command(name = "refactor", version, after_help = EXAMPLES, max_term_width = 100, args_override_self = true)]
#[command(group(ArgGroup::new("mode").args(["dry_run", "interactive", "apply", "undo", "list", "explain", "generate"])))]
pub struct Arguments {
    /// Where changes may start; their edits follow callers anywhere under the root [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// Print one unified diff and write nothing
    #[arg(short = 'n', long, help_heading = "Modes")]
    pub dry_run: bool,
    /// Like --dry-run, and exit 1 if there is any change to make
    #[arg(long, help_heading = "Modes", conflicts_with_all = ["interactive", "apply", "undo", "list", "explain", "generate"])]
    pub check: bool,
    /// Show each change and ask; without a terminal, read one key a line from standard input
    #[arg(short, long, help_heading = "Modes")]
    pub interactive: bool,
    /// Print the diff, then write it
    #[arg(long, help_heading = "Modes")]
    pub apply: bool,
    /// Take back the last run that wrote
    #[arg(long, help_heading = "Modes")]
    pub undo: bool,
    /// List the transforms
    #[arg(long, help_heading = "Modes")]
    pub list: bool,
    /// Print a transform's manual page, or what a skip reason means
    #[arg(long, value_name = "NAME", help_heading = "Modes")]
    pub explain: Option<String>,
    /// Print the man page or a shell's completions
    #[arg(long, value_name = "KIND", help_heading = "Modes")]
    pub generate: Option<Generated>,

    /// The whole project [default: the git work tree, or the outermost folder with a build file]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Choosing")]
    pub root: Option<PathBuf>,
    /// Run only these transforms
    #[arg(short, long = "transform", value_name = "NAME", value_delimiter = ',', help_heading = "Choosing")]
    pub transforms: Vec<String>,
    /// Leave these transforms out
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Choosing")]
    pub skip: Vec<String>,
    /// Edit only files that match (.gitignore syntax, relative to the root)
    #[arg(long, value_name = "GLOB", help_heading = "Choosing")]
    pub include: Vec<String>,
    /// Never edit files that match; they are still read for references
    #[arg(long, value_name = "GLOB", help_heading = "Choosing")]
    pub exclude: Vec<String>,
    /// Start changes only in files that differ from this git revision, or are untracked
    #[arg(long, value_name = "REV", help_heading = "Choosing")]
    pub since: Option<String>,
    /// Make only these changes, by the ids that --format json lists
    #[arg(long, value_name = "ID", value_delimiter = ',', help_heading = "Choosing")]
    pub only: Vec<ChangeId>,
    /// Skip changes to what code outside the root could use
    #[arg(long, help_heading = "Choosing")]
    pub keep_api: bool,
    /// Skip changes that alter what the program does
    #[arg(long, help_heading = "Choosing")]
    pub keep_behavior: bool,

    /// Set a transform's option, as in if-to-switch.min-branches=4
    #[arg(long, value_name = "TRANSFORM.OPTION=VALUE", help_heading = "Settings")]
    pub set: Vec<String>,
    /// The Java release to write for, whatever the build files say
    #[arg(long, value_name = "N", value_parser = java_version, help_heading = "Settings")]
    pub java_version: Option<u32>,
    /// Read this file instead of the nearest refactor.toml
    #[arg(long, value_name = "FILE", help_heading = "Settings")]
    pub config: Option<PathBuf>,
    /// Read no refactor.toml
    #[arg(long, conflicts_with = "config", help_heading = "Settings")]
    pub no_config: bool,
    /// Add the rules in this file
    #[arg(long = "rule", value_name = "FILE", help_heading = "Settings")]
    pub rules: Vec<PathBuf>,
    /// Run the steps of a migration
    #[arg(long, value_name = "FILE", help_heading = "Settings")]
    pub script: Option<PathBuf>,
    /// After writing, run this command in the root, and take back the changes that make it fail
    #[arg(long, value_name = "CMD", value_hint = ValueHint::CommandString, help_heading = "Settings")]
    pub verify: Option<String>,

    /// The form of the report on standard output
    #[arg(long, default_value = "diff", help_heading = "Output")]
    pub format: Format,
    /// List each skip with its place and reason
    #[arg(long, help_heading = "Output")]
    pub show_skipped: bool,
    /// How many threads to use [default: one for each core]
    #[arg(short, long, value_name = "N", help_heading = "Output")]
    pub jobs: Option<NonZeroUsize>,
    /// Print no progress and no summary
    #[arg(short, long, help_heading = "Output")]
    pub quiet: bool,
    /// When to use colour; auto honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = "Output")]
    pub color: ColorChoice,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Generated {
    Man,
    CompleteBash,
    CompleteZsh,
    CompleteFish,
    CompletePowershell,
}

fn java_version(written: &str) -> Result<u32, String> {
    let release = written.strip_prefix("1.").unwrap_or(written).parse().ok().filter(|&release| release >= 5);
    release.ok_or_else(|| "expected a Java release, such as 8, 17 or 21".to_owned())
}
