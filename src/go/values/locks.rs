//! Which code runs under a lock, as far as the names of its calls show.

use crate::go::Model;
use crate::go::syntax::{self, called_name};
use crate::source::Node;

impl<'p> Model<'p> {
    /// Whether one of the method's `reads` of the field comes after it has let go of its lock; or, if it
    /// takes none, whether the field's elements are written under one.
    pub fn misses_lock(&self, method: Node<'p>, field: Node<'p>, reads: &[Node<'p>]) -> bool {
        let statements = method.descendants().filter(|it| it.kind() == "expression_statement");
        let calls: Vec<(Node<'p>, &str)> = statements.filter_map(|it| Some((it, called_name(it)?))).collect();
        if calls.iter().any(|(_, name)| is_lock(name)) {
            return reads.iter().any(|read| {
                let leads_there =
                    |call: Node<'p>| call.end() <= read.start() && call.parent().is_some_and(|it| it.contains(*read));
                let mut before =
                    calls.iter().rev().filter(|(call, name)| leads_there(*call) && (is_lock(name) || is_unlock(name)));
                before.next().is_none_or(|(_, name)| is_unlock(name))
            });
        }
        let is_locked = |place: &Node<'p>| {
            let body = syntax::enclosing_function(*place).and_then(|function| function.field("body"));
            body.is_some_and(|body| syntax::statements(body).filter_map(called_name).any(is_lock))
        };
        self.writes_through_field(field, method).iter().any(is_locked)
    }
}

pub fn is_lock_or_unlock(name: &str) -> bool {
    is_lock(name) || is_unlock(name)
}

fn is_lock(name: &str) -> bool {
    matches!(name, "Lock" | "RLock" | "lock" | "rlock")
}

fn is_unlock(name: &str) -> bool {
    matches!(name, "Unlock" | "RUnlock" | "unlock" | "runlock")
}
