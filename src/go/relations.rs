//! Whether two types are the same, and whether a type implements an interface.

use super::Answer;
use super::Model;
use super::members::Selection;
use super::types::{Signature, Type, Written};
use crate::source::Node;

/// Interfaces can mention themselves without a name between, so a comparison may never end.
const MAX_DEPTH: usize = 12;

#[derive(Clone, Copy)]
struct Comparison<'m, 'p> {
    model: &'m Model<'p>,
    /// A type parameter may stand for any type.
    is_open: bool,
    depth: usize,
}

impl<'p> Model<'p> {
    pub fn identical(&self, left: &Type<'p>, right: &Type<'p>) -> Answer {
        Comparison { model: self, is_open: false, depth: 0 }.types(left, right)
    }

    /// Like `identical`, but unknown where some type arguments could make them so.
    pub fn identical_once_instantiated(&self, left: &Type<'p>, right: &Type<'p>) -> Answer {
        Comparison { model: self, is_open: true, depth: 0 }.types(left, right)
    }

    /// Only methods count, not a constraint's unions. Unknown where it depends on type arguments.
    pub fn implements(&self, candidate: &Type<'p>, interface: &Type<'p>) -> Answer {
        let parts = self.interface_parts(interface);
        let has = |wanted: Written<'p>| {
            let Some(name) = wanted.node.field("name") else { return Answer::Unknown };
            match self.select(candidate, name.text(), Some(name)) {
                Selection::Found(member) if !member.is_method() || member.needs_address() => Answer::No,
                Selection::Found(member) => {
                    let wanted = Type::Function(Signature { written: wanted, receiver: None });
                    self.identical_once_instantiated(&self.type_of_member(&member), &wanted)
                }
                Selection::Missing => Answer::No,
                Selection::Outside | Selection::Unknown => Answer::Unknown,
            }
        };
        Answer::all(parts.methods.into_iter().map(has).chain(parts.is_incomplete.then_some(Answer::Unknown)))
    }
}

impl<'p> Comparison<'_, 'p> {
    fn types(mut self, left: &Type<'p>, right: &Type<'p>) -> Answer {
        self.depth += 1;
        match (left, right) {
            _ if self.depth > MAX_DEPTH => Answer::Unknown,
            (Type::Unknown, _) | (_, Type::Unknown) => Answer::Unknown,
            (Type::Parameter(_), _) | (_, Type::Parameter(_)) if self.is_open && left != right => Answer::Unknown,
            (Type::Opaque { .. }, other) | (other, Type::Opaque { .. }) if left != right => self.opaque(other),
            (Type::Named(left, left_arguments), Type::Named(right, right_arguments)) if left == right => {
                match left_arguments.len() == right_arguments.len() {
                    true => self.lists(left_arguments, right_arguments),
                    false => Answer::Unknown,
                }
            }
            // The table of standard declarations repeats what may also be there as source.
            (Type::Named(left, _), Type::Named(right, _)) if left.text() == right.text() => {
                let is_abridged = |name: &Node<'p>| self.model.package_of(*name).is_some_and(|it| it.is_abridged());
                if is_abridged(left) == is_abridged(right) { Answer::No } else { Answer::Unknown }
            }
            (Type::Pointer(left), Type::Pointer(right)) | (Type::Slice(left), Type::Slice(right)) => {
                self.types(left, right)
            }
            (Type::Array(left_length, left), Type::Array(right_length, right)) => {
                let lengths =
                    left_length.zip(*right_length).map_or(Answer::Unknown, |(left, right)| (left == right).into());
                lengths.min(self.types(left, right))
            }
            (Type::Map(left_key, left), Type::Map(right_key, right)) => {
                self.types(left_key, right_key).min(self.types(left, right))
            }
            (Type::Channel(left_way, left), Type::Channel(right_way, right)) if left_way == right_way => {
                self.types(left, right)
            }
            (Type::Tuple(left), Type::Tuple(right)) => self.lists(left, right),
            _ if left == right => Answer::Yes,
            (Type::Function(left), Type::Function(right)) => self.signatures(left, right),
            (Type::Struct(left), Type::Struct(right)) => self.structs(left, right),
            (Type::Interface(_), Type::Interface(_)) => self.interfaces(left, right),
            _ => Answer::No,
        }
    }

    /// An opaque type may be an alias, though not of a type of the project.
    fn opaque(self, other: &Type<'p>) -> Answer {
        match other {
            Type::Named(name, _) if self.model.package_of(*name).is_some_and(|it| !it.is_library) => Answer::No,
            _ => Answer::Unknown,
        }
    }

    fn lists(self, left: &[Type<'p>], right: &[Type<'p>]) -> Answer {
        if left.len() != right.len() {
            return Answer::No;
        }
        Answer::all(left.iter().zip(right).map(|(left, right)| self.types(left, right)))
    }

    fn signatures(self, left: &Signature<'p>, right: &Signature<'p>) -> Answer {
        // Counting first spares the parsing that resolving the types takes.
        let outline = |signature: &Signature<'p>| {
            let parameters = super::syntax::parameters(signature.written.node).len();
            let results = super::syntax::results(signature.written.node).len();
            (parameters + usize::from(signature.receiver.is_some()), results, signature.is_variadic())
        };
        if outline(left) != outline(right) {
            return Answer::No;
        }
        let parts = [Model::parameter_types, Model::result_types].into_iter();
        Answer::all(parts.map(|types| self.lists(&types(self.model, left), &types(self.model, right))))
    }

    fn structs(self, left: &Written<'p>, right: &Written<'p>) -> Answer {
        let (left, right) = (self.model.fields(left), self.model.fields(right));
        let outline = |field: &super::members::Field<'p>| {
            (field.name.text(), field.is_embedded, field.declaration.field("tag").map(Node::text))
        };
        if !left.iter().map(outline).eq(right.iter().map(outline)) {
            return Answer::No;
        }
        let types = left
            .iter()
            .zip(&right)
            .map(|(left, right)| (self.model.type_of_field(left), self.model.type_of_field(right)));
        Answer::all(types.map(|(left, right)| self.types(&left, &right)))
    }

    fn interfaces(self, left: &Type<'p>, right: &Type<'p>) -> Answer {
        let methods_of = |interface| {
            let parts = self.model.interface_parts(interface);
            let named = parts.methods.into_iter().map(|written| {
                let name = written.node.field("name").map(Node::text);
                (name, Type::Function(Signature { written, receiver: None }))
            });
            (!parts.is_incomplete).then(|| named.collect::<std::collections::BTreeMap<_, _>>())
        };
        match methods_of(left).zip(methods_of(right)) {
            None => Answer::Unknown,
            Some((left, right)) if !left.keys().eq(right.keys()) => Answer::No,
            Some((left, right)) => {
                Answer::all(left.values().zip(right.values()).map(|(left, right)| self.types(left, right)))
            }
        }
    }
}
