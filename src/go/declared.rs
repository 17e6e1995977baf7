//! The types that declarations give: of variables, constants, defined types and type parameters.

use std::sync::Arc;

use super::expressions::Meaning;
use super::names::Entity;
use super::syntax::{self, Parameter};
use super::types::{Basic, Signature, Type, Written, bind};
use super::{Answer, Model};
use crate::source::Node;

impl<'p> Model<'p> {
    /// What a use of the entity at `place` means.
    pub(super) fn meaning_of_entity(&self, entity: Entity<'p>, place: Node<'p>) -> Meaning<'p> {
        match entity {
            Entity::Package(import_spec) => Meaning::Package(import_spec),
            Entity::Predeclared("true" | "false") => Meaning::Value(Type::Untyped(Basic::Bool)),
            Entity::Predeclared("iota") => Meaning::Value(Type::Untyped(Basic::Int)),
            Entity::Predeclared("nil") => Meaning::Value(Type::Nil),
            Entity::Predeclared(name) => match Basic::NAMED.iter().find(|(known, _)| *known == name) {
                Some((_, basic)) => Meaning::Type(Type::Basic(*basic)),
                None => Meaning::Builtin(name),
            },
            Entity::Type(name) => Meaning::Type(self.declared_type(name)),
            Entity::TypeParameter(name) => Meaning::Type(Type::Parameter(name)),
            Entity::Function(name) | Entity::Method(name) => {
                Meaning::Value(name.parent().map_or(Type::Unknown, Type::function))
            }
            Entity::Field(name) => Meaning::Value(self.type_in_field(name.parent().unwrap_or(name), "type")),
            Entity::Constant(name) => Meaning::Value(self.type_of_constant(name)),
            Entity::Variable(name) => Meaning::Value(self.type_of_variable(name, place)),
        }
    }

    /// The type that the name of a `type` declaration stands for.
    pub fn declared_type(&self, name: Node<'p>) -> Type<'p> {
        match name.parent() {
            Some(alias) if alias.kind() == "type_alias" => self.type_in_field(alias, "type"),
            _ => {
                let is_defined = |variant: &Node<'p>| variant.parent().is_some_and(|spec| spec.kind() == "type_spec");
                Type::Named(self.variants_of(name).into_iter().find(is_defined).unwrap_or(name), Arc::default())
            }
        }
    }

    pub(super) fn type_in_field(&self, node: Node<'p>, field: &str) -> Type<'p> {
        node.field(field).map_or(Type::Unknown, |written| self.type_from(written))
    }

    fn type_of_constant(&self, name: Node<'p>) -> Type<'p> {
        let Some(definition) = self.definition_of_constant(name) else { return Type::Unknown };
        definition.type_node.map_or_else(|| self.type_of(definition.value), |written| self.type_from(written))
    }

    fn type_of_variable(&self, name: Node<'p>, place: Node<'p>) -> Type<'p> {
        let Some(parent) = name.parent() else { return Type::Unknown };
        let position = parent.children().position(|child| child == name).unwrap_or_default();
        let declaration = if parent.kind() == "expression_list" { parent.parent().unwrap_or(parent) } else { parent };
        let operand = |field| declaration.field(field).map_or(Type::Unknown, |value| self.type_of(value));
        match declaration.kind() {
            "variadic_parameter_declaration" => Type::Slice(Arc::new(self.type_in_field(declaration, "type"))),
            _ if declaration.field("type").is_some() => self.type_in_field(declaration, "type"),
            "var_spec" => self.type_of_nth(&syntax::list(declaration, "value"), position),
            "short_var_declaration" => self.type_of_nth(&syntax::list(declaration, "right"), position),
            "receive_statement" => self.type_of_nth(declaration.field("right").as_slice(), position),
            "range_clause" => self.ranged_over(&operand("right")).into_iter().nth(position).unwrap_or_default(),
            "type_switch_statement" => {
                let case = place.ancestors().find(|outer| outer.parent() == Some(declaration));
                match case.map(|case| case.fields("type").collect::<Vec<_>>()).as_deref() {
                    Some(&[only]) if !self.is_predeclared(only, "nil") => self.type_from(only),
                    _ => operand("value"),
                }
            }
            _ => Type::Unknown,
        }
    }

    /// The type of the variable at `position` on the left of `:= values`.
    fn type_of_nth(&self, values: &[Node<'p>], position: usize) -> Type<'p> {
        match values {
            [only] => match self.type_of(*only) {
                Type::Tuple(parts) => parts.get(position).cloned().unwrap_or_default(),
                first if position == 0 => first.defaulted(),
                _ if syntax::Call::of(syntax::without_parentheses(*only)).is_some() => Type::Unknown,
                _ => Type::Basic(Basic::Bool),
            },
            _ => values.get(position).map_or(Type::Unknown, |value| self.type_of(*value).defaulted()),
        }
    }

    /// The types of the variables of a `range` over that type.
    pub(super) fn ranged_over(&self, container: &Type<'p>) -> Vec<Type<'p>> {
        let index = Type::Basic(Basic::Int);
        match self.core(self.core(container).without_pointer()) {
            Type::Slice(element) | Type::Array(_, element) => vec![index, Type::clone(&element)],
            Type::Map(key, value) => vec![Type::clone(&key), Type::clone(&value)],
            Type::Channel(_, element) => vec![Type::clone(&element)],
            Type::Basic(Basic::String) | Type::Untyped(Basic::String) => vec![index, Type::Basic(Basic::Int32)],
            Type::Basic(_) | Type::Untyped(_) => vec![container.clone().defaulted()],
            Type::Function(iterator) => match self.parameter_types(&iterator).first().map(|it| self.core(it)) {
                Some(Type::Function(yielder)) => self.parameter_types(&yielder),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    /// Unknown where it differs from build to build.
    pub fn underlying(&self, of: &Type<'p>) -> Type<'p> {
        self.agreed(self.underlying_per_build(of))
    }

    pub fn underlying_per_build(&self, of: &Type<'p>) -> Vec<Type<'p>> {
        let Type::Named(name, arguments) = of else { return vec![of.clone()] };
        let mut found = Vec::new();
        for spec in self.variants_of(*name).into_iter().filter_map(Node::parent) {
            let defined = self.meanings.underlying.get_or_default(spec, || {
                let mut types = self.underlying_per_build(&self.type_in_field(spec, "type"));
                types.dedup();
                types
            });
            let bindings = bind(syntax::type_parameters(spec), arguments);
            found.extend(defined.iter().map(|underlying| underlying.substitute(&bindings)));
            found.extend(defined.is_empty().then_some(Type::Unknown));
        }
        found
    }

    /// The one type that all are, or else unknown.
    pub(super) fn agreed(&self, types: impl IntoIterator<Item = Type<'p>>) -> Type<'p> {
        let mut types = types.into_iter();
        let first = types.next().unwrap_or_default();
        if types.all(|other| self.identical(&first, &other) == Answer::Yes) { first } else { Type::Unknown }
    }

    /// The underlying type; for a type parameter, the one that its constraint allows.
    pub fn core(&self, of: &Type<'p>) -> Type<'p> {
        match of {
            Type::Parameter(name) => match self.interface_parts(&self.constraint_of(*name)).terms {
                terms if terms.is_empty() => Type::Unknown,
                terms => self.agreed(terms.iter().map(|term| self.underlying(term))),
            },
            _ => self.underlying(of),
        }
    }

    pub fn constraint_of(&self, type_parameter: Node<'p>) -> Type<'p> {
        let of_receiver = || {
            let method = syntax::enclosing_function(type_parameter)?;
            let own = syntax::type_parameters(method);
            let declared = syntax::type_parameters(self.receiver_type(method)?.parent()?);
            let written =
                declared.get(own.iter().position(|name| *name == type_parameter)?)?.parent()?.field("type")?;
            let renamed: Vec<Type<'p>> = own.into_iter().map(Type::Parameter).collect();
            Some(Type::Interface(Written { node: written, bindings: bind(declared, &renamed).into() }))
        };
        match type_parameter.parent().and_then(|declaration| declaration.field("type")) {
            Some(written) => Type::Interface(Written::new(written)),
            None => of_receiver().unwrap_or_default(),
        }
    }

    /// The name of the defined type that a method declaration belongs to.
    pub fn receiver_type(&self, method: Node<'p>) -> Option<Node<'p>> {
        let written = syntax::final_name(syntax::receiver(method)?.type_node)?;
        match self.type_from(written).without_pointer() {
            Type::Named(name, _) => Some(*name),
            _ => None,
        }
    }

    /// A variadic parameter's type is a slice.
    pub fn parameter_types(&self, signature: &Signature<'p>) -> Vec<Type<'p>> {
        let declared = self.types_of(syntax::parameters(signature.written.node), &signature.written);
        signature.receiver.as_deref().cloned().into_iter().chain(declared).collect()
    }

    pub fn result_types(&self, signature: &Signature<'p>) -> Vec<Type<'p>> {
        self.types_of(syntax::results(signature.written.node), &signature.written)
    }

    fn types_of(&self, parameters: Vec<Parameter<'p>>, written: &Written<'p>) -> Vec<Type<'p>> {
        let type_of = |parameter: Parameter<'p>| match self.type_from(parameter.type_node).substitute(&written.bindings)
        {
            element if parameter.is_variadic => Type::Slice(Arc::new(element)),
            plain => plain,
        };
        parameters.into_iter().map(type_of).collect()
    }
}

impl Signature<'_> {
    pub fn is_variadic(&self) -> bool {
        syntax::parameters(self.written.node).last().is_some_and(|last| last.is_variadic)
    }
}
