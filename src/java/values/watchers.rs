//! Whether a write can run while someone holds the value.

use rustc_hash::FxHashSet;

use super::FACTS;
use super::fate::{Fate, Use, UseKind};
use super::known_calls::is_standard;
use crate::java::calls::{Callee, called_name, receiver};
use crate::java::syntax;
use crate::java::{Answer, Class, Method, Model, Variable};
use crate::source::Node;

/// A call that leads to more methods than this is taken to reach a write.
const MAX_METHODS: usize = 60;

impl<'p> Model<'p> {
    /// A place where the value is kept while one of the writes may run. `fails_fast` is what `Provenance` says.
    pub fn watcher(&self, fate: &Fate<'p>, writes: &[Use<'p>], fails_fast: bool) -> Option<Node<'p>> {
        if writes.is_empty() {
            return None;
        }
        let is_anywhere =
            writes.iter().any(|write| write.kind == UseKind::Lost || self.leaves_it_with_an_object(write));
        let changes_size =
            |write: &Use<'p>| write.kind == UseKind::Write && FACTS.has("own-resizings", called_name(write.place));
        let (mut visited, mut visited_from_loops) = Default::default();
        let mut waiting = || {
            fate.waits.iter().find(|wait| {
                // Such a write would make the loop throw, so code that cannot be followed is taken not to make one.
                let is_checked = wait.is_iteration && fails_fast && writes.iter().all(changes_size);
                let calls: Vec<Node<'p>> = wait.code().filter(|node| is_call(*node)).collect();
                wait.code().any(|node| writes.iter().any(|write| write.place == node))
                    || is_anywhere && !calls.is_empty()
                    || match is_checked {
                        true => self.reaches(calls, writes, &mut visited_from_loops, Answer::Yes),
                        false => self.reaches(calls, writes, &mut visited, Answer::Unknown),
                    }
            })
        };
        fate.first(|kind| kind == UseKind::Kept).map(|kept| kept.place).or_else(|| Some(waiting()?.taken))
    }

    /// Whether the calls lead to one of the writes, at least as surely as `certainty` asks.
    fn reaches(
        &self,
        mut calls: Vec<Node<'p>>,
        writes: &[Use<'p>],
        visited: &mut FxHashSet<Method<'p>>,
        certainty: Answer,
    ) -> bool {
        let counts_unknown = certainty != Answer::Yes;
        while let Some(call) = calls.pop() {
            let is_opaque = match self.callee(call) {
                _ if call.kind() == "resource" => false,
                Callee::Unknown | Callee::External => {
                    let given = receiver(call).into_iter().chain(syntax::arguments(call));
                    let known = self.known_call(call);
                    !["prints", "reads", "peeks", "compares"].iter().any(|set| known.is_in(set))
                        && given.into_iter().any(|value| self.type_of(value).may_involve_project())
                }
                _ => {
                    self.known_call(call).is_in("runs-other-code")
                        || self.takes_stored_function(call)
                            && self.possible_callees(call).iter().any(|callee| is_standard(callee.owner))
                }
            };
            if is_opaque && counts_unknown || visited.len() > MAX_METHODS {
                return counts_unknown;
            }
            for callee in self.methods_called_by(call) {
                if callee.owner.is_library() || is_elementary(callee, writes) || !visited.insert(callee) {
                    continue;
                }
                let (methods, is_complete) = self.implementations(callee);
                let bodies: Vec<Node<'p>> = methods.iter().flat_map(|method| self.code_of(*method)).collect();
                let has_write = |body: &Node<'p>| writes.iter().any(|write| body.contains(write.place));
                if counts_unknown && is_complete != Answer::Yes && callee.is_abstract() || bodies.iter().any(has_write)
                {
                    return true;
                }
                calls.extend(bodies.into_iter().flat_map(Node::descendants).filter(|node| is_call(*node)));
            }
        }
        false
    }

    /// As `ByteBuffer.wrap(data)` does, whose result can write at any later time.
    fn leaves_it_with_an_object(&self, found: &Use<'p>) -> bool {
        let call =
            syntax::call_with_argument(found.place).map(|(call, _)| call).filter(|_| found.kind == UseKind::Escape);
        call.is_some_and(|call| {
            let is_stored = call
                .parent()
                .is_some_and(|parent| matches!(parent.kind(), "variable_declarator" | "assignment_expression"));
            let result = self.type_of(call);
            is_stored && result.unboxed().is_none() && !result.is_string()
        })
    }

    /// Whether the call is given a function by way of a variable or another call, so that its code is elsewhere.
    fn takes_stored_function(&self, call: Node<'p>) -> bool {
        syntax::arguments(call).into_iter().map(syntax::unparenthesized).any(|argument| {
            let is_written_here =
                matches!(argument.kind(), "lambda_expression" | "method_reference" | "object_creation_expression");
            let is_function =
                |class: Class<'p>| class.package() == "java.util.function" || class.is("java.lang.Runnable");
            !is_written_here && self.type_of(argument).class().is_some_and(is_function)
        })
    }

    /// Those of a call, or the `close` of a resource.
    fn methods_called_by(&self, call: Node<'p>) -> Vec<Method<'p>> {
        if call.kind() != "resource" {
            return self.possible_callees(call);
        }
        let resource = Variable::declared_by(call).or_else(|| self.variable(call.children().next()?));
        let class = resource.and_then(|resource| self.type_of_variable(resource).class());
        class.map(|class| self.overloads(class, "close").to_vec()).unwrap_or_default()
    }
}

/// Strings and collections call nothing of note, also where their source is part of the project.
fn is_elementary<'p>(method: Method<'p>, writes: &[Use<'p>]) -> bool {
    is_standard(method.owner)
        && matches!(method.owner.package().as_str(), "java.lang" | "java.util" | "java.util.stream" | "java.io")
        && !writes.iter().any(|write| write.place.file() == method.node.file())
}

fn is_call(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "method_invocation"
            | "object_creation_expression"
            | "explicit_constructor_invocation"
            | "method_reference"
            | "resource"
    )
}

impl Fate<'_> {
    /// Whether anything that could write runs while the value is held.
    pub fn may_outlast_a_write(&self) -> bool {
        let may_write =
            |node: Node<'_>| is_call(node) || node.kind() == "array_access" && syntax::write_to(node).is_some();
        self.first(|kind| kind == UseKind::Kept).is_some() || self.waits.iter().any(|wait| wait.code().any(may_write))
    }
}
