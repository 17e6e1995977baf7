//! Modules and workspaces: which folder an import path means.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::outline::Header;
use super::packages::{text_of, usual_name};
use super::{Model, library};
use crate::source::walk::relative_path;
use crate::source::{FileKind, Language, Project, SourceFile};

/// The level of a `go.mod` without a `go` line.
const DEFAULT_LEVEL: u32 = 16;
const LEVEL_WITHOUT_MODULE: u32 = 21;

pub(super) struct Modules<'p> {
    project: &'p Project,
    /// The innermost come first.
    modules: Vec<Module<'p>>,
    pub folders: FxHashMap<&'p str, Vec<&'p SourceFile>>,
}

struct Module<'p> {
    location: PathBuf,
    path: &'p str,
    level: u32,
    /// By module path. Replacements come before the requirements that they override.
    sources: Vec<(&'p str, Source<'p>)>,
    vendor: PathBuf,
    /// The locations of the modules in its workspace.
    workspace: Vec<PathBuf>,
}

enum Source<'p> {
    Folder(PathBuf),
    Cached { path: &'p str, version: &'p str },
}

impl<'p> Model<'p> {
    pub(super) fn modules(&self) -> &Modules<'p> {
        self.modules.get_or_init(|| Modules::read(self.project))
    }
}

impl<'p> Modules<'p> {
    fn read(project: &'p Project) -> Modules<'p> {
        let inside = project.build_files().iter().filter_map(|path| path.strip_suffix("go.mod"));
        let mut modules: Vec<Module<'p>> =
            inside.filter_map(|folder| Module::read(project, join(project.root(), folder))).collect();
        if modules.iter().all(|module| module.location != project.root()) {
            modules.extend(project.root().ancestors().find_map(|above| Module::read(project, above.to_owned())));
        }
        modules.sort_by_key(|module| std::cmp::Reverse(module.location.components().count()));
        let mut folders: FxHashMap<&str, Vec<&SourceFile>> = FxHashMap::default();
        for file in project.files().filter(|file| file.kind == FileKind::Source(Language::Go)) {
            // The go command passes over these files.
            if !file.name().starts_with(['_', '.']) {
                folders.entry(file.folder()).or_default().push(file);
            }
        }
        Modules { project, modules, folders }
    }

    fn module_of(&self, folder: &str) -> Option<&Module<'p>> {
        if library::is_in_table(folder) {
            return None;
        }
        let location = self.project.root().join(folder);
        self.modules.iter().find(|module| location.starts_with(&module.location))
    }

    pub fn are_in_one_module(&self, left: &str, right: &str) -> bool {
        self.module_of(left).map(|module| &module.location) == self.module_of(right).map(|module| &module.location)
    }

    /// The minor version of the language in that folder: 21 for Go 1.21.
    pub fn level(&self, folder: &str) -> u32 {
        self.module_of(folder).map_or(LEVEL_WITHOUT_MODULE, |module| module.level)
    }

    pub fn import_path(&self, folder: &str) -> Option<String> {
        if let Some((_, vendored)) = format!("/{folder}").rsplit_once("/vendor/") {
            return Some(vendored.to_owned());
        }
        let Some(module) = self.module_of(folder) else { return library::standard_import_path(folder) };
        Some(match relative_path(&module.location, &self.project.root().join(folder))? {
            below if module.path == "std" => below,
            below if below.is_empty() => module.path.to_owned(),
            below => format!("{}/{below}", module.path),
        })
    }

    /// The folder that `path` means in a file of the folder `from`: relative to the root for a
    /// package of the project, and otherwise a library's.
    pub fn folder_of(&self, path: &str, from: &str) -> Option<String> {
        if path.starts_with('.') {
            return self.existing(&join(&self.project.root().join(from), path));
        }
        let in_module = match self.module_of(from) {
            Some(module) => self.folder_in_build_of(module, path),
            None if library::standard_folder(path).is_some() => None,
            None if library::is_library_folder(from) => {
                self.modules.iter().rev().find_map(|module| self.folder_in_build_of(module, path))
            }
            None => self.folder_by_suffix(path),
        };
        in_module.or_else(|| match self.standard_location() {
            Some(standard) => self.existing(&standard.join(path)),
            None => library::standard_folder(path),
        })
    }

    /// Where the standard library is, if it is the project.
    pub fn standard_location(&self) -> Option<&Path> {
        self.modules.iter().find(|module| module.path == "std").map(|module| module.location.as_path())
    }

    fn folder_in_build_of(&self, module: &Module<'p>, path: &str) -> Option<String> {
        let in_module = |other: &Module<'p>| self.existing(&join(&other.location, below(path, other.path)?));
        let in_workspace = self.modules.iter().filter(|other| module.workspace.contains(&other.location));
        let mut sources =
            module.sources.iter().filter_map(|(name, source)| Some((below(path, name)?, source))).peekable();
        let is_required = sources.peek().is_some();
        std::iter::once(module)
            .chain(in_workspace)
            .find_map(in_module)
            .or_else(|| self.existing(&module.vendor.join(path)).filter(|_| !library::is_standard(path) || is_required))
            .or_else(|| sources.find_map(|(rest, source)| self.existing(&join(&source.location()?, rest))))
            // A module that is required by version is not the one in the root, whatever its path.
            .or_else(|| self.modules.iter().filter(|_| !is_required).find_map(in_module))
    }

    /// Without a module, the root's own import path is unknown.
    fn folder_by_suffix(&self, path: &str) -> Option<String> {
        let suffixes = path.match_indices('/').map(|(slash, _)| &path[slash + 1..]);
        let vendored = format!("vendor/{path}");
        let mut in_root = self.folders.get("").into_iter().flatten();
        let is_root = in_root.any(|file| Header::read(text_of(file)).package == usual_name(path))
            || self.project.root().file_name().is_some_and(|name| Path::new(path).ends_with(name));
        let mut candidates = [vendored.as_str(), path].into_iter().chain(suffixes).chain(is_root.then_some(""));
        candidates.find(|folder| self.folders.contains_key(folder)).map(str::to_owned)
    }

    fn existing(&self, location: &Path) -> Option<String> {
        match relative_path(self.project.root(), location) {
            Some(folder) => self.folders.contains_key(folder.as_str()).then_some(folder),
            None => library::folder_at(location),
        }
    }
}

impl<'p> Module<'p> {
    fn read(project: &'p Project, location: PathBuf) -> Option<Module<'p>> {
        let own = directives(project.build_text(location.join("go.mod"))?);
        let first_word =
            |verb| own.iter().find(|(found, _)| *found == verb).and_then(|(_, words)| words.first().copied());
        let mut module = Module {
            path: first_word("module").unwrap_or_default(),
            level: first_word("go").and_then(minor_version).unwrap_or(DEFAULT_LEVEL),
            sources: Vec::new(),
            vendor: location.join("vendor"),
            workspace: Vec::new(),
            location,
        };
        module.join_workspace(project);
        module.sources.extend(sources(&own, "replace", &module.location));
        let is_replaced = |path: &str| module.sources.iter().any(|(replaced, _)| *replaced == path);
        let required: Vec<_> =
            sources(&own, "require", &module.location).filter(|(path, _)| !is_replaced(path)).collect();
        module.sources.extend(required);
        Some(module)
    }

    fn join_workspace(&mut self, project: &'p Project) {
        let found =
            self.location.ancestors().find_map(|above| Some((above, project.build_text(above.join("go.work"))?)));
        let Some((folder, text)) = found else { return };
        let work = directives(text);
        let used = work.iter().filter(|(verb, _)| *verb == "use").filter_map(|(_, words)| words.first());
        let members: Vec<PathBuf> = used.map(|member| join(folder, member)).collect();
        if members.contains(&self.location) {
            self.workspace = members;
            self.vendor = folder.join("vendor");
            self.sources.extend(sources(&work, "replace", folder));
        }
    }
}

impl Source<'_> {
    fn location(&self) -> Option<PathBuf> {
        match self {
            Source::Folder(location) => Some(location.clone()),
            Source::Cached { path, version } => library::cached_module(path, version),
        }
    }
}

/// Reads `1.21`, `1.21.3` and `1.21rc1`.
pub(super) fn minor_version(version: &str) -> Option<u32> {
    version.strip_prefix("1.")?.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}

type Directive<'p> = (&'p str, Vec<&'p str>);

/// Each line of a `go.mod` or `go.work` as its verb and words, with groups taken apart.
fn directives(text: &str) -> Vec<Directive<'_>> {
    let mut group = None;
    let mut found = Vec::new();
    for line in text.lines().map(|line| line.split("//").next().unwrap_or_default().trim()) {
        let mut words = line.split_whitespace().map(|word| word.trim_matches(['"', '`']));
        if let Some(verb) = line.strip_suffix('(') {
            group = Some(verb.trim());
        } else if line == ")" {
            group = None;
        } else if let Some(verb) = group.or_else(|| words.next()) {
            found.push((verb, words.collect()));
        }
    }
    found
}

fn sources<'p>(all: &[Directive<'p>], verb: &str, base: &Path) -> impl Iterator<Item = (&'p str, Source<'p>)> {
    all.iter().filter(move |(found, _)| *found == verb).filter_map(move |(_, words)| match words[..] {
        [name, .., "=>", folder] => Some((name, Source::Folder(join(base, folder)))),
        [name, .., "=>", path, version] => Some((name, Source::Cached { path, version })),
        [path, version] => Some((path, Source::Cached { path, version })),
        _ => None,
    })
}

/// The rest of `path`, if it is `prefix` or lies below it.
pub(super) fn below<'a>(path: &'a str, prefix: &str) -> Option<&'a str> {
    let rest = path.strip_prefix(prefix)?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix('/') }
}

fn join(base: &Path, relative: &str) -> PathBuf {
    let mut joined = PathBuf::new();
    for part in base.join(relative).components() {
        match part {
            Component::ParentDir => _ = joined.pop(),
            _ => joined.push(part),
        }
    }
    joined
}
