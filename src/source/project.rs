//! A snapshot of the project. Edits make a new snapshot, which shares every untouched file.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use elsa::sync::FrozenMap;

use super::index::{NameIndex, Setting};
use super::{Access, Node, SourceFile};
use crate::change::FileId;

#[derive(Clone)]
pub struct Project {
    as_read: Arc<AsRead>,
    edited: Arc<Edited>,
}

struct AsRead {
    root: PathBuf,
    files: Vec<SourceFile>,
    build_files: Vec<String>,
    index: OnceLock<NameIndex>,
    libraries: FrozenMap<String, Vec<SourceFile>>,
    build_texts: FrozenMap<PathBuf, Box<Option<String>>>,
}

#[derive(Default)]
struct Edited {
    files: BTreeMap<FileId, Arc<SourceFile>>,
    index: OnceLock<NameIndex>,
}

impl Project {
    pub(super) fn new(root: PathBuf, files: Vec<SourceFile>, build_files: Vec<String>) -> Project {
        let as_read = AsRead {
            root,
            files,
            build_files,
            index: OnceLock::new(),
            libraries: FrozenMap::new(),
            build_texts: FrozenMap::new(),
        };
        Project { as_read: Arc::new(as_read), edited: Arc::default() }
    }

    pub fn with_files(&self, files: impl IntoIterator<Item = Arc<SourceFile>>) -> Project {
        let mut edited = self.edited.files.clone();
        edited.extend(files.into_iter().map(|file| (file.id, file)));
        Project { as_read: self.as_read.clone(), edited: Arc::new(Edited { files: edited, index: OnceLock::new() }) }
    }

    /// The snapshot before any edit.
    pub fn as_read(&self) -> Project {
        Project { as_read: self.as_read.clone(), edited: Arc::default() }
    }

    /// The files whose bytes differ, each as it is here and as it is in `other`.
    pub fn differences<'p>(&'p self, other: &'p Project) -> Vec<(&'p SourceFile, &'p SourceFile)> {
        let ids: BTreeSet<FileId> = self.edited.files.keys().chain(other.edited.files.keys()).copied().collect();
        let pairs = ids.into_iter().filter_map(|id| self.file(id).zip(other.file(id)));
        pairs.filter(|(here, there)| !std::ptr::eq(*here, *there) && here.bytes() != there.bytes()).collect()
    }

    /// Absolute, with links resolved.
    pub fn root(&self) -> &Path {
        &self.as_read.root
    }

    /// `None` for `FileId::LIBRARY`.
    pub fn file(&self, id: FileId) -> Option<&SourceFile> {
        self.edited.files.get(&id).map(Arc::as_ref).or_else(|| self.file_as_read(id))
    }

    /// Whether the file that holds the node may be edited, or why not.
    pub fn access_to(&self, node: Node<'_>) -> Access {
        self.file(node.file()).map_or(Access::Outside, SourceFile::access)
    }

    pub fn may_edit(&self, node: Node<'_>) -> bool {
        self.access_to(node) == Access::Editable
    }

    pub fn file_as_read(&self, id: FileId) -> Option<&SourceFile> {
        self.as_read.files.get(id.0 as usize)
    }

    /// Sorted by path. Listing them reads none.
    pub fn files(&self) -> impl Iterator<Item = &SourceFile> {
        self.as_read.files.iter().filter_map(|file| self.file(file.id))
    }

    /// The files that edits have replaced in this snapshot.
    pub fn edited_files(&self) -> impl Iterator<Item = &SourceFile> {
        self.edited.files.values().map(Arc::as_ref)
    }

    /// The files, of any kind and sorted by path, that have `word` in their code or strings, after
    /// a `#` in a comment (Javadoc links), or in a `//go:` or `//export` comment.
    ///
    /// The first call reads the whole project.
    pub fn files_mentioning(&self, word: &str) -> Vec<&SourceFile> {
        self.files_with(word, Setting::Anywhere)
    }

    /// Those of `files_mentioning` that have it in a literal or a directive, or are in another language.
    pub fn files_quoting(&self, word: &str) -> Vec<&SourceFile> {
        self.files_with(word, Setting::Text)
    }

    fn files_with(&self, word: &str, setting: Setting) -> Vec<&SourceFile> {
        let as_read = self.as_read.index.get_or_init(|| NameIndex::of_files_as_read(&self.as_read.files));
        let edited = self.edited.index.get_or_init(|| NameIndex::of_edited_files(self.edited_files()));
        let unedited = as_read.files_with(word, setting).filter(|id| !self.edited.files.contains_key(id));
        let mut ids: Vec<FileId> = unedited.chain(edited.files_with(word, setting)).collect();
        ids.sort();
        ids.into_iter().filter_map(|id| self.file(id)).collect()
    }

    /// The paths of every `pom.xml`, Gradle script, `go.mod`, `go.work` and `lombok.config`.
    pub fn build_files(&self) -> &[String] {
        &self.as_read.build_files
    }

    /// The text of a build or configuration file, by a path that is absolute or relative to the root.
    pub fn build_text(&self, path: impl AsRef<Path>) -> Option<&str> {
        let location = self.root().join(path);
        let known = self.as_read.build_texts.get(&location).unwrap_or_else(|| {
            let bytes = location.is_file().then(|| fs::read(&location).ok()).flatten();
            let text =
                bytes.map(|bytes| String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').replace("\r\n", "\n"));
            self.as_read.build_texts.insert(location.clone(), Box::new(text))
        });
        known.as_deref()
    }

    /// Source from outside the root, kept for the whole run under `key`.
    pub fn library(&self, key: &str, load: impl FnOnce() -> Vec<SourceFile>) -> &[SourceFile] {
        self.as_read.libraries.get(key).unwrap_or_else(|| self.as_read.libraries.insert(key.to_owned(), load()))
    }
}

/// One answer for each file of a project. It is found without a hash or a lock.
pub struct PerFile<T>(OnceLock<Box<[OnceLock<T>]>>);

impl<T> Default for PerFile<T> {
    fn default() -> Self {
        PerFile(OnceLock::new())
    }
}

impl<T> PerFile<T> {
    /// `None` for `FileId::LIBRARY`.
    pub fn slot(&self, project: &Project, file: FileId) -> Option<&OnceLock<T>> {
        self.0.get_or_init(|| project.as_read.files.iter().map(|_| OnceLock::new()).collect()).get(file.0 as usize)
    }
}
