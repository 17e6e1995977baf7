//! When the value of a field changes, and who would notice if they held a snapshot instead.

use super::fate::{Use, UseKind};
use super::{Nature, Provenance};
use crate::java::flow::is_loop;
use crate::java::syntax::{self, enclosing_member, is_code_boundary};
use crate::java::{Class, Method, Model, Variable};
use crate::source::Node;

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
        let mut uses = match self.reads_of_field(field) {
            Some(reads) => self.whole_fate(reads.into_iter().filter(|read| !excepted.contains(read))).uses,
            None => vec![Use { kind: UseKind::Lost, place: field.identifier() }],
        };
        uses.extend(self.record_pattern_reading(field).map(|place| Use { kind: UseKind::Escape, place }));
        let select =
            |is_wanted: fn(UseKind) -> bool| uses.iter().copied().filter(|each| is_wanted(each.kind)).collect();
        Updates {
            writes: select(UseKind::may_write),
            identity_uses: select(|kind| matches!(kind, UseKind::Lock | UseKind::Identity)),
            class_uses: select(|kind| matches!(kind, UseKind::Equality | UseKind::Downcast)),
        }
    }

    /// A pattern that takes the field's record apart, and so reads it without a name or a call.
    pub fn record_pattern_reading(&self, field: Variable<'p>) -> Option<Node<'p>> {
        let record = field.owner().filter(|_| field.is_record_component())?;
        let trees = self.trees_mentioning(record.name(), self.reach_of_class(record), |_| true);
        let mentions = trees.into_iter().flat_map(|tree| tree.mentions(record.name()));
        mentions.flat_map(|name| name.ancestors().take(2)).find(|node| node.kind() == "record_pattern")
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
            // The method that stores its parameter may go on to look at it, if it does not keep it.
            let is_storing = enclosing_member(*handover).and_then(Method::declared_by).is_some_and(|method| {
                holder.parameter_of() == Some(method.node) && !method.is_static() && Some(method.owner) == owner.owner()
            });
            let is_in_function = |name: &Node<'p>| {
                name.ancestors_past_operators()
                    .any(|around| is_code_boundary(around) && !around.contains(holder.identifier()))
            };
            let later = later.into_iter().find(|name| !is_storing || is_in_function(name) || kept(name));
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
}

/// Whether `around` may run its code several times while the variable stays the same one.
fn repeats_for(variable: Variable<'_>, around: Node<'_>) -> bool {
    (is_loop(around) || is_code_boundary(around)) && !around.contains(variable.identifier())
}

impl<'p> Use<'p> {
    /// Whether it is a write that is over by the end of a constructor or an initializer of the field's class.
    pub fn is_part_of_constructing(self, field: Variable<'p>) -> bool {
        let member = enclosing_member(self.place).filter(|_| self.kind == UseKind::Write);
        member.is_some_and(|member| {
            let is_static = member.kind() == "static_initializer" || syntax::has_modifier(member, "static");
            member.kind() != "method_declaration"
                && is_static == field.is_static()
                && Class::around(member) == field.owner()
                && !self.place.ancestors_past_operators().take_while(|node| *node != member).any(is_code_boundary)
        })
    }
}
