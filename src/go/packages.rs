//! Packages and their files. Looking a name up parses only the files that declare it.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use elsa::sync::FrozenMap;
use rustc_hash::FxHashMap;

use super::builds::{Constraint, can_hold_together};
use super::outline::{Header, Outline};
use super::{Model, library, modules, syntax};
use crate::change::FileId;
use crate::memo::Memo;
use crate::source::{Node, PerFile, SourceFile, Tree};

#[derive(Default)]
pub(super) struct Caches<'p> {
    /// By a folder's first file.
    of_project: PerFile<Vec<Package<'p>>>,
    of_libraries: FrozenMap<String, Vec<Package<'p>>>,
    places: PerFile<Option<Place>>,
    /// By the importing folder and the import path.
    imported_folders: Memo<(String, String), Option<String>>,
}

/// Where a file is: the first file of its folder, and the positions of its package and of itself.
#[derive(Clone, Copy)]
struct Place(FileId, usize, usize);

/// The files of one folder that have the same package clause, of all build tags and with tests.
pub struct Package<'p> {
    /// Relative to the root; a library's is not.
    pub folder: String,
    pub name: &'p str,
    /// Sorted by path.
    pub files: Vec<File<'p>>,
    pub is_library: bool,
    index: OnceLock<Index<'p>>,
    import_path: OnceLock<Option<String>>,
}

pub struct File<'p> {
    pub source: &'p SourceFile,
    pub imports: Vec<&'p str>,
    pub constraint: Constraint<'p>,
    pub is_test: bool,
    pub(super) has_dot_import: bool,
    /// It is tagged `ignore`: a program of its own, or code that is switched off.
    pub is_standalone: bool,
    outline: OnceLock<Outline<'p>>,
}

/// Positions in `files`.
#[derive(Default)]
struct Index<'p> {
    by_name: FxHashMap<&'p str, Vec<usize>>,
    by_receiver: FxHashMap<&'p str, Vec<(&'p str, usize)>>,
    aliases: Vec<&'p str>,
}

impl<'p> File<'p> {
    fn new(source: &'p SourceFile, header: Header<'p>) -> File<'p> {
        let constraint = Constraint::of_file(source.name(), header.preamble, header.imports.contains(&"C"));
        File {
            source,
            has_dot_import: header.has_dot_import,
            imports: header.imports,
            is_test: source.name().ends_with("_test.go"),
            is_standalone: header.preamble.contains("ignore") && constraint.implies(&Constraint::Tag("ignore")),
            constraint,
            outline: OnceLock::new(),
        }
    }

    pub(super) fn outline(&self) -> &Outline<'p> {
        self.outline.get_or_init(|| Outline::read(text_of(self.source)))
    }

    /// Whether every build of this file can use what `other` declares.
    pub fn always_sees(&self, other: &File<'p>) -> bool {
        let is_beside = self.source.folder() == other.source.folder();
        self.source.id == other.source.id
            || (!other.is_test || self.is_test && is_beside)
                && !other.is_standalone
                && !(self.is_standalone && is_beside)
                && self.constraint.implies(&other.constraint)
    }

    /// Whether some build lets this file use what `other`, of the same package, declares.
    pub fn may_see(&self, other: &File<'p>) -> bool {
        (self.is_test || !other.is_test)
            && (self.is_standalone || !other.is_standalone)
            && can_hold_together(&[&self.constraint, &other.constraint])
    }
}

pub(super) fn text_of(file: &SourceFile) -> &str {
    file.text().map_or("", |text| text.as_str())
}

impl<'p> Package<'p> {
    /// Whether it comes from the table of standard declarations, which leaves much out.
    pub fn is_abridged(&self) -> bool {
        library::is_in_table(&self.folder)
    }

    pub fn is(&self, other: &Package<'p>) -> bool {
        std::ptr::eq(self, other)
    }

    fn position_of(&self, path: &str) -> Option<usize> {
        self.files.binary_search_by(|file| (*file.source.path).cmp(path)).ok()
    }

    /// The files that may declare `name` at their top level.
    pub fn files_declaring(&self, name: &str) -> impl Iterator<Item = &File<'p>> {
        self.index().by_name.get(name).into_iter().flatten().map(|&position| &self.files[position])
    }

    /// The methods that may belong to the type of that name: the receiver as written, the name, the file.
    pub(super) fn methods_on(&self, receiver: &'p str) -> impl Iterator<Item = (&'p str, &'p str, &File<'p>)> {
        let index = self.index();
        let receivers = index.aliases.iter().copied().filter(move |alias| *alias != receiver).chain([receiver]);
        receivers.flat_map(move |receiver| {
            let methods = index.by_receiver.get(receiver).into_iter().flatten();
            methods.map(move |&(method, position)| (receiver, method, &self.files[position]))
        })
    }

    fn index(&self) -> &Index<'p> {
        self.index.get_or_init(|| {
            let mut index = Index::default();
            for (position, outline) in self.files.iter().map(File::outline).enumerate() {
                for name in &outline.names {
                    let files = index.by_name.entry(name).or_default();
                    files.extend((files.last() != Some(&position)).then_some(position));
                }
                for &(receiver, method) in &outline.methods {
                    index.by_receiver.entry(receiver).or_default().push((method, position));
                }
                index.aliases.extend(&outline.aliases);
            }
            index.aliases.retain(|alias| index.by_receiver.contains_key(alias));
            index
        })
    }
}

impl<'p> Model<'p> {
    /// A folder can also hold an external test package, and programs that are tagged `ignore`.
    pub fn packages_in(&self, folder: &str) -> &[Package<'p>] {
        if let Some(sources) = self.modules().folders.get(folder) {
            let slot = self.packages.of_project.slot(self.project, sources[0].id);
            return slot.map_or(&[], |slot| slot.get_or_init(|| read_folder(folder, sources, false)));
        }
        if !library::is_library_folder(folder) {
            return &[];
        }
        let read = || read_folder(folder, &Vec::from_iter(library::files(self.project, folder)), true);
        let known = self.packages.of_libraries.get(folder);
        known.unwrap_or_else(|| self.packages.of_libraries.insert(folder.to_owned(), read()))
    }

    /// `None` for a file that the go command passes over.
    pub fn package_and_file(&self, tree: &Tree) -> Option<(&Package<'p>, &File<'p>)> {
        self.file_at(tree.file(), tree.path())
    }

    pub(super) fn file_at(&self, id: FileId, path: &str) -> Option<(&Package<'p>, &File<'p>)> {
        let search = || {
            let mut packages = self.packages_in(parent_of(path)).iter().enumerate();
            packages.find_map(|(index, package)| Some((index, package, package.position_of(path)?)))
        };
        let Some(place) = self.packages.places.slot(self.project, id) else {
            return search().map(|(_, package, file)| (package, &package.files[file]));
        };
        let Place(first, package, file) = (*place.get_or_init(|| {
            let (package, _, file) = search()?;
            Some(Place(self.modules().folders.get(parent_of(path))?[0].id, package, file))
        }))?;
        let package = &self.packages.of_project.slot(self.project, first)?.get()?[package];
        Some((package, &package.files[file]))
    }

    pub fn package_of(&self, node: Node<'p>) -> Option<&Package<'p>> {
        self.package_and_file(node.tree()).map(|(package, _)| package)
    }

    pub fn file_of(&self, node: Node<'p>) -> Option<&File<'p>> {
        self.package_and_file(node.tree()).map(|(_, file)| file)
    }

    pub(super) fn is_in_project(&self, node: Node<'p>) -> bool {
        self.package_of(node).is_some_and(|package| !package.is_library)
    }

    pub fn are_in_one_package(&self, left: Node<'p>, right: Node<'p>) -> bool {
        self.package_of(left).zip(self.package_of(right)).is_some_and(|(left, right)| left.is(right))
    }

    pub(super) fn imported_folder(&self, path: &str, from: &str) -> Option<String> {
        let key = (from.to_owned(), path.to_owned());
        self.packages.imported_folders.get(key, || self.modules().folder_of(path, from))
    }

    /// What `import "path"` means in a file of the folder `from`, if its source is at hand.
    pub fn import(&self, path: &str, from: &str) -> Option<&Package<'p>> {
        let is_importable = |package: &&Package<'p>| {
            !package.name.is_empty() && package.files.iter().any(|file| !file.is_test && !file.is_standalone)
        };
        let packages = self.packages_in(&self.imported_folder(path, from)?);
        packages.iter().filter(is_importable).min_by_key(|package| package.name == "main")
    }

    pub fn imported_by(&self, import_spec: Node<'p>) -> Option<&Package<'p>> {
        self.import(import_path_of(import_spec), folder_of(import_spec.tree()))
    }

    /// `None` where no module gives it one, and for a library from the module cache.
    pub fn import_path(&self, package: &Package<'p>) -> Option<String> {
        let find = || match package.is_library {
            true => library::standard_import_path(&package.folder),
            false => self.modules().import_path(&package.folder),
        };
        package.import_path.get_or_init(find).clone()
    }

    /// The minor version of the language and library that the file may use: 21 for Go 1.21.
    pub fn level(&self, tree: &Tree) -> u32 {
        let of_module = self.modules().level(folder_of(tree));
        let Some((_, file)) = self.package_and_file(tree) else { return of_module };
        let required = file.constraint.tags().into_iter().filter(|tag| file.constraint.implies(&Constraint::Tag(tag)));
        required.filter_map(|tag| modules::minor_version(tag.strip_prefix("go")?)).fold(of_module, u32::max)
    }

    /// Whether code outside the root could use what `name` declares.
    pub fn is_api(&self, name: Node<'p>) -> bool {
        let is_open = |(package, file): (&Package<'p>, &File<'p>)| !file.is_test && self.is_public(package);
        syntax::is_exported(name.text()) && self.package_and_file(name.tree()).is_some_and(is_open)
    }

    /// Whether code outside the root could import the package.
    pub fn is_public(&self, package: &Package<'p>) -> bool {
        let path = self.import_path(package).unwrap_or_else(|| package.folder.clone());
        package.name != "main" && !path.split('/').any(|part| part == "internal")
    }
}

fn read_folder<'p>(folder: &str, sources: &[&'p SourceFile], is_library: bool) -> Vec<Package<'p>> {
    let mut by_name: BTreeMap<&str, Vec<File<'p>>> = BTreeMap::new();
    for source in sources {
        let header = Header::read(text_of(source));
        by_name.entry(header.package).or_default().push(File::new(source, header));
    }
    let package = |(name, files)| Package {
        folder: folder.to_owned(),
        name,
        files,
        is_library,
        index: OnceLock::new(),
        import_path: OnceLock::new(),
    };
    by_name.into_iter().map(package).collect()
}

pub fn folder_of(tree: &Tree) -> &str {
    parent_of(tree.path())
}

fn parent_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub fn import_path_of<'p>(import_spec: Node<'p>) -> &'p str {
    import_spec.field("path").map_or("", |path| path.text().trim_matches(['"', '`']))
}

/// The name that a package at this path has by convention: `yaml` for `gopkg.in/go-yaml.v3`.
pub(super) fn usual_name(path: &str) -> &str {
    let is_version = |part: &&str| part.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
    let mut parts = path.rsplit('/');
    let last = parts.next().filter(|last| !is_version(last)).or_else(|| parts.next()).unwrap_or(path);
    last.trim_start_matches("go-").split(['.', '-']).next().unwrap_or(last)
}
