//! The results of generic calls, and the types that lambdas and method references take.
//!
//! A type variable gets a value only where the arguments agree on one. Otherwise it is unknown.

use rustc_hash::FxHashMap;

use super::calls::{Callee, receiver};
use super::expressions::known_at;
use super::syntax::{self, unparenthesized};
use super::{Answer, Class, Method, Model, Type, Variable};
use crate::source::Node;

/// The values of a method's own type variables, `None` until an argument gives one.
type Bindings<'p> = FxHashMap<Node<'p>, Option<Type<'p>>>;

impl<'p> Model<'p> {
    pub(super) fn type_of_call(&self, call: Node<'p>) -> Type<'p> {
        let receiver_type = receiver(call).map(|receiver| self.type_of(receiver));
        match (syntax::name_of(call), receiver_type) {
            ("clone", Some(array @ Type::Array(_))) => return array,
            ("getClass", Some(owner)) if let Some(class) = self.standard_type("java.lang.Class").class() => {
                return Type::Class(class, [Type::Extends(self.erasure(&owner).into())].into());
            }
            _ => {}
        }
        self.agreed_type(call, |method| self.instantiate(call, method, &self.return_type(method), usize::MAX))
    }

    /// What `type_for` gives for the callee, or for every method that may be the callee.
    fn agreed_type(&self, call: Node<'p>, type_for: impl Fn(Method<'p>) -> Type<'p>) -> Type<'p> {
        match self.callee(call) {
            Callee::Definite(method) => type_for(method),
            Callee::Among(methods) if self.candidates(call).unresolved.is_empty() => {
                let either = |one: Type<'p>, other: Type<'p>| match () {
                    () if one == other => one,
                    () if one.may_involve_project() || other.may_involve_project() => Type::Unknown,
                    () => Type::Foreign,
                };
                methods.iter().map(|method| type_for(*method)).reduce(either).unwrap_or(Type::Unknown)
            }
            Callee::External if !self.shows_project_to_library(call) => Type::Foreign,
            _ => Type::Unknown,
        }
    }

    /// A library can give back a class of the project only by a type argument that the call supplies.
    fn shows_project_to_library(&self, call: Node<'p>) -> bool {
        let involves_project = |argument: Node<'p>| match unparenthesized(argument).kind() {
            "lambda_expression" | "method_reference" => true,
            _ => self.type_of(argument).may_involve_project(),
        };
        self.has_owner_involving_project(call) || syntax::arguments(call).into_iter().any(involves_project)
    }

    fn has_owner_involving_project(&self, call: Node<'p>) -> bool {
        let owners = self.candidates(call).unresolved;
        // A class in a neighbouring package, or in none that is known, may be generated from the project's.
        let header = self.header(call.tree());
        let is_neighbour = |owner: &Type<'p>| matches!(owner, Type::External(name, _) if !name.contains('.') || name.split('.').take(2).eq(header.package.split('.').take(2)));
        call.field("type_arguments").is_some()
            || owners.iter().any(is_neighbour)
            || owners.iter().any(Type::may_involve_project)
            || owners.is_empty() && receiver(call).is_none_or(|receiver| self.type_of(receiver).may_involve_project())
    }

    /// A type from the method's signature, as it is at this call. Lambdas from `lambda_limit` on
    /// are not looked at, because their types depend on the answer.
    fn instantiate(&self, call: Node<'p>, method: Method<'p>, declared: &Type<'p>, lambda_limit: usize) -> Type<'p> {
        if declared.arguments().is_empty() && !matches!(declared, Type::Variable(_) | Type::Array(_)) {
            return declared.clone();
        }
        let owner = self.owner_at(call, method);
        let mut bindings: Bindings<'p> =
            method.type_parameters().into_iter().map(|variable| (variable, None)).collect();
        if let Some(written) = call.field("type_arguments") {
            bindings.extend(
                method.type_parameters().into_iter().zip(written.children().map(|each| Some(self.resolve_type(each)))),
            );
        } else if !bindings.is_empty() {
            for (position, argument) in syntax::arguments(call).into_iter().map(unparenthesized).enumerate() {
                let parameter = self.seen_from(&owner, &self.parameter_type_at(call, method, position));
                match argument.kind() {
                    "lambda_expression" | "method_reference" if position >= lambda_limit => {}
                    "lambda_expression" | "method_reference" => self.bind_function(&parameter, argument, &mut bindings),
                    _ => self.bind(&parameter, &self.boxed(self.type_of(argument)), &mut bindings),
                }
            }
        }
        if bindings.values().any(Option::is_none) {
            self.bind_from_context(call, method, &mut bindings);
        }
        let value_of = |variable| match bindings.get(&variable) {
            Some(value) => Some(value.clone().unwrap_or(Type::Unknown)),
            None => Some(known_at(&self.seen_from(&owner, &Type::Variable(variable)), call)),
        };
        declared.substitute(&value_of)
    }

    /// Fills in what the arguments left open from where the result goes, as in `collect(toList())`.
    fn bind_from_context(&self, call: Node<'p>, method: Method<'p>, bindings: &mut Bindings<'p>) {
        let Some(Type::Class(class, arguments)) = self.context_of(call) else { return };
        let result = self.as_supertype(&self.return_type(method), class);
        for (declared, wanted) in result.iter().flat_map(Type::arguments).zip(arguments.iter()) {
            if let Type::Variable(variable) = declared
                && let Some(value @ None) = bindings.get_mut(variable)
            {
                *value = Some(known_at(&wanted.without_wildcard(), call));
            }
        }
    }

    /// The type that a call's result must have, where that does not depend on the call itself.
    fn context_of(&self, call: Node<'p>) -> Option<Type<'p>> {
        let Some((outer, position)) = syntax::call_with_argument(call) else {
            return call
                .parent()
                .filter(|parent| parent.kind() == "variable_declarator")
                .map(|_| self.target_type(call));
        };
        let (candidates, count) = (self.candidates(outer), syntax::arguments(outer).len());
        let mut fitting =
            candidates.methods.iter().map(|(method, _)| *method).filter(|method| self.takes(*method, count));
        let only = fitting.next().filter(|_| fitting.next().is_none() && candidates.unresolved.is_empty())?;
        Some(self.seen_from(&self.owner_at(outer, only), self.parameter_types(only).get(position)?))
    }

    /// The class that declares the method, with the type arguments that it has at the call.
    fn owner_at(&self, call: Node<'p>, method: Method<'p>) -> Type<'p> {
        let as_owner = |subtype: Type<'p>| self.as_supertype(&subtype, method.owner);
        let explicit = self.constructed_type(call).or_else(|| Some(self.receiver_type(call, receiver(call)?)));
        let owner = match explicit {
            Some(explicit) => as_owner(explicit),
            None => self.classes_at(call).map(Type::of_this).find_map(as_owner),
        };
        owner.unwrap_or(Type::Unknown)
    }

    /// The declared type that the argument at `position` is passed as.
    pub fn parameter_type_at(&self, call: Node<'p>, method: Method<'p>, position: usize) -> Type<'p> {
        let types = self.parameter_types(method);
        match types.last() {
            Some(array @ Type::Array(element)) if method.is_varargs() && position + 1 >= types.len() => {
                let arguments = syntax::arguments(call);
                let is_array = |last: &Node<'p>| {
                    !matches!(last.kind(), "lambda_expression" | "method_reference")
                        && matches!(self.type_of(*last), Type::Array(_))
                };
                let is_passed_whole = arguments.len() == types.len() && arguments.last().is_some_and(is_array);
                if is_passed_whole { array.clone() } else { Type::clone(element) }
            }
            _ => types.get(position).cloned().unwrap_or(Type::Unknown),
        }
    }

    fn bind(&self, declared: &Type<'p>, given: &Type<'p>, bindings: &mut Bindings<'p>) {
        match (declared, given) {
            (_, Type::Null) => {}
            (Type::Variable(variable), _) => {
                if let Some(value) = bindings.get_mut(variable) {
                    let given = if let Type::Super(_) = given { Type::Unknown } else { given.without_wildcard() };
                    *value = Some(
                        value.take().map_or_else(|| given.clone(), |earlier| self.common_type(earlier, given.clone())),
                    );
                }
            }
            (Type::Extends(bound), _) => self.bind(bound, given, bindings),
            (Type::Array(element), Type::Array(given)) => self.bind(element, given, bindings),
            (Type::Array(element), _) => self.bind(element, &Type::Unknown, bindings),
            (Type::Class(class, arguments), _) if !arguments.is_empty() => {
                let seen = self.as_supertype(given, *class);
                let fallback = if given.may_involve_project() { Type::Unknown } else { Type::Foreign };
                for (position, argument) in arguments.iter().enumerate() {
                    self.bind(
                        argument,
                        seen.as_ref().and_then(|seen| seen.arguments().get(position)).unwrap_or(&fallback),
                        bindings,
                    );
                }
            }
            _ => {}
        }
    }

    fn bind_function(&self, parameter: &Type<'p>, function: Node<'p>, bindings: &mut Bindings<'p>) {
        let Some((method, owner)) = self.function_of(parameter) else { return };
        let declared = self.seen_from(&owner, &self.return_type(method));
        if matches!(declared, Type::Primitive(_)) {
            return;
        }
        let results = match function.field("body") {
            Some(body) => syntax::returned_expressions(body).into_iter().map(|result| self.type_of(result)).collect(),
            None => vec![self.result_of_reference(function)],
        };
        results.into_iter().for_each(|result| self.bind(&declared, &self.boxed(result), bindings));
    }

    fn result_of_reference(&self, reference: Node<'p>) -> Type<'p> {
        let result = match (self.constructed_type(reference), self.callee(reference)) {
            (Some(Type::Class(class, _)), _) => Type::of_this(class),
            (Some(other), _) => other,
            (None, Callee::Definite(method)) => {
                let owner = match self.is_unbound(reference) {
                    true => self
                        .function_parameters(reference)
                        .and_then(|given| self.as_supertype(given.first()?, method.owner))
                        .unwrap_or(Type::Unknown),
                    false => self.owner_at(reference, method),
                };
                let declared = self.return_type(method);
                if owner.arguments().is_empty() { declared } else { self.seen_from(&owner, &declared) }
            }
            _ => Type::Unknown,
        };
        known_at(&result, reference)
    }

    /// The one abstract method of a functional interface.
    pub fn functional_method(&self, interface: Class<'p>) -> Option<Method<'p>> {
        let ancestry = self.ancestry(interface);
        let object = self.standard_type("java.lang.Object").class()?;
        let is_of_object = |method: Method<'p>| {
            let mut namesakes = self.own_methods(object, &method.name()).into_iter();
            namesakes.any(|other| {
                other.visibility == method.visibility
                    && self.has_same_signature(method, other, interface) == Answer::Yes
            })
        };
        let mut abstract_methods = ancestry
            .classes()
            .flat_map(|class| class.member_nodes().filter_map(Method::declared_by))
            .filter(|method| method.is_abstract() && self.overloads(interface, &method.name()).contains(method))
            .filter(|method| !is_of_object(*method));
        abstract_methods.next().filter(|_| interface.is_interface() && abstract_methods.next().is_none())
    }

    /// The method that a lambda of this type implements, and that method's class with its type arguments.
    fn function_of(&self, target: &Type<'p>) -> Option<(Method<'p>, Type<'p>)> {
        let class = target.class()?;
        let ground = Type::Class(class, target.arguments().iter().map(Type::without_wildcard).collect());
        let method = self.functional_method(class)?;
        Some((method, self.as_supertype(&ground, method.owner)?))
    }

    /// The types of what a lambda or a method reference is called with.
    pub fn function_parameters(&self, function: Node<'p>) -> Option<Vec<Type<'p>>> {
        let (method, owner) = self.function_of(&self.type_of(function))?;
        Some(self.parameter_types(method).iter().map(|parameter| self.seen_from(&owner, parameter)).collect())
    }

    /// The type that the context asks of a lambda or a method reference.
    pub fn target_type(&self, expression: Node<'p>) -> Type<'p> {
        self.expected_type(syntax::with_parentheses(expression)).unwrap_or(Type::Unknown)
    }

    fn expected_type(&self, expression: Node<'p>) -> Option<Type<'p>> {
        let parent = expression.parent()?;
        match parent.kind() {
            "variable_declarator" | "resource" => Variable::declared_by(parent)
                .filter(|variable| variable.type_node().is_some_and(|written| written.text() != "var"))
                .map(|variable| self.type_of_variable(variable)),
            "assignment_expression" => Some(self.type_of(parent.field("left")?)),
            "cast_expression" => Some(self.resolve_type(parent.field("type")?)),
            "ternary_expression" => Some(self.target_type(parent)),
            "array_initializer" => Some(self.element_type(&self.target_type(parent))),
            "array_creation_expression" => Some(self.type_of(parent)),
            "argument_list" => {
                let (call, position) = syntax::call_with_argument(expression)?;
                Some(self.expected_argument_type(call, position))
            }
            "lambda_expression" => self.expected_result(parent),
            "return_statement" => self.expected_result(
                parent.ancestors().find(|owner| matches!(owner.kind(), "lambda_expression" | "method_declaration"))?,
            ),
            _ => Some(self.target_type(super::flow::switch_yielded_to(parent)?)),
        }
    }

    fn expected_argument_type(&self, call: Node<'p>, position: usize) -> Type<'p> {
        if self.callee(call) == Callee::External {
            let is_function = |argument: &Node<'p>| {
                matches!(unparenthesized(*argument).kind(), "lambda_expression" | "method_reference")
            };
            let mut values = syntax::arguments(call).into_iter().filter(|argument| !is_function(argument));
            // A static call may also take its type arguments from where its result goes.
            let is_statement = call.parent().is_some_and(|parent| parent.kind() == "expression_statement");
            let is_closed = is_statement
                && !self.has_owner_involving_project(call)
                && !values.any(|value| self.type_of(value).may_involve_project());
            return if is_closed { Type::Foreign } else { Type::Unknown };
        }
        self.agreed_type(call, |method| {
            self.instantiate(call, method, &self.parameter_type_at(call, method, position), position)
        })
    }

    fn expected_result(&self, function: Node<'p>) -> Option<Type<'p>> {
        if let Some(method) = Method::declared_by(function) {
            return Some(self.return_type(method));
        }
        let (method, owner) = self.function_of(&self.type_of(function))?;
        Some(self.seen_from(&owner, &self.return_type(method)))
    }
}
