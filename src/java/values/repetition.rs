//! Whether a loop repeats the call of a getter, only to peek at the result.

use std::collections::BTreeSet;

use super::{Fate, Use, UseKind};
use crate::java::flow::is_loop;
use crate::java::syntax::{self, enclosing_member};
use crate::java::{Method, Model, Primitive, Type, Variable};
use crate::source::Node;

/// How many methods may lie between a loop and the getter.
const MAX_LOOP_DISTANCE: usize = 2;

/// The methods whose callers were searched for a loop: each with the distance left, and the
/// parameters that decide whose value is asked for.
pub type Searched<'p> = BTreeSet<(Method<'p>, usize, Vec<Variable<'p>>)>;

impl<'p> Model<'p> {
    /// Whether a loop repeats a call that only peeks, on the same object. So does a sort with a comparison.
    pub fn peeks_in_loop(&self, call: Node<'p>, fate: &Fate<'p>, searched: &mut Searched<'p>) -> bool {
        let mut peeks = fate.uses.iter().filter(|found| found.kind == UseKind::Peek).peekable();
        // A method that also reads the whole value is no slower by much, however often it is called.
        let walks_it = |found: &Use<'p>| {
            let is_own_loop = |around: Node<'p>| is_loop(around) && !around.contains(call);
            let has_index = found.place.kind() == "array_access" || syntax::name_of(found.place) == "get";
            has_index
                && enclosing_member(found.place) == enclosing_member(call)
                && found.place.ancestors_past_operators().any(is_own_loop)
        };
        let only_peeks = !fate.uses.iter().any(|found| found.kind == UseKind::Read || walks_it(found));
        if peeks.peek().is_some() && self.is_asked_by_collections(call, only_peeks) {
            return true;
        }
        let distance = if only_peeks { MAX_LOOP_DISTANCE } else { 0 };
        peeks.peek().is_some()
            && (self.is_repeated_on(call, call.field("object").into_iter().collect(), distance, searched)
                || only_peeks && peeks.any(|peek| peek.place.contains(call) && self.reads_at_cursor(peek.place)))
    }

    /// Whether the code is in a method that sorts or, `with_hashing`, hash tables call for one object many times.
    fn is_asked_by_collections(&self, code: Node<'p>, with_hashing: bool) -> bool {
        enclosing_member(code).and_then(Method::declared_by).is_some_and(|method| {
            match (&*method.name(), self.parameters(method).len()) {
                ("compareTo", 1) | ("compare", 2) => true,
                ("equals", 1) | ("hashCode", 0) => with_hashing,
                _ => false,
            }
        })
    }

    /// The call by which a getter fills its field the first time, if it works the value out and does not just make an empty one.
    pub fn cached_computation(&self, getter: Method<'p>, field: Variable<'p>) -> Option<Node<'p>> {
        let values =
            self.uses_in(field, getter.body()?).into_iter().filter_map(|name| syntax::write_to(name)?.field("right"));
        let mut calls = values.filter(|value| value.kind() == "method_invocation");
        calls.find(|call| self.callee(*call).definite().is_some_and(|method| method.owner == getter.owner))
    }

    /// `buffer()[position++]` is a step of a loop, wherever that is.
    fn reads_at_cursor(&self, peek: Node<'p>) -> bool {
        let positions = peek.field("index").into_iter().chain(syntax::arguments(peek)).flat_map(Node::descendants);
        positions.filter(|node| syntax::is_simple_name(*node)).filter_map(|name| self.variable(name)).any(|cursor| {
            cursor.is_field() && !cursor.is_final() && self.type_of_variable(cursor) == Type::Primitive(Primitive::Int)
        })
    }

    /// `inputs` are the expressions that decide whose value the call asks for.
    fn is_repeated_on(
        &self,
        call: Node<'p>,
        inputs: Vec<Node<'p>>,
        distance: usize,
        searched: &mut Searched<'p>,
    ) -> bool {
        let names = inputs.iter().flat_map(|input| input.descendants()).filter(|node| syntax::is_simple_name(*node));
        let variables: Vec<_> = names.filter_map(|name| self.variable(name)).collect();
        let around = || call.ancestors_past_operators().take_while(|node| !syntax::is_type_body(*node));
        let is_repetition = |node: &Node<'p>| match node.kind() {
            "lambda_expression" => self.runs_at_once(*node),
            _ => is_loop(*node) && !node.fields("value").chain(node.fields("init")).any(|once| once.contains(call)),
        };
        if let Some(innermost) = around().find(is_repetition) {
            let varies = |variable: &Variable<'p>| {
                innermost.contains(variable.identifier())
                    || self.uses_in(*variable, innermost).into_iter().any(|name| syntax::write_to(name).is_some())
            };
            return !variables.iter().any(varies);
        }
        let Some(method) = enclosing_member(call).and_then(Method::declared_by).filter(|_| distance > 0) else {
            return false;
        };
        let parameters = self.parameters(method);
        if !searched.insert((
            method,
            distance,
            parameters.iter().copied().filter(|each| variables.contains(each)).collect(),
        )) {
            return false;
        }
        // A method that is called from very many places is taken to be called in a loop.
        let Some(callers) = self.callers_within_reason(method) else { return true };
        callers.definite.iter().any(|outer| {
            let given = syntax::arguments(*outer).into_iter().zip(&parameters);
            let mut inputs: Vec<_> =
                given.filter(|(_, each)| variables.contains(each)).map(|(value, _)| value).collect();
            if inputs.is_empty() {
                inputs.extend(outer.field("object"));
            }
            !method.is_constructor() && self.is_repeated_on(*outer, inputs, distance - 1, searched)
        })
    }
}
