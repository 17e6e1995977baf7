//! What happens to values: where they are stored, who writes to them, and where they become interfaces.

pub mod accesses;
pub mod conversions;
pub mod fate;
mod fields;
mod identity;
pub mod mutations;
pub mod nearby;
pub mod order;
pub mod places;
pub mod run_time;
mod storage;
mod tables;

use std::sync::Arc;

use super::cache::{Cache, CyclicCache};
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    /// By a method's declaration.
    accesses: CyclicCache<Node<'p>, Option<Arc<accesses::Accesses<'p>>>>,
    /// By top-level declaration.
    conversions: Cache<Node<'p>, Arc<[conversions::Conversion<'p>]>>,
    /// By a function's declaration.
    callees: Cache<Node<'p>, Arc<mutations::Callees<'p>>>,
    /// By a field's name.
    stores: Cache<Node<'p>, Arc<mutations::Stores<'p>>>,
    /// By a type's name: whether a whole value of it is assigned anywhere.
    replaced: Cache<Node<'p>, bool>,
    /// By an `interface_type`.
    asserted: Cache<Node<'p>, bool>,
}
