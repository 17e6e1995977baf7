//! Packages from outside the root: Go's own source, the module cache, and a table of standard
//! declarations for machines without Go.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use crate::source::{Language, Project, SourceFile};

/// Go source, in sections that each start with a line `-- import/path`.
const TABLE: &str = include_str!("data/standard.txt");
const TABLE_FOLDER: &str = "<standard>/";

/// Declares `error`, `any` and `comparable`.
pub(super) const BUILTIN_FOLDER: &str = "<standard>/builtin";

static STANDARD_SOURCE: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let has_source = |root: &PathBuf| root.join("src/builtin").is_dir();
    let beside_command = || {
        let commands = env::split_paths(&env::var_os("PATH")?).collect::<Vec<_>>();
        let command = commands.iter().find_map(|folder| {
            folder.join("go").with_extension(env::consts::EXE_EXTENSION).canonicalize().ok().filter(|go| go.is_file())
        })?;
        command.ancestors().nth(2).map(Path::to_owned)
    };
    let root = env::var_os("GOROOT").filter(|root| !root.is_empty()).map(PathBuf::from).or_else(beside_command);
    root.filter(has_source)?.join("src").canonicalize().ok()
});

static MODULE_CACHE: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
    let workspace = || variable("GOPATH").and_then(|list| env::split_paths(&list).next());
    let default = || Some(workspace().or_else(|| Some(env::home_dir()?.join("go")))?.join("pkg/mod"));
    variable("GOMODCACHE").map(PathBuf::from).or_else(default)?.canonicalize().ok()
});

/// By Go's own rule: the first part of any other path has a dot.
pub(super) fn is_standard(path: &str) -> bool {
    path.split('/').next().is_some_and(|first| !first.contains('.'))
}

pub(super) fn is_in_table(folder: &str) -> bool {
    folder.starts_with(TABLE_FOLDER)
}

pub(super) fn is_library_folder(folder: &str) -> bool {
    is_in_table(folder) || Path::new(folder).is_absolute()
}

fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    TABLE.split("\n-- ").skip(1).filter_map(|section| section.split_once('\n'))
}

pub(super) fn table_folders() -> impl Iterator<Item = String> {
    sections().map(|(path, _)| format!("{TABLE_FOLDER}{path}"))
}

pub(super) fn standard_folder(path: &str) -> Option<String> {
    match STANDARD_SOURCE.as_ref().filter(|_| is_standard(path)) {
        Some(source) => folder_at(&source.join(path)),
        None => sections().any(|(listed, _)| listed == path).then(|| format!("{TABLE_FOLDER}{path}")),
    }
}

pub(super) fn standard_import_path(folder: &str) -> Option<String> {
    let in_source = || crate::source::walk::relative_path(STANDARD_SOURCE.as_ref()?, Path::new(folder));
    folder.strip_prefix(TABLE_FOLDER).map(str::to_owned).or_else(in_source)
}

pub(super) fn cached_module(path: &str, version: &str) -> Option<PathBuf> {
    let mut escaped = String::new();
    for letter in format!("{path}@{version}").chars() {
        escaped.extend(letter.is_ascii_uppercase().then_some('!'));
        escaped.push(letter.to_ascii_lowercase());
    }
    Some(MODULE_CACHE.as_ref()?.join(escaped))
}

/// The name under which `files` knows the folder at that location, if there is one.
pub(super) fn folder_at(location: &Path) -> Option<String> {
    location.is_dir().then(|| location.to_string_lossy().replace('\\', "/"))
}

/// The files of a library's folder, without its tests.
pub(super) fn files<'p>(project: &'p Project, folder: &str) -> &'p [SourceFile] {
    project.library(folder, || {
        if let Some(path) = folder.strip_prefix(TABLE_FOLDER) {
            let name = super::packages::usual_name(path);
            let file = |(_, text)| {
                SourceFile::detached(Language::Go, &format!("{folder}/table.go"), format!("package {name}\n{text}\n"))
            };
            return sections().filter(|(listed, _)| *listed == path).map(file).collect();
        }
        let is_source =
            |name: &str| name.ends_with(".go") && !name.ends_with("_test.go") && !name.starts_with(['_', '.']);
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut locations: Vec<PathBuf> = entries
            .filter(|entry| entry.file_name().to_str().is_some_and(is_source))
            .map(|entry| entry.path())
            .collect();
        locations.sort();
        locations.into_iter().map(|location| SourceFile::external(Language::Go, location)).collect()
    })
}
