//! How to spell, at a place, what a package declares.

use super::names::Resolution;
use super::packages::{File, Package, folder_of, import_path_of, usual_name};
use super::{Model, modules, syntax};
use crate::change::{Change, Import, NewName};
use crate::source::Node;

/// What goes before a package's names at one place.
#[derive(Clone, Debug, Default)]
pub struct Qualifier {
    /// `name.`, or nothing in the package itself and under a dot import.
    pub prefix: String,
    missing_import: Option<Import>,
    new_names: Vec<NewName>,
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
    pub fn needs_import(&self) -> bool {
        self.missing_import.is_some()
    }

    /// Gives the change the import that the prefix needs.
    pub fn add_import_to(&self, change: &mut Change) {
        if let Some(import) = self.missing_import.as_ref().filter(|import| !change.imports.contains(import)) {
            change.imports.push(import.clone());
            change.new_names.extend(self.new_names.iter().cloned());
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
        let mut qualifier = self.qualifier(&path, place)?;
        let is_imported_already =
            own.files.iter().any(|other| other.imports.contains(&path.as_str()) && file.always_sees(other));
        if !is_imported_already && own.folder != package.folder && !self.depends_on(own, &package.folder) {
            // A new dependency would run `init` in further programs, or need a line in `go.mod`.
            let is_inert = package.files_declaring("init").all(|file| file.is_test);
            if !is_inert || !self.modules().are_in_one_module(&own.folder, &package.folder) {
                return Err(Unnamable::NotImportable);
            }
            // New dependencies on different packages could close a cycle together.
            let meaning = Some(package.folder.clone());
            qualifier.new_names.push(NewName { scope: "Go's imports".into(), name: "new dependency".into(), meaning });
        }
        Ok(qualifier)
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
            return Ok(Qualifier { prefix, ..Qualifier::default() });
        }
        let name = self.import(path, folder_of(tree)).map_or_else(|| usual_name(path), |package| package.name);
        let is_in_package = self.package_of(place).is_none_or(|own| own.files_declaring(name).next().is_some());
        if !names.is_empty() || is_in_package || self.look_up(name, place) != Resolution::Unknown {
            return Err(Unnamable::Hidden);
        }
        let import = Import { file: tree.file(), path: path.to_owned(), alias: None };
        let new_name = NewName { scope: tree.path().to_owned(), name: name.to_owned(), meaning: Some(path.to_owned()) };
        Ok(Qualifier { prefix: format!("{name}."), missing_import: Some(import), new_names: vec![new_name] })
    }

    /// Whether the package could declare `name` at its top level, in every build. Local names aside.
    pub fn is_free_in(&self, package: &Package<'p>, name: &str) -> bool {
        let mentioning = self.project.files_mentioning(name);
        let is_unknown_in = |file: &File<'p>| {
            let may_know = file.has_dot_import || mentioning.iter().any(|other| other.id == file.source.id);
            !may_know || file.source.tree().is_ok_and(|tree| self.look_up(name, tree.root()) == Resolution::Unknown)
        };
        let has_room =
            |other: &Package<'p>| other.files_declaring(name).next().is_none() && other.files.iter().all(is_unknown_in);
        let importers = self.import_graph().importers.get(&package.folder).filter(|_| syntax::is_exported(name));
        let mut importers = importers.into_iter().flatten().flat_map(|importer| self.packages_in(importer.folder));
        !syntax::is_keyword(name)
            && self.predeclared(name).is_none()
            && has_room(package)
            && importers.all(|other| other.files.iter().all(|file| !file.has_dot_import) || has_room(other))
    }
}
