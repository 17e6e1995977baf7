//! Who refers to a method, a constructor, a field or a class.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::calls::Callee;
use super::mentions::{ObscureMention, Reach};
use super::overrides::may_name_supertype;
use super::scopes::variable_expression;
use super::syntax;
use super::{Class, Method, Model, Type, Variable, skim};
use crate::memo::Memo;
use crate::names::decapitalized;
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    calls: Memo<(String, Arity, Reach<'p>), Arc<[Node<'p>]>>,
    resolved: Memo<(String, Arity, Reach<'p>), Arc<ResolvedCalls<'p>>>,
    obscure: Memo<(String, Arity, Reach<'p>), Arc<[ObscureMention]>>,
    constructions: Memo<Method<'p>, References<'p>>,
}

/// The numbers of arguments that a method takes.
type Arity = std::ops::RangeInclusive<usize>;

#[derive(Clone, Default)]
pub struct References<'p> {
    /// For a method or constructor: calls and method references, as `Model::callee` takes them.
    /// For a field: simple names and field accesses. For a class: identifiers.
    pub definite: Vec<Node<'p>>,
    /// The same kinds of node, where they could not be resolved.
    pub possible: Vec<Node<'p>>,
    pub obscure: Vec<ObscureMention>,
}

#[derive(Default)]
struct ResolvedCalls<'p> {
    definite: FxHashMap<Method<'p>, Vec<Node<'p>>>,
    possible: FxHashMap<Method<'p>, Vec<Node<'p>>>,
    unknown: Vec<Node<'p>>,
}

impl<'p> Model<'p> {
    /// The calls that resolve to this very method, and not those of its overriders. A constructor
    /// is also called by `this(…)`, `super(…)` and enum constants; an implicit `super()` has no node.
    pub fn references_to(&self, method: Method<'p>) -> References<'p> {
        match method.is_constructor() {
            true => self.references.constructions.get(method, || self.references_to_constructor(method)),
            false => self.references_to_method(method),
        }
    }

    /// The method calls and method references of that name within reach.
    pub fn calls_named(&self, name: &str, reach: Reach<'p>) -> Arc<[Node<'p>]> {
        self.calls_that_may_take(name, &(0..=usize::MAX), reach)
    }

    fn calls_that_may_take(&self, name: &str, arity: &Arity, reach: Reach<'p>) -> Arc<[Node<'p>]> {
        let as_call = |identifier: Node<'p>| {
            identifier.parent().filter(|call| match call.kind() {
                "method_invocation" => identifier.field_name() == "name",
                kind => kind == "method_reference" && identifier.end() == call.end(),
            })
        };
        self.references.calls.get((name.to_owned(), arity.clone(), reach), || {
            let identifiers =
                self.identifiers_named(name, reach, |text, offset| may_be_call(text, offset, name, arity));
            identifiers.into_iter().filter_map(as_call).collect()
        })
    }

    fn arity(&self, method: Method<'p>) -> Arity {
        let count = self.parameter_types(method).len();
        if method.is_varargs() { count.saturating_sub(1)..=usize::MAX } else { count..=count }
    }

    fn references_to_method(&self, method: Method<'p>) -> References<'p> {
        let (name, arity, reach) = (method.name(), self.arity(method), Reach::of(method.visibility, method.node));
        let key = (name.to_string(), arity.clone(), reach);
        let resolve =
            || Arc::new(self.resolve_calls(method, self.calls_that_may_take(&name, &arity, reach).iter().copied()));
        let mut found = self.select(&self.references.resolved.get(key.clone(), resolve), method);
        let in_other_files =
            || self.obscure_mentions(&name, reach, |text, offset| may_be_call(text, offset, &name, &arity)).into();
        found.obscure.extend(self.references.obscure.get(key, in_other_files).iter().cloned());
        found.obscure.extend(self.reflective_mentions(&name, method.owner));
        if method.is_abstract() && self.functional_method(method.owner) == Some(method) {
            // A lambda implements the method without naming it.
            found.obscure.extend(self.obscure_mentions(method.owner.name(), reach, |_, _| true));
        }
        // Other languages call a getter by the name of its property.
        let property = name
            .strip_prefix("get")
            .or(name.strip_prefix("is"))
            .filter(|rest| arity == (0..=0) && rest.starts_with(char::is_uppercase));
        if let Some(property) = property {
            found.obscure.extend(self.obscure_mentions(&decapitalized(property), reach, |_, _| false));
        }
        found
    }

    fn resolve_calls(&self, like: Method<'p>, calls: impl Iterator<Item = Node<'p>>) -> ResolvedCalls<'p> {
        let mut resolved = ResolvedCalls::default();
        for call in
            calls.filter(|call| call.kind() == "method_reference" || self.takes(like, syntax::arguments(*call).len()))
        {
            match self.callee(call) {
                Callee::Definite(method) => resolved.definite.entry(method).or_default().push(call),
                Callee::Among(methods) => {
                    methods.iter().for_each(|method| resolved.possible.entry(*method).or_default().push(call))
                }
                Callee::Unknown => resolved.unknown.push(call),
                Callee::External => {}
            }
        }
        resolved
    }

    fn select(&self, resolved: &ResolvedCalls<'p>, method: Method<'p>) -> References<'p> {
        let unknown =
            resolved.unknown.iter().filter(|call| call.kind() == "method_reference" || self.may_apply(method, **call));
        References {
            definite: resolved.definite.get(&method).cloned().unwrap_or_default(),
            possible: resolved.possible.get(&method).into_iter().flatten().chain(unknown).copied().collect(),
            obscure: Vec::new(),
        }
    }

    fn references_to_constructor(&self, constructor: Method<'p>) -> References<'p> {
        let (class, name) = (constructor.owner, constructor.owner.name());
        let reach = Reach::of(constructor.visibility.min(class.visibility()), constructor.node);
        let arity = self.arity(constructor);
        let is_use = |text: &str, offset| may_be_creation(text, offset, name, &arity);
        let creations = self.identifiers_named(name, reach, is_use).into_iter().filter_map(creation_naming);
        let subclasses = self.direct_subclasses(class);
        let constructors = [class]
            .into_iter()
            .chain(subclasses.definite.iter().chain(&subclasses.possible).copied())
            .flat_map(Class::member_nodes);
        let delegations = constructors.filter_map(|member| match member.kind() {
            "enum_constant" => Some(member),
            _ => delegation(member),
        });
        let is_use_or_subclass = |text: &str, offset| is_use(text, offset) || may_name_supertype(text, offset, name);
        References {
            obscure: [
                self.obscure_mentions(name, reach, is_use_or_subclass),
                self.reflective_constructions(constructor),
            ]
            .concat(),
            ..self.select(&self.resolve_calls(constructor, creations.chain(delegations)), constructor)
        }
    }

    pub fn references_to_field(&self, field: Variable<'p>) -> References<'p> {
        let (name, reach) = (field.name(), Reach::of(field.visibility(), field.identifier()));
        let mut found =
            References { obscure: self.obscure_mentions(name, reach, |_, _| true), ..References::default() };
        found.obscure.extend(field.owner().into_iter().flat_map(|owner| self.reflective_mentions(name, owner)));
        for expression in self.identifiers_named(name, reach, |_, _| true).into_iter().filter_map(variable_expression) {
            match self.variable(expression) {
                Some(variable) if variable == field => found.definite.push(expression),
                None if self.type_of(expression) == Type::Unknown => found.possible.push(expression),
                _ => {}
            }
        }
        found
    }

    /// Imports and the declaration itself do not count.
    pub fn references_to_class(&self, class: Class<'p>) -> References<'p> {
        let (name, reach) = (class.name(), self.reach_of_class(class));
        let mut found =
            References { obscure: self.obscure_mentions(name, reach, |_, _| true), ..References::default() };
        for identifier in self.identifiers_named(name, reach, |_, _| true) {
            let qualified = identifier
                .parent()
                .filter(|parent| parent.kind().starts_with("scoped") && parent.end() == identifier.end());
            let is_annotation =
                qualified.unwrap_or(identifier).parent().is_some_and(|parent| parent.kind().ends_with("annotation"));
            let named = match variable_expression(identifier) {
                Some(expression) if self.is_type_name(expression) => self.type_of(expression),
                None if identifier.kind() == "type_identifier" || is_annotation => {
                    self.resolve_type(qualified.unwrap_or(identifier))
                }
                _ => continue,
            };
            match named {
                Type::Unknown => found.possible.push(identifier),
                _ if named.class() == Some(class) => found.definite.push(identifier),
                _ => {}
            }
        }
        found
    }
}

/// The `this(…)` or `super(…)` in a constructor's declaration.
pub fn delegation(constructor: Node<'_>) -> Option<Node<'_>> {
    let statements = constructor.field("body").filter(|_| constructor.kind() == "constructor_declaration")?.children();
    statements.map(|statement| statement.child_of_kind("method_invocation").unwrap_or(statement)).find(|call| {
        matches!(call.kind(), "explicit_constructor_invocation" | "method_invocation")
            && matches!(super::calls::called_name(*call), "this" | "super")
    })
}

/// The `new` or `::new` whose class this identifier names.
fn creation_naming(identifier: Node<'_>) -> Option<Node<'_>> {
    let is_wrapper =
        |node: &Node<'_>| matches!(node.kind(), "generic_type" | "scoped_type_identifier" | "field_access");
    let written = identifier.ancestors().take_while(is_wrapper).last().unwrap_or(identifier);
    written.parent().filter(|_| syntax::name_parts(written).last() == Some(&identifier.text())).filter(
        |call| match call.kind() {
            "object_creation_expression" => written.field_name() == "type",
            kind => kind == "method_reference" && call.text().ends_with("new"),
        },
    )
}

fn may_be_call(text: &str, offset: usize, name: &str, arity: &Arity) -> bool {
    let (before, after) = (text[..offset].trim_end(), skim::after_trivia(&text[offset + name.len()..]));
    match after.starts_with('(') {
        true => skim::argument_count(after).is_none_or(|count| arity.contains(&count)),
        false => {
            before.ends_with("::")
                || before.ends_with(['>', '/']) && before.rsplit('\n').take(2).any(|line| line.contains("::"))
        }
    }
}

fn may_be_creation(text: &str, offset: usize, name: &str, arity: &Arity) -> bool {
    let after = skim::after_trivia(&text[offset + name.len()..]);
    let is_before_reference = || after.split([';', '{', '(']).next().is_some_and(|rest| rest.contains("::"));
    match after.as_bytes().first() {
        Some(b'(') => may_be_call(text, offset, name, arity),
        Some(b'<') => {
            after[1..].trim_start().starts_with('>') || skim::follows_new(text, offset) || is_before_reference()
        }
        _ => after.starts_with("::"),
    }
}
