//! How to spell, at a place, what a package declares.

use super::names::Resolution;
use super::packages::{Package, folder_of, import_path_of, usual_name};
use super::{Model, modules};
use crate::change::{Change, Import, NewName};
use crate::source::Node;

/// What goes before a package's names at one place.
#[derive(Clone, Debug, Default)]
pub struct Qualifier {
    /// `name.`, or nothing in the package itself and under a dot import.
    pub prefix: String,
    missing_import: Option<(Import, NewName)>,
}

/// Why a package cannot be named at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unnamable {
    /// Its name means something else there.
    Hidden,
    /// Importing it would make a cycle, or is not allowed.
    NotImportable,
}

impl Qualifier {
    /// Gives the change the import that the prefix needs.
    pub fn add_import_to(&self, change: &mut Change) {
        if let Some((import, name)) =
            self.missing_import.as_ref().filter(|(import, _)| !change.imports.contains(import))
        {
            change.imports.push(import.clone());
            change.new_names.push(name.clone());
        }
    }
}

impl<'p> Model<'p> {
    /// For a package of the project.
    pub fn qualifier_of_package(&self, package: &Package<'p>, place: Node<'p>) -> Result<Qualifier, Unnamable> {
        let (own, file) = self.package_and_file(place.tree()).ok_or(Unnamable::NotImportable)?;
        if own.is(package) {
            return Ok(Qualifier::default());
        }
        let leads_there = |path: &str| self.import(path, &own.folder).is_some_and(|found| found.is(package));
        if let Some(path) = file.imports.iter().find(|path| leads_there(path)) {
            return self.qualifier(path, place);
        }
        let path = self.import_path(package).filter(|path| leads_there(path)).ok_or(Unnamable::NotImportable)?;
        let own_path = self.import_path(own).unwrap_or_default();
        let is_closed = match format!("/{path}/").rsplit_once("/internal/") {
            Some((parent, _)) => !parent.is_empty() && modules::below(&own_path, &parent[1..]).is_none(),
            None => false,
        };
        let makes_cycle = !own.name.ends_with("_test") && !file.is_standalone && self.depends_on(package, &own.folder);
        if is_closed || makes_cycle || package.name == "main" {
            return Err(Unnamable::NotImportable);
        }
        self.qualifier(&path, place)
    }

    /// For an import path that the file may import, such as one of the standard library.
    pub fn qualifier(&self, path: &str, place: Node<'p>) -> Result<Qualifier, Unnamable> {
        let tree = place.tree();
        let scope = self.file_scope(tree);
        let names =
            scope.imports.iter().filter(|spec| import_path_of(**spec) == path).map(|spec| self.import_name(*spec));
        let names: Vec<&str> = names.filter(|name| *name != "_").collect();
        if let Some(name) = names.iter().find(|name| self.local_at(name, place).is_none()) {
            let prefix = if *name == "." { String::new() } else { format!("{name}.") };
            return Ok(Qualifier { prefix, missing_import: None });
        }
        let name = self.import(path, folder_of(tree)).map_or_else(|| usual_name(path), |package| package.name);
        let is_in_package = self.package_of(place).is_none_or(|own| own.files_declaring(name).next().is_some());
        if !names.is_empty() || is_in_package || self.look_up(name, place) != Resolution::Unknown {
            return Err(Unnamable::Hidden);
        }
        let import = Import { file: tree.file(), path: path.to_owned(), alias: None };
        let new_name = NewName { scope: tree.path().to_owned(), name: name.to_owned(), meaning: Some(path.to_owned()) };
        Ok(Qualifier { prefix: format!("{name}."), missing_import: Some((import, new_name)) })
    }
}
