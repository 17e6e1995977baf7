//! What a transform answers: a change, or the reason why there is none.

use std::ops::Range;

/// A file of the project. Ids follow the order of paths and hold for a whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

impl FileId {
    /// Source from outside the root, which is read for its declarations and never edited.
    pub const LIBRARY: FileId = FileId(u32::MAX);
}

/// A range of a file's working text, which is always UTF-8 with `\n` line ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: FileId,
    pub range: Range<usize>,
}

impl Span {
    pub fn at(file: FileId, offset: usize) -> Span {
        Span { file, range: offset..offset }
    }
}

/// Replaces a span. Within one change, insertions at one offset land in the order they were made.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
    /// Other changes may make this very edit too, and it then lands once.
    pub shared: bool,
}

impl Edit {
    pub fn replace(span: impl Into<Span>, text: impl Into<String>) -> Edit {
        Edit { span: span.into(), text: text.into(), shared: false }
    }

    pub fn delete(span: impl Into<Span>) -> Edit {
        Edit::replace(span, "")
    }

    pub fn insert(file: FileId, offset: usize, text: impl Into<String>) -> Edit {
        Edit::replace(Span::at(file, offset), text)
    }

    pub fn before(span: impl Into<Span>, text: impl Into<String>) -> Edit {
        let span = span.into();
        Edit::insert(span.file, span.range.start, text)
    }

    pub fn after(span: impl Into<Span>, text: impl Into<String>) -> Edit {
        let span = span.into();
        Edit::insert(span.file, span.range.end, text)
    }

    pub fn shared(self) -> Edit {
        Edit { shared: true, ..self }
    }
}

/// An import that a file must have. The engine adds it once, however many changes ask for it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Import {
    pub file: FileId,
    /// Java: `java.util.List`, or `static a.B.c`. Go: the import path, without quotes.
    pub path: String,
    /// Go only: the name to import the package under.
    pub alias: Option<String>,
}

/// A name that a change declares or imports. Two changes that bring one name into one scope
/// conflict, unless they mean the same thing by it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewName {
    /// Any text that identifies the scope: a package's folder, a type's qualified name, a path.
    pub scope: String,
    pub name: String,
    /// What the name stands for, where several changes can share it.
    pub meaning: Option<String>,
}

/// Everything that one refactoring needs, in every file. It is accepted or rejected as one.
#[derive(Clone, Debug, Default)]
pub struct Change {
    pub title: String,
    /// It alters a signature or contract that code outside the root could use.
    pub changes_api: bool,
    /// It alters what the program does.
    pub changes_behavior: bool,
    pub edits: Vec<Edit>,
    pub imports: Vec<Import>,
    pub new_names: Vec<NewName>,
    /// Text that the edits rely on. A change that edits inside it conflicts with this one.
    pub reserved: Vec<Span>,
    /// The name that the user may choose in review, spelled as they would type it.
    pub chosen_name: Option<String>,
    /// Parts of the match that stay as they are, each with its reason.
    pub left_behind: Vec<Skip>,
}

impl Change {
    pub fn new(title: impl Into<String>, edits: Vec<Edit>) -> Change {
        Change { title: title.into(), edits, ..Change::default() }
    }
}

/// A stable code for a kind of skip, with the text that `--explain` prints for it.
#[derive(Debug, PartialEq, Eq)]
pub struct Reason {
    pub code: &'static str,
    pub explanation: &'static str,
}

impl Reason {
    pub fn skip(&'static self, message: impl Into<String>) -> Skip {
        Skip { reason: self, message: message.into(), place: None, related: Vec::new() }
    }
}

/// Declares a module's skip reasons together with their list `ALL`, so that none lacks a page.
macro_rules! reasons {
    ($($name:ident = $code:literal: $explanation:literal;)*) => {
        $(pub const $name: &$crate::change::Reason =
            &$crate::change::Reason { code: $code, explanation: $explanation };)*
        pub const ALL: &[&$crate::change::Reason] = &[$($name),*];
    };
}
pub(crate) use reasons;

/// A match that the source does not show to be safe.
#[derive(Clone, Debug)]
pub struct Skip {
    pub reason: &'static Reason,
    pub message: String,
    /// Where to report it, if not at the match.
    pub place: Option<Span>,
    /// The places that stood in the way.
    pub related: Vec<Span>,
}

impl Skip {
    pub fn at(self, place: impl Into<Span>) -> Skip {
        Skip { place: Some(place.into()), ..self }
    }

    pub fn because_of(mut self, place: impl Into<Span>) -> Skip {
        self.related.push(place.into());
        self
    }
}

/// Why a match gives no change.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// It is not the transform's pattern after all, so it is not worth a mention.
    NotACandidate,
    Skipped(Vec<Skip>),
}

impl From<Skip> for Refusal {
    fn from(skip: Skip) -> Refusal {
        Refusal::Skipped(vec![skip])
    }
}

pub type Decision = Result<Change, Refusal>;
