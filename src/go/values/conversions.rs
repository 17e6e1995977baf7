//! Every place where a value meets an interface.

use std::sync::Arc;

use super::run_time::is_key;
use crate::go::syntax::{self, Call, Shape};
use crate::go::types::Type;
use crate::go::{Meaning, Model};
use crate::source::Node;

#[derive(Clone, Debug)]
pub struct Conversion<'p> {
    pub node: Node<'p>,
    /// It may be an interface itself, or unknown.
    pub from: Type<'p>,
    /// An interface or a constraint, or a type that cannot be read.
    pub to: Type<'p>,
    pub how: How,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    /// The node's value is assigned, passed, returned, sent, listed in a literal or converted.
    Value,
    /// The same for one of a call's results, or for the elements of a `range`.
    Unnamed,
    /// By `==`, `!=` or a `switch`, or as the key of a map.
    Comparison,
    /// The interface is asserted to hold the type, or a type switch asks whether it does.
    Assertion,
    /// The node names the generic function or type.
    TypeArgument,
}

impl<'p> Model<'p> {
    /// Takes a top-level declaration.
    pub fn conversions_in(&self, code: Node<'p>) -> Arc<[Conversion<'p>]> {
        self.values.conversions.get(code, || {
            let mut finder = Finder { model: self, found: Vec::new() };
            code.descendants().filter(|node| node.is_named() && !node.is_comment()).for_each(|node| finder.visit(node));
            finder.found.into()
        })
    }

    pub fn is_interface(&self, of: &Type<'p>) -> bool {
        matches!(self.underlying(of), Type::Interface(_))
    }

    pub(super) fn is_method_expression(&self, call: &Call<'p>) -> bool {
        self.signature_of_call(call).is_some_and(|signature| signature.receiver.is_some())
    }
}

struct Finder<'m, 'p> {
    model: &'m Model<'p>,
    found: Vec<Conversion<'p>>,
}

impl<'p> Finder<'_, 'p> {
    /// Whether the type is an interface, or may be one.
    fn is_open(&self, of: &Type<'p>) -> bool {
        self.model.underlying_per_build(of).iter().any(|it| it.is_obscure() || matches!(it, Type::Interface(_)))
    }

    fn add(&mut self, node: Node<'p>, from: Type<'p>, to: &Type<'p>, how: How) {
        let is_plain = matches!(from, Type::Basic(_) | Type::Untyped(_) | Type::Nil);
        if !is_plain && self.is_open(to) {
            self.found.push(Conversion { node, from, to: to.clone(), how });
        }
    }

    fn visit(&mut self, node: Node<'p>) {
        let model = self.model;
        match node.kind() {
            "parenthesized_expression" | "int_literal" | "interpreted_string_literal" | "literal_value" => return,
            "binary_expression" if matches!(syntax::operator(node), "==" | "!=") => {
                syntax::operands(node).into_iter().for_each(|(left, right)| self.compare(left, right));
            }
            "expression_case" => {
                for subject in node.parent().and_then(|switch| switch.field("value")).into_iter() {
                    syntax::list(node, "value").into_iter().for_each(|label| self.compare(subject, label));
                }
            }
            "type_assertion_expression" => self.assert(node.field("operand"), node),
            "type_case" => self.assert(node.parent().and_then(|switch| switch.field("value")), node),
            "range_clause" | "receive_statement" if node.child_of_kind("=").is_some() => self.assign_elements(node),
            _ if syntax::is_name(node) => self.instantiate(node),
            _ => {}
        }
        let may_convert = |to: &Type<'p>| matches!(to, Type::Tuple(_)) || self.is_open(to) || is_key(node);
        match model.destination_type(node).filter(may_convert).map(|destination| (model.type_of(node), destination)) {
            Some((Type::Tuple(parts), Type::Tuple(destinations))) => {
                // On the left of an assignment, a new variable or `_` has no type to convert to.
                let is_argument = Call::of_argument(node).is_some();
                for (from, to) in
                    parts.iter().zip(destinations.iter()).filter(|(_, to)| is_argument || **to != Type::Unknown)
                {
                    self.add(node, from.clone(), to, How::Unnamed);
                }
            }
            Some((Type::Tuple(parts), to)) => {
                parts.iter().for_each(|from| self.add(node, from.clone(), &to, How::Unnamed))
            }
            Some((from, Type::Tuple(destinations))) => {
                if let Some(to) = destinations.first().filter(|to| **to != Type::Unknown) {
                    self.add(node, from, to, How::Unnamed);
                }
            }
            Some((from, to)) if is_key(node) => {
                self.add(node, from, &to, How::Comparison);
                self.compare_parts(node, &to);
            }
            Some((from, to)) => self.add(node, from, &to, How::Value),
            None => {}
        }
    }

    fn compare(&mut self, left: Node<'p>, right: Node<'p>) {
        let (left_type, right_type) = (self.model.type_of(left), self.model.type_of(right));
        if left_type != Type::Nil && right_type != Type::Nil {
            self.add(left, left_type.clone(), &right_type, How::Comparison);
            self.add(right, right_type, &left_type, How::Comparison);
            self.compare_parts(left, &left_type);
        }
    }

    /// Comparing structs or arrays compares the interfaces in them.
    fn compare_parts(&mut self, node: Node<'p>, whole: &Type<'p>) {
        if matches!(whole, Type::Named(..) | Type::Struct(_) | Type::Array(..)) {
            for part in self.model.parts_of(whole).into_iter().skip(1).filter(|part| self.model.is_interface(part)) {
                self.found.push(Conversion { node, from: part.clone(), to: part, how: How::Comparison });
            }
        }
    }

    fn assert(&mut self, operand: Option<Node<'p>>, assertion: Node<'p>) {
        let interface = operand.map_or(Type::Unknown, |operand| self.model.type_of(operand));
        for asserted in assertion.fields("type").filter(|it| it.text() != "nil") {
            self.add(asserted, self.model.type_from(asserted), &interface, How::Assertion);
        }
    }

    fn assign_elements(&mut self, clause: Node<'p>) {
        let source = clause.field("right").map_or(Type::Unknown, |source| self.model.type_of(source));
        let elements = if clause.kind() == "range_clause" { self.model.ranged_over(&source) } else { vec![source] };
        for (target, element) in
            syntax::list(clause, "left").into_iter().zip(elements).filter(|(it, _)| it.text() != "_")
        {
            self.add(target, element, &self.model.type_of(target), How::Unnamed);
        }
    }

    fn instantiate(&mut self, name: Node<'p>) {
        let model = self.model;
        let whole = syntax::with_qualifier(name);
        let indices = match whole.parent().map(syntax::shape) {
            Some(Shape::Index { operand, indices }) if operand == whole => indices,
            Some(Shape::Call(call)) if call.callee == whole => call.indices,
            Some(Shape::Selector { .. }) => return,
            _ => Vec::new(),
        };
        // Without type arguments, only a function of a package can be generic.
        let is_of_package = || match syntax::selector_of(name) {
            Some((_, operand)) => matches!(model.meaning(operand), Meaning::Package(_)),
            None => model.local_at(name.text(), name).is_none(),
        };
        if indices.is_empty() && !is_of_package() {
            return;
        }
        let given = indices.iter().filter(|index| matches!(model.meaning(**index), Meaning::Type(_)));
        let given: Vec<Type<'p>> = given.map(|index| model.type_from(*index)).collect();
        let resolution = model.resolve(name);
        if resolution.entities().is_empty() {
            return given.into_iter().for_each(|argument| self.add(name, argument, &Type::Unknown, How::TypeArgument));
        }
        let declarations = resolution.entities().iter().filter_map(|entity| entity.name()?.parent());
        for generic in declarations.filter(|it| it.field("type_parameters").is_some() && it.field("name") != Some(name))
        {
            let inferred = Call::of_name(name).and_then(|call| model.signature_of_call(&call));
            for (position, parameter) in syntax::type_parameters(generic).into_iter().enumerate() {
                let arguments = match (given.get(position), &inferred) {
                    (Some(given), _) => vec![given.clone()],
                    (None, Some(signature)) => vec![Type::Parameter(parameter).substitute(&signature.written.bindings)],
                    // A generic function as a value gets its type arguments from the place where it goes.
                    (None, None) => self.types_in_destination(whole),
                };
                for argument in arguments {
                    self.add(name, argument, &model.constraint_of(parameter), How::TypeArgument);
                }
            }
        }
    }

    fn types_in_destination(&self, function: Node<'p>) -> Vec<Type<'p>> {
        let model = self.model;
        let Some(Type::Function(signature)) = model.destination_type(function).map(|it| model.core(&it)) else {
            return vec![Type::Unknown];
        };
        let types = [model.parameter_types(&signature), model.result_types(&signature)].concat();
        types.iter().flat_map(|it| model.open_parts_of(it.without_pointer())).collect()
    }
}
