//! Mutable values (arrays, dates, collections): where one comes from, and what happens to it.

mod fate;
mod frameworks;
mod known_calls;
mod nulls;
mod repetition;
mod shapes;
mod sources;

mod tracer;
mod updates;
mod watchers;

pub use fate::{Fate, Use, UseKind};
pub use repetition::Searched;
pub use shapes::{Nature, Shape};
pub use sources::{Extent, Provenance, Source};

use std::sync::{Arc, LazyLock};

use super::Method;
use super::references::References;
use super::table::Table;
use crate::memo::Memo;

static FACTS: LazyLock<Table> = LazyLock::new(|| Table::parse(include_str!("facts.txt")));

#[derive(Default)]
pub struct Caches<'p> {
    callers: Memo<Method<'p>, Arc<References<'p>>>,
}
