//! Where a name is written: in Java that can be parsed, and in places that no tree explains.

use std::sync::Arc;

use super::memo::Memo;
use super::{Class, Method, Model, Visibility};
use crate::change::Span;
use crate::source::{FileKind, Language, Node, SourceFile, Tree, word_offsets};

/// Words that show a file to find members by their names.
const REFLECTION: &[&str] = &[
    "getMethod",
    "getDeclaredMethod",
    "getField",
    "getDeclaredField",
    "findVirtual",
    "findStatic",
    "findSpecial",
    "invokeMethod",
    "findMethod",
    "InvocationHandler",
    "newProxyInstance",
    "Whitebox",
    "ReflectionTestUtils",
];

#[derive(Default)]
pub struct Caches<'p> {
    strings: Memo<String, Arc<[Node<'p>]>>,
    reflective: Memo<(String, Class<'p>), Vec<ObscureMention>>,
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

    fn files_in_reach(&self, name: &str, reach: Reach<'p>) -> Vec<&'p SourceFile> {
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

    /// The first mention in each file within reach that is unparsable or in another language.
    /// `is_use` gets a file's text and the offset of the name, and may rule a mention out.
    pub fn obscure_mentions(
        &self,
        name: &str,
        reach: Reach<'p>,
        is_use: impl Fn(&str, usize) -> bool,
    ) -> Vec<ObscureMention> {
        let mention_in = |file: &'p SourceFile| {
            let text = file.text().ok()?.as_str();
            let (offset, kind) = match file.kind {
                FileKind::Source(Language::Java) => {
                    let offset = word_offsets(text, name).find(|offset| is_use(text, *offset))?;
                    (file.tree().is_err().then_some(offset)?, Obscurity::Unparsable)
                }
                FileKind::BesideJava | FileKind::Template => {
                    let is_markup = file.kind == FileKind::Template || file.name().ends_with("ml");
                    let offset =
                        word_offsets(text, name).find(|offset| !is_markup || is_code_in_markup(text, *offset, name))?;
                    (offset, Obscurity::OtherLanguage)
                }
                _ => return None,
            };
            Some(ObscureMention { kind, place: Span { file: file.id, range: offset..offset + name.len() } })
        };
        let mut files = self.files_in_reach(name, reach);
        if let Reach::File(_) = reach {
            // Groovy calls private members too.
            files.extend(
                self.project.files_mentioning(name).into_iter().filter(|file| file.name().ends_with(".groovy")),
            );
        }
        files.into_iter().filter_map(mention_in).collect()
    }

    /// Strings that may name a member of `owner` to reflection, to an annotation or in an expression language.
    pub fn reflective_mentions(&self, name: &str, owner: Class<'p>) -> Vec<ObscureMention> {
        self.mentions.reflective.get((name.to_owned(), owner), || {
            let literals = self.mentions.strings.get(name.to_owned(), || self.strings_naming(name).into());
            let reflective = literals.iter().filter(|literal| self.may_be_reflective(**literal, name, owner));
            reflective.map(|literal| ObscureMention { kind: Obscurity::Reflection, place: (*literal).into() }).collect()
        })
    }

    fn strings_naming(&self, name: &str) -> Vec<Node<'p>> {
        let is_quoted = |text: &str, offset: usize| {
            let (before, after) = (&text[..offset], &text[offset + name.len()..]);
            let line = before.rsplit('\n').next().unwrap_or_default();
            before.ends_with('"') && after.starts_with('"')
                || before.ends_with(['.', '#', '"', '@'])
                    && after.starts_with(['(', '"'])
                    && line.matches('"').count() % 2 == 1
        };
        let has_string = |text: &str| word_offsets(text, name).any(|offset| is_quoted(text, offset));
        let mut found = Vec::new();
        for tree in self.trees_mentioning(name, Reach::Everywhere, has_string) {
            let offsets = word_offsets(tree.text(), name).filter(|offset| is_quoted(tree.text(), *offset));
            let literals = offsets
                .filter_map(|offset| tree.node_at(offset).parent())
                .filter(|node| node.kind() == "string_literal");
            found.extend(literals);
        }
        found
    }

    fn may_be_reflective(&self, literal: Node<'p>, name: &str, owner: Class<'p>) -> bool {
        let text = literal.tree().text();
        let is_whole = literal.text().len() == name.len() + 2;
        let annotation = literal.ancestors().take(5).find(|node| node.kind() == "annotation");
        let knows_owner = word_offsets(text, owner.top_level().name()).next().is_some();
        if let Some(annotation) = annotation {
            return !self.annotation_is(annotation, "java.lang.SuppressWarnings") && (knows_owner || !is_whole);
        }
        let call = super::syntax::call_with_argument(literal).map(|(call, _)| call);
        if !is_whole {
            return call.is_some_and(|call| super::syntax::name_of(call).contains("Expression"));
        }
        let is_standard = |method: Method<'p>| method.owner.package().starts_with("java.");
        let is_plain_text = call.and_then(|call| self.callee(call).definite()).is_some_and(is_standard)
            || literal.parent().is_some_and(|parent| {
                matches!(parent.kind(), "binary_expression" | "switch_label" | "return_statement")
            });
        REFLECTION.iter().any(|word| text.contains(word)) || knows_owner && call.is_some() && !is_plain_text
    }

    /// Look-ups such as `getConstructor(String.class, boolean.class)` that fit the constructor.
    pub(super) fn reflective_constructions(&self, constructor: Method<'p>) -> Vec<ObscureMention> {
        let types = self.parameter_types(constructor);
        let may_find = |call: &Node<'p>| {
            let arguments = super::syntax::arguments(*call);
            let named = |literal: &Node<'p>| match literal.kind() {
                "class_literal" => literal.children().next().map(|written| self.resolve_type(written)),
                _ => self
                    .type_of(literal.field("object").filter(|_| literal.text().ends_with(".TYPE"))?)
                    .unboxed()
                    .map(super::Type::Primitive),
            };
            if let Some(owner) = call
                .field("object")
                .iter()
                .chain(arguments.first().filter(|_| super::syntax::name_of(*call) == "findConstructor"))
                .find_map(named)
            {
                return owner.class() == Some(constructor.owner) && !arguments.is_empty() != types.is_empty();
            }
            match arguments.iter().map(named).collect::<Option<Vec<_>>>() {
                Some(given) => {
                    given.len() == types.len()
                        && given
                            .iter()
                            .zip(types.iter())
                            .all(|(one, other)| self.is_same_type(one, other) != super::Answer::No)
                }
                None => word_offsets(call.tree().text(), constructor.owner.name()).next().is_some(),
            }
        };
        let lookups = ["getConstructor", "getDeclaredConstructor", "findConstructor"].into_iter();
        let calls = lookups.flat_map(|lookup| self.calls_named(lookup, Reach::Everywhere).to_vec());
        calls.filter(may_find).map(|call| ObscureMention { kind: Obscurity::Reflection, place: call.into() }).collect()
    }
}

/// Prose and tags do not count: the name must be called, quoted, qualified, or all of an element.
fn is_code_in_markup(text: &str, offset: usize, name: &str) -> bool {
    let (before, after) = (&text[..offset], &text[offset + name.len()..]);
    after.starts_with('(')
        || before.ends_with(['.', '#', '$'])
        || before.ends_with(['"', '\'', '>', '{']) && after.starts_with(['"', '\'', '<', '}'])
}
