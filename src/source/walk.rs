//! Finds the files under the root, and settles by their paths which may be edited.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use ignore::{DirEntry, WalkBuilder, WalkState};

use super::{Access, FileKind, Language, Project, SourceFile};
use crate::change::FileId;

const BUILD_FILES: &[&str] =
    &["pom.xml", "build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts", "go.mod", "go.work"];

pub fn is_build_file(name: &str) -> bool {
    BUILD_FILES.contains(&name)
}

/// A folder that could not be listed, so that its references are unseen.
pub type WalkWarning = String;

pub fn open(root: &Path, jobs: usize, is_excluded: impl Fn(&Path) -> bool) -> (Project, Vec<WalkWarning>) {
    let (mut found, warnings) = list(root, jobs, false);
    found.sort_by(|left, right| left.path.cmp(&right.path));
    let kept: BTreeSet<String> = list(root, jobs, true).0.into_iter().map(|file| file.path).collect();
    let surroundings = Surroundings::of(&kept);
    let (mut files, mut build_files) = (Vec::new(), Vec::new());
    for Found { path, location, is_link } in found {
        let name = path.rsplit('/').next().unwrap_or_default();
        let is_ignored = !kept.contains(&path);
        if is_build_file(name) || name == "lombok.config" {
            if !is_ignored && !is_data(&path, None) {
                build_files.push(path);
            }
            continue;
        }
        let Some(kind) = kind_of(name) else { continue };
        if is_data(&path, Some(kind)) || is_ignored && !surroundings.compiles(&path, kind) {
            continue;
        }
        let access = match () {
            () if is_link || location.to_str().is_none() => Access::Outside,
            () if is_vendored(&path) => Access::Vendored,
            () if is_generated_folder(&path) => Access::Generated,
            () if is_ignored => Access::Ignored,
            () if is_excluded(&location) => Access::Excluded,
            () => Access::Editable,
        };
        files.push(SourceFile::on_disk(FileId(files.len() as u32), path.into(), location, kind, access));
    }
    (Project::new(root.to_owned(), files, build_files), warnings)
}

struct Found {
    path: String,
    location: PathBuf,
    is_link: bool,
}

fn list(root: &Path, jobs: usize, obey_ignore_files: bool) -> (Vec<Found>, Vec<WalkWarning>) {
    let results = Mutex::new((Vec::new(), Vec::new()));
    let mut walker = WalkBuilder::new(root);
    walker.standard_filters(obey_ignore_files).hidden(false).git_global(false).require_git(false).threads(jobs);
    // Ignore files above the root count only inside one work tree.
    walker.parents(
        obey_ignore_files && !root.join(".git").exists() && root.ancestors().any(|above| above.join(".git").exists()),
    );
    walker.filter_entry(|entry| entry.depth() == 0 || !is_tool_folder(entry));
    walker.build_parallel().run(|| {
        Box::new(|entry| {
            let found = entry.map(|entry| found_in(root, entry));
            let (files, warnings) = &mut *results.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            match found {
                Ok(file) => files.extend(file),
                Err(error) => warnings.push(error.to_string()),
            }
            WalkState::Continue
        })
    });
    let (files, mut warnings) = results.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    warnings.sort();
    (files, warnings)
}

fn found_in(root: &Path, entry: DirEntry) -> Option<Found> {
    let file_type = entry.file_type()?;
    let is_link = file_type.is_symlink();
    // A link to a file inside the root would declare everything in it twice.
    let leads_to_outside_file =
        || entry.path().canonicalize().is_ok_and(|target| target.is_file() && !target.starts_with(root));
    if !(file_type.is_file() || is_link && leads_to_outside_file()) {
        return None;
    }
    Some(Found { path: relative_path(root, entry.path())?, location: entry.into_path(), is_link })
}

/// The form of paths in a project and its reports.
pub fn relative_path(root: &Path, location: &Path) -> Option<String> {
    let relative = location.strip_prefix(root).ok()?.to_string_lossy();
    Some(if cfg!(windows) { relative.replace('\\', "/") } else { relative.into_owned() })
}

fn is_tool_folder(entry: &DirEntry) -> bool {
    let name = entry.file_name().as_encoded_bytes();
    entry.file_type().is_some_and(|kind| kind.is_dir()) && (name.starts_with(b".") || name == b"node_modules")
}

fn kind_of(name: &str) -> Option<FileKind> {
    Some(match name.rsplit_once('.')?.1 {
        "java" => FileKind::Source(Language::Java),
        "go" => FileKind::Source(Language::Go),
        "kt" | "kts" | "groovy" | "scala" | "clj" | "aj" | "jsp" | "jspx" | "jspf" | "tag" | "xml" | "xhtml"
        | "fxml" | "ftl" | "ftlh" | "vm" | "drl" | "g4" | "jj" | "jjt" | "flex" => FileKind::BesideJava,
        "s" | "S" | "c" | "h" | "cc" | "cpp" | "y" | "tmpl" | "tpl" | "gotmpl" | "gohtml" | "templ" => {
            FileKind::BesideGo
        }
        "html" => FileKind::Template,
        _ => return None,
    })
}

fn folders(path: &str) -> Vec<&str> {
    let mut parts: Vec<&str> = path.split('/').collect();
    parts.pop();
    parts
}

/// Source and build files that no build compiles: samples for tests, and archetypes.
fn is_data(path: &str, kind: Option<FileKind>) -> bool {
    let folders = folders(path);
    let is_resource = folders.windows(3).any(|parts| parts[0] == "src" && parts[2] == "resources");
    match kind {
        Some(FileKind::Source(Language::Java)) => {
            is_resource || folders.contains(&"testdata") && !folders.contains(&"java")
        }
        Some(FileKind::Source(Language::Go)) | None => is_resource || folders.contains(&"testdata"),
        Some(_) => false,
    }
}

/// Below a Java source folder, `vendor` is just a package's name.
fn is_vendored(path: &str) -> bool {
    folders(path).into_iter().take_while(|folder| *folder != "java").any(|folder| folder == "vendor")
}

fn is_generated_folder(path: &str) -> bool {
    let folders = folders(path);
    folders.iter().any(|folder| matches!(*folder, "generated-sources" | "generated-test-sources"))
        || folders.windows(2).any(|pair| pair == ["build", "generated"])
}

/// Where the files that are not ignored lie, which tells whether the build compiles an ignored one.
struct Surroundings<'a> {
    java_folders: BTreeSet<&'a str>,
    go_folders: BTreeSet<&'a str>,
}

impl<'a> Surroundings<'a> {
    fn of(kept: &'a BTreeSet<String>) -> Surroundings<'a> {
        let folders_of = |endings: &[&str]| {
            let paths = kept.iter().filter(|path| endings.iter().any(|ending| path.ends_with(ending)));
            paths.map(|path| path.rsplit_once('/').map_or("", |(folder, _)| folder)).collect()
        };
        Surroundings { java_folders: folders_of(&[".java"]), go_folders: folders_of(&[".go", "go.mod"]) }
    }

    fn compiles(&self, path: &str, kind: FileKind) -> bool {
        let lies_below = |known: &BTreeSet<&str>| {
            known.contains("") || path.match_indices('/').any(|(slash, _)| known.contains(&path[..slash]))
        };
        let folders = folders(path);
        let source_folder = folders
            .windows(3)
            .position(|parts| parts[0] == "src" && matches!(parts[2], "java" | "kotlin" | "groovy" | "scala"));
        let is_build_output =
            |folders: &[&str]| folders.iter().any(|folder| matches!(*folder, "target" | "build" | "out" | "bin"));
        let in_source_folder = source_folder.is_some_and(|depth| !is_build_output(&folders[..depth]));
        match kind {
            FileKind::Source(Language::Go) => lies_below(&self.go_folders),
            FileKind::Source(Language::Java) => {
                is_generated_folder(path)
                    || in_source_folder
                    || lies_below(&self.java_folders) && !is_build_output(&folders)
            }
            _ => in_source_folder,
        }
    }
}
