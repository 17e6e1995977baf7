//! What a class extends, and which type is a subtype of which.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Answer, Class, Model, Type};
use crate::memo::Memo;
use crate::source::Node;

/// Cyclic bounds do not compile, so any limit above real use will do.
const MAX_BOUND_CHAIN: usize = 32;

#[derive(Default)]
pub struct Caches<'p> {
    ancestries: Memo<Class<'p>, Arc<Ancestry<'p>>>,
}

/// A class and all its supertypes, with type arguments in terms of its own type parameters.
#[derive(Default)]
pub struct Ancestry<'p> {
    /// The class itself, then its superclasses, then its interfaces. Each is a `Type::Class`.
    pub types: Vec<Type<'p>>,
    /// Supertypes with no declaration to read: `External` or `Unknown`.
    pub unresolved: Vec<Type<'p>>,
}

impl<'p> Ancestry<'p> {
    pub fn classes(&self) -> impl Iterator<Item = Class<'p>> {
        self.types.iter().filter_map(Type::class)
    }
}

impl<'p> Model<'p> {
    /// `None` for an interface and for `Object`.
    pub fn superclass(&self, class: Class<'p>) -> Option<Type<'p>> {
        let is_class = |supertype: &Type<'p>| !supertype.class().is_some_and(Class::is_interface);
        self.supertypes(class).into_iter().find(is_class).filter(|_| !class.is_interface())
    }

    /// The direct ones, with the superclass first. Implicit ones count, so an interface has `Object`.
    pub fn supertypes(&self, class: Class<'p>) -> Vec<Type<'p>> {
        let node = class.node();
        let superclass = match (node.kind(), node.parent()) {
            ("class_body", Some(creation)) if creation.kind() == "object_creation_expression" => {
                Some(self.created_type(creation))
            }
            ("class_body", _) => class.outer().map(Type::raw),
            ("enum_declaration", _) => {
                self.standard_type("java.lang.Enum").class().map(|base| Type::Class(base, [Type::raw(class)].into()))
            }
            ("record_declaration", _) => Some(self.standard_type("java.lang.Record")),
            _ => {
                node.field("superclass").and_then(|clause| clause.children().last()).map(|name| self.resolve_type(name))
            }
        };
        let object = || Some(self.standard_type("java.lang.Object")).filter(|object| object.class() != Some(class));
        let clause = node.field("interfaces").or_else(|| node.child_of_kind("extends_interfaces"));
        let interfaces = clause.into_iter().flat_map(Node::children).flat_map(Node::children);
        let implements_only = superclass.as_ref().is_none_or(|named| named.class().is_some_and(Class::is_interface));
        let implicit = implements_only.then(object).flatten();
        implicit.into_iter().chain(superclass).chain(interfaces.map(|name| self.resolve_type(name))).collect()
    }

    pub fn ancestry(&self, class: Class<'p>) -> Arc<Ancestry<'p>> {
        let on_cycle = || Arc::new(Ancestry { types: vec![Type::of_this(class)], unresolved: vec![Type::Unknown] });
        self.hierarchy.ancestries.get_acyclic(class, on_cycle, || {
            let (mut ancestry, mut seen) = (Ancestry::default(), FxHashSet::default());
            let mut pending = vec![Type::of_this(class)];
            while let Some(next) = pending.pop() {
                match next.class() {
                    Some(ancestor) if seen.insert(ancestor) => {
                        pending
                            .extend(self.supertypes(ancestor).iter().rev().map(|above| self.seen_from(&next, above)));
                        ancestry.types.push(next);
                    }
                    Some(_) => {}
                    None => ancestry.unresolved.push(next),
                }
            }
            // An interface redeclares methods of `Object`, and must be asked first.
            let is_interface = |ancestor: &Type<'p>| ancestor.class().is_some_and(Class::is_interface);
            ancestry.types.sort_by_key(|ancestor| is_interface(ancestor) != class.is_interface());
            Arc::new(ancestry)
        })
    }

    /// Puts the type arguments of `owner` in place of its class's type parameters in `declared`.
    pub fn seen_from(&self, owner: &Type<'p>, declared: &Type<'p>) -> Type<'p> {
        let Type::Class(class, arguments) = owner else { return declared.clone() };
        declared.substitute(&|variable| {
            let list = variable.parent().filter(|list| list.parent() == Some(class.node()))?;
            let argument = arguments.get(list.children().position(|parameter| parameter == variable)?);
            Some(match argument {
                Some(Type::Extends(bound)) => bound.without_wildcard(),
                None | Some(Type::Wildcard | Type::Super(_)) => self.erasure(&Type::Variable(variable)),
                Some(argument) => argument.clone(),
            })
        })
    }

    /// `List<String>` as a `Collection` is `Collection<String>`.
    pub fn as_supertype(&self, subtype: &Type<'p>, ancestor: Class<'p>) -> Option<Type<'p>> {
        self.upper_bounds(subtype).into_iter().find_map(|bound| {
            if bound.class() == Some(ancestor) {
                return Some(bound);
            }
            let class = bound.class()?;
            let ancestry = self.ancestry(class);
            if bound.arguments().is_empty() && !class.type_parameters().is_empty() {
                return ancestry.classes().find(|above| *above == ancestor).map(Type::raw);
            }
            Some(self.seen_from(&bound, ancestry.types.iter().find(|above| above.class() == Some(ancestor))?))
        })
    }

    /// The bounds of a type variable, or else the type itself.
    pub fn upper_bounds(&self, bounded: &Type<'p>) -> Vec<Type<'p>> {
        let mut bounds = vec![bounded.clone()];
        for _ in 0..MAX_BOUND_CHAIN {
            let [Type::Variable(parameter)] = bounds[..] else { return bounds };
            bounds = match parameter.child_of_kind("type_bound") {
                Some(written) => written.children().map(|bound| self.resolve_type(bound)).collect(),
                None => vec![self.standard_type("java.lang.Object")],
            };
        }
        vec![Type::Unknown]
    }

    pub fn erasure(&self, generic: &Type<'p>) -> Type<'p> {
        match generic {
            Type::Class(class, _) => Type::raw(*class),
            Type::External(name, _) => Type::External(name.clone(), Arc::default()),
            Type::Array(element) => self.erasure(element).array(1),
            Type::Variable(_) => match self.upper_bounds(generic).first() {
                None | Some(Type::Variable(_)) => Type::Unknown,
                Some(bound) => self.erasure(bound),
            },
            other => other.without_wildcard(),
        }
    }

    pub fn is_subclass(&self, class: Class<'p>, ancestor: Class<'p>) -> Answer {
        self.is_subtype(&Type::raw(class), &Type::raw(ancestor))
    }

    /// Whether the type is, or extends, the class of that qualified name.
    pub fn extends(&self, subtype: &Type<'p>, qualified_name: &str) -> Answer {
        Answer::any(self.upper_bounds(subtype).iter().map(|bound| match bound {
            Type::Class(class, _) => {
                let ancestry = self.ancestry(*class);
                match ancestry.types.iter().chain(&ancestry.unresolved).any(|above| above.is(qualified_name)) {
                    false if !ancestry.unresolved.is_empty() => Answer::Unknown,
                    found => found.into(),
                }
            }
            Type::External(..) if bound.is(qualified_name) => Answer::Yes,
            Type::Primitive(_) | Type::Array(_) | Type::Null => Answer::No,
            _ => Answer::Unknown,
        }))
    }

    /// Compares erasures. A library's class is taken never to extend one of the project.
    pub fn is_subtype(&self, subtype: &Type<'p>, supertype: &Type<'p>) -> Answer {
        match (subtype, supertype) {
            (Type::Primitive(narrow), Type::Primitive(wide)) => narrow.widens_to(*wide).into(),
            _ if !subtype.is_known() || !supertype.is_known() => Answer::Unknown,
            (Type::Primitive(_), _) | (_, Type::Primitive(_) | Type::Null) => Answer::No,
            (Type::Null, _) => Answer::Yes,
            _ if subtype == supertype || supertype.is("java.lang.Object") => Answer::Yes,
            (_, Type::Variable(_)) => self.is_subtype(subtype, &self.erasure(supertype)).min(Answer::Unknown),
            (Type::Variable(_), _) => Answer::any(
                self.upper_bounds(subtype).iter().map(|bound| self.is_subtype(&self.erasure(bound), supertype)),
            ),
            (Type::Array(element), Type::Array(other))
                if matches!(**element, Type::Primitive(_)) && other.is_known() =>
            {
                (element == other).into()
            }
            (Type::Array(element), Type::Array(other)) => self.is_subtype(element, other),
            (Type::Array(_), _) => (supertype.is("java.lang.Cloneable") || supertype.is("java.io.Serializable")).into(),
            (_, Type::Array(_)) => Answer::No,
            (Type::Class(class, _), _) => {
                let ancestry = self.ancestry(*class);
                let declared = supertype.class().is_some_and(|wanted| ancestry.classes().any(|above| above == wanted));
                let through_unresolved = ancestry.unresolved.iter().map(|above| external_is_subtype(above, supertype));
                Answer::any([declared.into()].into_iter().chain(through_unresolved))
            }
            _ => external_is_subtype(subtype, supertype),
        }
    }

    /// Whether two types have one erasure.
    pub fn is_same_type(&self, one: &Type<'p>, other: &Type<'p>) -> Answer {
        match (self.erasure(one), self.erasure(other)) {
            (Type::Array(one), Type::Array(other)) => self.is_same_type(&one, &other),
            (Type::External(one, _), Type::External(other, _)) => is_same_external(&one, &other).into(),
            (Type::Primitive(_), Type::Unknown) | (Type::Unknown, Type::Primitive(_)) => Answer::No,
            (one, other) if one.is_known() && other.is_known() => (one == other).into(),
            _ => Answer::Unknown,
        }
    }
}

fn external_is_subtype(external: &Type<'_>, supertype: &Type<'_>) -> Answer {
    match (external, supertype) {
        (Type::External(name, _), Type::External(other, _)) if is_same_external(name, other) => Answer::Yes,
        (_, Type::Class(class, _)) if class.is_final() => Answer::No,
        (Type::External(..), Type::Class(class, _)) if !class.is_library() => Answer::No,
        _ => Answer::Unknown,
    }
}

/// A name that came by an import on demand lacks its package.
fn is_same_external(one: &str, other: &str) -> bool {
    let qualifies = |long: &str, short: &str| long.strip_suffix(short).is_some_and(|package| package.ends_with('.'));
    one == other || qualifies(one, other) || qualifies(other, one)
}
