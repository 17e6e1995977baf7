//! Who refers to a method, a constructor, a field or a class.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::calls::Callee;
use super::memo::Memo;
use super::mentions::{ObscureMention, Reach};
use super::scopes::variable_expression;
use super::syntax::{self, is_doc_comment};
use super::{Answer, Class, Method, Model, Type, Variable};
use crate::source::{Node, word_offsets};

#[derive(Default)]
pub struct Caches<'p> {
    calls: Memo<(String, Reach<'p>), Arc<[Node<'p>]>>,
    /// By name, number of parameters, whether the last is `...`, and reach.
    resolved: Memo<(String, usize, bool, Reach<'p>), Arc<ResolvedCalls<'p>>>,
    obscure: Memo<(String, Reach<'p>), Arc<[ObscureMention]>>,
}

#[derive(Default)]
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

/// A Javadoc reference such as `Archive#pack(String, boolean)`.
pub struct DocLink<'p> {
    pub comment: Node<'p>,
    /// Where the type of each parameter is written.
    pub parameter_types: Vec<std::ops::Range<usize>>,
}

impl<'p> Model<'p> {
    /// The calls that resolve to this very method, and not those of its overriders. A constructor
    /// is also called by `this(…)`, `super(…)` and enum constants; an implicit `super()` has no node.
    pub fn references_to(&self, method: Method<'p>) -> References<'p> {
        let name = method.name();
        let mut found =
            if method.is_constructor() { self.calls_of_constructor(method) } else { self.calls_of_method(method) };
        let reach = Reach::of(method.visibility, method.node);
        let property =
            name.strip_prefix("get").or(name.strip_prefix("is")).filter(|_| self.parameter_types(method).is_empty());
        found.obscure = match method.is_constructor() {
            true => [self.obscure_mentions(&name, reach, |_, _| true), self.reflective_constructions(method)].concat(),
            false => {
                let mentions =
                    || self.obscure_mentions(&name, reach, |text, offset| may_be_call(text, offset, &name)).into();
                let in_files = self.references.obscure.get((name.to_string(), reach), mentions);
                [&in_files[..], &self.reflective_mentions(&name, method.owner)].concat()
            }
        };
        if let Some(property) = property.filter(|property| property.starts_with(char::is_uppercase)) {
            // Other languages call a getter by the name of its property.
            let property: String =
                property.chars().take(1).flat_map(char::to_lowercase).chain(property.chars().skip(1)).collect();
            found.obscure.extend(self.obscure_mentions(&property, reach, |_, _| false));
        }
        found
    }

    /// The method calls and method references of that name within reach.
    pub fn calls_named(&self, name: &str, reach: Reach<'p>) -> Arc<[Node<'p>]> {
        self.references.calls.get((name.to_owned(), reach), || {
            let has_call = |text: &str| word_offsets(text, name).any(|offset| may_be_call(text, offset, name));
            let mentions =
                self.trees_mentioning(name, reach, has_call).into_iter().flat_map(|tree| tree.mentions(name));
            let as_call = |identifier: Node<'p>| {
                identifier.parent().filter(|call| match call.kind() {
                    "method_invocation" => identifier.field_name() == "name",
                    kind => kind == "method_reference" && identifier.end() == call.end(),
                })
            };
            mentions.filter(|identifier| identifier.text() == name).filter_map(as_call).collect()
        })
    }

    fn calls_of_method(&self, method: Method<'p>) -> References<'p> {
        let (name, reach) = (method.name(), Reach::of(method.visibility, method.node));
        let key = (name.to_string(), self.parameter_types(method).len(), method.is_varargs(), reach);
        let resolve = || Arc::new(self.resolve_calls(method, self.calls_named(&name, reach).iter().copied()));
        self.select(&self.references.resolved.get(key, resolve), method)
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

    fn calls_of_constructor(&self, constructor: Method<'p>) -> References<'p> {
        let (class, name) = (constructor.owner, constructor.owner.name());
        let reach = Reach::of(constructor.visibility.min(class.visibility()), constructor.node);
        let trees = self.trees_mentioning(name, reach, |text| {
            word_offsets(text, name).any(|offset| may_be_creation(text, offset, name))
        });
        let creations = trees.into_iter().flat_map(|tree| tree.mentions(name)).filter_map(creation_naming);
        let subclasses = self.direct_subclasses(class);
        let constructors = [class]
            .into_iter()
            .chain(subclasses.definite.iter().chain(&subclasses.possible).copied())
            .flat_map(Class::member_nodes);
        let delegations = constructors.filter_map(|member| match member.kind() {
            "enum_constant" => Some(member),
            _ => delegation(member),
        });
        self.select(&self.resolve_calls(constructor, creations.chain(delegations)), constructor)
    }

    pub fn references_to_field(&self, field: Variable<'p>) -> References<'p> {
        let (name, reach) = (field.name(), Reach::of(field.visibility(), field.identifier()));
        let mut found =
            References { obscure: self.obscure_mentions(name, reach, |_, _| true), ..References::default() };
        found.obscure.extend(field.owner().into_iter().flat_map(|owner| self.reflective_mentions(name, owner)));
        let mentions = self.trees_mentioning(name, reach, |_| true).into_iter().flat_map(|tree| tree.mentions(name));
        for expression in mentions.filter(|identifier| identifier.text() == name).filter_map(variable_expression) {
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
        for identifier in self.trees_mentioning(name, reach, |_| true).into_iter().flat_map(|tree| tree.mentions(name))
        {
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

    /// The Javadoc references that spell out the method's parameters.
    pub fn doc_links_to(&self, method: Method<'p>) -> Vec<DocLink<'p>> {
        let name = method.name();
        let marker = format!("#{name}(");
        let trees =
            self.trees_mentioning(&name, Reach::of(method.visibility, method.node), |text| text.contains(&marker));
        let places = trees
            .into_iter()
            .flat_map(|tree| tree.text().match_indices(&marker).map(move |(hash, _)| (tree.node_at(hash), hash)));
        let in_comments = places.filter(|(comment, _)| is_doc_comment(*comment));
        in_comments.filter_map(|(comment, hash)| self.doc_link(comment, hash, method)).collect()
    }

    fn doc_link(&self, comment: Node<'p>, hash: usize, method: Method<'p>) -> Option<DocLink<'p>> {
        let text = &comment.tree().text()[..comment.end()];
        let is_in_name = |letter: char| letter.is_alphanumeric() || "._$".contains(letter);
        let mut offset = hash + method.name().len() + 2;
        let list = text[offset..].split_once(')')?.0;
        let mut parameter_types = Vec::new();
        for parameter in list.split(',').filter(|_| !list.trim().is_empty()) {
            let written = parameter.trim_start_matches([' ', '\t', '\n', '*', '/']);
            let start = offset + parameter.len() - written.len();
            parameter_types.push(start..start + written.find(|letter| !is_in_name(letter)).unwrap_or(written.len()));
            offset += parameter.len() + 1;
        }
        // A class's own comment sees its members.
        let documented =
            std::iter::successors(Some(comment), |node| node.next_sibling()).find(|node| !node.is_comment());
        let at = documented.and_then(Class::declared_by).map_or(comment, Class::body);
        let path = |written: &'p str| written.trim_end_matches("...").split('.').collect::<Vec<_>>();
        let owners: Vec<Class<'p>> = match &text[text[..hash].trim_end_matches(is_in_name).len()..hash] {
            "" => self.classes_at(at).collect(),
            qualifier => self.type_by_path(&path(qualifier), at).class().into_iter().collect(),
        };
        let members = |owner: &Class<'p>| match method.is_constructor() {
            true => (*owner == method.owner).then(|| vec![method]),
            false => Some(self.overloads(*owner, &method.name()).to_vec()).filter(|methods| !methods.is_empty()),
        };
        let declared = self.parameter_types(method);
        let is_alike = |(range, declared): (&std::ops::Range<usize>, &Type<'p>)| {
            let mut element = declared;
            while let Type::Array(inner) = element {
                element = inner;
            }
            let written = &text[range.clone()];
            let named = super::Primitive::named(written.trim_end_matches("..."))
                .map_or_else(|| self.type_by_path(&path(written), at), Type::Primitive);
            self.is_same_type(&named, element) != Answer::No
        };
        let is_link = owners.iter().find_map(members)?.contains(&method)
            && declared.len() == parameter_types.len()
            && parameter_types.iter().zip(declared.iter()).all(is_alike);
        is_link.then_some(DocLink { comment, parameter_types })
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

fn may_be_call(text: &str, offset: usize, name: &str) -> bool {
    text[offset + name.len()..].trim_start().starts_with(['(', '/'])
        || text[..offset].trim_end().ends_with([':', '>', '/'])
}

fn may_be_creation(text: &str, offset: usize, name: &str) -> bool {
    let after = text[offset + name.len()..].trim_start();
    let before = text[..offset].trim_end_matches(|letter: char| letter.is_alphanumeric() || "._$".contains(letter));
    after.starts_with(['(', '/', ':'])
        || after.starts_with('<')
            && (before.trim_end().ends_with("new")
                || after.split([';', '{']).next().is_some_and(|rest| rest.contains("::")))
}
