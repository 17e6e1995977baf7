//! The type of an expression, and the type that type syntax stands for.

use std::sync::Arc;

use super::Model;
use super::members::Selection;
use super::names::{Entity, Resolution};
use super::packages::import_path_of;
use super::syntax::{self, Shape};
use super::types::{Basic, Direction, Signature, Type, Written, bind};
use crate::memo::CyclicMemo;
use crate::source::Node;

#[derive(Default)]
pub(super) struct Caches<'p> {
    meanings: CyclicMemo<Node<'p>, Meaning<'p>>,
    /// By `type_spec`.
    pub underlying: CyclicMemo<Node<'p>, Vec<Type<'p>>>,
}

/// What an expression or a piece of type syntax stands for. The parse tree alone does not tell.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Meaning<'p> {
    Value(Type<'p>),
    Type(Type<'p>),
    /// Its `import_spec`.
    Package(Node<'p>),
    /// A predeclared function, or one of package `unsafe`.
    Builtin(&'p str),
    #[default]
    Unknown,
}

impl<'p> Model<'p> {
    pub fn type_of(&self, expression: Node<'p>) -> Type<'p> {
        match self.meaning(expression) {
            Meaning::Value(found) => found,
            _ => Type::Unknown,
        }
    }

    /// The type that `written` stands for, in a place where only a type can stand.
    pub fn type_from(&self, written: Node<'p>) -> Type<'p> {
        match (self.meaning(written), syntax::shape(written)) {
            (Meaning::Type(found), _) => found,
            (_, Shape::Selector { operand, name }) => match self.meaning(operand) {
                Meaning::Package(spec) if self.resolve(name) == Resolution::Outside => {
                    Type::Opaque { path: import_path_of(spec), name: name.text() }
                }
                _ => Type::Unknown,
            },
            (_, Shape::Star(target)) => self.type_from(target).pointer(),
            (_, Shape::Parenthesized(inner)) => self.type_from(inner),
            _ => Type::Unknown,
        }
    }

    pub fn meaning(&self, node: Node<'p>) -> Meaning<'p> {
        self.meanings.meanings.get_or_default(node, || match syntax::shape(node) {
            Shape::Name => match syntax::selector_of(node) {
                Some((selector, _)) => self.meaning(selector),
                None => self.meaning_of_name(node),
            },
            Shape::Selector { operand, name } => self.meaning_of_selector(operand, name),
            Shape::Index { operand, indices } => self.meaning_of_index(operand, &indices),
            Shape::Star(operand) => match self.meaning(operand) {
                Meaning::Type(target) => Meaning::Type(target.pointer()),
                Meaning::Value(pointer) => Meaning::Value(self.dereferenced(&pointer)),
                _ => Meaning::Unknown,
            },
            Shape::Parenthesized(inner) => self.meaning(inner),
            Shape::Call(call) => Meaning::Value(self.type_of_call(&call)),
            Shape::Other => {
                self.type_literal(node).map_or_else(|| Meaning::Value(self.type_of_operation(node)), Meaning::Type)
            }
        })
    }

    fn meaning_of_name(&self, name: Node<'p>) -> Meaning<'p> {
        let resolution = self.resolve(name);
        let meaning = |entity: &Entity<'p>| match entity {
            // Asking the declaration shares its answer among all uses. A type switch's variable has several.
            Entity::Variable(declared) | Entity::Constant(declared)
                if *declared != name && !is_switch_alias(*declared) =>
            {
                self.meaning(*declared)
            }
            _ => self.meaning_of_entity(*entity, name),
        };
        let meanings: Vec<Meaning<'p>> = resolution.entities().iter().map(meaning).collect();
        let types = meanings.iter().map(|meaning| match meaning {
            Meaning::Value(found) | Meaning::Type(found) => found.clone(),
            _ => Type::Unknown,
        });
        match meanings.first() {
            Some(Meaning::Value(_)) => Meaning::Value(self.agreed(types)),
            Some(Meaning::Type(_)) => Meaning::Type(self.agreed(types)),
            other => other.cloned().unwrap_or_default(),
        }
    }

    fn meaning_of_selector(&self, operand: Node<'p>, name: Node<'p>) -> Meaning<'p> {
        let member_type = |owner: &Type<'p>| match self.select(owner, name.text(), Some(name)) {
            Selection::Found(member) => self.type_of_member(&member),
            _ => Type::Unknown,
        };
        match self.meaning(operand) {
            Meaning::Package(spec) if import_path_of(spec) == "unsafe" => match name.text() {
                "Pointer" => Meaning::Type(Type::Basic(Basic::UnsafePointer)),
                function => Meaning::Builtin(function),
            },
            Meaning::Package(_) => self.meaning_of_name(name),
            Meaning::Value(owner) => Meaning::Value(member_type(&owner)),
            Meaning::Type(owner) => Meaning::Value(match member_type(&owner) {
                Type::Function(method) => Type::Function(Signature { receiver: Some(Arc::new(owner)), ..method }),
                _ => Type::Unknown,
            }),
            // It may be a package under a name that its path does not show.
            Meaning::Unknown if syntax::is_name(operand) => Meaning::Unknown,
            Meaning::Builtin(_) | Meaning::Unknown => Meaning::Value(Type::Unknown),
        }
    }

    pub(super) fn meaning_of_index(&self, operand: Node<'p>, indices: &[Node<'p>]) -> Meaning<'p> {
        let arguments = || indices.iter().map(|index| self.type_from(*index)).collect::<Vec<_>>();
        match self.meaning(operand) {
            Meaning::Type(generic) => {
                let declared = self.resolve_expression(operand).entities().first().and_then(|it| it.name()?.parent());
                Meaning::Type(match (generic, declared) {
                    (aliased, Some(alias)) if alias.kind() == "type_alias" => {
                        aliased.substitute(&bind(syntax::type_parameters(alias), &arguments()))
                    }
                    (Type::Named(name, _), _) => Type::Named(name, arguments().into()),
                    _ => Type::Unknown,
                })
            }
            Meaning::Value(Type::Function(generic)) => {
                let bindings = bind(syntax::type_parameters(generic.written.node), &arguments());
                Meaning::Value(Type::Function(generic).substitute(&bindings))
            }
            Meaning::Value(container) => Meaning::Value(self.element_type(&container)),
            _ => Meaning::Unknown,
        }
    }

    /// The type of `container[i]`.
    pub fn element_type(&self, container: &Type<'p>) -> Type<'p> {
        match self.core(self.core(container).without_pointer()) {
            Type::Slice(element) | Type::Array(_, element) | Type::Map(_, element) => Type::clone(&element),
            Type::Basic(Basic::String) | Type::Untyped(Basic::String) => Type::Basic(Basic::Uint8),
            _ => Type::Unknown,
        }
    }

    pub(super) fn dereferenced(&self, pointer: &Type<'p>) -> Type<'p> {
        match self.core(pointer) {
            Type::Pointer(target) => Type::clone(&target),
            _ => Type::Unknown,
        }
    }

    fn type_literal(&self, node: Node<'p>) -> Option<Type<'p>> {
        let part = |field| Arc::new(self.type_in_field(node, field));
        Some(match node.kind() {
            "slice_type" => Type::Slice(part("element")),
            "array_type" => Type::Array(node.field("length").and_then(|it| self.constant(it).count()), part("element")),
            "implicit_length_array_type" => Type::Array(None, part("element")),
            "map_type" => Type::Map(part("key"), part("value")),
            "channel_type" => match node.child_of_kind("<-") {
                None => Type::Channel(Direction::Both, part("value")),
                Some(arrow) if arrow.start() == node.start() => Type::Channel(Direction::Receive, part("value")),
                Some(_) => Type::Channel(Direction::Send, part("value")),
            },
            "function_type" => Type::function(node),
            "struct_type" => Type::Struct(Written::new(node)),
            "interface_type" => Type::Interface(Written::new(node)),
            "negated_type" => self.type_from(node.children().next()?),
            _ => return None,
        })
    }

    fn type_of_operation(&self, node: Node<'p>) -> Type<'p> {
        let operand = || node.field("operand").map_or(Type::Unknown, |operand| self.type_of(operand));
        match node.kind() {
            "int_literal" => Type::Untyped(Basic::Int),
            "rune_literal" => Type::Untyped(Basic::Int32),
            "float_literal" => Type::Untyped(Basic::Float64),
            "imaginary_literal" => Type::Untyped(Basic::Complex128),
            "interpreted_string_literal" | "raw_string_literal" => Type::Untyped(Basic::String),
            "func_literal" => Type::function(node),
            "composite_literal" | "type_assertion_expression" => self.type_in_field(node, "type"),
            "literal_value" => self.type_of_literal_value(node),
            "literal_element" => node.children().next().map_or(Type::Unknown, |inner| self.type_of(inner)),
            "binary_expression" => self.type_of_binary(node),
            "unary_expression" => match syntax::operator(node) {
                "&" => operand().pointer(),
                "<-" => match self.core(&operand()) {
                    Type::Channel(_, element) => Type::clone(&element),
                    _ => Type::Unknown,
                },
                _ => operand(),
            },
            "slice_expression" => match self.core(self.core(&operand()).without_pointer()) {
                Type::Array(_, element) => Type::Slice(element),
                Type::Unknown => Type::Unknown,
                _ => operand().defaulted(),
            },
            _ => Type::Unknown,
        }
    }

    fn type_of_binary(&self, node: Node<'p>) -> Type<'p> {
        let Some((left, right)) = syntax::operands(node) else { return Type::Unknown };
        if syntax::precedence(node) == Some(syntax::COMPARISON) {
            return Type::Untyped(Basic::Bool);
        }
        match self.type_of(left) {
            left if matches!(syntax::operator(node), "<<" | ">>") => left,
            left @ (Type::Untyped(_) | Type::Unknown) => match (left, self.type_of(right)) {
                (Type::Untyped(left), Type::Untyped(right)) => Type::Untyped(left.max(right)),
                (Type::Unknown, Type::Untyped(_)) => Type::Unknown,
                (_, right) => right,
            },
            typed => typed,
        }
    }

    /// The type that the braces of a composite literal build, also where it is left out. For `{…}`
    /// in place of `&T{…}` it is `T`.
    pub fn type_of_literal_value(&self, braces: Node<'p>) -> Type<'p> {
        match braces.parent() {
            Some(literal) if literal.kind() == "composite_literal" => self.type_of(literal),
            _ => {
                let expected = self.destination_type(braces).unwrap_or_default();
                if matches!(self.core(&expected), Type::Pointer(_)) { self.dereferenced(&expected) } else { expected }
            }
        }
    }
}

fn is_switch_alias(name: Node<'_>) -> bool {
    name.parent().is_some_and(|list| list.field_name() == "alias")
}
