//! Where a name is written: in Java that can be parsed, and in places that no tree explains.

use std::sync::Arc;

use super::{Class, Model, Visibility};
use crate::change::Span;
use crate::memo::Memo;
use crate::source::{FileKind, Language, Node, SourceFile, Tree};

#[derive(Default)]
pub struct Caches<'p> {
    occurrences: Memo<(String, Reach<'p>), Arc<[Occurrences<'p>]>>,
}

/// Where a name stands in one file, in strings and short comments too.
struct Occurrences<'p> {
    file: &'p SourceFile,
    text: &'p str,
    offsets: Vec<usize>,
}

/// The code that can name a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach<'p> {
    /// The file of this root node.
    File(Node<'p>),
    /// The package of this root node.
    Package(Node<'p>),
    Everywhere,
}

impl<'p> Reach<'p> {
    pub fn of(visibility: Visibility, declaration: Node<'p>) -> Reach<'p> {
        match visibility {
            Visibility::Private => Reach::File(declaration.tree().root()),
            Visibility::Package => Reach::Package(declaration.tree().root()),
            _ => Reach::Everywhere,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obscurity {
    /// A Java file that has a syntax error.
    Unparsable,
    /// Kotlin, Groovy, Scala, JSP, XML or a template.
    OtherLanguage,
    /// A string or a look-up by reflection.
    Reflection,
}

/// A place that may refer to a declaration, and that cannot be resolved or edited.
#[derive(Clone, Debug)]
pub struct ObscureMention {
    pub kind: Obscurity,
    pub place: Span,
}

impl<'p> Model<'p> {
    pub fn reach_of_class(&self, class: Class<'p>) -> Reach<'p> {
        Reach::of(class.visibility(), class.node())
    }

    pub(super) fn files_in_reach(&self, name: &str, reach: Reach<'p>) -> Vec<&'p SourceFile> {
        match reach {
            Reach::File(root) => self.project.file(root.file()).into_iter().collect(),
            Reach::Package(root) => {
                let package = &self.header(root.tree()).package;
                let mut files = self.project.files_mentioning(name);
                files
                    .retain(|file| file.language() != Some(Language::Java) || *self.package_of_file(file) == **package);
                files
            }
            Reach::Everywhere => self.project.files_mentioning(name),
        }
    }

    /// The Java files within reach that mention the name. Only those whose text `is_worth_parsing` are parsed.
    pub fn trees_mentioning(
        &self,
        name: &str,
        reach: Reach<'p>,
        is_worth_parsing: impl Fn(&str) -> bool,
    ) -> Vec<&'p Tree> {
        let java = self.files_in_reach(name, reach).into_iter().filter(|file| file.language() == Some(Language::Java));
        java.filter(|file| file.text().is_ok_and(|text| is_worth_parsing(text.as_str())))
            .filter_map(|file| file.tree().ok())
            .collect()
    }

    fn occurrences(&self, name: &str, reach: Reach<'p>) -> Arc<[Occurrences<'p>]> {
        let search = |file: &'p SourceFile| {
            let text = file.text().ok()?.as_str();
            Some(Occurrences { file, text, offsets: file.code_offsets(name) })
        };
        self.mentions
            .occurrences
            .get((name.to_owned(), reach), || self.files_in_reach(name, reach).into_iter().filter_map(search).collect())
    }

    /// The places in Java where the name stands, each as a tree and an offset. `is_use` gets a file's
    /// text and that offset, and rules places out before the file is parsed. No body is parsed.
    pub(super) fn places_of(
        &self,
        name: &str,
        reach: Reach<'p>,
        is_use: impl Fn(&str, usize) -> bool,
    ) -> Vec<(&'p Tree, usize)> {
        let mut found = Vec::new();
        for Occurrences { file, text, offsets } in self.occurrences(name, reach).iter() {
            let uses =
                offsets.iter().filter(|offset| file.language() == Some(Language::Java) && is_use(text, **offset));
            found.extend(uses.filter_map(|&offset| Some((file.tree().ok()?, offset))));
        }
        found
    }

    /// The identifiers of that name within reach, at the places that `is_use` lets through.
    pub fn identifiers_named(
        &self,
        name: &str,
        reach: Reach<'p>,
        is_use: impl Fn(&str, usize) -> bool,
    ) -> Vec<Node<'p>> {
        self.places_of(name, reach, is_use)
            .into_iter()
            .filter_map(|(tree, offset)| identifier_at(tree, offset, name))
            .collect()
    }

    /// The first mention in each file within reach that is unparsable or in another language.
    /// `is_use` gets a file's text and the offset of the name, and may rule a mention out.
    pub fn obscure_mentions(
        &self,
        name: &str,
        reach: Reach<'p>,
        is_use: impl Fn(&str, usize) -> bool,
    ) -> Vec<ObscureMention> {
        let mention_in = |Occurrences { file, text, offsets }: &Occurrences<'p>| {
            let mut offsets = offsets.iter().copied();
            let (offset, kind) = match file.kind {
                FileKind::Source(Language::Java) => {
                    let offset = offsets.find(|offset| is_use(text, *offset))?;
                    (file.tree().is_err().then_some(offset)?, Obscurity::Unparsable)
                }
                FileKind::BesideJava | FileKind::Template => {
                    let is_markup = file.kind == FileKind::Template || file.name().ends_with("ml");
                    if is_markup && is_documentation(&file.path) {
                        return None;
                    }
                    let offset = offsets.find(|offset| !is_markup || is_code_in_markup(text, *offset, name))?;
                    (offset, Obscurity::OtherLanguage)
                }
                _ => return None,
            };
            Some(ObscureMention { kind, place: Span { file: file.id, range: offset..offset + name.len() } })
        };
        let mut found: Vec<ObscureMention> = self.occurrences(name, reach).iter().filter_map(mention_in).collect();
        if matches!(reach, Reach::File(_)) {
            // Groovy calls private members too.
            let everywhere = self.occurrences(name, Reach::Everywhere);
            found.extend(everywhere.iter().filter(|each| each.file.path.ends_with(".groovy")).filter_map(mention_in));
        }
        found
    }
}

pub(super) fn identifier_at<'p>(tree: &'p Tree, offset: usize, name: &str) -> Option<Node<'p>> {
    Some(tree.node_at(offset)).filter(|node| node.kind().ends_with("identifier") && node.text() == name)
}

/// Prose and tags do not count: the name must be called, quoted, qualified, or all of an element.
fn is_code_in_markup(text: &str, offset: usize, name: &str) -> bool {
    let (before, after) = (&text[..offset], &text[offset + name.len()..]);
    after.starts_with('(')
        || before.ends_with(['.', '#', '$'])
        || before.ends_with(['"', '\'', '>', '{']) && after.starts_with(['"', '\'', '<', '}'])
}

/// Maven's site and release notes, and pages that Javadoc reads or writes.
fn is_documentation(path: &str) -> bool {
    ["src/site/", "src/changes/", "apidocs/", "doc-files/", "/package.html"].iter().any(|part| path.contains(part))
}
