//! Who else may still write to the slice or the map that a field was given.

use rustc_hash::FxHashSet;

use super::fate::Outcome;
use super::mutations::Stores;
use super::order::may_follow;
use super::places::scope_of;
use crate::go::names::Entity;
use crate::go::syntax::{self, Call};
use crate::go::{Callee, Model, flow};
use crate::source::Node;

/// How many expressions the value of a field is followed back through.
const MAX_STEPS: usize = 200;

/// An expression that gives the value, or a container that has it as an element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Giver<'p> {
    node: Node<'p>,
    is_container: bool,
}

impl<'p> Model<'p> {
    /// The writes through the variables and fields that the value passed on its way, once it has left them.
    pub(super) fn stores_by_givers(&self, field: Node<'p>) -> Stores<'p> {
        let mut pending: Vec<Giver<'p>> =
            self.values_of_field(field).into_iter().map(|node| Giver { node, is_container: false }).collect();
        let (mut seen, mut places, mut later_uses) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some(giver) = pending.pop().filter(|_| seen.len() < MAX_STEPS) {
            let giver = Giver { node: unsliced(giver.node), ..giver };
            if !seen.insert(giver) {
                continue;
            }
            let earlier = |node| Giver { node, ..giver };
            match (giver.node.kind(), self.resolve_expression(giver.node).entities()) {
                (_, &[Entity::Variable(holder) | Entity::Field(holder)])
                    if holder != field && self.is_in_project(holder) =>
                {
                    later_uses.extend(self.later_uses(holder, giver));
                    places.extend(self.addresses_of_owner(holder, giver));
                    let ranged = flow::assignment_to(holder).filter(|it| it.kind() == "range_clause");
                    pending
                        .extend(ranged.and_then(|it| it.field("right")).map(|node| Giver { node, is_container: true }));
                    pending.extend(self.values_of_holder(holder).into_iter().map(earlier));
                }
                ("index_expression", _) => {
                    pending.extend(giver.node.field("operand").map(|node| Giver { node, is_container: true }))
                }
                _ => pending.extend(self.values_behind_call(giver.node, 0).into_iter().map(earlier)),
            }
        }
        let fate = self.fate_of_all(later_uses, Some(field));
        places.extend(fate.hazards.iter().filter(|(outcome, _)| *outcome == Outcome::Written).map(|(_, place)| place));
        let are_incomplete = fate.is_incomplete || seen.len() >= MAX_STEPS;
        Stores { places, are_incomplete, is_aliased: false, are_to_elements: true }
    }

    fn later_uses(&self, holder: Node<'p>, giver: Giver<'p>) -> Vec<Node<'p>> {
        let is_local = self.local_variable(giver.node).is_some();
        let uses = self.references_to(holder).definite.into_iter().map(syntax::with_qualifier);
        let later = uses
            .filter(|other| *other != giver.node && (!is_local || may_follow(giver.node, *other, scope_of(holder))));
        let element = |container: Node<'p>| container.parent().filter(|it| it.kind() == "index_expression");
        later.filter_map(|other| if giver.is_container { element(other) } else { Some(other) }).collect()
    }

    /// A decoder that gets the address of a struct fills the maps and slices that are in it.
    fn addresses_of_owner(&self, holder: Node<'p>, giver: Giver<'p>) -> Vec<Node<'p>> {
        let whole = giver.node.field("operand").filter(|_| syntax::is_exported(holder.text()));
        let wholes =
            whole.into_iter().flat_map(|it| self.resolve_expression(it).entities().to_vec()).filter_map(Entity::name);
        let mentions = wholes.flat_map(|name| self.references_to(name).definite).map(syntax::with_qualifier);
        mentions.filter(|it| flow::is_address_taken(*it)).collect()
    }

    /// What a variable, a parameter or a field is given.
    fn values_of_holder(&self, holder: Node<'p>) -> Vec<Node<'p>> {
        if matches!(Entity::declared_by(holder), Entity::Field(_)) {
            return self.values_of_field(holder);
        }
        let given = |target: Node<'p>| {
            let spec = target.parent().filter(|it| it.kind() == "var_spec");
            let (targets, values) = match (spec, flow::assignment_to(target).filter(|it| it.kind() != "range_clause")) {
                (Some(spec), _) => (spec.fields("name").collect(), syntax::list(spec, "value")),
                (_, Some(statement)) => (syntax::list(statement, "left"), syntax::list(statement, "right")),
                _ => return Vec::new(),
            };
            match (targets.iter().position(|it| it.contains(target)), &values[..]) {
                (Some(position), &[call]) if position > 0 => self.values_behind_call(call, position),
                (position, _) => position.and_then(|it| values.get(it)).copied().into_iter().collect(),
            }
        };
        let targets = self.references_to(holder).definite.into_iter().chain([holder]);
        targets.flat_map(given).chain(self.arguments_for(holder)).collect()
    }

    /// What a conversion or `append` is given, or what the project's function returns at `position`.
    fn values_behind_call(&self, node: Node<'p>, position: usize) -> Vec<Node<'p>> {
        let Some(call) = Call::of(node) else { return Vec::new() };
        match self.callee(&call) {
            Callee::Conversion(_) | Callee::Builtin("append") => call.arguments.first().copied().into_iter().collect(),
            Callee::Declared(names) => {
                let functions = names.into_iter().filter(|name| self.is_in_project(*name)).filter_map(Node::parent);
                let results = |function: Node<'p>| {
                    let named = syntax::results(function).get(position).and_then(|it| it.name);
                    let exits = function.field("body").into_iter().flat_map(flow::returns_in);
                    exits.filter_map(move |exit| exit.children().flat_map(Node::children).nth(position).or(named))
                };
                functions.flat_map(results).collect()
            }
            _ => Vec::new(),
        }
    }

    /// What the calls of a function pass for its parameter of that name.
    fn arguments_for(&self, parameter: Node<'p>) -> Vec<Node<'p>> {
        let function = parameter.ancestors().nth(2).filter(|it| syntax::is_function(*it));
        let position = function.and_then(|it| syntax::parameters(it).iter().position(|it| it.name == Some(parameter)));
        let callers = function.filter(|_| position.is_some()).and_then(|it| self.callers_of(it.field("name")?).ok());
        let calls = callers.into_iter().flat_map(|callers| callers.definite).filter_map(Call::of_name);
        calls.filter_map(|call| call.arguments.get(position? + self.receivers_of(&call)).copied()).collect()
    }
}

/// The `items` of `items[1:]`.
pub(super) fn unsliced(value: Node<'_>) -> Node<'_> {
    let sliced = |outer: &Node<'_>| outer.kind() == "slice_expression";
    let operands = std::iter::successors(Some(syntax::without_parentheses(value)), |outer| {
        outer.field("operand").filter(|_| sliced(outer)).map(syntax::without_parentheses)
    });
    operands.last().unwrap_or(value)
}
