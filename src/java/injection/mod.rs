//! Dependency injection: which fields a container fills, which beans there are, and who needs whom.

mod beans;
mod build;
mod construction;
mod graph;
mod needs;
mod points;

pub use beans::Choice;
pub use construction::{Builder, Mocking};
pub use points::{AnnotationRole, Container, Marker};

use std::sync::{Arc, LazyLock};

use super::syntax::annotations;
use super::table::Table;
use super::{Model, Type};
use crate::memo::Memo;
use crate::source::Node;

static FACTS: LazyLock<Table> = LazyLock::new(|| Table::parse(include_str!("facts.txt")));

/// Annotations can be on each other in a circle.
const MAX_META_DEPTH: usize = 4;

#[derive(Default)]
pub struct Caches<'p> {
    graph: Memo<(), Arc<graph::Graph<'p>>>,
    names: Memo<Node<'p>, Arc<[String]>>,
    builds: Memo<&'p str, build::Build>,
}

impl<'p> Model<'p> {
    fn annotation_names(&self, annotation: Node<'p>) -> Arc<[String]> {
        self.injection
            .names
            .get(annotation, || self.possible_names(&self.annotation_type(annotation), annotation).into())
    }

    fn annotation_is_in(&self, annotation: Node<'p>, set: &str) -> bool {
        self.annotation_names(annotation).iter().any(|name| FACTS.has_or_encloses(set, name))
    }

    /// Also through the annotations on the project's own annotation.
    fn annotation_means(&self, annotation: Node<'p>, set: &str) -> bool {
        let mut level = vec![annotation];
        for _ in 0..MAX_META_DEPTH {
            if level.iter().any(|each| self.annotation_is_in(*each, set)) {
                return true;
            }
            let declared = level.into_iter().filter_map(|each| self.annotation_class(each));
            level = declared.flat_map(|class| annotations(class.node())).collect();
        }
        false
    }

    fn annotation_meaning(&self, declaration: Node<'p>, set: &str) -> Option<Node<'p>> {
        annotations(declaration).find(|annotation| self.annotation_means(*annotation, set))
    }

    fn type_is_in(&self, named: &Type<'p>, set: &str, at: Node<'p>) -> bool {
        self.possible_names(named, at).iter().any(|name| FACTS.has_or_encloses(set, name))
    }

    /// Whether the type or one of its supertypes is in the set.
    fn extends_one_in(&self, subtype: &Type<'p>, set: &str, at: Node<'p>) -> bool {
        let Some(class) = subtype.class() else { return self.type_is_in(subtype, set, at) };
        let ancestry = self.ancestry(class);
        let is_in = |above| ancestry.classes().any(|heir| self.type_is_in(above, set, heir.node()));
        ancestry.unresolved.iter().any(is_in)
    }
}
