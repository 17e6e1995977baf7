//! Which type a name means: by scope, inheritance, imports and package.

use std::sync::Arc;

use super::imports::{ImportLine, import_lines};
use super::packages::top_level_in;
use super::syntax::{self, name_parts};
use super::{Class, Model, Primitive, Type, library};
use crate::change::FileId;
use crate::memo::Memo;
use crate::source::{Node, Tree};

#[derive(Default)]
pub struct Caches<'p> {
    headers: Memo<Node<'p>, Arc<Header<'p>>>,
    in_file: Memo<(Node<'p>, String), Option<Type<'p>>>,
    written: Memo<Node<'p>, Type<'p>>,
    standard: Memo<&'static str, Type<'p>>,
}

pub(super) struct Header<'p> {
    pub package: String,
    pub imports: Vec<ImportLine<'p>>,
}

impl<'p> Model<'p> {
    pub(super) fn header(&self, tree: &'p Tree) -> Arc<Header<'p>> {
        let read = || Arc::new(Header { package: syntax::package_of(tree), imports: import_lines(tree) });
        self.names.headers.get(tree.root(), read)
    }

    pub fn in_same_package(&self, one: Node<'p>, other: Node<'p>) -> bool {
        std::ptr::eq(one.tree(), other.tree()) || self.header(one.tree()).package == self.header(other.tree()).package
    }

    /// The type that a node in a type's position spells.
    pub fn resolve_type(&self, written: Node<'p>) -> Type<'p> {
        if let Some(primitive) = Primitive::named(written.text()) {
            return Type::Primitive(primitive);
        }
        self.names.written.get_acyclic(
            written,
            || Type::Unknown,
            || self.spelled_type(written).unwrap_or(Type::Unknown),
        )
    }

    fn spelled_type(&self, written: Node<'p>) -> Option<Type<'p>> {
        let last_child = || written.children().last();
        Some(match written.kind() {
            "array_type" => self.resolve_type(written.field("element")?).array(dimensions(written)),
            "annotated_type" => self.resolve_type(last_child()?),
            "catch_type" if written.children().count() > 1 => Type::Unknown,
            "catch_type" => self.resolve_type(last_child()?),
            "wildcard" if written.child_of_kind("super").is_some() => {
                Type::Super(self.resolve_type(last_child()?).into())
            }
            "wildcard" if written.child_of_kind("extends").is_some() => {
                Type::Extends(self.resolve_type(last_child()?).into())
            }
            "wildcard" => Type::Wildcard,
            "generic_type" => with_arguments_of(self, self.resolve_type(written.children().next()?), written),
            _ => self.type_by_path(&name_parts(written), written),
        })
    }

    /// The type that a simple or qualified name means at a node.
    pub fn type_by_path(&self, path: &[&str], at: Node<'p>) -> Type<'p> {
        let Some((first, rest)) = path.split_first() else { return Type::Unknown };
        match self.type_named(first, at) {
            Some(outer) => self.nested_type(outer, rest),
            None if starts_lowercase(first) => self.qualified_type(path, at.tree()),
            None => self.nested_type(self.undeclared_type(first, at), rest),
        }
    }

    /// A class by its qualified name, as seen from a file: the project's own wins over the library's.
    pub fn class_named(&self, qualified_name: &str, from: &'p Tree) -> Type<'p> {
        self.qualified_type(&qualified_name.split('.').collect::<Vec<_>>(), from)
    }

    /// A class of the standard library.
    pub(super) fn standard_type(&self, qualified_name: &'static str) -> Type<'p> {
        self.names.standard.get(qualified_name, || {
            let (package, name) = qualified_name.rsplit_once('.').unwrap_or_default();
            let from = library::class(self.project, package, name).map(|class| class.node().tree());
            from.and_then(|from| self.top_level_type(package, name, from)).unwrap_or(Type::Unknown)
        })
    }

    pub(super) fn qualified_type(&self, path: &[&str], from: &'p Tree) -> Type<'p> {
        let top_level = |split: usize| {
            let package = path[..split].join(".");
            let secondary = || self.secondary_type(&package, path[split], from);
            let is_own_package = || self.header(from).package == package;
            let found =
                self.top_level_type(&package, path[split], from).or_else(|| is_own_package().then(secondary)?)?;
            Some(self.nested_type(found, &path[split + 1..]))
        };
        (1..path.len()).find_map(top_level).unwrap_or_else(|| {
            let package: Vec<&str> = path.iter().copied().take_while(|part| starts_lowercase(part)).collect();
            // A class that is missing from a package of the project is made by the build.
            match package.len() == path.len() || self.is_project_package(&package.join(".")) {
                true => Type::Unknown,
                false => Type::External(path.join(".").into(), Arc::default()),
            }
        })
    }

    pub(super) fn nested_type(&self, outer: Type<'p>, path: &[&str]) -> Type<'p> {
        path.iter().fold(outer, |outer, name| match outer {
            Type::Class(class, _) => self.member_type(class, name).map_or(Type::Unknown, Type::raw),
            Type::External(outer, _) => Type::External(format!("{outer}.{name}").into(), Arc::default()),
            _ => Type::Unknown,
        })
    }

    /// The type that a simple name means at a node, if a declaration or an import shows one.
    /// Member types of an unknown library superclass are taken to hide nothing.
    pub fn type_named(&self, name: &str, at: Node<'p>) -> Option<Type<'p>> {
        let scopes = self.scopes(at);
        let local = scopes.local_type(name, at.start());
        let is_inside_local =
            |class: &Class<'p>| local.is_none_or(|local| !class.node().contains(local) || class.node() == local);
        let mut classes = scopes.classes_at(at.start()).take_while(is_inside_local);
        if let Some(member) = classes.find_map(|class| self.member_type(class, name)) {
            return Some(Type::raw(member));
        }
        if let Some(local) = local {
            return Some(Class::declared_by(local).map_or(Type::Variable(local), Type::raw));
        }
        let key = (at.tree().root(), name.to_owned());
        let in_file = self.names.in_file.get_acyclic(key, || None, || self.type_in_file(name, at.tree()));
        in_file.or_else(|| self.inherited_static_import(name, at))
    }

    fn type_in_file(&self, name: &str, tree: &'p Tree) -> Option<Type<'p>> {
        if tree.file() == FileId::LIBRARY {
            return self.top_level_type(library::package_of(name)?, name, tree);
        }
        if let Some(class) = top_level_in(tree, name) {
            return Some(Type::raw(class));
        }
        let header = self.header(tree);
        let single = header.imports.iter().filter(|import| import.simple_name() == Some(name)).find_map(|import| {
            let imported = self.qualified_type(&import.path, tree);
            let may_be_type =
                !import.is_static || imported.class().is_some() || imported.is_known() && looks_like_type(name);
            may_be_type.then_some(imported)
        });
        let on_demand = |import: &ImportLine<'p>| match import.path.iter().all(|part| starts_lowercase(part)) {
            true => self.top_level_type(&import.path.join("."), name, tree),
            false => self.members(self.qualified_type(&import.path, tree).class()?).member_type(name).map(Type::raw),
        };
        let is_importable = |found: &Type<'p>| found.class().is_none_or(|class| self.is_importable(class, tree));
        single
            .or_else(|| self.top_level_type(&header.package, name, tree))
            .or_else(|| (!starts_lowercase(name)).then(|| self.secondary_type(&header.package, name, tree))?)
            .or_else(|| {
                header.imports.iter().filter(|import| import.is_on_demand).filter_map(on_demand).find(is_importable)
            })
            .or_else(|| self.top_level_type("java.lang", name, tree).filter(is_importable))
            .or_else(|| {
                library::is_other_class_of_java_lang(name).then(|| self.qualified_type(&["java", "lang", name], tree))
            })
            .or_else(|| {
                let package = library::package_of(name).filter(|package| package.starts_with("java."))?;
                header
                    .imports
                    .iter()
                    .any(|import| import.is_module)
                    .then(|| self.top_level_type(package, name, tree))?
            })
    }

    fn is_importable(&self, class: Class<'p>, into: &'p Tree) -> bool {
        match class.visibility() {
            super::Visibility::Public => true,
            super::Visibility::Private => false,
            _ => self.in_same_package(class.node(), into.root()),
        }
    }

    /// Not asked for a supertype's name, which the answer would itself depend on.
    fn inherited_static_import(&self, name: &str, at: Node<'p>) -> Option<Type<'p>> {
        let is_clause = |node: Node<'p>| matches!(node.kind(), "superclass" | "type_list");
        if starts_lowercase(name) || at.ancestors().take(6).any(is_clause) {
            return None;
        }
        let classes = self.static_import_classes(name, at);
        classes.iter().find_map(|from| self.member_type(from.class()?, name)).map(Type::raw)
    }

    /// A name that nothing declares belongs to a library, if anything can bring it in from one.
    fn undeclared_type(&self, name: &str, at: Node<'p>) -> Type<'p> {
        let header = self.header(at.tree());
        let is_from_library = |import: &ImportLine<'p>| {
            import.is_module
                || import.is_on_demand && !import.is_static && !self.is_project_package(&import.path.join("."))
        };
        let extends_library = |class: Class<'p>| self.ancestry(class).unresolved.iter().any(Type::is_known);
        match header.imports.iter().any(is_from_library) || self.classes_at(at).any(extends_library) {
            true => Type::External(name.into(), Arc::default()),
            false => Type::Unknown,
        }
    }

    /// The classes from which a static import may bring `name`: single imports first.
    pub(super) fn static_import_classes(&self, name: &str, at: Node<'p>) -> Vec<Type<'p>> {
        let header = self.header(at.tree());
        let imports = || header.imports.iter().filter(|import| import.is_static);
        let single = imports().filter(|import| import.simple_name() == Some(name)).map(|import| import.qualifier());
        let on_demand = imports().filter(|import| import.is_on_demand).map(|import| import.qualifier());
        single.chain(on_demand).map(|path| self.qualified_type(path, at.tree())).collect()
    }
}

/// Gives `raw` the type arguments that `written` spells. Those of a diamond are unknown.
pub(super) fn with_arguments_of<'p>(model: &Model<'p>, raw: Type<'p>, written: Node<'p>) -> Type<'p> {
    let Some(list) = written.child_of_kind("type_arguments") else { return raw };
    let mut arguments: Vec<Type<'p>> = list.children().map(|argument| model.resolve_type(argument)).collect();
    if arguments.is_empty() {
        arguments.resize(raw.class().map_or(1, |class| class.type_parameters().len()), Type::Unknown);
    }
    match raw {
        Type::Class(class, _) => Type::Class(class, arguments.into()),
        Type::External(name, _) => Type::External(name, arguments.into()),
        other => other,
    }
}

/// The number of `[…]` in the node's own field `dimensions`.
pub(super) fn dimensions(node: Node<'_>) -> usize {
    node.fields("dimensions").flat_map(Node::all_children).filter(|token| token.kind() == "[").count()
}

pub(super) fn starts_lowercase(name: &str) -> bool {
    name.starts_with(char::is_lowercase)
}

/// By convention, for names that have no declaration to ask.
pub(super) fn looks_like_type(name: &str) -> bool {
    !starts_lowercase(name) && name.contains(char::is_lowercase)
}
