//! Constant expressions, with the value that each has in every build.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arithmetic::{Value, complement_mask, converted, operate};
use super::builds::{Constraint, can_hold_together};
use super::names::Entity;
use super::syntax::{self, Call, Shape};
use super::types::{Basic, Type};
use super::{Callee, Meaning, Model, literals};
use crate::memo::{CyclicMemo, Memo};
use crate::source::Node;

/// Go has some fifty platforms.
const MAX_VARIANTS: usize = 128;

#[derive(Default)]
pub(super) struct Caches<'p> {
    values: CyclicMemo<Node<'p>, Constant<'p>>,
    /// By `const_declaration`, then by name.
    definitions: Memo<Node<'p>, Arc<FxHashMap<Node<'p>, Definition<'p>>>>,
}

/// What a constant is set to, also where its line repeats an earlier one.
#[derive(Clone, Copy)]
pub struct Definition<'p> {
    pub type_node: Option<Node<'p>>,
    pub value: Node<'p>,
    pub iota: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Constant<'p> {
    /// It is computed at run time.
    No,
    Known(Vec<Variant<'p>>),
    /// It may be a constant, of any value.
    #[default]
    Unknown,
}

/// The value in the builds that have all of these declarations.
#[derive(Clone, Debug, PartialEq)]
pub struct Variant<'p> {
    pub value: Value,
    chosen: Vec<Node<'p>>,
}

impl<'p> Constant<'p> {
    fn of(value: Option<Value>) -> Constant<'p> {
        value.map_or(Constant::Unknown, |value| Constant::Known(vec![Variant { value, chosen: Vec::new() }]))
    }

    /// Its value, if all builds agree on one.
    pub fn value(&self) -> Option<&Value> {
        let Constant::Known(variants) = self else { return None };
        let first = &variants.first()?.value;
        variants.iter().all(|variant| variant.value == *first).then_some(first)
    }

    pub(super) fn count(&self) -> Option<u64> {
        match self.value()? {
            Value::Int(number) => u64::try_from(*number).ok(),
            _ => None,
        }
    }

    fn map(self, operate: impl Fn(Value) -> Option<Value>) -> Constant<'p> {
        let Constant::Known(variants) = self else { return self };
        let results =
            variants.into_iter().map(|Variant { value, chosen }| Some(Variant { value: operate(value)?, chosen }));
        results.collect::<Option<_>>().map_or(Constant::Unknown, Constant::Known)
    }
}

impl<'p> Model<'p> {
    pub fn constant(&self, expression: Node<'p>) -> Constant<'p> {
        self.evaluate(expression, None)
    }

    /// One of the expressions that may, in some build, be a constant equal to another of them.
    /// With `are_floats`, numbers that round alike are equal.
    pub fn find_repeated_constant(&self, expressions: &[Node<'p>], are_floats: bool) -> Option<Node<'p>> {
        let constants: Vec<(Node<'p>, Constant<'p>)> =
            expressions.iter().map(|&it| (it, self.constant(it))).filter(|(_, it)| *it != Constant::No).collect();
        let is_float = |(_, constant): &(_, Constant<'p>)| matches!(constant.value(), Some(Value::Float(_)));
        let are_floats = are_floats || constants.iter().any(is_float);
        let mut by_value: FxHashMap<String, Vec<(Node<'p>, &Variant<'p>)>> = FxHashMap::default();
        for (expression, constant) in constants.iter().filter(|_| constants.len() > 1) {
            let Constant::Known(variants) = constant else { return Some(*expression) };
            for variant in variants {
                let key = match variant.value.as_float().filter(|_| are_floats) {
                    Some(number) => format!("{:?}", Value::Float((number as f32 + 0.0).into())),
                    None => format!("{:?}", variant.value),
                };
                let equals = by_value.entry(key).or_default();
                if equals.iter().any(|(other, earlier)| other != expression && self.can_meet(earlier, variant)) {
                    return Some(*expression);
                }
                equals.push((*expression, variant));
            }
        }
        None
    }

    fn can_meet(&self, left: &Variant<'p>, right: &Variant<'p>) -> bool {
        let files = left.chosen.iter().chain(&right.chosen).filter_map(|name| self.file_of(*name));
        can_hold_together(&files.map(|file| &file.constraint).collect::<Vec<&Constraint<'p>>>())
    }

    pub fn definition_of_constant(&self, name: Node<'p>) -> Option<Definition<'p>> {
        let declaration = name.parent()?.parent()?;
        let definitions = self.constants.definitions.get(declaration, || {
            let mut definitions = FxHashMap::default();
            let (mut type_node, mut values) = (None, Vec::new());
            for (iota, spec) in declaration.children().enumerate() {
                if spec.field("value").is_some() {
                    (type_node, values) = (spec.field("type"), syntax::list(spec, "value"));
                }
                let defined = values.iter().map(|&value| Definition { type_node, value, iota });
                definitions.extend(spec.fields("name").zip(defined));
            }
            Arc::new(definitions)
        });
        definitions.get(&name).copied()
    }

    fn evaluate(&self, node: Node<'p>, iota: Option<usize>) -> Constant<'p> {
        match (syntax::shape(node), node.kind()) {
            (Shape::Name, _) => self.evaluate_name(node, iota),
            (Shape::Selector { operand, name }, _) => match self.meaning(operand) {
                Meaning::Package(_) | Meaning::Unknown if syntax::is_name(operand) => self.evaluate_name(name, None),
                _ => Constant::No,
            },
            (Shape::Parenthesized(inner), _) => self.evaluate(inner, iota),
            (Shape::Call(call), _) => self.evaluate_call(&call, iota),
            (_, "unary_expression") => self.evaluate_unary(node, iota),
            (_, "binary_expression") => self.evaluate_binary(node, iota),
            (_, "composite_literal" | "func_literal") => Constant::No,
            (_, kind) if kind.ends_with("_literal") => Constant::of(literals::value_of(node)),
            _ => Constant::No,
        }
    }

    fn evaluate_name(&self, name: Node<'p>, iota: Option<usize>) -> Constant<'p> {
        let resolution = self.resolve(name);
        let mut variants = Vec::new();
        for entity in resolution.entities() {
            match *entity {
                Entity::Predeclared(word @ ("true" | "false")) => {
                    return Constant::of(Some(Value::Bool(word == "true")));
                }
                Entity::Predeclared("iota") => return Constant::of(iota.map(|count| Value::Int(count as i128))),
                Entity::Constant(declared) => {
                    let Constant::Known(own) = self.value_of_constant(declared) else { return Constant::Unknown };
                    variants.extend(own);
                }
                _ => {}
            }
        }
        match variants.len() {
            0 if !resolution.entities().is_empty() => Constant::No,
            1..=MAX_VARIANTS => Constant::Known(variants),
            _ => Constant::Unknown,
        }
    }

    fn value_of_constant(&self, name: Node<'p>) -> Constant<'p> {
        self.constants.values.get_or_default(name, || {
            let Some(definition) = self.definition_of_constant(name) else { return Constant::Unknown };
            let mut constant = self.evaluate(definition.value, Some(definition.iota));
            if let Some(written) = definition.type_node {
                constant = self.convert(constant, &self.type_from(written));
            }
            if let Constant::Known(variants) = &mut constant
                && self.file_of(name).is_some_and(|file| !file.constraint.tags().is_empty())
            {
                let lacks_file =
                    |variant: &&mut Variant<'p>| variant.chosen.iter().all(|it| it.tree().root() != name.tree().root());
                variants.iter_mut().filter(lacks_file).for_each(|variant| variant.chosen.push(name));
            }
            constant
        })
    }

    fn convert(&self, constant: Constant<'p>, target: &Type<'p>) -> Constant<'p> {
        if constant == Constant::No {
            return constant;
        }
        let per_build = self.underlying_per_build(target);
        let is_integer = |found: &Type<'p>| matches!(found, Type::Basic(basic) if basic.is_integer());
        match (if per_build.iter().all(is_integer) { Type::Basic(Basic::Int) } else { self.agreed(per_build) })
            .defaulted()
        {
            Type::Basic(basic) => constant.map(|value| converted(value, basic)),
            other if other.is_obscure() => Constant::Unknown,
            _ => Constant::No,
        }
    }

    fn evaluate_call(&self, call: &Call<'p>, iota: Option<usize>) -> Constant<'p> {
        let Some(&first) = call.arguments.first() else { return Constant::No };
        let has_variable = || call.arguments.iter().any(|argument| self.evaluate(*argument, iota) == Constant::No);
        match self.callee(call) {
            Callee::Conversion(target) => self.convert(self.evaluate(first, iota), &target),
            Callee::Builtin("len" | "cap") => match self.core(self.core(&self.type_of(first)).without_pointer()) {
                Type::Array(length, _) => Constant::of(length.map(|length| Value::Int(length.into()))),
                obscure if obscure.is_obscure() => Constant::Unknown,
                _ => self.evaluate(first, iota).map(|value| match value {
                    Value::Text(bytes) => Some(Value::Int(bytes.len() as i128)),
                    _ => None,
                }),
            },
            Callee::Builtin("Sizeof" | "Alignof" | "Offsetof") => Constant::Unknown,
            Callee::Builtin("min" | "max" | "real" | "imag" | "complex") if !has_variable() => Constant::Unknown,
            Callee::Unknown if self.meaning(call.callee) == Meaning::Unknown && !has_variable() => Constant::Unknown,
            _ => Constant::No,
        }
    }

    fn evaluate_unary(&self, node: Node<'p>, iota: Option<usize>) -> Constant<'p> {
        let Some(operand) = node.field("operand").filter(|_| "+-!^".contains(syntax::operator(node))) else {
            return Constant::No;
        };
        self.evaluate(operand, iota).map(|value| match (syntax::operator(node), value) {
            ("+", value) => Some(value),
            ("-", Value::Int(number)) => number.checked_neg().map(Value::Int),
            ("-", Value::Float(number)) => Some(Value::Float(-number)),
            ("!", Value::Bool(truth)) => Some(Value::Bool(!truth)),
            ("^", Value::Int(number)) => match self.underlying(&self.type_of(operand)).defaulted() {
                Type::Basic(basic) => complement_mask(basic).map(|mask| Value::Int(number ^ mask)),
                _ => None,
            },
            _ => None,
        })
    }

    fn evaluate_binary(&self, node: Node<'p>, iota: Option<usize>) -> Constant<'p> {
        let Some((left, right)) = syntax::operands(node) else { return Constant::Unknown };
        let left = self.evaluate(left, iota);
        let right = if left == Constant::No { Constant::No } else { self.evaluate(right, iota) };
        let (Constant::Known(left), Constant::Known(right)) = (&left, &right) else {
            return if right == Constant::No { Constant::No } else { Constant::Unknown };
        };
        let pairs = left.iter().flat_map(|left| right.iter().map(move |right| (left, right)));
        let results = pairs.filter(|(left, right)| self.can_meet(left, right)).map(|(left, right)| {
            let mut chosen = left.chosen.clone();
            chosen.extend(right.chosen.iter().filter(|name| !left.chosen.contains(name)));
            Some(Variant { value: operate(&left.value, syntax::operator(node), &right.value)?, chosen })
        });
        match results.take(MAX_VARIANTS + 1).collect::<Option<Vec<_>>>() {
            // A typed integer divided by `2.0` is still an integer.
            Some(variants) if variants.iter().any(|variant| matches!(variant.value, Value::Float(_))) => {
                self.convert(Constant::Known(variants), &self.type_of(node))
            }
            Some(variants) if (1..=MAX_VARIANTS).contains(&variants.len()) => Constant::Known(variants),
            _ => Constant::Unknown,
        }
    }
}
