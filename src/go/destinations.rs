//! Where a value goes: the type of the variable, parameter, result or element that receives it.

use super::members::Selection;
use super::syntax::{self, Call};
use super::types::Type;
use super::{Callee, Model};
use crate::source::Node;

impl<'p> Model<'p> {
    /// The type that `value` is assigned or converted to. `None` where it keeps its own, as an
    /// operand or on the right of `:=`. For a call with several results it is a tuple.
    pub fn destination_type(&self, value: Node<'p>) -> Option<Type<'p>> {
        let value = syntax::with_parentheses(value);
        let parent = value.parent()?;
        match parent.kind() {
            "literal_element" => self.destination_in_literal(parent),
            "expression_list" => {
                let types = self.destinations_of_list(parent)?;
                if types.len() > 1 && parent.children().count() == 1 {
                    return Some(Type::Tuple(types.into_iter().map(Option::unwrap_or_default).collect()));
                }
                types.into_iter().nth(parent.children().position(|item| item == value)?)?
            }
            "send_statement" if value.field_name() == "value" => {
                match self.core(&self.type_of(parent.field("channel")?)) {
                    Type::Channel(_, element) => Some(Type::clone(&element)),
                    _ => Some(Type::Unknown),
                }
            }
            "index_expression" if value.field_name() == "index" => {
                match self.core(&self.type_of(parent.field("operand")?)) {
                    Type::Map(key, _) => Some(Type::clone(&key)),
                    container => container.is_obscure().then_some(Type::Unknown),
                }
            }
            _ => Call::of_argument(value).and_then(|(call, position)| self.destination_in_call(&call, position)),
        }
    }

    fn destinations_of_list(&self, list: Node<'p>) -> Option<Vec<Option<Type<'p>>>> {
        let statement = list.parent()?;
        let targets = match statement.kind() {
            "return_statement" => {
                let results = syntax::results(syntax::enclosing_function(statement)?);
                return Some(results.iter().map(|result| Some(self.type_from(result.type_node))).collect());
            }
            "var_spec" | "const_spec" => {
                let declared = self.type_from(statement.field("type")?);
                return Some(statement.fields("name").map(|_| Some(declared.clone())).collect());
            }
            "assignment_statement" | "short_var_declaration" if list.field_name() == "right" => {
                syntax::list(statement, "left")
            }
            _ => return None,
        };
        let exists = |target: &Node<'p>| {
            target.text() != "_" && !(syntax::is_name(*target) && self.resolve(*target).includes(*target))
        };
        let types: Vec<_> = targets.iter().map(|target| exists(target).then(|| self.type_of(*target))).collect();
        types.iter().any(Option::is_some).then_some(types)
    }

    fn destination_in_call(&self, call: &Call<'p>, position: usize) -> Option<Type<'p>> {
        let first = || call.arguments.first().map_or(Type::Unknown, |first| self.type_of(*first));
        match self.callee(call) {
            Callee::Conversion(target) => Some(target),
            Callee::Builtin("append") if position > 0 && !call.is_spread => Some(self.element_type(&first())),
            Callee::Builtin("delete") if position == 1 => match self.core(&first()) {
                Type::Map(key, _) => Some(Type::clone(&key)),
                _ => Some(Type::Unknown),
            },
            Callee::Builtin("panic") => {
                Some(self.predeclared_type("any").map_or(Type::Unknown, |any| self.declared_type(any)))
            }
            Callee::Builtin(_) => None,
            Callee::Declared(_) | Callee::Unknown => {
                let Some(signature) = self.signature_of_call(call) else { return Some(Type::Unknown) };
                let at = |position| self.parameter_type_at(&signature, call, position);
                Some(match (call.arguments.len() == 1).then(first) {
                    Some(Type::Tuple(parts)) => Type::Tuple((0..parts.len()).map(at).collect()),
                    _ => at(position),
                })
            }
        }
    }

    fn destination_in_literal(&self, element: Node<'p>) -> Option<Type<'p>> {
        let braces = element.ancestors().find(|outer| outer.kind() == "literal_value")?;
        let key = element.parent()?.field("key");
        let is_key = key == Some(element);
        let built = self.type_of(braces);
        match (self.core(&built), key.and_then(|key| key.children().next())) {
            (Type::Map(key_type, _), _) if is_key => Some(Type::clone(&key_type)),
            (Type::Map(..) | Type::Slice(_) | Type::Array(..) | Type::Struct(_), _) if is_key => None,
            (Type::Map(_, inner) | Type::Slice(inner) | Type::Array(_, inner), _) => Some(Type::clone(&inner)),
            (Type::Struct(written), None) => {
                let fields = self.fields(&written);
                let position = braces.children().take(fields.len()).position(|item| item == element)?;
                fields.get(position).map(|field| self.type_of_field(field))
            }
            (_, Some(name)) if !is_key => Some(match self.select(&built, name.text(), Some(name)) {
                Selection::Found(field) => self.type_of_member(&field),
                _ => Type::Unknown,
            }),
            _ => Some(Type::Unknown),
        }
    }
}
