//! Facts about standard functions, from the files in `data`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::go::Model;
use crate::go::syntax::{self, Call};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Receiver,
    Argument(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handling {
    Reads,
    Writes,
    Updates,
    Aliases,
}

pub struct Entry {
    pub verb: &'static str,
    /// What follows the name's `/`, or the line's `=`.
    pub detail: &'static str,
}

/// By package or type, and name.
pub struct Table(FxHashMap<&'static str, FxHashMap<&'static str, Entry>>);

static ARGUMENTS: LazyLock<Table> = LazyLock::new(|| Table::read(include_str!("data/arguments.txt")));
pub static RUN_TIME: LazyLock<Table> = LazyLock::new(|| Table::read(include_str!("data/run_time.txt")));

impl Table {
    fn read(text: &'static str) -> Table {
        let mut table = Table(FxHashMap::default());
        for (head, rest) in text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(':')) {
            let (verb, owner) = head.split_once(' ').unwrap_or_default();
            let (names, shared_detail) = rest.split_once('=').unwrap_or((rest, ""));
            for name in names.split_whitespace() {
                let (name, detail) = name.split_once('/').unwrap_or((name, shared_detail));
                table.0.entry(owner).or_default().insert(name, Entry { verb, detail });
            }
        }
        table
    }

    /// Takes `path.Function` or `path.Type.Method`.
    pub fn get(&self, qualified_name: &str) -> Option<&Entry> {
        let (owner, name) = qualified_name.rsplit_once('.')?;
        let owners = [owner, package_in(qualified_name)].into_iter().filter_map(|owner| self.0.get(owner));
        owners.filter_map(|names| names.get(name).or_else(|| names.get("*"))).next()
    }

    pub fn entries(&self) -> impl Iterator<Item = (&'static str, &Entry)> {
        self.0.values().flatten().map(|(name, entry)| (*name, entry))
    }
}

/// The import path in `path.Function` or `path.Type.Method`.
pub fn package_in(qualified_name: &str) -> &str {
    let last_part = qualified_name.rfind('/').unwrap_or_default();
    qualified_name[last_part..].find('.').map_or(qualified_name, |dot| &qualified_name[..last_part + dot])
}

pub fn handling(qualified_name: &str, slot: Slot) -> Option<Handling> {
    let entry = ARGUMENTS.get(qualified_name)?;
    let is_meant = match (entry.detail, slot) {
        ("*", _) | ("r", Slot::Receiver) | ("", Slot::Argument(0)) => true,
        (position, Slot::Argument(actual)) => position.parse() == Ok(actual),
        _ => false,
    };
    Some(match entry.verb {
        "writes" if is_meant => Handling::Writes,
        "updates" if is_meant => Handling::Updates,
        "aliases" if is_meant => Handling::Aliases,
        _ => Handling::Reads,
    })
}

/// Whether the function, as the tables spell it, prints or formats its arguments.
pub fn is_printer(qualified_name: &str) -> bool {
    matches!(package_in(qualified_name), "fmt" | "log" | "testing")
}

/// Whether no object of the standard package holds a reader, a writer or a pointer that it was given.
pub fn is_self_contained(import_path: &str) -> bool {
    const PACKAGES: &str = "bytes context math/big math/rand math/rand/v2 net net/netip net/url os regexp strings sync sync/atomic testing time";
    PACKAGES.split(' ').any(|listed| listed == import_path)
}

pub fn keeps_arguments(qualified_name: &str) -> bool {
    ARGUMENTS.get(qualified_name).is_some_and(|entry| entry.verb == "keeps")
}

impl<'p> Model<'p> {
    /// The callee as the tables spell it, or `""`.
    pub(super) fn name_of_callee(&self, call: &Call<'p>) -> String {
        syntax::final_name(call.callee).and_then(|name| self.qualified_name_of_use(name)).unwrap_or_default()
    }
}
