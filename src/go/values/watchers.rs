//! Who would notice that a slice or a map is a snapshot.

use std::ops::Deref;

use super::fate::Fate;
use super::mutations::Stores;
use super::order::{is_too_long_to_order, may_follow};
use super::places::scope_of;
use crate::go::Model;
use crate::go::syntax::Call;
use crate::source::Node;

impl<'p> Model<'p> {
    /// A place that holds the result while the field's elements may change.
    /// The stores are costly to find, and most callers let go of the result before anything else runs.
    pub fn find_watcher(
        &self,
        call: &Call<'p>,
        fate: &Fate<'p>,
        stores: &impl Deref<Target = Stores<'p>>,
    ) -> Option<Node<'p>> {
        let in_variable = |&(variable, since): &(Node<'p>, Node<'p>)| {
            let scope = scope_of(variable);
            if is_too_long_to_order(scope) {
                return (!stores.are_none()).then_some(since);
            }
            let uses = self.references_to(variable).definite;
            let is_in_between = |step: &Node<'p>| {
                !step.contains(since)
                    && may_follow(since, *step, scope)
                    && uses.iter().any(|it| may_follow(*step, *it, scope))
            };
            self.steps_in(scope).filter(is_in_between).find(|step| self.may_store(*step, stores))
        };
        let in_loop =
            |statement: &Node<'p>| self.steps_in(statement.field("body")?).find(|step| self.may_store(*step, stores));
        let in_later_argument = || {
            let later = Call::of_argument(call.node)?.0.arguments.into_iter().filter(|argument| *argument > call.node);
            later.flat_map(|argument| self.steps_in(argument)).find(|step| self.may_store(*step, stores))
        };
        (fate.keepers.first().copied().filter(|_| !stores.are_none()))
            .or_else(in_later_argument)
            .or_else(|| fate.aliases.iter().find_map(in_variable))
            .or_else(|| fate.loops.iter().find_map(in_loop))
    }
}
