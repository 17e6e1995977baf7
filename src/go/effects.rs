//! Whether evaluating an expression once is the same as evaluating it several times.

use super::names::{Entity, Resolution};
use super::syntax::{self, Call};
use super::types::{Basic, Type};
use super::{Answer, Callee, Model, flow};
use crate::memo::CyclicMemo;
use crate::source::Node;

/// Standard functions that only compute, whatever their source does with buffers and interfaces.
const PURE_FUNCTIONS: &str = include_str!("data/pure.txt");

const BUILTINS_WITH_EFFECTS: &[&str] = &["append", "clear", "close", "copy", "delete", "print", "println", "recover"];

/// By a function's name: whether its body has no effect.
pub(super) type Caches<'p> = CyclicMemo<Node<'p>, Answer>;

impl<'p> Model<'p> {
    /// A panic is no effect: it happens at the first evaluation or not at all.
    pub fn has_no_effect(&self, code: Node<'p>) -> Answer {
        let parts = code.descendants_entering(|part| part.kind() != "func_literal");
        parts.map(|part| self.step_has_no_effect(part)).find(|answer| *answer != Answer::Yes).unwrap_or(Answer::Yes)
    }

    fn step_has_no_effect(&self, node: Node<'p>) -> Answer {
        let is_local = |name: Node<'p>| match self.resolve(name) {
            Resolution::Known(Entity::Variable(declared)) => !self.is_top_level(declared),
            _ => name.text() == "_",
        };
        match node.kind() {
            "<-" | "go_statement" | "defer_statement" | "select_statement" => Answer::No,
            // A map's order differs from loop to loop, and a channel or an iterator is used up.
            "range_clause" => match node.field("right").map(|container| self.core(&self.type_of(container))) {
                Some(Type::Slice(_) | Type::Array(..) | Type::Basic(Basic::String | Basic::Int)) => Answer::Yes,
                _ => Answer::Unknown,
            },
            _ if node.is_named() && !node.is_comment() && flow::assignment_to(node).is_some() => {
                (syntax::is_name(node) && is_local(node)).into()
            }
            _ => Call::of(node).map_or(Answer::Yes, |call| self.call_has_no_effect(&call)),
        }
    }

    fn call_has_no_effect(&self, call: &Call<'p>) -> Answer {
        let name = syntax::final_name(call.callee).and_then(|name| self.qualified_name_of_use(name));
        if name.as_deref().is_some_and(is_pure) {
            return Answer::Yes;
        }
        match self.callee(call) {
            Callee::Conversion(_) => Answer::Yes,
            // Another goroutine can change a channel's length.
            Callee::Builtin("len")
                if call.arguments.iter().any(|it| matches!(self.core(&self.type_of(*it)), Type::Channel(..))) =>
            {
                Answer::No
            }
            Callee::Builtin(name) => (!BUILTINS_WITH_EFFECTS.contains(&name)).into(),
            Callee::Declared(functions) => Answer::all(functions.into_iter().map(|function| {
                self.effects.get_or_default(function, || {
                    let body = function.parent().and_then(|declaration| declaration.field("body"));
                    body.map_or(Answer::Unknown, |body| self.has_no_effect(body))
                })
            })),
            Callee::Unknown => Answer::Unknown,
        }
    }
}

fn is_pure(qualified_name: &str) -> bool {
    let Some((owner, name)) = qualified_name.rsplit_once('.') else { return false };
    let mut listed = PURE_FUNCTIONS.lines().filter_map(|line| line.strip_prefix(owner)?.strip_prefix(':'));
    listed.any(|names| names.split_whitespace().any(|pure| pure == name || pure == "*"))
}
