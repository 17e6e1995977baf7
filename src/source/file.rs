//! One file of the project, read and parsed when first needed.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::query::Queryable;
use super::{Language, Text, Tree, generated, lexer, parse};
use crate::change::FileId;

/// A file too large to parse is still searched for names, up to this size.
const MAX_READ_BYTES: u64 = 256 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Source(Language),
    /// Not Java, but it can name Java declarations: Kotlin, Groovy, Scala, JSP, XML, templates.
    BesideJava,
    /// Not Go, but it can name Go declarations: assembly, C, templates.
    BesideGo,
    /// HTML, which may be a template of either language.
    Template,
}

/// Whether a file may be edited, or why not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Editable,
    Excluded,
    Ignored,
    Vendored,
    Generated,
    /// A symbolic link, a path that is not Unicode, or source from outside the root.
    Outside,
}

impl Access {
    /// Completes "the file is …".
    pub fn describe(self) -> &'static str {
        match self {
            Access::Editable => "editable",
            Access::Excluded => "excluded",
            Access::Ignored => "matched by an ignore file",
            Access::Vendored => "vendored",
            Access::Generated => "generated",
            Access::Outside => "a link, outside the root, or not named in Unicode",
        }
    }
}

/// Why a file has no text or no tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unreadable {
    pub line: usize,
    pub message: String,
}

impl Unreadable {
    pub(super) fn whole(message: impl Into<String>) -> Unreadable {
        Unreadable { line: 1, message: message.into() }
    }
}

pub struct SourceFile {
    pub id: FileId,
    /// Relative to the root, with `/`.
    pub path: Arc<str>,
    pub kind: FileKind,
    location: PathBuf,
    access_by_path: Access,
    is_generated: OnceLock<bool>,
    text: OnceLock<Result<Arc<Text>, Unreadable>>,
    tree: OnceLock<Result<Arc<Tree>, Unreadable>>,
    /// For an edited file, the tree as it was read.
    pub(super) earlier_tree: Option<Arc<Tree>>,
    outside_long_comments: OnceLock<Box<[Range<u32>]>>,
    pub(super) index_entries: OnceLock<Vec<u64>>,
}

impl SourceFile {
    pub(super) fn on_disk(id: FileId, path: Arc<str>, location: PathBuf, kind: FileKind, access: Access) -> SourceFile {
        SourceFile {
            id,
            path,
            kind,
            location,
            access_by_path: access,
            is_generated: OnceLock::new(),
            text: OnceLock::new(),
            tree: OnceLock::new(),
            earlier_tree: None,
            outside_long_comments: OnceLock::new(),
            index_entries: OnceLock::new(),
        }
    }

    /// A file that exists only in memory, such as a table of library declarations.
    pub fn detached(language: Language, path: &str, text: impl Into<Vec<u8>>) -> SourceFile {
        SourceFile::on_disk(FileId::LIBRARY, path.into(), path.into(), FileKind::Source(language), Access::Outside)
            .with_bytes(text.into())
    }

    /// A library's source file, read when first needed.
    pub fn external(language: Language, location: PathBuf) -> SourceFile {
        let path = location.to_string_lossy().replace('\\', "/");
        SourceFile::on_disk(FileId::LIBRARY, path.into(), location, FileKind::Source(language), Access::Outside)
    }

    /// The same file with other content.
    pub fn with_bytes(&self, bytes: Vec<u8>) -> SourceFile {
        let file =
            SourceFile::on_disk(self.id, self.path.clone(), self.location.clone(), self.kind, self.access_by_path);
        let earlier_tree = self.earlier_tree.clone().or_else(|| self.tree.get()?.clone().ok());
        SourceFile { text: OnceLock::from(Ok(self.decode(bytes))), earlier_tree, ..file }
    }

    pub fn location(&self) -> &Path {
        &self.location
    }

    pub fn language(&self) -> Option<Language> {
        match self.kind {
            FileKind::Source(language) => Some(language),
            _ => None,
        }
    }

    /// The path without its last part; `""` at the root.
    pub fn folder(&self) -> &str {
        self.path.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    pub fn name(&self) -> &str {
        self.path.rsplit_once('/').map_or(&self.path, |(_, name)| name)
    }

    /// Unlike `access` it reads nothing, so it cannot tell that the file is generated.
    pub fn is_editable_by_path(&self) -> bool {
        self.access_by_path == Access::Editable
    }

    pub fn access(&self) -> Access {
        let is_generated = || self.text().is_ok_and(|text| generated::is_generated(text.as_str(), self.language()));
        match self.access_by_path {
            Access::Editable if *self.is_generated.get_or_init(is_generated) => Access::Generated,
            access => access,
        }
    }

    pub fn text(&self) -> Result<&Arc<Text>, &Unreadable> {
        self.text.get_or_init(|| self.read()).as_ref()
    }

    /// As saved; empty if the file cannot be read.
    pub fn bytes(&self) -> &[u8] {
        self.text().map_or(&[], |text| text.bytes())
    }

    /// Like `word_offsets` on its text, but it passes over long block comments, which are half of some source.
    pub fn code_offsets(&self, word: &str) -> Vec<usize> {
        let text = self.text().map_or("", |text| text.as_str());
        if self.language().is_none() {
            return lexer::word_offsets(text, word).collect();
        }
        lexer::word_offsets_in(
            text,
            self.outside_long_comments.get_or_init(|| lexer::outside_long_comments(text)),
            word,
        )
    }

    /// Whether a glance shows that a parse would fail, so that it is worth one to name the fault.
    pub fn looks_broken(&self) -> bool {
        self.text().is_ok_and(|text| parse::looks_broken(text))
    }

    pub fn tree(&self) -> Result<&Tree, &Unreadable> {
        let tree = self.tree.get_or_init(|| parse::parse(self, &[]).map(|(tree, _)| Arc::new(tree))).as_ref()?;
        tree.late_fault.get().map_or(Ok(tree), Err)
    }

    /// Parses the file for queries, which see only the bodies that the sorted `ranges` reach into.
    pub fn queryable(&self, ranges: &[Range<usize>]) -> Option<Queryable<'_>> {
        let (tree, parsed) = match parse::parse(self, ranges) {
            Ok((tree, parsed)) => (Ok(Arc::new(tree)), Some(parsed)),
            Err(problem) => (Err(problem), None),
        };
        self.tree.get_or_init(|| tree);
        Some(Queryable { tree: self.tree().ok()?, parsed: parsed? })
    }

    /// What went wrong with the file so far. It reads and parses nothing.
    pub fn known_problem(&self) -> Option<&Unreadable> {
        let unread = self.text.get().and_then(|text| text.as_ref().err());
        unread.or_else(|| self.tree.get().and_then(|_| self.tree().err()))
    }

    fn read(&self) -> Result<Arc<Text>, Unreadable> {
        let cannot_read = |error: std::io::Error| Unreadable::whole(format!("cannot be read: {error}"));
        let metadata = fs::metadata(&self.location).map_err(cannot_read)?;
        if !metadata.is_file() {
            return Err(Unreadable::whole("is not a regular file"));
        }
        if metadata.len() > MAX_READ_BYTES {
            return Err(Unreadable::whole(format!("is larger than the limit of {} MiB", MAX_READ_BYTES >> 20)));
        }
        fs::read(&self.location).map(|bytes| self.decode(bytes)).map_err(cannot_read)
    }

    fn decode(&self, bytes: Vec<u8>) -> Arc<Text> {
        Arc::new(Text::decode(bytes, self.language() == Some(Language::Java)))
    }
}
