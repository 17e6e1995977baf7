//! Whether something that a function does can change given memory behind its back.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::nearby::Nesting;
use super::places::{Usage, root_of};
use super::tables::{self, Handling, Slot};
use crate::go::names::Entity;
use crate::go::syntax::{self, Call};
use crate::go::types::Type;
use crate::go::{Answer, Callee, Model};
use crate::source::Node;

/// Past this many functions, a call is taken to reach any.
const MAX_FUNCTIONS: usize = 300;

/// The places that write to some memory.
#[derive(Clone, Default)]
pub struct Stores<'p> {
    pub places: Vec<Node<'p>>,
    /// A pointer to the memory is made, so any write through a pointer or a slice may be one of them.
    pub is_aliased: bool,
    /// They write the elements of a slice or a map, which all copies of its owner share.
    pub are_to_elements: bool,
}

/// The functions of the project that some code calls.
#[derive(Default)]
pub(super) struct Callees<'p> {
    /// Each with whether it is confined: all that it gets is a value which its caller has to itself.
    declarations: Vec<(Node<'p>, bool)>,
    /// Those that only get the code's own pointer receiver, and so are confined if the code is.
    on_receiver: Vec<Node<'p>>,
    /// It also calls a function value, or waits for another goroutine.
    is_open: bool,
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
        let replaces = |target: &Node<'p>| {
            self.parts_of(&self.type_of(*target)).iter().any(|part| part.is_named(type_name))
                && self.is_addressable(*target) != Answer::No
                && self.is_shared(*target)
        };
        let holds_value = |reference: Node<'p>| match self.core(&self.type_of(reference)) {
            Type::Pointer(inner) | Type::Slice(inner) => {
                self.parts_of(&inner).iter().any(|part| part.is_named(type_name))
            }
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
        match self.functions_run_by(step) {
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
            _ => Call::of(*node).is_some_and(|call| !matches!(self.callee(&call), Callee::Conversion(_))),
        })
    }

    /// A first look at one of the `steps_in` a function, which spares most of them the search for stores.
    pub fn may_affect_others(&self, step: Node<'p>) -> bool {
        let Some(call) = Call::of(step) else { return is_channel_operation(step) || self.assigns_shared_memory(step) };
        let mut callees = Callees::default();
        self.add_callees(step, &mut callees);
        let name = self.name_of_callee(&call);
        let writes = |position| tables::handling(&name, Slot::Argument(position)) != Some(Handling::Reads);
        let takes_reference = |(position, argument): (usize, &Node<'p>)| {
            writes(position) && matches!(self.core(&self.type_of(*argument)), Type::Pointer(_) | Type::Slice(_))
        };
        callees.is_open
            || !callees.declarations.is_empty()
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
        if stores.places.is_empty() {
            return false;
        }
        let holds_store = |code: Node<'p>| stores.places.iter().any(|place| code.contains(*place));
        let may_hit_alias = || match Call::of(step) {
            Some(call) => self.callee(&call) == Callee::Builtin("copy"),
            None => self.assigns_shared_memory(step),
        };
        let is_direct = holds_store(step) && (Call::of(step).is_some() || self.assigns_shared_memory(step));
        let hits = |(function, is_confined): (Node<'p>, bool)| {
            holds_store(function) && (!is_confined || stores.are_to_elements)
        };
        is_direct
            || stores.is_aliased && may_hit_alias()
            || self.functions_run_by(step).is_none_or(|functions| functions.into_iter().any(hits))
    }

    /// The project's functions that a step may run, as `Callees` lists them. `None` if it may run any.
    fn functions_run_by(&self, step: Node<'p>) -> Option<Vec<(Node<'p>, bool)>> {
        let mut all = Callees::default();
        self.add_callees(step, &mut all);
        let mut seen: FxHashSet<(Node<'p>, bool)> = all.declarations.iter().copied().collect();
        let mut followed = 0;
        while let Some(&(function, is_confined)) = all.declarations.get(followed).filter(|_| !all.is_open) {
            followed += 1;
            let further = self.callees_of(function);
            all.is_open = further.is_open || seen.len() > MAX_FUNCTIONS;
            let on_receiver = further.on_receiver.iter().map(|callee| (*callee, is_confined));
            all.declarations
                .extend(further.declarations.iter().copied().chain(on_receiver).filter(|it| seen.insert(*it)));
        }
        (!all.is_open).then_some(all.declarations)
    }

    fn callees_of(&self, function: Node<'p>) -> Arc<Callees<'p>> {
        self.values.callees.get(function, || {
            let mut callees = Callees::default();
            let receiver =
                syntax::receiver(function).and_then(|it| it.name).filter(|_| syntax::has_pointer_receiver(function));
            for step in self.steps_in(function) {
                let known = callees.declarations.len();
                self.add_callees(step, &mut callees);
                let operand = Call::of(step).and_then(|call| self.sole_reference_in(&call));
                if receiver.is_some() && operand.and_then(|it| self.local_variable(it)) == receiver {
                    callees.on_receiver.extend(callees.declarations.drain(known..).map(|(callee, _)| callee));
                }
            }
            Arc::new(callees)
        })
    }

    /// The operand of a method call whose arguments are only numbers, strings and the like.
    fn sole_reference_in(&self, call: &Call<'p>) -> Option<Node<'p>> {
        let is_plain = |it: &Node<'p>| matches!(self.underlying(&self.type_of(*it)), Type::Basic(_) | Type::Untyped(_));
        let (_, operand) = syntax::selector_of(syntax::final_name(call.callee)?)?;
        call.arguments.iter().all(is_plain).then_some(operand)
    }

    fn add_callees(&self, step: Node<'p>, callees: &mut Callees<'p>) {
        callees.is_open |= is_channel_operation(step);
        let Some(call) = Call::of(step) else { return };
        let name = self.name_of_callee(&call);
        let is_listed = tables::handling(&name, Slot::Receiver).is_some();
        match self.callee(&call) {
            Callee::Builtin(_) | Callee::Conversion(_) => {}
            Callee::Declared(names) if !is_listed && names.iter().all(|name| self.is_in_project(*name)) => {
                let is_own =
                    |it: Node<'p>| matches!(self.underlying(&self.type_of(it)), Type::Struct(_)) && self.is_private(it);
                let is_confined = self.sole_reference_in(&call).is_some_and(is_own);
                let functions = names.into_iter().flat_map(|name| self.implementations_of(name));
                callees.declarations.extend(functions.map(|function| (function, is_confined)));
            }
            Callee::Unknown if name.is_empty() || !self.resolve_expression(call.callee).entities().is_empty() => {
                self.add_function_value(call.callee, callees);
            }
            _ => {
                callees.is_open |= name.ends_with(".Wait");
                let is_function = |it: &&Node<'p>| matches!(self.core(&self.type_of(**it)), Type::Function(_));
                call.arguments.iter().filter(is_function).for_each(|it| self.add_function_value(*it, callees));
            }
        }
    }

    fn add_function_value(&self, value: Node<'p>, callees: &mut Callees<'p>) {
        let stored = self.local_variable(value).and_then(|variable| self.sole_value_of(variable));
        let value = stored.unwrap_or(syntax::without_parentheses(value));
        match self.resolve_expression(value).entities() {
            [Entity::Function(name)] if !self.is_in_project(*name) => {}
            [Entity::Function(name)] => callees.declarations.extend(name.parent().map(|function| (function, false))),
            _ if value.kind() == "func_literal" => callees.declarations.push((value, false)),
            _ => callees.is_open = true,
        }
    }

    /// The declarations that a call of `name` may run: its own, or those that serve a project's interface.
    pub(super) fn implementations_of(&self, name: Node<'p>) -> Vec<Node<'p>> {
        let is_abstract = |name: &Node<'p>| name.parent().is_some_and(|it| it.kind() == "method_elem");
        match is_abstract(&name) && self.is_in_project(name) {
            true => {
                self.methods_serving(name).into_iter().filter(|it| !is_abstract(it)).filter_map(Node::parent).collect()
            }
            false => name.parent().into_iter().collect(),
        }
    }
}

fn is_channel_operation(step: Node<'_>) -> bool {
    matches!(step.kind(), "send_statement" | "unary_expression")
}
