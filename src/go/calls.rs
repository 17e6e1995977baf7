//! Calls and conversions: what is called, and what comes back. Type arguments are inferred.

use std::sync::Arc;

use super::Model;
use super::expressions::Meaning;
use super::names::Entity;
use super::syntax::{self, Call, Shape};
use super::types::{Basic, Signature, Type};
use crate::source::Node;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callee<'p> {
    /// Functions or methods by their names, one for each build. An interface's method has no body.
    Declared(Vec<Node<'p>>),
    Builtin(&'p str),
    Conversion(Type<'p>),
    /// A function value, or something that cannot be resolved.
    Unknown,
}

type Inferred<'p> = Vec<(Node<'p>, Type<'p>)>;

impl<'p> Model<'p> {
    pub fn callee(&self, call: &Call<'p>) -> Callee<'p> {
        match self.meaning_of_callee(call) {
            Meaning::Type(target) => return Callee::Conversion(target),
            Meaning::Builtin(name) => return Callee::Builtin(name),
            _ => {}
        }
        let Some(name) = syntax::final_name(call.callee) else { return Callee::Unknown };
        let function = |entity: &Entity<'p>| match entity {
            Entity::Function(name) | Entity::Method(name) => Some(*name),
            _ => None,
        };
        let functions: Option<Vec<Node<'p>>> = self.resolve(name).entities().iter().map(function).collect();
        functions.filter(|functions| !functions.is_empty()).map_or(Callee::Unknown, Callee::Declared)
    }

    fn meaning_of_callee(&self, call: &Call<'p>) -> Meaning<'p> {
        if call.indices.is_empty() {
            self.meaning(call.callee)
        } else {
            self.meaning_of_index(call.callee, &call.indices)
        }
    }

    /// The signature that is called, with the type arguments that are given or can be inferred.
    pub fn signature_of_call(&self, call: &Call<'p>) -> Option<Signature<'p>> {
        let Meaning::Value(function) = self.meaning_of_callee(call) else { return None };
        let Type::Function(signature) = self.core(&function) else { return None };
        if signature.written.node.kind() != "function_declaration" {
            return Some(signature);
        }
        let inferred = self.infer_type_arguments(&signature, call);
        let mut instantiated = signature;
        instantiated.written.bindings = inferred.into();
        Some(instantiated)
    }

    pub(super) fn type_of_call(&self, call: &Call<'p>) -> Type<'p> {
        let result = match self.meaning_of_callee(call) {
            Meaning::Type(target) => target,
            Meaning::Builtin(name) => self.result_of_builtin(name, &call.arguments),
            _ => match self.signature_of_call(call).map(|signature| self.result_types(&signature)) {
                Some(mut results) if results.len() == 1 => results.swap_remove(0),
                Some(results) => Type::Tuple(results.into()),
                None => Type::Unknown,
            },
        };
        // In `*(*T)(p).field` the tree is beyond repair: the star belongs outside the selector.
        let is_continued = |parent: Node<'p>| {
            parent.start() == call.node.start()
                && (parent.field("operand") == Some(call.node) || matches!(syntax::shape(parent), Shape::Call(_)))
        };
        if call.dereferences > 0 && call.node.parent().is_some_and(is_continued) {
            return Type::Unknown;
        }
        (0..call.dereferences).fold(result, |pointer, _| self.dereferenced(&pointer))
    }

    fn result_of_builtin(&self, name: &str, arguments: &[Node<'p>]) -> Type<'p> {
        let Some(&first) = arguments.first() else { return Type::Unknown };
        match name {
            "len" | "cap" | "copy" => Type::Basic(Basic::Int),
            "make" => self.type_from(first),
            "new" => match self.meaning(first) {
                Meaning::Value(initial) => initial.defaulted().pointer(),
                _ => self.type_from(first).pointer(),
            },
            "append" => self.type_of(first),
            "min" | "max" => {
                let mut types = arguments.iter().map(|argument| self.type_of(*argument));
                types.find(|found| !matches!(found, Type::Untyped(_))).unwrap_or_else(|| self.type_of(first))
            }
            "Sizeof" | "Alignof" | "Offsetof" => Type::Basic(Basic::Uintptr),
            "String" => Type::Basic(Basic::String),
            "Add" => Type::Basic(Basic::UnsafePointer),
            "Slice" => Type::Slice(Arc::new(self.dereferenced(&self.type_of(first)))),
            _ => Type::Unknown,
        }
    }

    /// The type of the parameter that takes the argument at `position`.
    pub fn parameter_type_at(&self, signature: &Signature<'p>, call: &Call<'p>, position: usize) -> Type<'p> {
        let parameters = self.parameter_types(signature);
        match parameters.last() {
            Some(Type::Slice(element))
                if position + 1 >= parameters.len() && signature.is_variadic() && !call.is_spread =>
            {
                Type::clone(element)
            }
            _ => parameters.get(position).cloned().unwrap_or_default(),
        }
    }

    /// Binds every type parameter of the function, to unknown where nothing shows what it is.
    fn infer_type_arguments(&self, signature: &Signature<'p>, call: &Call<'p>) -> Inferred<'p> {
        let given = |name: Node<'p>| signature.written.bindings.iter().find(|(bound, _)| *bound == name).cloned();
        let parameters = syntax::type_parameters(signature.written.node);
        let mut inferred: Inferred<'p> =
            parameters.iter().map(|&name| given(name).unwrap_or((name, Type::Unknown))).collect();
        if inferred.is_empty() {
            return inferred;
        }
        let mut arguments: Vec<Type<'p>> = call.arguments.iter().map(|argument| self.type_of(*argument)).collect();
        if let [Type::Tuple(parts)] = &arguments[..] {
            arguments = parts.to_vec();
        }
        // An untyped constant only counts where no other argument can have the say.
        let are_all_known = !arguments.contains(&Type::Unknown);
        let (untyped, typed): (Vec<_>, Vec<_>) =
            arguments.into_iter().enumerate().partition(|(_, argument)| matches!(argument, Type::Untyped(_)));
        let unify_arguments = |arguments: Vec<(usize, Type<'p>)>, inferred: &mut Inferred<'p>| {
            for (position, argument) in arguments {
                self.unify(&self.parameter_type_at(signature, call, position), &argument.defaulted(), inferred);
            }
            for (position, name) in parameters.iter().enumerate() {
                if let [term] = &self.interface_parts(&self.constraint_of(*name)).terms[..] {
                    self.unify(term, &inferred[position].1.clone(), inferred);
                }
            }
        };
        unify_arguments(typed, &mut inferred);
        if are_all_known {
            unify_arguments(untyped, &mut inferred);
        }
        inferred
    }

    fn unify(&self, pattern: &Type<'p>, actual: &Type<'p>, inferred: &mut Inferred<'p>) {
        let mut unify_all = |patterns: &[Type<'p>], actuals: &[Type<'p>]| {
            patterns.iter().zip(actuals).for_each(|(pattern, actual)| self.unify(pattern, actual, inferred));
        };
        match (pattern, actual) {
            (_, Type::Unknown | Type::Nil) => {}
            (Type::Parameter(name), _) => {
                if let Some((_, open)) = inferred.iter_mut().find(|(own, bound)| own == name && *bound == Type::Unknown)
                {
                    *open = actual.clone();
                }
            }
            (Type::Named(left, patterns), Type::Named(right, actuals)) if left == right => unify_all(patterns, actuals),
            (Type::Named(..), Type::Named(..)) => {}
            (Type::Named(..), _) => self.unify(&self.underlying(pattern), actual, inferred),
            (_, Type::Named(..) | Type::Parameter(_)) => match self.core(actual) {
                Type::Parameter(_) => {}
                core => self.unify(pattern, &core, inferred),
            },
            (Type::Pointer(pattern), Type::Pointer(actual))
            | (Type::Slice(pattern), Type::Slice(actual))
            | (Type::Array(_, pattern), Type::Array(_, actual))
            | (Type::Channel(_, pattern), Type::Channel(_, actual)) => self.unify(pattern, actual, inferred),
            (Type::Map(key_pattern, pattern), Type::Map(key, actual)) => {
                self.unify(key_pattern, key, inferred);
                self.unify(pattern, actual, inferred);
            }
            // A generic function as an argument has type parameters of its own to infer.
            (Type::Function(pattern), Type::Function(actual))
                if actual.written.node.field("type_parameters").is_none() =>
            {
                unify_all(&self.parameter_types(pattern), &self.parameter_types(actual));
                unify_all(&self.result_types(pattern), &self.result_types(actual));
            }
            _ => {}
        }
    }
}
