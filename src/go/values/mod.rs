//! What happens to values: where they are stored, who writes to them, and where they become interfaces.

pub mod accesses;
mod call_graph;
pub mod conversions;
mod copies;
pub mod fate;
mod fields;
mod givers;
mod identity;
pub mod locks;
pub mod mutations;
pub mod nearby;
pub mod order;
pub mod places;
pub mod repetition;
pub mod run_time;
mod storage;
mod tables;
mod watchers;

use std::sync::Arc;

use crate::memo::{CyclicMemo, Memo};
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    /// By a method's declaration.
    accesses: CyclicMemo<Node<'p>, Option<Arc<accesses::Accesses<'p>>>>,
    /// By top-level declaration.
    conversions: Memo<Node<'p>, Arc<[conversions::Conversion<'p>]>>,
    /// By a function's declaration.
    callees: Memo<Node<'p>, Arc<call_graph::Callees<'p>>>,
    /// By a field's name.
    stores: Memo<Node<'p>, Arc<mutations::Stores<'p>>>,
    /// By a type's name: whether a whole value of it is assigned anywhere.
    replaced: Memo<Node<'p>, bool>,
    /// By a local variable: whether it is assigned to after its declaration, or its address is taken.
    changed: Memo<Node<'p>, bool>,
    /// By a local variable.
    new_values: Memo<Node<'p>, bool>,
    /// By a local variable.
    use_counts: Memo<Node<'p>, usize>,
    /// By an `interface_type`.
    asserted: Memo<Node<'p>, bool>,
}
