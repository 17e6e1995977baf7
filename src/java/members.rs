//! The members of a class: those that it declares, those that the compiler or Lombok adds, and
//! those that it inherits.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::dimensions;
use super::syntax::{self, has_modifier};
use super::{Class, Model, Primitive, Type, Variable, Visibility};
use crate::memo::Memo;
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    members: Memo<Class<'p>, Arc<Members<'p>>>,
    methods: Memo<Class<'p>, Arc<Methods<'p>>>,
    parameter_types: Memo<Method<'p>, Arc<[Type<'p>]>>,
}

/// What declares a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// The node is its declaration.
    Declared,
    /// A record's or Lombok's. The node is the field's name.
    Getter,
    /// Lombok's. The node is the field's name.
    Setter,
    /// For these the node is the class.
    EnumValues,
    EnumValueOf,
    DefaultConstructor,
    /// A record's, where it is implicit or compact.
    CanonicalConstructor,
    LombokNoArgs,
    LombokRequiredArgs,
    LombokAllArgs,
}

/// A method or a constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Method<'p> {
    pub node: Node<'p>,
    pub origin: Origin,
    pub owner: Class<'p>,
    pub visibility: Visibility,
}

impl<'p> Method<'p> {
    pub fn declared_by(node: Node<'p>) -> Option<Method<'p>> {
        matches!(node.kind(), "method_declaration" | "constructor_declaration" | "annotation_type_element_declaration")
            .then(|| Class::around(node))?
            .map(|owner| Method { node, origin: Origin::Declared, owner, visibility: Visibility::of(node) })
    }

    /// A constructor has the name of its class.
    pub fn name(self) -> Cow<'p, str> {
        match (self.origin, self.field()) {
            (_, Some(field)) if field.is_record_component() => field.name().into(),
            (origin, Some(field)) => super::lombok::accessor_name(field, origin).into(),
            (Origin::EnumValues, _) => "values".into(),
            (Origin::EnumValueOf, _) => "valueOf".into(),
            _ => syntax::name_of(self.node).into(),
        }
    }

    /// The field of a generated getter or setter.
    pub fn field(self) -> Option<Variable<'p>> {
        matches!(self.origin, Origin::Getter | Origin::Setter).then(|| Variable::declared_by(self.node))?
    }

    pub fn declaration(self) -> Option<Node<'p>> {
        (self.origin == Origin::Declared).then_some(self.node)
    }

    pub fn body(self) -> Option<Node<'p>> {
        self.declaration()?.field("body")
    }

    pub fn is_constructor(self) -> bool {
        self.origin >= Origin::DefaultConstructor || self.node.kind() == "constructor_declaration"
    }

    pub fn is_static(self) -> bool {
        match self.origin {
            Origin::Declared => has_modifier(self.node, "static"),
            Origin::EnumValues | Origin::EnumValueOf => true,
            _ => self.field().is_some_and(Variable::is_static),
        }
    }

    pub fn is_abstract(self) -> bool {
        let has = |keyword| has_modifier(self.node, keyword);
        self.origin == Origin::Declared
            && (has("abstract") || self.owner.is_interface() && !has("default") && !has("static") && !has("private"))
    }

    /// Whether it takes part in overriding, from above or below.
    pub fn is_virtual(self) -> bool {
        !self.is_static() && !self.is_constructor() && self.visibility != Visibility::Private
    }

    pub fn can_be_overridden(self) -> bool {
        self.is_virtual()
            && !self.owner.is_final()
            && !self.declaration().is_some_and(|node| has_modifier(node, "final"))
    }

    pub fn is_varargs(self) -> bool {
        let is_written = matches!(self.origin, Origin::Declared | Origin::CanonicalConstructor);
        is_written && self.node.field("parameters").is_some_and(|list| list.child_of_kind("spread_parameter").is_some())
    }

    pub fn type_parameters(self) -> Vec<Node<'p>> {
        let list = self.declaration().and_then(|node| node.field("type_parameters"));
        list.into_iter().flat_map(Node::children).collect()
    }

    /// Whether code outside the root could call or override it.
    pub fn is_api(self) -> bool {
        self.visibility >= Visibility::Protected && !self.owner.is_local()
    }
}

/// The fields and member types that a class itself declares.
pub struct Members<'p> {
    fields: FxHashMap<&'p str, Variable<'p>>,
    types: FxHashMap<&'p str, Class<'p>>,
}

impl<'p> Members<'p> {
    pub fn member_type(&self, name: &str) -> Option<Class<'p>> {
        self.types.get(name).copied()
    }
}

#[derive(Default)]
struct Methods<'p> {
    by_name: FxHashMap<Cow<'p, str>, Vec<Method<'p>>>,
    constructors: Vec<Method<'p>>,
}

impl<'p> Model<'p> {
    pub(super) fn members(&self, class: Class<'p>) -> Arc<Members<'p>> {
        self.members.members.get(class, || {
            let types = class.member_nodes().filter_map(Class::declared_by).map(|member| (member.name(), member));
            Arc::new(Members {
                fields: class.fields().map(|field| (field.name(), field)).collect(),
                types: types.collect(),
            })
        })
    }

    /// A field that the class declares or inherits.
    pub fn field(&self, class: Class<'p>, name: &str) -> Option<Variable<'p>> {
        let own = |owner| self.members(owner).fields.get(name).copied();
        own(class).or_else(|| {
            let nearest = self.ancestry(class).classes().filter_map(own).collect::<Vec<_>>().into_iter();
            nearest.into_iter().find(|field| self.is_inherited(field.visibility(), field.identifier(), class))
        })
    }

    pub fn field_of(&self, owner: &Type<'p>, name: &str) -> Option<Variable<'p>> {
        self.upper_bounds(owner).iter().find_map(|bound| self.field(bound.class()?, name))
    }

    /// A member type that the class declares or inherits.
    pub fn member_type(&self, class: Class<'p>, name: &str) -> Option<Class<'p>> {
        let own = |owner| self.members(owner).member_type(name);
        own(class).or_else(|| {
            let ancestry = self.ancestry(class);
            ancestry
                .classes()
                .filter_map(own)
                .find(|member| self.is_inherited(member.visibility(), member.node(), class))
        })
    }

    pub(super) fn is_inherited(&self, visibility: Visibility, member: Node<'p>, heir: Class<'p>) -> bool {
        visibility >= Visibility::Protected
            || visibility == Visibility::Package && self.in_same_package(member, heir.node())
    }

    fn methods(&self, class: Class<'p>) -> Arc<Methods<'p>> {
        self.members.methods.get_acyclic(class, Arc::default, || {
            let mut methods = Methods::default();
            let declared: Vec<Method<'p>> = class.member_nodes().filter_map(Method::declared_by).collect();
            let generated = [implicit_members(class), self.lombok_members(class)].concat();
            let missing: Vec<Method<'p>> =
                generated.into_iter().filter(|method| !self.is_written_out(*method, &declared)).collect();
            for method in declared.into_iter().chain(missing) {
                match method.is_constructor() {
                    true => methods.constructors.push(method),
                    false => methods.by_name.entry(method.name()).or_default().push(method),
                }
            }
            if methods.constructors.is_empty() && !class.is_interface() {
                let origin = Origin::DefaultConstructor;
                methods.constructors.push(Method {
                    node: class.node(),
                    origin,
                    owner: class,
                    visibility: class.visibility(),
                });
            }
            Arc::new(methods)
        })
    }

    fn is_written_out(&self, generated: Method<'p>, declared: &[Method<'p>]) -> bool {
        let name = generated.name();
        declared.iter().filter(|method| method.name() == name).any(|method| match generated.field() {
            Some(_) => self.parameters(*method).len() == self.parameters(generated).len(),
            None => self.parameter_types(*method) == self.parameter_types(generated),
        })
    }

    /// The methods of that name that the class itself has, generated ones included.
    pub fn own_methods(&self, class: Class<'p>, name: &str) -> Vec<Method<'p>> {
        self.methods(class).by_name.get(name).cloned().unwrap_or_default()
    }

    /// All that the class itself has, without constructors, in source order.
    pub fn all_own_methods(&self, class: Class<'p>) -> Vec<Method<'p>> {
        let mut methods: Vec<Method<'p>> = self.methods(class).by_name.values().flatten().copied().collect();
        methods.sort();
        methods
    }

    /// Generated ones included, so a class has at least one.
    pub fn constructors(&self, class: Class<'p>) -> Vec<Method<'p>> {
        self.methods(class).constructors.clone()
    }

    /// For a generated method, the fields that its parameters are made from.
    pub fn parameters(&self, method: Method<'p>) -> Vec<Variable<'p>> {
        match method.origin {
            Origin::Declared | Origin::CanonicalConstructor => {
                method.node.field("parameters").map(Variable::parameters).unwrap_or_default()
            }
            Origin::Setter => method.field().into_iter().collect(),
            Origin::LombokRequiredArgs | Origin::LombokAllArgs => self.lombok_constructor_fields(method),
            _ => Vec::new(),
        }
    }

    /// As declared. That of `...` is an array.
    pub fn parameter_types(&self, method: Method<'p>) -> Arc<[Type<'p>]> {
        self.members.parameter_types.get(method, || match method.origin {
            Origin::EnumValueOf => [self.standard_type("java.lang.String")].into(),
            _ => self.parameters(method).into_iter().map(|parameter| self.type_of_variable(parameter)).collect(),
        })
    }

    /// As declared. A constructor gives its class.
    pub fn return_type(&self, method: Method<'p>) -> Type<'p> {
        match (method.origin, method.field()) {
            (Origin::Getter, Some(field)) => self.type_of_variable(field),
            (Origin::Setter, _) if self.has_chained_setters(method.owner) => Type::of_this(method.owner),
            (Origin::Setter, _) => Type::Primitive(Primitive::Void),
            (Origin::EnumValues, _) => Type::raw(method.owner).array(1),
            _ => match method.declaration().and_then(|node| node.field("type")) {
                Some(written) => self.resolve_type(written).array(dimensions(method.node)),
                None => Type::of_this(method.owner),
            },
        }
    }
}

fn implicit_members(owner: Class<'_>) -> Vec<Method<'_>> {
    let member = |node, origin| Method { node, origin, owner, visibility: Visibility::Public };
    if owner.is_enum() {
        return vec![member(owner.node(), Origin::EnumValues), member(owner.node(), Origin::EnumValueOf)];
    }
    if !owner.is_record() {
        return Vec::new();
    }
    let components = owner.fields().filter(|field| field.is_record_component());
    let accessors = components.map(|component| member(component.identifier(), Origin::Getter));
    accessors.chain([member(owner.node(), Origin::CanonicalConstructor)]).collect()
}
