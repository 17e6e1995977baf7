//! The graph of imports among the project's folders.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Model;
use super::packages::Package;
use crate::memo::Memo;

#[derive(Default)]
pub(super) struct Caches<'p> {
    graph: OnceLock<Graph<'p>>,
    dependents: Memo<String, Arc<FxHashSet<&'p str>>>,
}

#[derive(Default)]
pub(super) struct Graph<'p> {
    /// By the imported folder, a library's too.
    pub importers: FxHashMap<String, Vec<Importer<'p>>>,
    /// The folders that import a package whose source is not at hand.
    pub with_unreadable_imports: FxHashSet<&'p str>,
}

pub(super) struct Importer<'p> {
    pub folder: &'p str,
    /// Only its tests or standalone programs do, so its own importers do not depend on the import.
    is_leaf: bool,
}

impl<'p> Model<'p> {
    /// The first call reads the whole project.
    pub(super) fn import_graph(&self) -> &Graph<'p> {
        self.dependents.graph.get_or_init(|| {
            let mut graph = Graph::default();
            for &folder in self.modules().folders.keys() {
                let mut imports: FxHashMap<&str, bool> = FxHashMap::default();
                for file in self.packages_in(folder).iter().flat_map(|package| &package.files) {
                    for path in &file.imports {
                        *imports.entry(path).or_insert(true) &= file.is_test || file.is_standalone;
                    }
                }
                for (path, is_leaf) in imports {
                    match self.imported_folder(path, folder) {
                        Some(imported) => {
                            graph.importers.entry(imported).or_default().push(Importer { folder, is_leaf })
                        }
                        None if path == "unsafe" || path == "C" => {}
                        None => _ = graph.with_unreadable_imports.insert(folder),
                    }
                }
            }
            graph
        })
    }

    /// The folders whose code can get hold of the package's types: its own, and those that import
    /// it, directly or not.
    pub fn dependents(&self, package: &Package<'p>) -> Arc<FxHashSet<&'p str>> {
        self.dependents.dependents.get(package.folder.clone(), || {
            let mut found: FxHashSet<&'p str> = package.files.iter().map(|file| file.source.folder()).collect();
            let mut followed = FxHashSet::default();
            let mut pending = vec![package.folder.as_str()];
            while let Some(folder) = pending.pop() {
                for importer in self.import_graph().importers.get(folder).into_iter().flatten() {
                    found.insert(importer.folder);
                    pending.extend((!importer.is_leaf && followed.insert(importer.folder)).then_some(importer.folder));
                }
            }
            Arc::new(found)
        })
    }

    /// Appends the project's folders that these import, directly or not.
    pub(super) fn add_imported_folders(&self, folders: &mut Vec<&'p str>) {
        let mut seen: FxHashSet<&'p str> = folders.iter().copied().collect();
        let mut followed = 0;
        while let Some(&folder) = folders.get(followed) {
            followed += 1;
            let paths =
                self.packages_in(folder).iter().flat_map(|package| &package.files).flat_map(|file| &file.imports);
            let imported = paths
                .filter_map(|path| self.modules().folders.get_key_value(self.imported_folder(path, folder)?.as_str()));
            folders.extend(imported.map(|(folder, _)| *folder).filter(|folder| seen.insert(folder)));
        }
    }

    /// Whether `package` imports the folder, directly or not, leaving its tests aside.
    pub(super) fn depends_on(&self, package: &Package<'p>, folder: &str) -> bool {
        let mut followed = FxHashSet::default();
        let mut pending = vec![folder];
        while let Some(imported) = pending.pop() {
            let importers = self.import_graph().importers.get(imported).into_iter().flatten();
            pending.extend(importers.filter(|it| !it.is_leaf && followed.insert(it.folder)).map(|it| it.folder));
        }
        followed.contains(package.folder.as_str())
    }
}
