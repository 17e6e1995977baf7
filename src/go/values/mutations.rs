//! Whether something that a function does can change given memory behind its back.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::nearby::top_level_around;
use super::places::{Usage, root_of};
use super::tables::{self, Handling, Slot};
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
}

/// The functions of the project that some code calls.
#[derive(Default)]
pub(super) struct Callees<'p> {
    declarations: Vec<Node<'p>>,
    /// It also calls a function value, or waits for another goroutine.
    is_open: bool,
}

impl<'p> Model<'p> {
    /// The writes to a field, other than those to a value that the writing function has to itself.
    pub fn stores_to_field(&self, field: Node<'p>) -> Arc<Stores<'p>> {
        self.values.stores.get_or_compute(field, || {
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

    /// The assignments in `code` that replace a whole value of the type, or one that holds it.
    pub fn stores_to_whole(&self, type_name: Node<'p>, code: &[Node<'p>]) -> Vec<Node<'p>> {
        let is_element_of_map = |target: Node<'p>| {
            target.kind() == "index_expression" && self.is_addressable(target) == Answer::No
        };
        let replaces = |target: &Node<'p>| {
            self.parts_of(&self.type_of(*target)).iter().any(|part| part.is_named(type_name))
                && !is_element_of_map(*target)
                && self.is_shared(*target)
        };
        let statements = code.iter().flat_map(|code| code.descendants());
        statements.filter(|it| it.kind() == "assignment_statement" && syntax::list(*it, "left").iter().any(replaces)).collect()
    }

    /// A receiver with a lost write counts as shared, which it is as soon as it is a pointer.
    fn is_shared(&self, place: Node<'p>) -> bool {
        let method = top_level_around(place);
        let is_receiver = || syntax::receiver(method).is_some_and(|it| it.name.is_some() && it.name == self.local_variable(root_of(place)));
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
        self.add_callees(&call, &mut callees);
        let name = self.name_of_callee(&call);
        let writes = |position| tables::handling(&name, Slot::Argument(position)) != Some(Handling::Reads);
        let takes_reference = |(position, argument): (usize, &Node<'p>)| {
            writes(position) && matches!(self.core(&self.type_of(*argument)), Type::Pointer(_) | Type::Slice(_))
        };
        callees.is_open
            || !callees.declarations.is_empty()
            || syntax::final_name(call.callee).is_some_and(|it| syntax::selector_of(it).is_some() && self.may_write_receiver(it))
            || !matches!(self.callee(&call), Callee::Builtin("len" | "append")) && call.arguments.iter().enumerate().any(takes_reference)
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
        let Some(call) = Call::of(step) else {
            return is_channel_operation(step) || (stores.is_aliased || holds_store(step)) && self.assigns_shared_memory(step);
        };
        let operand = syntax::final_name(call.callee).and_then(syntax::selector_of).map(|(_, operand)| operand);
        let is_plain = |it: &Node<'p>| matches!(self.underlying(&self.type_of(*it)), Type::Basic(_) | Type::Untyped(_));
        let is_struct = |it: Node<'p>| matches!(self.underlying(&self.type_of(it)), Type::Struct(_));
        let keeps_to_itself = stores.places.iter().all(|place| !self.writes_elements(*place))
            && operand.is_some_and(|it| is_struct(it) && self.is_private(it))
            && call.arguments.iter().all(is_plain);
        if holds_store(step) && !keeps_to_itself || stores.is_aliased && self.callee(&call) == Callee::Builtin("copy") {
            return true;
        }
        let mut first = Callees::default();
        self.add_callees(&call, &mut first);
        if first.is_open || !keeps_to_itself && first.declarations.iter().any(|it| holds_store(*it)) {
            return true;
        }
        let mut seen: FxHashSet<Node<'p>> = first.declarations.iter().copied().collect();
        let mut pending = first.declarations;
        while let Some(function) = pending.pop() {
            let callees = self.callees_of(function);
            if callees.is_open || seen.len() > MAX_FUNCTIONS {
                return true;
            }
            for &callee in callees.declarations.iter().filter(|it| seen.insert(**it)) {
                if holds_store(callee) {
                    return true;
                }
                pending.push(callee);
            }
        }
        false
    }

    /// Elements are shared by all copies of the value that holds their slice or map.
    fn writes_elements(&self, place: Node<'p>) -> bool {
        matches!(self.core(&self.type_of(place)), Type::Slice(_) | Type::Map(..))
    }

    fn callees_of(&self, function: Node<'p>) -> Arc<Callees<'p>> {
        self.values.callees.get_or_compute(function, || {
            let mut callees = Callees::default();
            for step in self.steps_in(function) {
                callees.is_open |= is_channel_operation(step);
                Call::of(step).iter().for_each(|call| self.add_callees(call, &mut callees));
            }
            Arc::new(callees)
        })
    }

    fn add_callees(&self, call: &Call<'p>, callees: &mut Callees<'p>) {
        // The body of a function literal is looked at where it is written.
        let is_written_here = |function: Node<'p>| {
            let value = self.local_variable(function).and_then(|variable| self.sole_value_of(variable));
            value.unwrap_or(syntax::without_parentheses(function)).kind() == "func_literal"
        };
        let is_callback = |it: &Node<'p>| matches!(self.core(&self.type_of(*it)), Type::Function(_)) && !is_written_here(*it);
        let name = self.name_of_callee(call);
        let is_listed = tables::handling(&name, Slot::Receiver).is_some();
        match self.callee(call) {
            Callee::Builtin(_) | Callee::Conversion(_) => {}
            Callee::Declared(names) if !is_listed && names.iter().all(|name| self.is_in_project(*name)) => {
                for name in names {
                    let is_abstract = name.parent().is_some_and(|it| it.kind() == "method_elem");
                    let targets = if is_abstract { self.methods_serving(name) } else { vec![name] };
                    callees.declarations.extend(targets.into_iter().filter_map(Node::parent));
                }
            }
            Callee::Unknown if name.is_empty() || self.resolve_expression(call.callee).entities().first().is_some() => {
                callees.is_open |= !is_written_here(call.callee);
            }
            _ => callees.is_open |= name.ends_with(".Wait") || call.arguments.iter().any(is_callback),
        }
    }
}

fn is_channel_operation(step: Node<'_>) -> bool {
    matches!(step.kind(), "send_statement" | "unary_expression")
}
