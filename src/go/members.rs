//! Fields and methods, also those that embedding promotes.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::names::Entity;
use super::types::{Bindings, Type, Written, bind};
use super::{Model, syntax};
use crate::memo::Memo;
use crate::source::Node;

/// By `struct_type`: its fields without bindings, each with the text of its name.
pub(super) type Caches<'p> = Memo<Node<'p>, Arc<[(&'p str, Field<'p>)]>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field<'p> {
    /// Of an embedded field, the name of its type.
    pub name: Node<'p>,
    /// Its `field_declaration`.
    pub declaration: Node<'p>,
    pub is_embedded: bool,
    bindings: Bindings<'p>,
}

#[derive(Clone, Debug)]
pub enum Selection<'p> {
    Found(Member<'p>),
    Missing,
    /// It can only belong to a type whose source is not at hand.
    Outside,
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Member<'p> {
    /// Its name in each build, never none.
    pub declarations: Vec<Node<'p>>,
    /// The embedded fields that lead to it, from the outside.
    pub path: Vec<Field<'p>>,
    /// The operand, or one of those fields, is a pointer.
    pub is_behind_pointer: bool,
    bindings: Vec<Bindings<'p>>,
}

impl Member<'_> {
    pub fn is_method(&self) -> bool {
        self.declarations.iter().any(|name| matches!(Entity::declared_by(*name), Entity::Method(_)))
    }

    /// Whether it is a method that the operand's type has only where the operand is addressable.
    pub fn needs_address(&self) -> bool {
        !self.is_behind_pointer
            && self.declarations.iter().filter_map(|name| name.parent()).any(syntax::has_pointer_receiver)
    }
}

/// An interface with all that it embeds.
#[derive(Clone, Debug, Default)]
pub struct InterfaceParts<'p> {
    /// Each node is a `method_elem`. A method that is embedded twice is listed twice.
    pub methods: Vec<Written<'p>>,
    /// The types of its unions, if it is a constraint.
    pub terms: Vec<Type<'p>>,
    /// It embeds something that cannot be read.
    pub is_incomplete: bool,
}

/// A type to search for a member, and how it was reached.
#[derive(Clone)]
struct Step<'p> {
    owner: Type<'p>,
    path: Vec<Field<'p>>,
    is_behind_pointer: bool,
}

/// The search for one name among the types at one depth of embedding.
#[derive(Default)]
struct Level<'p> {
    found: Vec<(Node<'p>, Bindings<'p>, Step<'p>)>,
    deeper: Vec<Step<'p>>,
    /// A type has the member in some builds only, so that others may find it deeper.
    depends_on_build: bool,
    met_outside: bool,
    met_unknown: bool,
}

impl<'p> Model<'p> {
    pub fn fields(&self, structure: &Written<'p>) -> Vec<Field<'p>> {
        self.fields_where(structure, |_, _| true)
    }

    /// `is_wanted` gets a field's name, and whether it is embedded.
    fn fields_where(&self, structure: &Written<'p>, is_wanted: impl Fn(&str, bool) -> bool) -> Vec<Field<'p>> {
        let all = self.fields.get(structure.node, || declared_fields(structure.node));
        let wanted = all.iter().filter(|(text, field)| is_wanted(text, field.is_embedded));
        wanted.map(|(_, field)| Field { bindings: structure.bindings.clone(), ..*field }).collect()
    }

    pub fn type_of_field(&self, field: &Field<'p>) -> Type<'p> {
        self.type_in_declaration(field.declaration).substitute(&field.bindings)
    }

    fn type_in_declaration(&self, field_declaration: Node<'p>) -> Type<'p> {
        let written = self.type_in_field(field_declaration, "type");
        if field_declaration.child_of_kind("*").is_some() { written.pointer() } else { written }
    }

    /// A method's type is that of its method value, without the receiver.
    pub fn type_of_member(&self, member: &Member<'p>) -> Type<'p> {
        self.agreed(member.declarations.iter().zip(&member.bindings).map(|(name, bindings)| {
            let is_declaration =
                |outer: &Node<'p>| matches!(outer.kind(), "field_declaration" | "method_declaration" | "method_elem");
            match name.ancestors().find(is_declaration) {
                Some(field) if field.kind() == "field_declaration" => self.type_in_declaration(field),
                method => method.map_or(Type::Unknown, Type::function),
            }
            .substitute(bindings)
        }))
    }

    /// The names of the methods declared on a defined type, in all builds: all, or those called `only`.
    /// `None` if a file that declares one cannot be parsed.
    pub fn declared_methods(&self, type_name: Node<'p>, only: Option<&str>) -> Option<Vec<Node<'p>>> {
        let mut methods = Vec::new();
        let Some(package) = self.package_of(type_name).filter(|_| self.is_top_level(type_name)) else {
            return Some(methods);
        };
        let candidates = package.methods_on(type_name.text());
        for (receiver, name, file) in candidates.filter(|(_, name, _)| only.is_none_or(|only| only == *name)) {
            let Type::Named(owner, _) = self.declared_type(type_name) else { break };
            let scope = self.file_scope(file.source.tree().ok()?);
            let is_own = |name: &&Node<'p>| name.parent().and_then(|method| self.receiver_type(method)) == Some(owner);
            methods.extend(scope.methods.get(&(receiver, name)).filter(is_own));
        }
        methods.sort();
        methods.dedup();
        Some(methods)
    }

    /// Takes an interface, a defined type that is one, or a constraint.
    pub fn interface_parts(&self, interface: &Type<'p>) -> InterfaceParts<'p> {
        let mut parts = InterfaceParts::default();
        let mut pending = vec![interface.clone()];
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            for underlying in self.underlying_per_build(&next) {
                match underlying {
                    Type::Interface(written) if seen.insert(written.node) => {
                        self.read_interface(&written, &mut parts, &mut pending);
                    }
                    Type::Interface(_) => {}
                    obscure if obscure.is_obscure() => parts.is_incomplete = true,
                    _ => parts.terms.push(next.clone()),
                }
            }
        }
        parts
    }

    fn read_interface(&self, written: &Written<'p>, parts: &mut InterfaceParts<'p>, embedded: &mut Vec<Type<'p>>) {
        let is_bare_constraint = written.node.kind() != "interface_type";
        for element in if is_bare_constraint { vec![written.node] } else { written.node.children().collect() } {
            if element.kind() == "method_elem" {
                parts.methods.push(Written { node: element, bindings: written.bindings.clone() });
            } else {
                embedded.extend(element.children().map(|term| self.type_from(term).substitute(&written.bindings)));
            }
        }
    }

    /// What `x.name` selects for an `x` of that type. An unexported name only matches what the
    /// package of `user` declares, if one is given.
    pub fn select(&self, owner: &Type<'p>, name: &str, user: Option<Node<'p>>) -> Selection<'p> {
        let start = Step { owner: owner.clone(), path: Vec::new(), is_behind_pointer: false };
        let mut level = Level { deeper: vec![start], ..Level::default() };
        let mut seen = FxHashSet::default();
        let is_visible = |declared: Node<'p>| {
            declared.text() == name
                && (syntax::is_exported(name) || user.is_none_or(|user| self.are_in_one_package(user, declared)))
        };
        while !level.deeper.is_empty() && (level.found.is_empty() || std::mem::take(&mut level.depends_on_build)) {
            // A type that cannot be read may hide what lies deeper.
            if level.met_unknown {
                return Selection::Unknown;
            }
            let was_hidden = level.met_outside;
            for step in std::mem::take(&mut level.deeper) {
                self.search(step, name, &is_visible, &mut level, &mut seen);
            }
            if was_hidden && !level.found.is_empty() {
                return Selection::Unknown;
            }
        }
        let Some((_, _, Step { path, is_behind_pointer, .. })) = level.found.first().cloned() else {
            return match level {
                Level { met_unknown: true, .. } => Selection::Unknown,
                Level { met_outside: true, .. } => Selection::Outside,
                _ => Selection::Missing,
            };
        };
        let (declarations, bindings) = level.found.into_iter().map(|(name, bindings, _)| (name, bindings)).unzip();
        Selection::Found(Member { declarations, path, is_behind_pointer, bindings })
    }

    fn search(
        &self,
        mut step: Step<'p>,
        name: &str,
        is_visible: &impl Fn(Node<'p>) -> bool,
        level: &mut Level<'p>,
        seen: &mut FxHashSet<Node<'p>>,
    ) {
        if let Type::Pointer(target) = self.underlying_if_pointer(&step.owner) {
            (step.owner, step.is_behind_pointer) = (Type::clone(&target), true);
        }
        let may_be_outside = syntax::is_exported(name);
        if let Type::Named(type_name, arguments) = &step.owner {
            if !seen.insert(*type_name) {
                return;
            }
            let Some(mut methods) = self.declared_methods(*type_name, Some(name)) else {
                return level.met_unknown = true;
            };
            methods.retain(|method| is_visible(*method));
            for method in &methods {
                let bindings = bind(method.parent().map(syntax::type_parameters).unwrap_or_default(), arguments);
                level.found.push((*method, bindings.into(), step.clone()));
            }
            if !methods.is_empty() {
                return;
            }
        }
        let structures = match &step.owner {
            Type::Parameter(parameter) => vec![self.constraint_of(*parameter)],
            owner => self.underlying_per_build(owner),
        };
        let is_abridged =
            matches!(&step.owner, Type::Named(it, _) if self.package_of(*it).is_some_and(|it| it.is_abridged()));
        for structure in &structures {
            let found_before = level.found.len();
            let mut deeper = Vec::new();
            match structure {
                Type::Struct(written) => {
                    for field in self.fields_where(written, |own, is_embedded| is_embedded || own == name) {
                        if is_visible(field.name) {
                            level.found.push((field.name, field.bindings, step.clone()));
                        } else if field.is_embedded {
                            deeper.push(field);
                        }
                    }
                }
                Type::Interface(_) => {
                    let parts = self.interface_parts(structure);
                    let named = parts.methods.into_iter().filter_map(|it| Some((it.node.field("name")?, it.bindings)));
                    let visible = named.filter(|(method, _)| is_visible(*method));
                    level.found.extend(visible.map(|(method, bindings)| (method, bindings, step.clone())));
                    level.met_unknown |= parts.is_incomplete && level.found.len() == found_before && may_be_outside;
                }
                Type::Opaque { .. } => level.met_outside |= may_be_outside,
                Type::Unknown => level.met_unknown = true,
                _ => {}
            }
            if level.found.len() == found_before {
                level.met_outside |= is_abridged && may_be_outside && !matches!(structure, Type::Interface(_));
                level.depends_on_build |= structures.len() > 1;
                level.deeper.extend(deeper.into_iter().map(|field| Step {
                    owner: self.type_of_field(&field),
                    path: step.path.iter().cloned().chain([field]).collect(),
                    is_behind_pointer: step.is_behind_pointer,
                }));
            }
        }
    }

    /// A defined pointer type has no methods, and the fields of what it points to.
    fn underlying_if_pointer(&self, owner: &Type<'p>) -> Type<'p> {
        match owner {
            Type::Named(name, _)
                if name.parent().and_then(|it| it.field("type")).is_some_and(|it| it.kind() == "pointer_type") =>
            {
                self.underlying(owner)
            }
            _ => owner.clone(),
        }
    }
}

fn declared_fields<'p>(structure: Node<'p>) -> Arc<[(&'p str, Field<'p>)]> {
    let mut fields = Vec::new();
    for declaration in structure.children().flat_map(Node::children) {
        let is_embedded = declaration.field("name").is_none();
        let embedded = declaration.field("type").filter(|_| is_embedded).and_then(syntax::final_name);
        let field = |name: Node<'p>| (name.text(), Field { name, declaration, is_embedded, bindings: Arc::default() });
        fields.extend(declaration.fields("name").chain(embedded).map(field));
    }
    fields.into()
}
