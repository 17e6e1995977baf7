//! Whether a loop repeats the call of a getter, only to glance at the result.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use super::fate::Fate;
use super::order::repeats;
use super::places::root_of;
use crate::go::syntax::{self, Call};
use crate::go::{Callee, Model};
use crate::source::Node;

/// How many callers up a loop is looked for.
const MAX_CALLERS_UP: usize = 2;

/// The search for loops around the calls of one getter.
pub struct LoopSearch<'p> {
    field: Node<'p>,
    is_filled_by_owner: OnceCell<bool>,
    /// The functions whose callers were searched: each with how many callers up were left, and the
    /// position of the parameter that owns the field.
    searched: RefCell<BTreeSet<(Node<'p>, usize, Option<usize>)>>,
}

impl<'p> LoopSearch<'p> {
    pub fn new(field: Node<'p>) -> LoopSearch<'p> {
        LoopSearch { field, is_filled_by_owner: OnceCell::new(), searched: RefCell::default() }
    }
}

impl<'p> Model<'p> {
    /// Where a call that takes constant time today is repeated for one and the same owner.
    pub fn find_repetition(&self, call: &Call<'p>, fate: &Fate<'p>, search: &LoopSearch<'p>) -> Option<Node<'p>> {
        let is_glance = |value: Node<'p>| {
            let value = syntax::with_parentheses(value);
            value.field_name() == "operand"
                || value.parent().is_some_and(|it| it.kind() == "binary_expression")
                || Call::of_argument(value).is_some_and(|(call, _)| self.callee(&call) == Callee::Builtin("len"))
        };
        let is_only_glanced_at =
            |(variable, _): &(Node<'p>, Node<'p>)| self.references_to(*variable).definite.into_iter().all(is_glance);
        let is_cheap = is_glance(call.node) || fate.aliases.first().is_some_and(is_only_glanced_at);
        is_cheap.then(|| self.find_loop_around(call.node, root_of(call.callee), MAX_CALLERS_UP, search))?
    }

    /// A loop in which `call` runs while `owner`, a name, stays the same.
    fn find_loop_around(
        &self,
        call: Node<'p>,
        owner: Node<'p>,
        callers_up: usize,
        search: &LoopSearch<'p>,
    ) -> Option<Node<'p>> {
        let variable = self.local_variable(owner);
        // `rows[i].Cells()` has another owner on every turn.
        let indices = call
            .descendants()
            .filter(|it| it.field_name() == "index" && it.start() < call.field("arguments").unwrap_or(call).start());
        let variables: Vec<Node<'p>> = indices.filter_map(|index| self.local_variable(index)).chain(variable).collect();
        for outer in call.ancestors_past_operators() {
            let is_callback = outer.kind() == "func_literal"
                && Call::of_argument(outer).is_some()
                && !syntax::results(outer).is_empty();
            if repeats(outer, call) || is_callback {
                return (!variables.iter().any(|variable| outer.contains(*variable))).then_some(call);
            }
        }
        // To make the owner and fill its field takes at least as long as a copy does.
        let is_filled_by_owner = || *search.is_filled_by_owner.get_or_init(|| self.is_filled_by_owner(search.field));
        if variable.is_some_and(|it| self.holds_new_value(it)) && is_filled_by_owner() {
            return None;
        }
        let function = syntax::enclosing_function(call)?;
        // A sort or a heap asks about each element many times.
        if matches!(function.field("name").map(Node::text), Some("Less" | "Compare")) {
            return Some(call);
        }
        let position = syntax::parameters(function).iter().position(|it| it.name.is_some() && it.name == variable);
        let is_due = callers_up > 0 && search.searched.borrow_mut().insert((function, callers_up, position));
        let callers = self.callers_of(function.field("name").filter(|_| is_due)?).ok()?.definite;
        callers.into_iter().filter_map(Call::of_name).find_map(|outer| {
            let source = position.and_then(|position| outer.arguments.get(position)).unwrap_or(&outer.callee);
            self.find_loop_around(outer.node, root_of(*source), callers_up - 1, search)
        })
    }
}
