//! Which of several methods the arguments of a call fit, and which of those is the most specific.

use super::calls::Candidates;
use super::syntax::{self, unparenthesized};
use super::{Answer, Method, Model, Type, Variable};
use crate::source::Node;

/// The three rounds in which Java looks for an applicable method.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Subtyping,
    Boxing,
    Varargs,
}

impl<'p> Model<'p> {
    /// The methods that may be chosen, and whether one of them certainly applies.
    pub(super) fn applicable(&self, arguments: &[Node<'p>], candidates: &Candidates<'p>) -> (Vec<Method<'p>>, bool) {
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
