//! Who refers to a declaration.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::names::{Entity, Resolution};
use super::packages::{Package, text_of};
use super::{Model, syntax};
use crate::change::{FileId, Span};
use crate::source::{FileKind, Language, Node, SourceFile, word_offsets};

#[derive(Default)]
pub(super) struct Caches<'p> {
    uses: Cache<(FileId, &'p str, Target), Result<Arc<Uses<'p>>, Span>>,
    files: Cache<&'p str, Arc<[&'p SourceFile]>>,
    /// By a word.
    in_text: Cache<&'p str, Arc<[TextMention<'p>]>>,
}

/// What is searched for, as far as that decides how it can be named.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Plain,
    Field,
    Method { needs_arguments: bool },
}

/// The uses of one word in one file.
#[derive(Default)]
struct Uses<'p> {
    by_declaration: FxHashMap<Node<'p>, Vec<Node<'p>>>,
    unresolved: Vec<Node<'p>>,
}

#[derive(Clone, Debug, Default)]
pub struct References<'p> {
    /// Names that refer to the declaration, in source order. A call through an interface refers to
    /// the interface's method.
    pub definite: Vec<Node<'p>>,
    /// Names that cannot be resolved, and could be it.
    pub possible: Vec<Node<'p>>,
    /// Mentions that are not in code which can be read.
    pub obstacles: Vec<Obstacle>,
}

#[derive(Clone, Debug)]
pub struct Obstacle {
    pub kind: ObstacleKind,
    pub place: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObstacleKind {
    /// In a Go file with a syntax error.
    Unparsable,
    /// In assembly, C or a template file, or in `//go:linkname` or `//export`.
    Foreign,
    /// In a string: a template, or a name for reflection.
    Reflection,
}

impl ObstacleKind {
    /// Completes "it is used in …".
    pub fn describe(self) -> &'static str {
        match self {
            ObstacleKind::Unparsable => "a file with a syntax error",
            ObstacleKind::Foreign => "code that is not Go",
            ObstacleKind::Reflection => "a template or a string",
        }
    }
}

/// A word in a place that is not Go code.
struct TextMention<'p> {
    file: &'p SourceFile,
    offset: usize,
    /// The text of its line up to the word.
    before: &'p str,
    form: Form,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Directive,
    /// `{{.Name}}`
    TemplateAction,
    /// `"Name"` or `"Type.Name"`
    WholeString,
    OtherLanguage,
}

impl<'p> Model<'p> {
    /// Takes the name of anything declared. References to its variants for other builds count too.
    pub fn references_to(&self, name: Node<'p>) -> References<'p> {
        let target = Target::of(name);
        let is_member = target != Target::Plain;
        let Some(package) = self.package_of(name).filter(|_| is_member || self.is_top_level(name)) else {
            return self.references_to_local(name);
        };
        let mut references = References::default();
        let variants = self.variants_of(name);
        for file in self.files_that_can_name(name, package, is_member) {
            match self.uses_in(file, name.text(), target) {
                Ok(uses) => {
                    let resolved = variants.iter().filter_map(|variant| uses.by_declaration.get(variant));
                    references.definite.extend(resolved.flatten());
                    let could_be_it = |other: &&Node<'p>| is_member || self.may_be_top_level(**other, package);
                    references.possible.extend(uses.unresolved.iter().filter(could_be_it));
                }
                Err(place) => references.obstacles.push(Obstacle { kind: ObstacleKind::Unparsable, place }),
            }
        }
        references.definite.sort();
        references.definite.dedup();
        references.obstacles.extend(self.obstacles_in_text(name, package, is_member));
        references
    }

    fn references_to_local(&self, name: Node<'p>) -> References<'p> {
        let scope = syntax::top_level_declaration(name);
        let mentions =
            word_offsets(scope.text(), name.text()).map(|offset| name.tree().node_at(scope.start() + offset));
        let is_plain_name =
            |node: &Node<'p>| *node != name && syntax::is_name(*node) && syntax::selector_of(*node).is_none();
        let mut references = References::default();
        for candidate in mentions.filter(is_plain_name).filter(|it| self.local_at(name.text(), *it) == Some(name)) {
            match self.resolve(candidate) {
                Resolution::Unknown => references.possible.push(candidate),
                resolution => references.definite.extend(resolution.includes(name).then_some(candidate)),
            }
        }
        references
    }

    pub(super) fn files_mentioning(&self, word: &'p str) -> Arc<[&'p SourceFile]> {
        self.references.files.get_or_compute(word, || self.project.files_mentioning(word).into())
    }

    fn files_that_can_name(&self, name: Node<'p>, package: &Package<'p>, is_member: bool) -> Vec<&'p SourceFile> {
        let mentioning = self.files_mentioning(name.text());
        let mentions = |file: &&'p SourceFile| mentioning.binary_search_by_key(&file.id, |it| it.id).is_ok();
        let mut files: Vec<&'p SourceFile> = package.files.iter().map(|file| file.source).filter(mentions).collect();
        // A file whose package clause cannot be read may belong to any package of its folder.
        let nameless = self.packages_in(&package.folder).iter().filter(|other| other.name.is_empty());
        let nameless = nameless.flat_map(|other| &other.files).map(|file| file.source);
        files.extend(nameless.filter(|file| mentions(file) || file.text().is_err()));
        if syntax::is_exported(name.text()) && is_member {
            let dependents = self.dependents(package);
            let is_go =
                |file: &&&SourceFile| file.kind == FileKind::Source(Language::Go) && !file.name().starts_with('_');
            files.extend(mentioning.iter().filter(is_go).filter(|file| dependents.contains(file.folder())));
        } else if syntax::is_exported(name.text()) {
            for importer in self.import_graph().importers.get(&package.folder).into_iter().flatten() {
                let imports_it =
                    |path: &&str| self.imported_folder(path, importer.folder).as_ref() == Some(&package.folder);
                let candidates = self.packages_in(importer.folder).iter().flat_map(|other| &other.files);
                let users = candidates.filter(|file| mentions(&file.source) && file.imports.iter().any(imports_it));
                files.extend(users.map(|file| file.source));
            }
        }
        files.sort_by_key(|file| file.id);
        files.dedup_by_key(|file| file.id);
        files
    }

    /// Fails with the first mention in a file that cannot be parsed.
    fn uses_in(&self, file: &'p SourceFile, word: &'p str, target: Target) -> Result<Arc<Uses<'p>>, Span> {
        self.references.uses.get_or_compute((file.id, word, target), || {
            let text = file.text().map_err(|_| Span::at(file.id, 0))?.as_str();
            let mut uses = Uses::default();
            for offset in word_offsets(text, word).filter(|&offset| target.may_be_used_at(text, offset, word)) {
                let name = file.tree().map_err(|_| Span::at(file.id, offset))?.node_at(offset);
                let is_in_place = match target {
                    Target::Plain => true,
                    Target::Field => syntax::selector_of(name).is_some() || is_key(name),
                    Target::Method { .. } => syntax::selector_of(name).is_some(),
                };
                let Some(resolution) = (syntax::is_name(name) && is_in_place).then(|| self.resolve(name)) else {
                    continue;
                };
                uses.unresolved.extend((resolution == Resolution::Unknown).then_some(name));
                for declared in resolution.entities().iter().filter_map(|it| it.name()).filter(|it| *it != name) {
                    uses.by_declaration.entry(declared).or_default().push(name);
                }
            }
            Ok(Arc::new(uses))
        })
    }

    /// Whether a name that cannot be resolved stands where it could mean something of the package.
    fn may_be_top_level(&self, name: Node<'p>, package: &Package<'p>) -> bool {
        match syntax::selector_of(name).map(|(_, operand)| self.meaning(operand)) {
            Some(super::Meaning::Package(spec)) => self.imported_by(spec).is_some_and(|imported| imported.is(package)),
            Some(_) => false,
            None => self.local_at(name.text(), name).is_none(),
        }
    }

    /// A string that spells `package.Type{`, which is likely a template of generated code.
    pub fn find_literal_in_string(&self, type_name: Node<'p>) -> Option<Obstacle> {
        let package = self.package_of(type_name).filter(|_| syntax::is_exported(type_name.text()))?;
        let literal = format!("{}.{}{{", package.name, type_name.text());
        self.files_mentioning(type_name.text()).iter().filter(|file| !file.name().ends_with("_test.go")).find_map(
            |file| {
                let is_in_string = |offset: &usize| {
                    file.tree().is_ok_and(|tree| tree.node_at(*offset).kind() == "raw_string_literal_content")
                };
                let offset = memchr::memmem::find_iter(text_of(file).as_bytes(), &literal).find(is_in_string)?;
                Some(Obstacle { kind: ObstacleKind::Foreign, place: Span::at(file.id, offset) })
            },
        )
    }

    fn obstacles_in_text(&self, name: Node<'p>, package: &Package<'p>, is_member: bool) -> Vec<Obstacle> {
        let mentions = self.references.in_text.get_or_compute(name.text(), || {
            self.files_mentioning(name.text()).iter().flat_map(|file| text_mentions(file, name.text())).collect()
        });
        let is_open_member = is_member && syntax::is_exported(name.text());
        let kind_of = |mention: &TextMention<'p>| {
            let is_beside = mention.file.folder() == package.folder;
            let qualifier = mention.before.strip_suffix(['.', '·']);
            let is_qualified = qualifier.is_some_and(|it| it.ends_with(package.name));
            let is_go = mention.file.language().is_some();
            match mention.form {
                Form::Directive if is_member => mention.before.contains(package.name).then_some(ObstacleKind::Foreign),
                Form::Directive => (is_beside || is_qualified).then_some(ObstacleKind::Foreign),
                Form::TemplateAction if is_go => is_open_member.then_some(ObstacleKind::Reflection),
                Form::TemplateAction => is_open_member.then_some(ObstacleKind::Foreign),
                Form::WholeString => {
                    (is_open_member && self.may_reflect_on(mention, name, package)).then_some(ObstacleKind::Reflection)
                }
                Form::OtherLanguage if is_member => {
                    let is_go_like = mention.file.name().ends_with(".templ") || is_beside;
                    (is_go_like && mention.before.ends_with('.')).then_some(ObstacleKind::Foreign)
                }
                Form::OtherLanguage => (is_beside || is_qualified).then_some(ObstacleKind::Foreign),
            }
        };
        let obstacle =
            |it: &TextMention<'p>| Some(Obstacle { kind: kind_of(it)?, place: Span::at(it.file.id, it.offset) });
        mentions.iter().filter_map(obstacle).collect()
    }

    fn may_reflect_on(&self, mention: &TextMention<'p>, member: Node<'p>, package: &Package<'p>) -> bool {
        // `net/rpc` and its like name a method together with its type.
        if let Some(qualifier) = mention.before.strip_suffix('.') {
            let owner = member.parent().and_then(|method| self.receiver_type(method));
            return owner
                .is_some_and(|owner| qualifier.strip_suffix(owner.text()).is_some_and(|rest| rest.ends_with('"')));
        }
        let is_field = matches!(Entity::declared_by(member), Entity::Field(_));
        let reflecting = self.files_mentioning(if is_field { "FieldByName" } else { "MethodByName" });
        let folder = mention.file.folder();
        reflecting.iter().any(|file| file.folder() == folder)
            || !reflecting.is_empty() && self.dependents(package).contains(folder)
    }
}

impl Target {
    fn of(name: Node<'_>) -> Target {
        match Entity::declared_by(name) {
            Entity::Field(_) => Target::Field,
            Entity::Method(_) => {
                let first = name.parent().and_then(|method| syntax::parameters(method).first().copied());
                Target::Method { needs_arguments: first.is_some_and(|first| !first.is_variadic) }
            }
            _ => Target::Plain,
        }
    }

    /// A look at the text around the word, which spares parsing most bodies that mention a common name.
    fn may_be_used_at(self, text: &str, offset: usize, word: &str) -> bool {
        const REACH: usize = 200;
        let behind = &text[text.floor_char_boundary(offset.saturating_sub(REACH))..offset];
        let line = behind.rsplit_once('\n').map(|(_, line)| line.trim_start());
        let is_in_comment =
            line.is_some_and(|line| line.starts_with("//") && !line.contains("*/") && !line.contains('`'));
        let Target::Method { needs_arguments } = self else { return !is_in_comment };
        let may_follow_dot =
            behind.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| ".\n/".contains(last));
        !is_in_comment && may_follow_dot && !(needs_arguments && text[offset + word.len()..].starts_with("()"))
    }
}

fn is_key(name: Node<'_>) -> bool {
    name.parent().is_some_and(|element| element.kind() == "literal_element" && element.field_name() == "key")
}

fn text_mentions<'p>(file: &'p SourceFile, word: &str) -> Vec<TextMention<'p>> {
    /// How far back the start of a line or of a template's action is looked for.
    const REACH: usize = 400;
    let text = text_of(file);
    let after_middle_dot = text.match_indices('·').map(|(offset, dot)| offset + dot.len());
    let is_assembly = file.name().ends_with(".s");
    let offsets: Vec<usize> = match is_assembly {
        true => after_middle_dot
            .filter(|&at| {
                word_offsets(&text[at..text.floor_char_boundary(at + word.len() + 4)], word).next() == Some(0)
            })
            .collect(),
        false => word_offsets(text, word).collect(),
    };
    let mention = |offset: usize| {
        let behind = &text[text.floor_char_boundary(offset.saturating_sub(REACH))..offset];
        let before = behind.rsplit('\n').next().unwrap_or_default();
        let is_in_action =
            || behind.ends_with('.') && behind.rsplit_once("{{").is_some_and(|(_, action)| !action.contains('}'));
        let is_in_string =
            || file.tree().is_ok_and(|tree| tree.node_at(offset).kind().ends_with("string_literal_content"));
        let form = match file.kind {
            FileKind::BesideJava | FileKind::Source(Language::Java) => return None,
            FileKind::BesideGo | FileKind::Template if is_in_action() => Form::TemplateAction,
            FileKind::BesideGo => Form::OtherLanguage,
            FileKind::Template => return None,
            _ if ["//go:linkname ", "//go:wasmexport ", "//export "].iter().any(|mark| before.starts_with(mark)) => {
                Form::Directive
            }
            _ if before.ends_with(['"', '`', '.']) && text[offset + word.len()..].starts_with(['"', '`']) => {
                Form::WholeString
            }
            _ if is_in_action() && is_in_string() => Form::TemplateAction,
            _ => return None,
        };
        Some(TextMention { file, offset, before, form })
    };
    offsets.into_iter().filter_map(mention).collect()
}
