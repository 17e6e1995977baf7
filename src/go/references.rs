//! Who refers to a declaration.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::{Entity, Resolution};
use super::obstacles::{Obstacle, ObstacleKind};
use super::packages::Package;
use super::{Model, syntax};
use crate::change::{FileId, Span};
use crate::memo::Memo;
use crate::source::{FileKind, Language, Node, SourceFile, word_offsets};

#[derive(Default)]
pub(super) struct Caches<'p> {
    uses: Memo<Search<'p>, Result<Arc<Uses<'p>>, Span>>,
    files: Memo<&'p str, Arc<[&'p SourceFile]>>,
}

type Search<'p> = (FileId, &'p str, Target, Role);

/// What is searched for, as far as that decides how it can be named.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Plain,
    Field,
    Method { needs_arguments: bool },
}

/// The uses that a search is after. The narrower the role, the fewer bodies are parsed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Any,
    /// A type that another is built on.
    Basis,
    /// A function that is not called.
    Value,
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

impl<'p> Model<'p> {
    /// Takes the name of anything declared. References to its variants for other builds count too.
    pub fn references_to(&self, name: Node<'p>) -> References<'p> {
        let mut references = self.references_in_code(name, Target::of(name), Role::Any);
        let is_member = Target::of(name) != Target::Plain;
        if let Some(package) = self.package_of(name).filter(|_| is_member || self.is_top_level(name)) {
            references.obstacles.extend(self.obstacles_in_text(name, package, is_member));
        }
        references
    }

    /// At least those references to a type that declare another one with it, or embed it.
    pub(super) fn references_as_basis(&self, type_name: Node<'p>) -> Vec<Node<'p>> {
        let References { definite, possible, .. } = self.references_in_code(type_name, Target::Plain, Role::Basis);
        [definite, possible].concat()
    }

    /// At least those references to a function or method that do not call it.
    pub(super) fn references_as_value(&self, name: Node<'p>) -> References<'p> {
        self.references_in_code(name, Target::of(name), Role::Value)
    }

    fn references_in_code(&self, name: Node<'p>, target: Target, role: Role) -> References<'p> {
        let is_member = target != Target::Plain;
        let Some(package) = self.package_of(name).filter(|_| is_member || self.is_top_level(name)) else {
            return self.references_to_local(name);
        };
        let mut references = References::default();
        let variants = self.variants_of(name);
        for file in self.files_that_can_name(name, package, is_member) {
            match self.uses_in(file, name.text(), target, role) {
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
        self.references.files.get(word, || self.project.files_mentioning(word).into())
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
    fn uses_in(&self, file: &'p SourceFile, word: &'p str, target: Target, role: Role) -> Result<Arc<Uses<'p>>, Span> {
        self.references.uses.get((file.id, word, target, role), || {
            let text = file.text().map_err(|_| Span::at(file.id, 0))?.as_str();
            let mut uses = Uses::default();
            let may_be_use =
                |&offset: &usize| target.may_be_used_at(text, offset, word) && role.may_be_had_at(text, offset, word);
            for offset in file.code_offsets(word).into_iter().filter(may_be_use) {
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

impl Role {
    fn may_be_had_at(self, text: &str, offset: usize, word: &str) -> bool {
        let following = &text[offset + word.len()..];
        match self {
            Role::Any => true,
            Role::Value => !following.starts_with('('),
            // Such a name is last in its declaration, field or element, but for type arguments and a tag.
            Role::Basis => {
                let line = text[..offset].rsplit('\n').next().unwrap_or_default();
                let is_in_statement =
                    (line.contains(":=") || line.trim_start().starts_with("var ")) && !line.contains(['{', ';']);
                following.trim_start_matches([' ', '\t', ')']).starts_with(['\n', ';', '}', '[', '`', '"', '/', '|'])
                    && !is_in_statement
            }
        }
    }
}

fn is_key(name: Node<'_>) -> bool {
    name.parent().is_some_and(|element| element.kind() == "literal_element" && element.field_name() == "key")
}
