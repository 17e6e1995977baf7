//! Which overload would win if an argument were of an enum type.

use super::syntax::{self, unparenthesized};
use super::{Answer, Method, Model, Type};
use crate::source::Node;

impl<'p> Model<'p> {
    /// Of the parameter that takes the argument at `position`; `Null` if there is none.
    pub fn erased_type_at(&self, method: Method<'p>, position: usize) -> Type<'p> {
        let types = self.parameter_types(method);
        match types.last() {
            Some(array) if method.is_varargs() && position + 1 >= types.len() => {
                self.erasure(&self.element_type(array))
            }
            _ => types.get(position).map_or(Type::Null, |declared| self.erasure(declared)),
        }
    }

    pub fn takes_objects(&self, method: Method<'p>, position: usize) -> bool {
        let arity = self.parameter_types(method).len();
        method.is_varargs() && position + 1 == arity
            || !matches!(self.erased_type_at(method, position), Type::Primitive(_) | Type::Null)
    }

    /// Whether a rival accepts an enum, and the chosen method would not beat it in every other parameter.
    pub fn could_win_with_enum(&self, rival: Method<'p>, chosen: Method<'p>, call: Node<'p>, position: usize) -> bool {
        let count = syntax::arguments(call).len();
        let declared = self.erased_type_at(rival, position);
        let takes_enum = ["java.lang.Object", "java.lang.Enum", "java.lang.Comparable", "java.io.Serializable"]
            .iter()
            .any(|name| declared.is(name));
        let is_only_by_varargs =
            rival.is_varargs() && !chosen.is_varargs() && position + 1 >= self.parameter_types(rival).len();
        let is_beaten_at = |other| {
            let (own, theirs) = (self.erased_type_at(chosen, other), self.erased_type_at(rival, other));
            other == position || self.is_subtype(&own, &theirs) == Answer::Yes
        };
        let is_beaten =
            is_only_by_varargs || (!chosen.is_varargs() || rival.is_varargs()) && (0..count).all(is_beaten_at);
        takes_enum && self.takes(rival, count) && !is_beaten
    }

    /// `null`, or a generic call that takes its type from where it stands.
    pub fn fits_any_enum(&self, argument: Node<'p>) -> bool {
        match (unparenthesized(argument).kind(), self.type_of(argument)) {
            (_, Type::Null) => true,
            ("method_invocation", given) => !given.is_known(),
            _ => false,
        }
    }
}
