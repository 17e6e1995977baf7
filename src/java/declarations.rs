//! Classes and variables, each of which is just the node that declares it.

use std::iter::successors;

use super::syntax::{self, has_modifier};
use crate::change::FileId;
use crate::source::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Visibility {
    Private,
    Package,
    Protected,
    Public,
}

impl Visibility {
    /// That of a type, field, method or constructor, with what its place implies.
    pub fn of(declaration: Node<'_>) -> Visibility {
        let place = declaration.parent().map_or("", Node::kind);
        let is_enum_constructor = place == "enum_body_declarations" && declaration.kind() == "constructor_declaration";
        // The library's table leaves out `public`.
        let is_implicitly_public = matches!(place, "interface_body" | "annotation_type_body" | "enum_body")
            || declaration.file() == FileId::LIBRARY;
        match () {
            () if has_modifier(declaration, "private") || is_enum_constructor => Visibility::Private,
            () if has_modifier(declaration, "protected") => Visibility::Protected,
            () if has_modifier(declaration, "public") || is_implicitly_public => Visibility::Public,
            () => Visibility::Package,
        }
    }

    /// The modifier with a space after it, or `""`.
    pub fn prefix(self) -> &'static str {
        match self {
            Visibility::Private => "private ",
            Visibility::Package => "",
            Visibility::Protected => "protected ",
            Visibility::Public => "public ",
        }
    }
}

/// A class, interface, enum, record or annotation type. An anonymous class is its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class<'p>(Node<'p>);

impl<'p> Class<'p> {
    pub fn declared_by(node: Node<'p>) -> Option<Class<'p>> {
        let declares = match node.kind() {
            "class_declaration" | "interface_declaration" | "enum_declaration" | "record_declaration" => true,
            "annotation_type_declaration" => true,
            "class_body" => matches!(node.parent()?.kind(), "object_creation_expression" | "enum_constant"),
            _ => false,
        };
        declares.then_some(Class(node))
    }

    /// The innermost class whose declaration holds `node`.
    pub fn around(node: Node<'p>) -> Option<Class<'p>> {
        node.ancestors_past_operators().find_map(Class::declared_by)
    }

    pub fn node(self) -> Node<'p> {
        self.0
    }

    /// `""` for an anonymous class.
    pub fn name(self) -> &'p str {
        if self.is_anonymous() { "" } else { syntax::name_of(self.0) }
    }

    pub fn body(self) -> Node<'p> {
        if self.is_anonymous() { self.0 } else { self.0.field("body").unwrap_or(self.0) }
    }

    /// The declarations in its body, enum constants included.
    pub fn member_nodes(self) -> impl Iterator<Item = Node<'p>> {
        let body = self.body();
        let after_constants = self.is_enum().then(|| body.child_of_kind("enum_body_declarations")).flatten();
        body.children()
            .filter(|member| member.kind() != "enum_body_declarations")
            .chain(after_constants.into_iter().flat_map(Node::children))
    }

    /// Its own fields in source order, record components and enum constants included.
    pub fn fields(self) -> impl Iterator<Item = Variable<'p>> {
        let components = self.0.field("parameters").into_iter().flat_map(Variable::parameters);
        let declarators = self.member_nodes().filter(|member| member.kind() != "block").flat_map(|member| {
            member.fields("declarator").chain(Some(member).filter(|member| member.kind() == "enum_constant"))
        });
        components.chain(declarators.filter_map(Variable::declared_by))
    }

    pub fn type_parameters(self) -> Vec<Node<'p>> {
        self.0.field("type_parameters").into_iter().flat_map(Node::children).collect()
    }

    pub fn outer(self) -> Option<Class<'p>> {
        Class::around(self.0)
    }

    /// This class, then those around it.
    pub fn and_outers(self) -> impl Iterator<Item = Class<'p>> {
        successors(Some(self), |class| class.outer())
    }

    pub fn top_level(self) -> Class<'p> {
        self.and_outers().last().unwrap_or(self)
    }

    /// Annotation types are interfaces too.
    pub fn is_interface(self) -> bool {
        matches!(self.0.kind(), "interface_declaration" | "annotation_type_declaration")
    }

    pub fn is_enum(self) -> bool {
        self.0.kind() == "enum_declaration"
    }

    pub fn is_record(self) -> bool {
        self.0.kind() == "record_declaration"
    }

    pub fn is_anonymous(self) -> bool {
        self.0.kind() == "class_body"
    }

    /// Whether it is declared in code. An anonymous class is.
    pub fn is_local(self) -> bool {
        self.0.parent().is_some_and(|parent| parent.kind() != "program" && !syntax::is_type_body(parent))
    }

    /// Whether it needs no enclosing instance. A top-level class needs none.
    pub fn is_static(self) -> bool {
        let place = self.0.parent().map_or("", Node::kind);
        !matches!(self.0.kind(), "class_declaration" | "class_body")
            || matches!(place, "program" | "interface_body" | "annotation_type_body")
            || has_modifier(self.0, "static")
    }

    /// Whether nothing can extend it.
    pub fn is_final(self) -> bool {
        let has_plain_constants = || self.body().children().all(|constant| constant.field("body").is_none());
        has_modifier(self.0, "final")
            || self.is_record()
            || self.is_anonymous()
            || self.is_enum() && has_plain_constants()
    }

    /// Whether it comes from the table of library declarations.
    pub fn is_library(self) -> bool {
        self.0.file() == FileId::LIBRARY
    }

    pub fn visibility(self) -> Visibility {
        if self.is_local() { Visibility::Private } else { Visibility::of(self.0) }
    }

    /// The narrowest visibility among it and the classes around it.
    pub fn effective_visibility(self) -> Visibility {
        self.and_outers().map(Class::visibility).min().unwrap_or(Visibility::Private)
    }

    pub fn package(self) -> String {
        syntax::package_of(self.0.tree())
    }

    /// `java.util.Map.Entry`. For a local class it is only a description.
    pub fn qualified_name(self) -> String {
        let package = self.package();
        let mut parts: Vec<&str> = self.and_outers().map(Class::name).collect();
        parts.extend(Some(package.as_str()).filter(|package| !package.is_empty()));
        parts.reverse();
        parts.join(".")
    }

    pub fn is(self, qualified_name: &str) -> bool {
        qualified_name.ends_with(self.name()) && self.qualified_name() == qualified_name
    }
}

/// A field, enum constant, record component, parameter, local or pattern binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable<'p>(Node<'p>);

impl<'p> Variable<'p> {
    /// From a declarator, a parameter, an enum constant, a resource, an enhanced `for` or a pattern.
    pub fn declared_by(node: Node<'p>) -> Option<Variable<'p>> {
        match node.kind() {
            "identifier" => Some(node),
            "spread_parameter" => node.child_of_kind("variable_declarator")?.field("name"),
            "type_pattern" | "record_pattern_component" => node.child_of_kind("identifier"),
            _ => node.field("name"),
        }
        .map(Variable)
    }

    /// Those of a method's, a record's or a lambda's field `parameters`.
    pub fn parameters(list: Node<'p>) -> Vec<Variable<'p>> {
        match list.kind() {
            "identifier" => vec![Variable(list)],
            _ => list.children().filter_map(Variable::declared_by).collect(),
        }
    }

    pub fn identifier(self) -> Node<'p> {
        self.0
    }

    pub fn name(self) -> &'p str {
        self.0.text()
    }

    /// The node that holds its modifiers and type, which several variables may share.
    pub fn declaration(self) -> Node<'p> {
        self.0.ancestors().find(|node| node.kind() != "variable_declarator").unwrap_or(self.0)
    }

    /// The type as written, without any `[]` after the name or `...` before it.
    pub fn type_node(self) -> Option<Node<'p>> {
        let declaration = self.declaration();
        match declaration.kind() {
            "instanceof_expression" => declaration.field("right"),
            "catch_formal_parameter" => declaration.child_of_kind("catch_type"),
            "spread_parameter" | "type_pattern" | "record_pattern_component" => {
                declaration.children().find(|child| child.kind() != "modifiers")
            }
            _ => declaration.field("type"),
        }
    }

    pub fn initializer(self) -> Option<Node<'p>> {
        self.0.parent().filter(|parent| matches!(parent.kind(), "variable_declarator" | "resource"))?.field("value")
    }

    /// The class whose field it is.
    pub fn owner(self) -> Option<Class<'p>> {
        let is_member =
            matches!(self.declaration().kind(), "field_declaration" | "constant_declaration" | "enum_constant");
        (is_member || self.is_record_component()).then(|| Class::around(self.0)).flatten()
    }

    pub fn is_field(self) -> bool {
        self.owner().is_some()
    }

    pub fn is_enum_constant(self) -> bool {
        self.declaration().kind() == "enum_constant"
    }

    pub fn is_record_component(self) -> bool {
        self.parameter_of().is_some_and(|owner| owner.kind() == "record_declaration")
    }

    /// The method, constructor, record or lambda that has it among its parameters.
    pub fn parameter_of(self) -> Option<Node<'p>> {
        let list =
            successors(Some(self.0), |node| node.parent()).take(4).find(|node| node.field_name() == "parameters")?;
        list.parent()
    }

    pub fn is_static(self) -> bool {
        let declaration = self.declaration();
        matches!(declaration.kind(), "constant_declaration" | "enum_constant") || has_modifier(declaration, "static")
    }

    pub fn is_final(self) -> bool {
        let declaration = self.declaration();
        matches!(declaration.kind(), "constant_declaration" | "enum_constant" | "resource")
            || has_modifier(declaration, "final")
            || self.is_record_component()
    }

    /// That of a field.
    pub fn visibility(self) -> Visibility {
        if self.is_record_component() { Visibility::Private } else { Visibility::of(self.declaration()) }
    }
}
