//! Which method or constructor a call means.

use std::sync::Arc;

use super::syntax::{self, name_of};
use super::{Answer, Class, Method, Model, Type, Visibility};
use crate::memo::Memo;
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    callees: Memo<Node<'p>, Callee<'p>>,
    overloads: Memo<(Class<'p>, String), Arc<[Method<'p>]>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callee<'p> {
    /// A declaration in the project or in the library's table.
    Definite(Method<'p>),
    /// One of these, or else a library's method.
    Among(Arc<[Method<'p>]>),
    /// A library's method that has no declaration here.
    External,
    /// It could be any method of that name.
    Unknown,
}

impl<'p> Callee<'p> {
    pub fn definite(&self) -> Option<Method<'p>> {
        match self {
            Callee::Definite(method) => Some(*method),
            _ => None,
        }
    }
}

/// The methods that a call chooses among.
#[derive(Default)]
pub struct Candidates<'p> {
    /// Each with the type that it is a member of.
    pub methods: Vec<(Method<'p>, Type<'p>)>,
    /// Types that may have more of them.
    pub unresolved: Vec<Type<'p>>,
}

impl<'p> Model<'p> {
    /// For a method call, `new`, `this(…)`, `super(…)`, an enum constant or a method reference.
    pub fn callee(&self, call: Node<'p>) -> Callee<'p> {
        self.calls.callees.get_acyclic(call, || Callee::Unknown, || self.choose(call, &self.candidates(call)))
    }

    pub fn candidates(&self, call: Node<'p>) -> Candidates<'p> {
        let mut candidates = match (self.constructed_type(call), receiver(call)) {
            (Some(Type::Class(class, arguments)), _) => {
                let constructors = self.constructors(class).into_iter();
                let methods = constructors.map(|constructor| (constructor, Type::Class(class, arguments.clone())));
                Candidates { methods: methods.collect(), unresolved: Vec::new() }
            }
            (Some(other), _) => Candidates { methods: Vec::new(), unresolved: vec![other] },
            (None, Some(receiver)) => self.members_named(&[self.receiver_type(call, receiver)], called_name(call)),
            (None, None) => self.candidates_in_scope(name_of(call), call),
        };
        candidates.methods.retain(|(method, _)| self.may_access(method.visibility, method.owner, call));
        candidates
    }

    /// Whether the statement is in a lambda that is passed to an overloaded method, so that the form
    /// of the lambda's results may decide which one is called.
    pub fn results_may_choose_overload(&self, statement: Node<'p>) -> bool {
        let function = statement.ancestors().find(|node| syntax::is_code_boundary(*node));
        function.filter(|node| node.kind() == "lambda_expression").and_then(syntax::call_with_argument).is_some_and(
            |(call, _)| {
                let (found, count) = (self.candidates(call), syntax::arguments(call).len());
                !found.unresolved.is_empty()
                    || found.methods.iter().filter(|(method, _)| self.takes(*method, count)).count() > 1
            },
        )
    }

    /// Protected members are taken to be accessible.
    pub fn may_access(&self, visibility: Visibility, owner: Class<'p>, from: Node<'p>) -> bool {
        match visibility {
            Visibility::Private => std::ptr::eq(owner.node().tree(), from.tree()),
            Visibility::Package => self.in_same_package(owner.node(), from),
            _ => true,
        }
    }

    /// The class whose constructor the node calls, if it calls one.
    pub fn constructed_type(&self, call: Node<'p>) -> Option<Type<'p>> {
        let own_class = || self.classes_at(call).next();
        let constructed = match (call.kind(), called_name(call)) {
            ("object_creation_expression", _) => Some(self.created_type(call)),
            ("method_reference", "new") => call.children().next().map(|name| self.type_of(name)),
            ("enum_constant", _) | (_, "this") => own_class().map(Type::of_this),
            (_, "super") => own_class().and_then(|class| self.superclass(class)),
            _ => return None,
        };
        Some(constructed.unwrap_or(Type::Unknown))
    }

    pub(super) fn receiver_type(&self, call: Node<'p>, receiver: Node<'p>) -> Type<'p> {
        let named = self.type_of(receiver);
        // `Outer.super.run()` and `Interface.super.run()`
        let is_qualified_super = call.children().skip(1).any(|child| child.kind() == "super");
        match named.class().filter(|class| is_qualified_super && !class.is_interface()) {
            Some(outer) => self.superclass(outer).unwrap_or(Type::Unknown),
            None => named,
        }
    }

    fn members_named(&self, owners: &[Type<'p>], name: &str) -> Candidates<'p> {
        let mut candidates = Candidates::default();
        for owner in owners.iter().flat_map(|owner| self.upper_bounds(owner)) {
            let owner = if let Type::Array(_) = owner { self.standard_type("java.lang.Object") } else { owner };
            let Some(class) = owner.class() else {
                candidates.unresolved.push(owner);
                continue;
            };
            for method in self.overloads(class, name).iter() {
                if !candidates.methods.iter().any(|(known, _)| known == method) {
                    candidates.methods.push((*method, owner.clone()));
                }
            }
            candidates.unresolved.extend(self.ancestry(class).unresolved.iter().cloned());
        }
        candidates
    }

    /// The innermost class that has a method of the name supplies them all.
    fn candidates_in_scope(&self, name: &str, at: Node<'p>) -> Candidates<'p> {
        let mut unresolved = Vec::new();
        for class in self.classes_at(at) {
            let found = self.members_named(&[Type::of_this(class)], name);
            unresolved.extend(found.unresolved);
            if !found.methods.is_empty() {
                return Candidates { methods: found.methods, unresolved };
            }
        }
        let mut imported = self.members_named(&self.static_import_classes(name, at), name);
        imported.methods.retain(|(method, _)| method.is_static());
        imported.unresolved.extend(unresolved);
        imported
    }

    /// The methods of that name that the class has or inherits, without the overridden ones.
    pub fn overloads(&self, class: Class<'p>, name: &str) -> Arc<[Method<'p>]> {
        self.calls.overloads.get((class, name.to_owned()), || {
            let mut found: Vec<Method<'p>> = Vec::new();
            for method in self.ancestry(class).classes().flat_map(|ancestor| self.own_methods(ancestor, name)) {
                let is_interface_static = method.is_static() && method.owner.is_interface();
                if method.owner != class
                    && (is_interface_static || !self.is_inherited(method.visibility, method.node, class))
                {
                    continue;
                }
                match found.iter_mut().find(|known| self.has_same_signature(**known, method, class) == Answer::Yes) {
                    Some(known) if self.is_subclass(method.owner, known.owner) == Answer::Yes => *known = method,
                    Some(_) => {}
                    None => found.push(method),
                }
            }
            found.into()
        })
    }

    fn choose(&self, call: Node<'p>, candidates: &Candidates<'p>) -> Callee<'p> {
        let (possible, is_settled) = match call.kind() {
            "method_reference" => (self.referable(call, candidates), false),
            _ => self.applicable(&syntax::arguments(call), candidates),
        };
        let has_unknown_owner = candidates.unresolved.contains(&Type::Unknown);
        match possible[..] {
            [only] if is_settled || candidates.unresolved.is_empty() => Callee::Definite(only),
            _ if has_unknown_owner => Callee::Unknown,
            [] if !candidates.unresolved.is_empty() => Callee::External,
            [] if candidates.methods.is_empty() && self.is_library_call(call) => Callee::External,
            [] if candidates.methods.is_empty() => Callee::Unknown,
            // The code compiles, so a type was inferred wrongly.
            [] => Callee::Among(candidates.methods.iter().map(|(method, _)| *method).collect()),
            _ => Callee::Among(possible.into()),
        }
    }

    /// The table lacks some static helpers, and an interface has no constructor.
    fn is_library_call(&self, call: Node<'p>) -> bool {
        match (self.constructed_type(call), receiver(call)) {
            (Some(created), _) => created.class().is_none_or(|class| class.is_library() || class.is_interface()),
            (_, Some(name)) => self.is_type_name(name) && self.type_of(name).class().is_some_and(Class::is_library),
            _ => false,
        }
    }

    /// After a class's name, the function's first parameter is the receiver of an instance method.
    pub(super) fn is_unbound(&self, reference: Node<'p>) -> bool {
        receiver(reference).is_some_and(|name| self.is_type_name(name) || name.kind().contains("type"))
    }

    fn referable(&self, reference: Node<'p>, candidates: &Candidates<'p>) -> Vec<Method<'p>> {
        let given = (candidates.methods.len() > 1).then(|| self.function_parameters(reference)).flatten();

        let is_unbound = self.is_unbound(reference);
        let fits = |method: &Method<'p>| {
            let takes_receiver = is_unbound && !method.is_static() && !method.is_constructor();
            given.as_ref().is_none_or(|given| {
                given.len().checked_sub(takes_receiver.into()).is_some_and(|count| self.takes(*method, count))
            })
        };
        candidates.methods.iter().map(|(method, _)| *method).filter(fits).collect()
    }
}

/// What stands before the `.` of a call or the `::` of a method reference.
pub fn receiver(call: Node<'_>) -> Option<Node<'_>> {
    if call.kind() == "method_reference" { call.children().next() } else { call.field("object") }
}

/// The method's name, or `new`, `this` or `super`.
pub fn called_name(call: Node<'_>) -> &str {
    match call.kind() {
        "method_reference" => call.all_children().last().map_or("", Node::text),
        "explicit_constructor_invocation" => call.field("constructor").map_or("", Node::text),
        "object_creation_expression" | "enum_constant" => "new",
        _ => name_of(call),
    }
}
