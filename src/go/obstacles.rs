//! Mentions of a name outside code that can be read: in strings, directives, templates and assembly.

use std::sync::Arc;

use super::names::Entity;
use super::packages::{Package, text_of};
use super::{Model, syntax};
use crate::change::Span;
use crate::memo::Memo;
use crate::source::{FileKind, Language, Node, SourceFile, word_offsets};

/// By a word.
pub(super) type Caches<'p> = Memo<&'p str, Arc<[TextMention<'p>]>>;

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
pub(super) struct TextMention<'p> {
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
    /// A string that spells `package.Type{`, which is likely a template of generated code.
    pub fn find_literal_in_string(&self, type_name: Node<'p>) -> Option<Obstacle> {
        let package = self.package_of(type_name).filter(|_| syntax::is_exported(type_name.text()))?;
        let literal = format!("{}.{}{{", package.name, type_name.text());
        self.project
            .files_quoting(type_name.text())
            .into_iter()
            .filter(|file| !file.name().ends_with("_test.go"))
            .find_map(|file| {
                let is_in_string = |offset: &usize| {
                    file.tree().is_ok_and(|tree| tree.node_at(*offset).kind() == "raw_string_literal_content")
                };
                let offset = memchr::memmem::find_iter(text_of(file).as_bytes(), &literal).find(is_in_string)?;
                Some(Obstacle { kind: ObstacleKind::Foreign, place: Span::at(file.id, offset) })
            })
    }

    pub(super) fn obstacles_in_text(&self, name: Node<'p>, package: &Package<'p>, is_member: bool) -> Vec<Obstacle> {
        let mentions = self.text_mentions.get(name.text(), || {
            self.project
                .files_quoting(name.text())
                .into_iter()
                .flat_map(|file| text_mentions(file, name.text()))
                .collect()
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
        false => file.code_offsets(word),
    };
    let mention = |offset: usize| {
        let behind = &text[text.floor_char_boundary(offset.saturating_sub(REACH))..offset];
        let before = behind.rsplit('\n').next().unwrap_or_default();
        let is_in_action = || {
            let open = behind.ends_with('.').then(|| behind.rsplit('}').next()).flatten();
            open.is_some_and(|open| open.contains("{{"))
        };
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
