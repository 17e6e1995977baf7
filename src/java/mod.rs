//! What Java means: a small compiler front end that works from source alone.
//!
//! A declaration is a node of a tree ([`Class`], [`Method`], [`Variable`]). Every question is asked
//! of a [`Model`], is answered lazily, and may be answered with *unknown*.

pub mod annotations;
mod applicability;
pub mod calls;
pub mod conditions;
pub mod constants;
pub mod constructors;
pub mod declarations;
mod doc_links;
mod effects;
mod expressions;
pub mod flow;
pub mod frameworks;
pub mod hierarchy;
mod imports;
mod inference;
mod initialization;
pub mod injection;
mod lambdas;
pub mod layout;
mod level;
mod library;
mod lombok;
pub mod members;
pub mod mentions;
mod modules;
mod names;
pub mod naming;
mod nullness;
pub mod overrides;
mod packages;
pub mod references;
mod reflection;
mod reflective_construction;
pub mod rewriter;
mod rivals;
mod scopes;
pub mod skim;
pub mod syntax;
mod table;
pub mod types;
pub mod values;

pub use crate::answer::Answer;
pub use declarations::{Class, Variable, Visibility};
pub use members::Method;
pub use types::{Primitive, Type};

use crate::source::{Node, Project};

/// Answers questions about one snapshot of the project, lazily, from any thread.
pub struct Model<'p> {
    pub project: &'p Project,
    pub injection: injection::Caches<'p>,
    pub values: values::Caches<'p>,
    /// For analyses that find one answer for many nodes: the node that stands for each of them.
    pub representatives: crate::memo::Memo<Node<'p>, Node<'p>>,
    level_override: Option<u32>,
    calls: calls::Caches<'p>,
    constants: constants::Caches<'p>,
    effects: effects::Caches<'p>,
    expressions: expressions::Caches<'p>,
    hierarchy: hierarchy::Caches<'p>,
    lambdas: lambdas::Caches<'p>,
    levels: level::Caches<'p>,
    members: members::Caches<'p>,
    reflection: reflection::Caches<'p>,
    mentions: mentions::Caches<'p>,
    names: names::Caches<'p>,
    overrides: overrides::Caches<'p>,
    packages: packages::Caches<'p>,
    references: references::Caches<'p>,
    scopes: scopes::Caches<'p>,
}

impl<'p> Model<'p> {
    pub fn new(project: &'p Project, level_override: Option<u32>) -> Model<'p> {
        Model {
            project,
            injection: Default::default(),
            values: Default::default(),
            representatives: Default::default(),
            level_override,
            calls: Default::default(),
            constants: Default::default(),
            effects: Default::default(),
            expressions: Default::default(),
            hierarchy: Default::default(),
            lambdas: Default::default(),
            levels: Default::default(),
            members: Default::default(),
            reflection: Default::default(),
            mentions: Default::default(),
            names: Default::default(),
            overrides: Default::default(),
            packages: Default::default(),
            references: Default::default(),
            scopes: Default::default(),
        }
    }
}
