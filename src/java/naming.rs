//! How to spell a type at a place, and what that takes.

use super::mentions::Reach;
use super::{Class, Model, Type, Visibility};
use crate::change::{Change, Import, NewName};
use crate::source::{Node, Tree};

const KEYWORDS: &str = "_ abstract assert boolean break byte case catch char class const continue default do double \
    else enum extends false final finally float for goto if implements import instanceof int interface long native new \
    null package private protected public record return short static strictfp super switch synchronized this throw \
    throws transient true try var void volatile when while yield";

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

/// The `NewName::scope` of the types that a file can name without a qualifier.
pub fn file_scope(tree: &Tree) -> String {
    tree.path().to_owned()
}

impl<'p> Model<'p> {
    /// Spells a top-level class at a node, and adds to `change` the import that this needs.
    pub fn spell(&self, qualified_name: &str, at: Node<'p>, change: &mut Change) -> String {
        let Some((package, name)) = qualified_name.rsplit_once('.') else { return qualified_name.to_owned() };
        let header = self.header(at.tree());
        let is_on_demand = header.imports.iter().any(|import| import.is_on_demand && import.path.join(".") == package);
        let is_usable = match self.type_named(name, at) {
            _ if self.variable_named(name, at).is_some() => false,
            Some(visible) => visible.is(qualified_name) && !self.is_ambiguous(name, qualified_name, at, change),
            None => is_on_demand || self.import(qualified_name, at, change),
        };
        if is_usable {
            let meaning = Some(qualified_name.to_owned());
            change.new_names.push(NewName { scope: file_scope(at.tree()), name: name.to_owned(), meaning });
        }
        if is_usable { name } else { qualified_name }.to_owned()
    }

    /// Two imports on demand that offer one name need a single import to settle it.
    fn is_ambiguous(&self, name: &str, qualified_name: &str, at: Node<'p>, change: &mut Change) -> bool {
        let header = self.header(at.tree());
        let packages = header.imports.iter().filter(|import| import.is_on_demand).map(|import| import.path.join("."));
        let offers = packages.filter(|package| self.top_level_type(package, name, at.tree()).is_some()).count();
        let is_settled = header.imports.iter().any(|import| import.simple_name() == Some(name));
        offers > 1 && !is_settled && !self.import(qualified_name, at, change)
    }

    /// Imports the class unless the file, or the change, already uses its simple name otherwise.
    pub fn import(&self, qualified_name: &str, into: Node<'p>, change: &mut Change) -> bool {
        let (file, name) = (into.file(), qualified_name.rsplit('.').next().unwrap_or_default());
        let is_qualified = |mention: Node<'p>| mention.previous_sibling().is_some_and(|before| before.kind() == ".");
        let is_free =
            !into.tree().mentions(name).any(|mention| mention.kind().ends_with("identifier") && !is_qualified(mention))
                && !self.header(into.tree()).imports.iter().any(|import| import.simple_name() == Some(name))
                && !change.imports.iter().any(|other| {
                    other.file == file && other.path != qualified_name && other.path.rsplit('.').next() == Some(name)
                });
        let import = Import { file, path: qualified_name.to_owned(), alias: None };
        if is_free && !change.imports.contains(&import) {
            change.imports.push(import);
            let meaning = Some(qualified_name.to_owned());
            change.new_names.push(NewName { scope: file_scope(into.tree()), name: name.to_owned(), meaning });
        }
        is_free
    }

    /// `None` where the class has no name, or is not accessible.
    pub fn spell_class(&self, class: Class<'p>, at: Node<'p>, change: &mut Change) -> Option<String> {
        let name = class.name();
        let is_visible = self.type_named(name, at).is_some_and(|visible| visible.class() == Some(class));
        if is_visible
            && self.variable_named(name, at).is_none()
            && (class.outer().is_some() || class.package().is_empty())
        {
            return Some(name.to_owned());
        }
        if class.is_local() || !self.can_access_class(class, at) {
            return None;
        }
        match class.outer() {
            Some(outer) => Some(format!("{}.{name}", self.spell_class(outer, at, change)?)),
            None if class.package().is_empty() => None,
            None => Some(self.spell(&class.qualified_name(), at, change)),
        }
    }

    /// `None` where a part of the type is unknown, or cannot be named there.
    pub fn spell_type(&self, spelled: &Type<'p>, at: Node<'p>, change: &mut Change) -> Option<String> {
        let head = match spelled {
            Type::Primitive(primitive) => primitive.keyword().to_owned(),
            Type::Class(class, _) => self.spell_class(*class, at, change)?,
            Type::External(name, _) => {
                let package_length = name
                    .split_inclusive('.')
                    .take_while(|part| super::names::starts_lowercase(part))
                    .map(str::len)
                    .sum();
                let top_level_end = name[package_length..].find('.').map_or(name.len(), |dot| package_length + dot);
                let is_spelled_alike = || self.type_by_path(&[name], at) == Type::External(name.clone(), [].into());
                (package_length > 0 || is_spelled_alike())
                    .then(|| self.spell(&name[..top_level_end], at, change) + &name[top_level_end..])?
            }
            Type::Array(element) => self.spell_type(element, at, change)? + "[]",
            Type::Variable(parameter) => {
                let name = parameter.child_of_kind("type_identifier")?.text();
                (self.type_named(name, at).as_ref() == Some(spelled)).then(|| name.to_owned())?
            }
            Type::Extends(bound) => format!("? extends {}", self.spell_type(bound, at, change)?),
            Type::Super(bound) => format!("? super {}", self.spell_type(bound, at, change)?),
            Type::Wildcard => "?".to_owned(),
            Type::Null | Type::Foreign | Type::Unknown => return None,
        };
        let arguments: Vec<String> =
            spelled.arguments().iter().map(|each| self.spell_type(each, at, change)).collect::<Option<_>>()?;
        Some(if arguments.is_empty() { head } else { format!("{head}<{}>", arguments.join(", ")) })
    }

    /// Whether code at a node may name a member type of `owner` that has this visibility.
    pub fn can_access_member_type(&self, visibility: Visibility, owner: Class<'p>, at: Node<'p>) -> bool {
        match visibility {
            Visibility::Public => true,
            Visibility::Private => owner.top_level().node().contains(at),
            _ if self.in_same_package(owner.node(), at) => true,
            Visibility::Protected => {
                self.classes_at(at).any(|class| self.ancestry(class).classes().any(|above| above == owner))
            }
            Visibility::Package => false,
        }
    }

    /// Whether a new member type of `owner` would change what some name in the project means.
    pub fn would_capture(&self, owner: Class<'p>, name: &str) -> bool {
        let inherits = |class: Class<'p>| self.ancestry(class).classes().any(|above| above == owner);
        let is_captured = |mention: Node<'p>| match mention.previous_sibling().filter(|dot| dot.kind() == ".") {
            Some(dot) => {
                dot.previous_sibling().and_then(|qualifier| self.type_of(qualifier).class()).is_some_and(inherits)
            }
            None => {
                let header = self.header(mention.tree());
                let on_demand = header.imports.iter().filter(|import| import.is_on_demand);
                let imported = on_demand.filter_map(|import| self.qualified_type(&import.path, mention.tree()).class());
                self.classes_at(mention).chain(imported).any(inherits)
            }
        };
        self.type_named(name, owner.body()).is_some()
            || self.identifiers_named(name, Reach::Everywhere, |_, _| true).into_iter().any(is_captured)
    }

    pub fn can_access_class(&self, class: Class<'p>, at: Node<'p>) -> bool {
        self.can_access_member_type(class.visibility(), class.outer().unwrap_or(class), at)
    }
}
