//! When the value of a field changes, and who would notice if they held a snapshot instead.

use rustc_hash::FxHashSet;

use super::FACTS;
use super::fate::{Fate, Use, UseKind};
use super::known_calls::is_standard;
use super::{Nature, Provenance};
use crate::java::calls::called_name;
use crate::java::calls::{Callee, receiver};
use crate::java::flow::is_loop;
use crate::java::syntax::{self, enclosing_member, is_code_boundary};
use crate::java::{Answer, Class, Method, Model, Variable};
use crate::source::Node;

/// A call that leads to more methods than this is taken to reach a write.
const MAX_METHODS: usize = 60;

/// The uses of a field's value that a copy of it would not follow.
pub struct Updates<'p> {
    pub writes: Vec<Use<'p>>,
    /// Where its lock is taken, or its identity compared.
    pub identity_uses: Vec<Use<'p>>,
    /// Casts and comparisons, whose outcome depends on its class.
    pub class_uses: Vec<Use<'p>>,
}

impl<'p> Model<'p> {
    /// Through the field itself, apart from the `excepted` reads of it.
    pub fn updates(&self, field: Variable<'p>, excepted: &[Node<'p>]) -> Updates<'p> {
        let uses = match self.reads_of_field(field) {
            Some(reads) => self.whole_fate(reads.into_iter().filter(|read| !excepted.contains(read))).uses,
            None => vec![Use { kind: UseKind::Lost, place: field.identifier() }],
        };
        let select =
            |is_wanted: fn(UseKind) -> bool| uses.iter().copied().filter(|each| is_wanted(each.kind)).collect();
        Updates {
            writes: select(UseKind::may_write),
            identity_uses: select(|kind| matches!(kind, UseKind::Lock | UseKind::Identity)),
            class_uses: select(|kind| matches!(kind, UseKind::Equality | UseKind::Downcast)),
        }
    }

    /// The uses that need the original, through the variables that the value passed before it came
    /// to `owner`, and once it has left them.
    pub fn uses_by_former_holders(&self, provenance: &Provenance<'p>, owner: Variable<'p>) -> Vec<Use<'p>> {
        let mut found = Vec::new();
        for (holder, handover) in provenance.holders.iter().filter(|(holder, _)| *holder != owner) {
            let Some((later, earlier)) = self.other_uses(*holder, *handover) else {
                return vec![Use { kind: UseKind::Lost, place: *handover }];
            };
            // An earlier use counts if it left the value with someone else.
            let is_shared = |name: &Node<'p>| {
                self.fate(*name).first(|kind| matches!(kind, UseKind::Kept | UseKind::Escape | UseKind::Lost)).is_some()
            };
            let names = later.into_iter().chain(earlier.into_iter().filter(is_shared));
            found.extend(self.whole_fate(names).uses.into_iter().filter(|each| each.kind.needs_original()));
        }
        found
    }

    /// A place where someone who handed the value to `owner` may still look at it.
    pub fn read_by_former_holder(&self, provenance: &Provenance<'p>, owner: Variable<'p>) -> Option<Node<'p>> {
        let mut holders = provenance.holders.iter().filter(|(holder, _)| *holder != owner);
        let kept = |name: &Node<'p>| self.fate(*name).first(|kind| kind == UseKind::Kept).is_some();
        let unknown = provenance.sources.iter().find(|source| source.nature == Nature::Unknown);
        let read = holders.find_map(|(holder, handover)| {
            let Some((later, earlier)) = self.other_uses(*holder, *handover) else { return Some(*handover) };
            let is_owners = enclosing_member(*handover).and_then(Method::declared_by).map(|method| method.owner);
            let later = later.first().copied().filter(|_| is_owners != owner.owner() || holder.is_field());
            later.or_else(|| earlier.into_iter().find(kept))
        });
        read.or(unknown.map(|source| source.place))
    }

    /// A place from which one and the same value can come to `owner` more than once.
    pub fn repeated_handover(&self, provenance: &Provenance<'p>, owner: Variable<'p>) -> Option<Node<'p>> {
        let is_repeated = |(holder, handover): &&(Variable<'p>, Node<'p>)| {
            let is_in_loop = || handover.ancestors_past_operators().any(|around| repeats_for(*holder, around));
            let is_given_twice =
                || provenance.holders.iter().any(|(other, place)| other == holder && place != handover);
            *handover != owner.identifier() && (holder.is_field() || is_in_loop() || is_given_twice())
        };
        provenance.holders.iter().find(is_repeated).map(|(_, handover)| *handover)
    }

    /// Those that may run after the handover, and those that cannot.
    fn other_uses(&self, holder: Variable<'p>, handover: Node<'p>) -> Option<(Vec<Node<'p>>, Vec<Node<'p>>)> {
        let mut uses = if holder.is_field() { self.reads_of_field(holder)? } else { self.uses_of(holder) };
        let repeats = |around: &Node<'p>| repeats_for(holder, *around);
        let from = handover.ancestors_past_operators().filter(repeats).last().unwrap_or(handover).start();
        uses.retain(|name| *name != handover && syntax::write_to(*name).is_none());
        Some(uses.into_iter().partition(|name| {
            holder.is_field()
                || name.start() >= from
                || name.ancestors_past_operators().any(|around| is_code_boundary(around) && repeats(&around))
        }))
    }

    /// A place where the value is kept while one of the writes may run. `fails_fast` is what `Provenance` says.
    pub fn watcher(&self, fate: &Fate<'p>, writes: &[Use<'p>], fails_fast: bool) -> Option<Node<'p>> {
        if writes.is_empty() {
            return None;
        }
        let is_anywhere = writes.iter().any(|write| write.kind == UseKind::Lost);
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
                Callee::Unknown | Callee::External => {
                    let given = receiver(call).into_iter().chain(syntax::arguments(call));
                    let known = self.known_call(call);
                    !["prints", "reads", "peeks", "compares"].iter().any(|set| known.is_in(set))
                        && given.into_iter().any(|value| self.type_of(value).may_involve_project())
                }
                _ => self.known_call(call).is_in("runs-other-code"),
            };
            if is_opaque && counts_unknown || visited.len() > MAX_METHODS {
                return counts_unknown;
            }
            for callee in self.possible_callees(call) {
                if callee.owner.is_library() || is_elementary(callee, writes) || !visited.insert(callee) {
                    continue;
                }
                let (methods, is_complete) = self.implementations(callee);
                let bodies: Vec<Node<'p>> = methods.iter().filter_map(|method| method.body()).collect();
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
}

/// Whether `around` may run its code several times while the variable stays the same one.
fn repeats_for(variable: Variable<'_>, around: Node<'_>) -> bool {
    (is_loop(around) || is_code_boundary(around)) && !around.contains(variable.identifier())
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
        "method_invocation" | "object_creation_expression" | "explicit_constructor_invocation" | "method_reference"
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

impl<'p> Use<'p> {
    /// Whether it runs as part of a constructor or an initializer of the field's class.
    pub fn is_part_of_constructing(self, field: Variable<'p>) -> bool {
        let member = enclosing_member(self.place).filter(|_| self.kind != UseKind::Lost);
        member.is_some_and(|member| {
            let is_static = member.kind() == "static_initializer" || syntax::has_modifier(member, "static");
            member.kind() != "method_declaration"
                && is_static == field.is_static()
                && Class::around(member) == field.owner()
                && !self.place.ancestors_past_operators().take_while(|node| *node != member).any(is_code_boundary)
        })
    }
}
