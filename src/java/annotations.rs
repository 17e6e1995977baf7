//! Annotations, recognised by what their names resolve to, also where the library is unknown.

use super::syntax::{annotations, name_parts};
use super::{Class, Model, Type};
use crate::source::Node;

impl<'p> Model<'p> {
    /// The project's own declaration of an annotation, to read the annotations on it.
    pub fn annotation_class(&self, annotation: Node<'p>) -> Option<Class<'p>> {
        self.annotation_type(annotation).class().filter(|class| !class.is_library())
    }

    pub fn annotation_type(&self, annotation: Node<'p>) -> Type<'p> {
        annotation.field("name").map_or(Type::Unknown, |name| self.resolve_type(name))
    }

    /// Whether the annotation is the one of that qualified name. An import on demand of its
    /// package counts, unless the name resolves to something else.
    pub fn annotation_is(&self, annotation: Node<'p>, qualified_name: &str) -> bool {
        let written = annotation.field("name").map(name_parts).unwrap_or_default();
        if written.last().copied() != qualified_name.rsplit('.').next() {
            return false;
        }
        let spelled = written.join(".");
        let header = self.header(annotation.tree());
        let resolved = self.annotation_type(annotation);
        let is_declared = written.first().is_some_and(|first| self.type_named(first, annotation).is_some());
        let mut on_demand = header.imports.iter().filter(|import| import.is_on_demand);
        resolved.is(qualified_name)
            || !is_declared && on_demand.any(|import| format!("{}.{spelled}", import.path.join(".")) == qualified_name)
    }

    /// The annotation on a declaration that has one of the qualified names.
    pub fn find_annotation(&self, declaration: Node<'p>, qualified_names: &[&str]) -> Option<Node<'p>> {
        annotations(declaration)
            .find(|annotation| qualified_names.iter().any(|name| self.annotation_is(*annotation, name)))
    }
}
