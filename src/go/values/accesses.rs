//! What a function does to its receiver, or to what one of its parameters points to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fate::Outcome;
use super::order::{closures_around, may_follow, postponement};
use super::places::{Part, Usage};
use super::storage::is_synchronizing;
use super::tables::{self, Handling, Slot};
use crate::go::syntax::{self, Call};
use crate::go::types::Type;
use crate::go::{Callee, Model};
use crate::source::Node;

/// Standard packages whose functions have done with a callback when they return.
const PROMPT_CALLERS: &[&str] = &["bytes", "go/ast", "io/fs", "maps", "path/filepath", "slices", "sort", "strings"];

#[derive(Clone, PartialEq)]
pub struct Access<'p> {
    /// The expression that reads, or the statement or call that does it.
    pub node: Node<'p>,
    /// The fields that lead to the part; none for the whole.
    pub path: Vec<Node<'p>>,
    /// It is read only to work out what is written back, as in `v.items = append(v.items, item)`.
    only_feeds_write: bool,
}

#[derive(Default)]
pub struct Accesses<'p> {
    pub reads: Vec<Access<'p>>,
    pub writes: Vec<Access<'p>>,
    /// It locks, or works atomically on, a part of the value.
    pub synchronizes: bool,
    /// Where it reads what it wrote.
    pub reread: Option<Node<'p>>,
    /// Where an address of the value, or a closure over it, may outlive the call.
    pub escape: Option<Node<'p>>,
    /// A use that cannot be followed.
    pub unknown: Option<Node<'p>>,
}

/// The callees that one question has met. `None` marks one that is still being looked at.
type Known<'p> = FxHashMap<(Node<'p>, Slot), Option<Arc<Accesses<'p>>>>;

impl<'p> Accesses<'p> {
    fn unknown_in(function: Node<'p>) -> Arc<Accesses<'p>> {
        Arc::new(Accesses { unknown: function.field("name"), ..Accesses::default() })
    }

    /// For a receiver that is a copy: a write that has no effect at all.
    pub fn lost_write(&self) -> Option<Node<'p>> {
        self.writes.first().filter(|_| self.reread.or(self.escape).or(self.unknown).is_none()).map(|write| write.node)
    }

    pub fn may_write(&self) -> bool {
        !self.writes.is_empty() || self.synchronizes || self.escape.or(self.unknown).is_some()
    }

    /// Whether anything but the value itself can depend on what it held.
    pub fn looks_at_value(&self) -> bool {
        self.reads.iter().any(|read| !read.only_feeds_write) || self.escape.or(self.unknown).is_some()
    }
}

impl Access<'_> {
    fn overlaps(&self, other: &Self) -> bool {
        self.path.iter().zip(&other.path).all(|(own, other)| own == other)
    }
}

impl<'p> Model<'p> {
    /// Takes a method's declaration.
    pub fn receiver_accesses(&self, method: Node<'p>) -> Arc<Accesses<'p>> {
        let collect = || Some(self.accesses_through(method, Slot::Receiver, &mut Known::default()));
        self.values.accesses.get_or_default(method, collect).unwrap_or_else(|| Accesses::unknown_in(method))
    }

    fn accesses_through(&self, function: Node<'p>, slot: Slot, known: &mut Known<'p>) -> Arc<Accesses<'p>> {
        let parameter = match slot {
            Slot::Receiver => syntax::receiver(function),
            Slot::Argument(position) => syntax::parameters(function).get(position).copied(),
        };
        let (Some(parameter), Some(body)) = (parameter.filter(|it| !it.is_variadic), function.field("body")) else {
            return Accesses::unknown_in(function);
        };
        let Some(variable) = parameter.name.filter(|name| name.text() != "_") else { return Arc::default() };
        let is_pointer = matches!(self.type_from(parameter.type_node), Type::Pointer(_));
        if !is_pointer && slot != Slot::Receiver {
            return Accesses::unknown_in(function);
        }
        known.insert((function, slot), None);
        let collector = Collector { model: self, function, body, variable, known, found: Accesses::default() };
        let found = Arc::new(collector.collect(is_pointer));
        known.insert((function, slot), Some(found.clone()));
        found
    }

    /// Whether the method that `name` selects may change its receiver, at once or when it gets a pointer receiver.
    pub fn may_write_receiver(&self, name: Node<'p>) -> bool {
        let listed = self.qualified_name_of_use(name).and_then(|it| tables::handling(&it, Slot::Receiver));
        let resolution = self.resolve(name);
        let mut methods = resolution.entities().iter().filter_map(|entity| entity.name()?.parent());
        listed != Some(Handling::Reads)
            && methods.any(|method| match syntax::has_pointer_receiver(method) {
                true => self.receiver_accesses(method).may_write(),
                false => self.is_in_project(method) && self.receiver_accesses(method).lost_write().is_some(),
            })
    }

    /// Whether a function literal can only run before the function around it returns.
    pub(super) fn ends_with_its_maker(&self, closure: Node<'p>) -> bool {
        let is_called = |callee: Node<'p>| {
            let call = syntax::with_parentheses(callee).parent().and_then(Call::of);
            call.is_some_and(|call| call.callee.contains(callee) && postponement(call.node) != Some("go"))
        };
        if let Some((call, _)) = Call::of_argument(closure) {
            let callee = self.name_of_callee(&call);
            let is_prompt = PROMPT_CALLERS.contains(&tables::package_in(&callee)) || callee == "sync.Once.Do";
            return is_prompt && postponement(call.node) != Some("go");
        }
        let statement = closure.ancestors().nth(1).filter(|it| it.kind() == "short_var_declaration");
        match statement.map(syntax::declared_names).as_deref() {
            Some(&[variable]) => {
                self.references_to(variable).definite.into_iter().all(|name| {
                    is_called(name) && syntax::enclosing_function(name) == syntax::enclosing_function(closure)
                })
            }
            _ => is_called(closure),
        }
    }
}

struct Collector<'m, 'p> {
    model: &'m Model<'p>,
    function: Node<'p>,
    body: Node<'p>,
    variable: Node<'p>,
    known: &'m mut Known<'p>,
    found: Accesses<'p>,
}

impl<'p> Collector<'_, 'p> {
    fn collect(mut self, is_pointer: bool) -> Accesses<'p> {
        for name in self.model.references_to(self.variable).definite {
            if !closures_around(name, self.body).all(|closure| self.model.ends_with_its_maker(closure)) {
                self.found.escape.get_or_insert(name);
            }
            self.add_use(&self.model.part_used(name, is_pointer));
        }
        let Accesses { reads, writes, .. } = &self.found;
        let sees_write = |read: &&Access<'p>| {
            let precedes = |write: &Access<'p>| write.overlaps(read) && may_follow(write.node, read.node, self.body);
            !read.only_feeds_write && writes.iter().any(precedes)
        };
        self.found.reread = self.found.reread.or(reads.iter().find(sees_write).map(|read| read.node));
        self.found
    }

    fn add_use(&mut self, part: &Part<'p>) {
        let Part { node, path, .. } = part;
        match part.usage {
            Usage::Read => self.read(*node, path, self.only_feeds_write(*node)),
            // `:=` can assign to a receiver, but not to what one points to.
            Usage::Assigned(statement) if statement.kind() == "short_var_declaration" => self.give_up(*node),
            Usage::Assigned(statement) => {
                if statement.child_of_kind("=").is_none() {
                    self.read(*node, path, true);
                }
                self.write(statement, path);
            }
            Usage::Sliced(slice) => match self.model.fate_of(slice).hazards.first() {
                None if self.is_consumed_at_once(slice) => self.read(slice, path, false),
                Some((Outcome::Written, _)) if self.is_destination_of_copy(slice) => self.write(slice, path),
                _ => _ = self.found.escape.get_or_insert(slice),
            },
            Usage::Addressed(pointer) => match Call::of_argument(syntax::with_parentheses(pointer)) {
                Some((call, position)) => self.add_call(&call, Slot::Argument(position), path, true),
                None => _ = self.found.escape.get_or_insert(pointer),
            },
            Usage::Receiver { name, by_address } => match Call::of_name(name) {
                Some(call) => self.add_call(&call, Slot::Receiver, path, by_address),
                None if self.model.may_write_receiver(name) || by_address => _ = self.found.escape.get_or_insert(name),
                None => self.read(*node, path, false),
            },
            Usage::Selected(_) if self.model.lock_in(&self.model.type_of(*node)).is_some() => {
                self.found.synchronizes = true
            }
            Usage::Selected(_) | Usage::Unknown => self.give_up(*node),
        }
    }

    fn add_call(&mut self, call: &Call<'p>, slot: Slot, path: &[Node<'p>], by_address: bool) {
        let callee = self.model.name_of_callee(call);
        if by_address
            && is_synchronizing(tables::package_in(&callee))
            && matches!(slot, Slot::Receiver | Slot::Argument(0))
        {
            let is_stored = slot != Slot::Receiver && callee.matches('.').count() > 1;
            self.found.escape = self.found.escape.or(is_stored.then_some(call.node));
            self.found.synchronizes = true;
            return;
        }
        if by_address && postponement(call.node) == Some("go") {
            self.found.escape.get_or_insert(call.node);
        }
        match (tables::handling(&callee, slot).filter(|_| by_address), self.model.callee(call)) {
            (Some(Handling::Reads), _) => self.read(call.node, path, false),
            (Some(Handling::Writes), _) => self.write(call.node, path),
            (Some(_), _) => {
                self.write(call.node, path);
                self.note_use_of_result(call);
            }
            (None, Callee::Declared(names)) if slot == Slot::Receiver || !self.model.is_method_expression(call) => {
                for function in names.into_iter().filter_map(Node::parent) {
                    self.add_callee(call, function, slot, path, by_address);
                }
            }
            (None, _) if by_address => _ = self.found.escape.get_or_insert(call.node),
            (None, _) => self.read(call.node, path, false),
        }
    }

    fn add_callee(&mut self, call: &Call<'p>, function: Node<'p>, slot: Slot, path: &[Node<'p>], by_address: bool) {
        let inner = match self.known.get(&(function, slot)) {
            _ if !by_address && !self.model.is_in_project(function) => return self.read(call.node, path, false),
            Some(None) if by_address && function != self.function => return self.give_up(call.node),
            Some(None) => return self.read(call.node, path, false),
            Some(Some(inner)) => inner.clone(),
            None => self.model.accesses_through(function, slot, self.known),
        };
        let below = |access: &Access<'p>| [path, &access.path].concat();
        // A lost write counts as a write, which it is as soon as the callee gets a pointer receiver.
        let lands = by_address || inner.lost_write().is_some();
        self.found.synchronizes |= inner.synchronizes;
        for read in &inner.reads {
            self.read(call.node, &below(read), lands && read.only_feeds_write);
        }
        if !lands {
            if inner.escape.or(inner.unknown).is_some() {
                self.read(call.node, path, false);
            }
            return;
        }
        inner.writes.iter().for_each(|write| self.write(call.node, &below(write)));
        if !inner.writes.is_empty() {
            self.note_use_of_result(call);
        }
        let outlives = inner.escape.is_some() || postponement(call.node) == Some("go");
        self.found.reread = self.found.reread.or(inner.reread.map(|_| call.node));
        self.found.escape = self.found.escape.or(outlives.then_some(call.node));
        self.found.unknown = self.found.unknown.or(inner.unknown.map(|_| call.node));
    }

    /// `return lexer.Next()` on a copy is how to peek.
    fn note_use_of_result(&mut self, call: &Call<'p>) {
        let is_dropped = call.node.parent().is_some_and(|it| it.kind() == "expression_statement");
        if !is_dropped && postponement(call.node).is_none() {
            self.found.reread.get_or_insert(call.node);
        }
    }

    fn only_feeds_write(&self, read: Node<'p>) -> bool {
        let may_keep = |outer: Node<'p>| {
            Call::of(outer)
                .is_some_and(|call| !matches!(self.model.callee(&call), Callee::Builtin(_) | Callee::Conversion(_)))
        };
        let statement = read.ancestors().find(|outer| outer.kind().ends_with("_statement") || may_keep(*outer));
        let is_own = |target: &Node<'p>| {
            self.model.local_variable(self.model.home_of(*target)) == Some(self.variable)
                || matches!(syntax::shape(self.model.home_of(*target)), syntax::Shape::Selector { operand, .. } | syntax::Shape::Star(operand)
                if matches!(self.model.type_of(operand), Type::Pointer(_)) && self.model.local_variable(operand) == Some(self.variable))
        };
        statement.is_some_and(|it| it.kind() == "assignment_statement" && syntax::list(it, "left").iter().all(is_own))
    }

    /// A slice in a variable would also show later writes, and one that is returned outlives the call.
    fn is_consumed_at_once(&self, slice: Node<'p>) -> bool {
        slice.parent().is_some_and(|it| it.kind() != "expression_list")
            && !self.model.fate_of(slice).is_held_on_to(slice)
    }

    fn is_destination_of_copy(&self, slice: Node<'p>) -> bool {
        Call::of_argument(slice).is_some_and(|(call, _)| self.model.callee(&call) == Callee::Builtin("copy"))
    }

    fn read(&mut self, node: Node<'p>, path: &[Node<'p>], only_feeds_write: bool) {
        add_once(&mut self.found.reads, Access { node, path: path.to_vec(), only_feeds_write });
    }

    fn write(&mut self, node: Node<'p>, path: &[Node<'p>]) {
        add_once(&mut self.found.writes, Access { node, path: path.to_vec(), only_feeds_write: false });
    }

    fn give_up(&mut self, node: Node<'p>) {
        self.found.unknown.get_or_insert(node);
    }
}

fn add_once<'p>(accesses: &mut Vec<Access<'p>>, access: Access<'p>) {
    if !accesses.iter().rev().take_while(|other| other.node == access.node).any(|other| *other == access) {
        accesses.push(access);
    }
}
