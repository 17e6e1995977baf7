//! Finds top-level classes by package and name, and parses only the files that may declare them.

use std::sync::{Arc, LazyLock, OnceLock};

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Class, Model, Type, library};
use crate::change::FileId;
use crate::memo::Memo;
use crate::source::{Language, SourceFile, Tree, walk};

type FilesByName<'p> = FxHashMap<&'p str, Vec<&'p SourceFile>>;

#[derive(Default)]
pub struct Caches<'p> {
    listing: OnceLock<Listing<'p>>,
    /// By folder: the files in which a name follows a keyword such as `class`.
    declared_names: Memo<&'p str, Arc<FilesByName<'p>>>,
    declared_packages: Memo<FileId, Arc<str>>,
}

#[derive(Default)]
struct Listing<'p> {
    by_stem: FilesByName<'p>,
    by_folder: FilesByName<'p>,
    /// By every run of last parts of their path, joined by dots.
    folders_by_package: FxHashMap<String, Vec<&'p str>>,
    module_folders: FxHashSet<&'p str>,
}

impl<'p> Model<'p> {
    fn listing(&self) -> &Listing<'p> {
        self.packages.listing.get_or_init(|| {
            let mut listing = Listing::default();
            for file in self.project.files().filter(|file| file.language() == Some(Language::Java)) {
                listing.by_stem.entry(file.name().trim_end_matches(".java")).or_default().push(file);
                let folder = file.folder();
                let neighbours = listing.by_folder.entry(folder).or_default();
                if neighbours.is_empty() {
                    for start in [0].into_iter().chain(folder.match_indices('/').map(|(slash, _)| slash + 1)) {
                        listing.folders_by_package.entry(folder[start..].replace('/', ".")).or_default().push(folder);
                    }
                }
                neighbours.push(file);
            }
            let build_files = self.project.build_files().iter().map(|path| path.rsplit_once('/').unwrap_or(("", path)));
            listing.module_folders =
                build_files.filter(|(_, name)| walk::is_build_file(name)).map(|(folder, _)| folder).collect();
            listing
        })
    }

    /// The folder of the nearest build file at or above `path`.
    pub fn module_of<'a>(&self, path: &'a str) -> &'a str {
        let mut folders = path.rmatch_indices('/').map(|(slash, _)| &path[..slash]);
        folders.find(|folder| self.listing().module_folders.contains(folder)).unwrap_or_default()
    }

    /// The package that a Java file declares, read without a parse.
    pub fn package_of_file(&self, file: &'p SourceFile) -> Arc<str> {
        static PACKAGE: LazyLock<Regex> = LazyLock::new(|| {
            let skipped = r#"(?:\s|//[^\n]*\n|/\*(?:[^*]|\*+[^*/])*\*+/|@[^;/]*?)*"#;
            Regex::new(&format!(r"^{skipped}package\s+([^;]+);")).expect("a fixed pattern")
        });
        self.packages.declared_packages.get(file.id, || {
            let text = file.text().map_or("", |text| text.as_str());
            let head = PACKAGE.find(text).map_or("", |head| head.as_str());
            let name = head.rsplit_once("package ").map_or("", |(_, name)| name.trim_end_matches(';'));
            match name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._".contains(&byte)) {
                true if name.is_empty() == head.is_empty() => name.into(),
                _ => file.tree().map(super::syntax::package_of).unwrap_or_default().into(),
            }
        })
    }

    pub(super) fn is_project_package(&self, package: &str) -> bool {
        let folders = self.listing().folders_by_package.get(package).into_iter().flatten();
        let mut first_files = folders.filter_map(|folder| self.listing().by_folder.get(folder)?.first());
        first_files.any(|file| *self.package_of_file(file) == *package)
    }

    /// The files named after a top-level class that declare its package.
    pub fn files_declaring(&self, package: &str, name: &str) -> Vec<&'p SourceFile> {
        let named = self.listing().by_stem.get(name).into_iter().flatten().copied();
        named.filter(|file| *self.package_of_file(file) == *package).collect()
    }

    /// A top-level class of the project or the library. It is `Unknown` if its file cannot be
    /// parsed, or if several other modules declare it.
    pub(super) fn top_level_type(&self, package: &str, name: &str, from: &'p Tree) -> Option<Type<'p>> {
        let files = self.files_declaring(package, name);
        match self.nearest(&files, from).map(SourceFile::tree) {
            Some(Ok(tree)) => top_level_in(tree, name).map(Type::raw),
            _ if !files.is_empty() => Some(Type::Unknown),
            _ => library::class(self.project, package, name).map(Type::raw),
        }
    }

    /// A top-level class in a file of another name, which only its own package can use.
    pub(super) fn secondary_type(&self, package: &str, name: &str, from: &'p Tree) -> Option<Type<'p>> {
        let own_folder = self.project.file(from.file())?.folder();
        let others = self.listing().folders_by_package.get(if package.is_empty() { "java" } else { package });
        let others = others.into_iter().flatten().copied().filter(|folder| *folder != own_folder);
        [own_folder].into_iter().chain(others).find_map(|folder| {
            let declared = self.declared_names(folder);
            let mut files = declared.get(name)?.iter().filter(|file| *self.package_of_file(file) == *package);
            files.find_map(|file| {
                file.tree().map_or(Some(Type::Unknown), |tree| top_level_in(tree, name).map(Type::raw))
            })
        })
    }

    fn declared_names(&self, folder: &'p str) -> Arc<FilesByName<'p>> {
        static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?:class|interface|enum|record)[ \t\n]+[^\x00-#%-@\[-^`{-\x7f][^\x00-#%-/:-@\[-^`{-\x7f]*")
                .expect("a fixed pattern")
        });
        self.packages.declared_names.get(folder, || {
            let mut declared = FilesByName::default();
            for file in self.listing().by_folder.get(folder).into_iter().flatten() {
                let text = file.text().map_or("", |text| text.as_str());
                let is_in_comment = |start: usize| {
                    let line = text[..start].rsplit('\n').next().unwrap_or_default().trim_start();
                    line.starts_with("* ") || line.starts_with("//")
                };
                for found in DECLARATION.find_iter(text).filter(|found| !is_in_comment(found.start())) {
                    declared
                        .entry(found.as_str().split_whitespace().last().unwrap_or_default())
                        .or_default()
                        .push(file);
                }
            }
            Arc::new(declared)
        })
    }

    fn nearest(&self, files: &[&'p SourceFile], from: &Tree) -> Option<&'p SourceFile> {
        if let [only] = files {
            return Some(only);
        }
        let closeness = |file: &SourceFile| {
            let shared = file.path.split('/').zip(from.path().split('/')).take_while(|(left, right)| left == right);
            (self.module_of(&file.path) == self.module_of(from.path())).then(|| shared.count())
        };
        let best = files.iter().filter_map(|file| closeness(file)).max()?;
        let mut closest = files.iter().filter(|file| closeness(file) == Some(best));
        closest.next().copied().filter(|_| closest.next().is_none())
    }
}

pub(super) fn top_level_in<'p>(tree: &'p Tree, name: &str) -> Option<Class<'p>> {
    tree.root().children().filter_map(Class::declared_by).find(|class| class.name() == name)
}
