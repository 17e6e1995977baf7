//! The root, the paths under it, and the globs that leave files out.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Error, Result, anyhow, ensure};
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::spelling;
use crate::source::walk::is_build_file;

pub const CONFIG_FILE: &str = "refactor.toml";

/// Absolute, with links resolved.
pub struct Scope {
    pub root: PathBuf,
    pub paths: Vec<PathBuf>,
}

impl Scope {
    pub fn resolve(root: Option<&Path>, given: &[PathBuf]) -> Result<Scope> {
        let root = root.map(existing).transpose()?;
        let mut paths = given.iter().map(|path| existing(path)).collect::<Result<Vec<_>>>()?;
        if paths.is_empty() {
            let here = existing(Path::new("."))?;
            paths.push(root.clone().filter(|root| !here.starts_with(root)).unwrap_or(here));
        }
        let root = root.unwrap_or_else(|| default_root(common_folder(&paths)));
        ensure!(root.is_dir(), "the root {} is not a folder", root.display());
        for (path, written) in paths.iter().zip(given) {
            ensure!(
                path.starts_with(&root) || root.starts_with(path),
                "{} is outside the root {}",
                written.display(),
                root.display()
            );
        }
        Ok(Scope { root, paths })
    }

    pub fn nearest_config(&self) -> Option<PathBuf> {
        let start =
            Some(common_folder(&self.paths)).filter(|folder| folder.starts_with(&self.root)).unwrap_or(&self.root);
        let folders = start.ancestors().take_while(|folder| folder.starts_with(&self.root));
        folders.map(|folder| folder.join(CONFIG_FILE)).find(|file| file.is_file())
    }
}

pub fn existing(path: &Path) -> Result<PathBuf> {
    path.canonicalize().map_err(|error| explain_missing(path, error))
}

pub fn explain_missing(path: &Path, error: io::Error) -> Error {
    if error.kind() != io::ErrorKind::NotFound {
        return anyhow!("{}: {error}", path.display());
    }
    let hint = respelt(path).map(|near| format!("; did you mean `{}`?", near.display()));
    anyhow!("{}: no such file or folder{}", path.display(), hint.unwrap_or_default())
}

/// The existing path that each part of `path` is nearest to.
fn respelt(path: &Path) -> Option<PathBuf> {
    path.components()
        .try_fold(PathBuf::new(), |folder, part| {
            if folder.join(part).exists() {
                return Some(folder.join(part));
            }
            let entries = fs::read_dir(Path::new(".").join(&folder)).ok()?;
            let mut names: Vec<String> =
                entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
            names.sort();
            Some(folder.join(spelling::nearest(part.as_os_str().to_str()?, &names)?))
        })
        .filter(|near| near != path)
}

fn common_folder(paths: &[PathBuf]) -> &Path {
    let holds_all = |folder: &&Path| folder.is_dir() && paths.iter().all(|path| path.starts_with(folder));
    paths[0].ancestors().find(holds_all).unwrap_or(&paths[0])
}

fn default_root(folder: &Path) -> PathBuf {
    let has_build_file = |folder: &&Path| {
        let mut names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
        names.any(|name| name == CONFIG_FILE || name.to_str().is_some_and(is_build_file))
    };
    let work_tree = folder.ancestors().find(|above| above.join(".git").exists());
    work_tree.or_else(|| folder.ancestors().filter(has_build_file).last()).unwrap_or(folder).to_owned()
}

/// A build file above the root that builds the root too, so that callers may lie outside it.
pub fn including_build(root: &Path) -> Option<PathBuf> {
    let files = ["pom.xml", "settings.gradle", "settings.gradle.kts", "go.work"];
    let mut candidates = root.ancestors().skip(1).flat_map(|folder| files.map(|name| (folder, name)));
    let (folder, name) = candidates.find(|&(folder, name)| {
        let text = Some(folder.join(name))
            .filter(|file| file.is_file())
            .and_then(|file| fs::read(file).ok())
            .unwrap_or_default();
        let members = members(name, &String::from_utf8_lossy(&text))
            .into_iter()
            .filter_map(|member| folder.join(member).canonicalize().ok());
        members.filter(|member| member != folder).any(|member| member.starts_with(root) || root.starts_with(member))
    })?;
    Some(folder.join(name))
}

/// Words of a build file that may be the folders of its modules.
fn members(name: &str, text: &str) -> Vec<String> {
    if name == "pom.xml" {
        let Ok(pom) = roxmltree::Document::parse(text) else { return Vec::new() };
        let modules = pom.descendants().filter(|element| ["module", "subproject"].contains(&element.tag_name().name()));
        return modules
            .filter_map(|module| Some(module.text()?.trim().trim_end_matches("pom.xml").to_owned()))
            .collect();
    }
    let code = text
        .lines()
        .filter(|line| !line.contains("rootProject.name"))
        .map(|line| line.split("//").next().unwrap_or_default());
    if name == "go.work" {
        return code
            .filter(|line| !line.contains("=>"))
            .flat_map(str::split_whitespace)
            .map(|word| word.trim_matches('"').to_owned())
            .collect();
    }
    code.flat_map(|line| line.split(['\'', '"']).skip(1).step_by(2))
        .map(|word| word.trim_start_matches(':').replace(':', "/"))
        .collect()
}

/// Globs in `.gitignore` syntax, relative to a folder.
pub struct Globs(Gitignore);

impl Globs {
    /// On failure, gives the index of the wrong glob and the message.
    pub fn new<'a>(folder: &Path, globs: impl IntoIterator<Item = &'a String>) -> Result<Globs, (usize, String)> {
        let mut builder = GitignoreBuilder::new(folder);
        builder.allow_unclosed_class(false);
        for (index, glob) in globs.into_iter().enumerate() {
            let anchored = glob.strip_prefix('.').filter(|rest| rest.starts_with('/'));
            builder.add_line(None, anchored.unwrap_or(glob)).map_err(|error| (index, error.to_string()))?;
        }
        builder.build().map(Globs).map_err(|error| (0, error.to_string()))
    }

    fn matches(&self, file: &Path) -> bool {
        file.starts_with(self.0.path()) && self.0.matched_path_or_any_parents(file, false).is_ignore()
    }
}

#[derive(Default)]
pub struct Filter {
    include: Option<Globs>,
    exclude: Vec<Globs>,
}

impl Filter {
    /// Exclusions add up; inclusions replace earlier ones.
    pub fn add(&mut self, include: Globs, exclude: Globs) {
        if !include.0.is_empty() {
            self.include = Some(include);
        }
        self.exclude.push(exclude);
    }

    pub fn excludes(&self, file: &Path) -> bool {
        self.include.as_ref().is_some_and(|globs| !globs.matches(file))
            || self.exclude.iter().any(|globs| globs.matches(file))
    }
}
