//! Which method or constructor a call means.

use std::sync::Arc;

use super::syntax::{self, name_of, unparenthesized};
use super::{Answer, Class, Method, Model, Type, Variable, Visibility};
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

/// The three rounds in which Java looks for an applicable method.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Subtyping,
    Boxing,
    Varargs,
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

    /// The methods that may be chosen, and whether one of them certainly applies.
    fn applicable(&self, arguments: &[Node<'p>], candidates: &Candidates<'p>) -> (Vec<Method<'p>>, bool) {
        let fitting: Vec<_> =
            candidates.methods.iter().filter(|(method, _)| self.takes(*method, arguments.len())).collect();
        if let ([(only, _)], true) = (&fitting[..], candidates.unresolved.is_empty()) {
            return (vec![*only], true);
        }
        let mut possible: Vec<Method<'p>> = Vec::new();
        for phase in [Phase::Subtyping, Phase::Boxing, Phase::Varargs] {
            let answers: Vec<(Method<'p>, Answer)> = fitting
                .iter()
                .map(|(method, owner)| (*method, self.applies(*method, owner, arguments, phase)))
                .collect();
            let certain = || answers.iter().filter(|(_, answer)| *answer == Answer::Yes).map(|(method, _)| *method);
            let is_beaten =
                |method| certain().any(|rival| rival != method && self.is_more_specific(rival, method, phase));
            for (method, answer) in &answers {
                if *answer != Answer::No && !is_beaten(*method) && !possible.contains(method) {
                    possible.push(*method);
                }
            }
            if certain().next().is_some() {
                return (possible, true);
            }
        }
        (possible, false)
    }

    pub fn takes(&self, method: Method<'p>, argument_count: usize) -> bool {
        let arity = self.parameter_types(method).len();
        arity == argument_count || method.is_varargs() && argument_count + 1 >= arity
    }

    /// Whether the arguments of a call could be passed to the method.
    pub fn may_apply(&self, method: Method<'p>, call: Node<'p>) -> bool {
        let arguments = syntax::arguments(call);
        [Phase::Boxing, Phase::Varargs]
            .iter()
            .any(|phase| self.applies(method, &Type::Unknown, &arguments, *phase) != Answer::No)
    }

    fn applies(&self, method: Method<'p>, owner: &Type<'p>, arguments: &[Node<'p>], phase: Phase) -> Answer {
        let Some(declared) = self.expanded_parameters(method, arguments.len(), phase) else { return Answer::No };
        let owner = self.as_supertype(owner, method.owner).unwrap_or(Type::Unknown);
        let own_variables = method.type_parameters();
        Answer::all(arguments.iter().zip(declared).map(|(argument, parameter)| {
            let parameter = match &parameter {
                Type::Variable(variable) if own_variables.contains(variable) => self.erasure(&parameter),
                Type::Array(element) if matches!(**element, Type::Variable(_)) => self.erasure(&parameter),
                _ => self.seen_from(&owner, &parameter),
            };
            self.accepts(&parameter, unparenthesized(*argument), phase)
        }))
    }

    fn expanded_parameters(&self, method: Method<'p>, count: usize, phase: Phase) -> Option<Vec<Type<'p>>> {
        let mut types = self.parameter_types(method).to_vec();
        if phase == Phase::Varargs {
            let Type::Array(element) = types.pop().filter(|_| method.is_varargs())? else { return None };
            types.resize(count.max(types.len()), Type::clone(&element));
        }
        (types.len() == count).then_some(types)
    }

    fn accepts(&self, parameter: &Type<'p>, argument: Node<'p>, phase: Phase) -> Answer {
        if matches!(argument.kind(), "lambda_expression" | "method_reference") {
            return self.accepts_function(parameter, argument);
        }
        let given = self.type_of(argument);
        let given = match (&given, parameter) {
            (Type::Primitive(_), Type::Primitive(_)) => given,
            (Type::Primitive(_), _) if phase == Phase::Subtyping => return Answer::No,
            (Type::Primitive(primitive), _) => self.standard_type(primitive.box_name()),
            (_, Type::Primitive(_)) if phase != Phase::Subtyping => {
                self.erasure(&given).unboxed().map_or(given, Type::Primitive)
            }
            _ => given,
        };
        match self.is_subtype(&given, parameter) {
            Answer::Yes if !self.has_fitting_arguments(&given, parameter) => Answer::Unknown,
            answer => answer,
        }
    }

    fn has_fitting_arguments(&self, given: &Type<'p>, parameter: &Type<'p>) -> bool {
        let Some(given) = parameter.class().and_then(|class| self.as_supertype(given, class)) else { return true };
        given.arguments().iter().zip(parameter.arguments()).all(|(given, wanted)| match wanted.without_wildcard() {
            Type::Variable(_) | Type::Unknown => true,
            bound if matches!(wanted, Type::Extends(_)) => {
                self.is_subtype(&given.without_wildcard(), &bound) == Answer::Yes
            }
            bound => *given == bound || given == wanted || *given == Type::Unknown,
        })
    }

    /// Only the number of a lambda's parameters is compared, so the answer is never yes.
    fn accepts_function(&self, parameter: &Type<'p>, function: Node<'p>) -> Answer {
        match parameter {
            Type::Primitive(_) | Type::Array(_) => Answer::No,
            Type::Class(class, _) if !class.is_interface() => Answer::No,
            Type::Class(class, _) => match (self.functional_method(*class), function.field("parameters")) {
                (Some(method), Some(list))
                    if self.parameter_types(method).len() != Variable::parameters(list).len() =>
                {
                    Answer::No
                }
                (None, _) if self.ancestry(*class).unresolved.is_empty() => Answer::No,
                _ => Answer::Unknown,
            },
            _ => Answer::Unknown,
        }
    }

    fn is_more_specific(&self, method: Method<'p>, rival: Method<'p>, phase: Phase) -> bool {
        let count = self.parameter_types(method).len().max(self.parameter_types(rival).len());
        let erased = |method| {
            Some(self.expanded_parameters(method, count, phase)?.iter().map(|each| self.erasure(each)).collect())
        };
        let (Some(own), Some(others)): (Option<Vec<Type<'p>>>, Option<Vec<Type<'p>>>) = (erased(method), erased(rival))
        else {
            return false;
        };
        own != others
            && own.iter().zip(&others).all(|(own, other)| own == other || self.is_subtype(own, other) == Answer::Yes)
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
