//! Where values pass between the project and code that cannot be read.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::members::Selection;
use super::types::Type;
use super::{Model, syntax};
use crate::memo::Memo;
use crate::source::Node;

/// By folder.
pub(super) type Caches<'p> = Memo<&'p str, Arc<[(Node<'p>, Type<'p>)]>>;

impl<'p> Model<'p> {
    /// A place where a value with this method goes to code that cannot be read, which may ask for
    /// the method by an interface of its own; or where a value from such code becomes its interface.
    pub fn find_handover_to_unreadable_code(&self, method: Node<'p>) -> Option<Node<'p>> {
        let package = self.package_of(method).filter(|_| syntax::is_exported(method.text()))?;
        let dependents = self.dependents(package);
        let folders: BTreeSet<&'p str> =
            self.import_graph().with_unreadable_imports.intersection(&dependents).copied().collect();
        let has_method = |handed: &Type<'p>| match self.select(handed, method.text(), None) {
            Selection::Found(member) => member.declarations.contains(&method),
            _ => false,
        };
        folders.into_iter().find_map(|folder| {
            self.handovers_in(folder).iter().find(|(_, handed)| has_method(handed)).map(|(value, _)| *value)
        })
    }

    /// The values in the folder's files that pass between a type which cannot be read and one which
    /// can, each with the latter.
    fn handovers_in(&self, folder: &'p str) -> Arc<[(Node<'p>, Type<'p>)]> {
        self.handovers.get(folder, || {
            let files = self.packages_in(folder).iter().flat_map(|package| &package.files);
            let nodes = files.filter_map(|file| file.source.tree().ok()).flat_map(|tree| tree.root().descendants());
            let handover = |value: Node<'p>| {
                let asserted = value
                    .parent()
                    .filter(|it| it.kind() == "type_assertion_expression" && value.field_name() == "operand");
                let destination = asserted.map(|it| self.type_of(it)).or_else(|| self.destination_type(value))?;
                let source = self.type_of(value);
                match self.underlying(&destination) {
                    Type::Interface(_) if source.without_pointer().is_obscure() => Some((value, destination)),
                    _ => self.interface_parts(&destination).is_incomplete.then_some((value, source)),
                }
            };
            nodes.filter(|node| node.is_named() && !node.is_comment()).filter_map(handover).collect()
        })
    }
}
