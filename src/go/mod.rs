//! What Go source means: packages, scopes, types, constants, references and layout.
//!
//! A declaration is the node of its name. Every answer is worked out when first asked for, and may
//! be *unknown*. Files of all build tags are read together, so a name can have several declarations.

mod arithmetic;
pub mod builds;
pub mod callers;
mod calls;
pub mod comments;
pub mod constants;
mod declared;
mod dependents;
mod destinations;
mod effects;
mod expressions;
pub mod flow;
mod handovers;
mod imports;
pub mod interfaces;
pub mod layout;
mod library;
mod literals;
pub mod members;
mod modules;
pub mod names;
pub mod naming;
pub mod obstacles;
pub mod outline;
pub mod packages;
pub mod references;
mod relations;
mod scopes;
pub mod syntax;
pub mod tokens;
pub mod types;
pub mod values;

pub use crate::answer::Answer;
pub use calls::Callee;
pub use expressions::Meaning;
pub use layout::realign;

use crate::source::Project;

/// Answers questions about one snapshot of the project, lazily, from any thread.
pub struct Model<'p> {
    pub project: &'p Project,
    pub values: values::Caches<'p>,
    modules: std::sync::OnceLock<modules::Modules<'p>>,
    packages: packages::Caches<'p>,
    dependents: dependents::Caches<'p>,
    scopes: scopes::Caches<'p>,
    meanings: expressions::Caches<'p>,
    constants: constants::Caches<'p>,
    effects: effects::Caches<'p>,
    fields: members::Caches<'p>,
    callers: callers::Caches<'p>,
    references: references::Caches<'p>,
    text_mentions: obstacles::Caches<'p>,
    interfaces: interfaces::Caches<'p>,
    handovers: handovers::Caches<'p>,
}

impl<'p> Model<'p> {
    pub fn new(project: &'p Project) -> Model<'p> {
        Model {
            project,
            values: Default::default(),
            modules: Default::default(),
            packages: Default::default(),
            dependents: Default::default(),
            scopes: Default::default(),
            meanings: Default::default(),
            constants: Default::default(),
            effects: Default::default(),
            fields: Default::default(),
            callers: Default::default(),
            references: Default::default(),
            text_mentions: Default::default(),
            interfaces: Default::default(),
            handovers: Default::default(),
        }
    }
}
