//! Whether something that a function does can change given memory behind its back.

use std::sync::Arc;

use super::call_graph::lets_others_run;
use super::nearby::Nesting;
use super::places::{Usage, root_of};
use super::tables::{self, Handling, Slot};
use crate::go::flow;
use crate::go::syntax::{self, Call};
use crate::go::types::Type;
use crate::go::{Answer, Callee, Model};
use crate::source::Node;

/// The places that write to some memory.
#[derive(Clone, Default)]
pub struct Stores<'p> {
    pub places: Vec<Node<'p>>,
    /// A pointer to the memory is made, so any write through a pointer or a slice may be one of them.
    pub is_aliased: bool,
    /// They write the elements of a slice or a map, which all copies of its owner share.
    pub are_to_elements: bool,
    /// The search was given up, so there may be more.
    pub are_incomplete: bool,
}

impl Stores<'_> {
    pub fn are_none(&self) -> bool {
        self.places.is_empty() && !self.are_incomplete
    }
}

impl<'p> Model<'p> {
    /// The writes to a field, other than those to a value that the writing function has to itself.
    pub fn stores_to_field(&self, field: Node<'p>) -> Arc<Stores<'p>> {
        self.values.stores.get(field, || {
            let mut stores = Stores::default();
            let references = self.references_to(field);
            let names = references.definite.into_iter().chain(references.possible);
            for (selector, _) in names.filter_map(syntax::selector_of) {
                let part = self.part_used(selector, false);
                let is_store = match part.usage {
                    Usage::Read => false,
                    Usage::Receiver { name, .. } => self.may_write_receiver(name),
                    _ => true,
                };
                let is_alias = matches!(part.usage, Usage::Addressed(_) | Usage::Sliced(_));
                stores.is_aliased |= is_alias;
                if is_store && (is_alias || self.is_shared(selector)) {
                    stores.places.push(if let Usage::Assigned(statement) = part.usage { statement } else { selector });
                }
            }
            Arc::new(stores)
        })
    }

    /// Whether one of the `steps_in` a function may assign to a whole value of the type, or to one that holds it.
    pub fn may_replace(&self, step: Node<'p>, type_name: Node<'p>) -> bool {
        // A pointer to the type converts to one to any type that is defined as it.
        let is_it = |part: &Type<'p>| {
            part.is_named(type_name)
                || matches!(part, Type::Named(name, _) if name.parent().is_some_and(|spec| self.type_in_field(spec, "type").is_named(type_name)))
        };
        let replaces = |target: &Node<'p>| {
            self.parts_of(&self.type_of(*target)).iter().any(is_it)
                && self.is_addressable(*target) != Answer::No
                && self.is_shared(*target)
        };
        let holds_value = |reference: Node<'p>| match self.core(&self.type_of(reference)) {
            Type::Pointer(inner) | Type::Slice(inner) => self.parts_of(&inner).iter().any(is_it),
            _ => false,
        };
        let is_store = |code: Node<'p>| match code.kind() {
            "assignment_statement" => syntax::list(code, "left").iter().any(replaces),
            _ => Call::of(code).is_some_and(|call| self.arguments_written_by(&call).into_iter().any(holds_value)),
        };
        let holds_store = |code: Node<'p>| code.descendants().any(is_store);
        if is_store(step) || step.kind() == "assignment_statement" {
            return is_store(step);
        }
        match self.functions_run_by(step, &[type_name]) {
            Some(functions) => functions.into_iter().any(|(function, _)| holds_store(function)),
            None => self.values.replaced.get(type_name, || {
                self.code_near(type_name, Nesting::Embedded).any(|code| code.map_or(true, holds_store))
            }),
        }
    }

    /// The pointers and slices that a built-in or standard function writes through.
    fn arguments_written_by(&self, call: &Call<'p>) -> Vec<Node<'p>> {
        let (callee, name) = (self.callee(call), self.name_of_callee(call));
        let is_written = |&(position, argument): &(usize, Node<'p>)| match callee {
            Callee::Builtin("copy" | "clear") => position == 0,
            Callee::Builtin("append") => position == 0 && argument.kind() == "slice_expression",
            _ => {
                matches!(tables::handling(&name, Slot::Argument(position)), Some(Handling::Writes | Handling::Updates))
            }
        };
        let is_own = |argument: &Node<'p>| {
            syntax::operator(*argument) == "&" && argument.field("operand").is_some_and(|it| !self.is_shared(it))
        };
        call.arguments
            .iter()
            .copied()
            .enumerate()
            .filter(is_written)
            .map(|(_, argument)| argument)
            .filter(|it| !is_own(it))
            .collect()
    }

    /// A receiver with a lost write counts as shared, which it is as soon as it is a pointer.
    fn is_shared(&self, place: Node<'p>) -> bool {
        let method = syntax::top_level_declaration(place);
        let is_receiver = || {
            syntax::receiver(method)
                .is_some_and(|it| it.name.is_some() && it.name == self.local_variable(root_of(place)))
        };
        !self.is_private(place) || is_receiver() && self.receiver_accesses(method).lost_write().is_some()
    }

    /// The statements and calls in `scope` that could write to memory, or let other code do so.
    pub fn steps_in(&self, scope: Node<'p>) -> impl Iterator<Item = Node<'p>> {
        scope.descendants().filter(|node| match node.kind() {
            "assignment_statement" | "inc_statement" | "dec_statement" | "send_statement" => true,
            "unary_expression" => syntax::operator(*node) == "<-",
            "range_clause" => node.field("right").is_some_and(|ranged| match self.core(&self.type_of(ranged)) {
                Type::Channel(..) => true,
                // The call that makes an iterator is a step itself, and leads to the iterator's code.
                Type::Function(_) => {
                    !Call::of(ranged).is_some_and(|call| matches!(self.callee(&call), Callee::Declared(_)))
                }
                _ => false,
            }),
            _ => Call::of(*node).is_some_and(|call| !matches!(self.callee(&call), Callee::Conversion(_))),
        })
    }

    /// A first look at one of the `steps_in` a function, which spares most of them the search for stores.
    pub fn may_affect_others(&self, step: Node<'p>) -> bool {
        let Some(call) = Call::of(step) else { return lets_others_run(step) || self.assigns_shared_memory(step) };

        let name = self.name_of_callee(&call);
        let writes = |position| tables::handling(&name, Slot::Argument(position)) != Some(Handling::Reads);
        let takes_reference = |(position, argument): (usize, &Node<'p>)| {
            writes(position) && matches!(self.core(&self.type_of(*argument)), Type::Pointer(_) | Type::Slice(_))
        };
        self.may_run_project_code(step)
            || self.involves_library_object(&call)
            || !self.arguments_written_by(&call).is_empty()
            || syntax::final_name(call.callee)
                .is_some_and(|it| syntax::selector_of(it).is_some() && self.may_write_receiver(it))
            || !matches!(self.callee(&call), Callee::Builtin("len" | "append"))
                && call.arguments.iter().enumerate().any(takes_reference)
    }

    fn assigns_shared_memory(&self, statement: Node<'p>) -> bool {
        let targets = statement.field("left").unwrap_or(statement);
        targets.children().any(|target| !self.is_private(target))
    }

    /// Whether one of the `steps_in` a function is one of the stores, or may run one.
    pub fn may_store(&self, step: Node<'p>, stores: &Stores<'p>) -> bool {
        if stores.are_none() {
            return false;
        }
        let holds_store = |code: Node<'p>| stores.places.iter().any(|place| code.contains(*place));
        let may_hit_alias = || match Call::of(step) {
            Some(call) => self.callee(&call) == Callee::Builtin("copy") || self.involves_library_object(&call),
            None => self.assigns_shared_memory(step),
        };
        let is_direct = holds_store(step)
            && (stores.are_to_elements || Call::of(step).is_some() || self.assigns_shared_memory(step));
        let hits = |(function, is_confined): (Node<'p>, bool)| {
            holds_store(function) && (!is_confined || stores.are_to_elements)
                || stores.is_aliased && assigns_through_pointer(function)
        };
        is_direct
            || stores.are_incomplete && self.may_affect_others(step)
            || stores.is_aliased && may_hit_alias()
            || self.functions_run_by(step, &stores.places).is_none_or(|functions| functions.into_iter().any(hits))
    }
}

fn assigns_through_pointer(function: Node<'_>) -> bool {
    function.descendants().any(|node| {
        syntax::operator(node) == "*" && node.kind() == "unary_expression" && flow::assignment_to(node).is_some()
    })
}
