//! What becomes of a slice or a map: it is followed through variables, fields, calls and results.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::order::{closures_around, postponement};
use super::places::{Usage, scope_of};
use super::tables::{self, Handling, Slot};
use crate::go::names::Entity;
use crate::go::syntax::{self, Call};
use crate::go::types::{Basic, Type};
use crate::go::{Callee, Model, flow};
use crate::source::Node;

/// Past this many uses, the rest counts as unknown.
const MAX_USES: usize = 1500;
const MAX_USES_OF_LOCAL: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// An element is set or removed, or its address is taken.
    Written,
    /// Its capacity or its address is looked at.
    Measured,
    /// It goes into a container or a channel.
    Stored,
    /// It goes to code that cannot be read, or cannot be told.
    Unknown,
}

#[derive(Default)]
pub struct Fate<'p> {
    pub hazards: Vec<(Outcome, Node<'p>)>,
    /// Where it comes to lie in a field, a package's variable or a closure, or goes to another goroutine.
    pub keepers: Vec<Node<'p>>,
    /// The local variables and parameters that hold it, each with the place where it gets there.
    pub aliases: Vec<(Node<'p>, Node<'p>)>,
    /// The `for` statements that range over it.
    pub loops: Vec<Node<'p>>,
    /// Where it is appended to, or resliced up to a bound that may lie past its length.
    pub extensions: Vec<Node<'p>>,
    /// Where it is returned to callers other than the one it came from.
    pub returns: Vec<Node<'p>>,
    /// It has more uses than are followed.
    pub is_incomplete: bool,
}

impl<'p> Fate<'p> {
    /// Whether it is still around after the statement that holds `origin`.
    pub fn is_held_on_to(&self, origin: Node<'p>) -> bool {
        let is_beside = |(variable, _): &(Node<'p>, Node<'p>)| scope_of(*variable).contains(origin);
        !self.keepers.is_empty() || !self.returns.is_empty() || self.aliases.iter().any(is_beside)
    }
}

#[derive(Clone, Default)]
struct Trail<'p> {
    /// The call that it came in by, and the trail that led there.
    caller: Option<Rc<(Node<'p>, Trail<'p>)>>,
    /// It was cut short, so appending overwrites elements of the original.
    is_shortened: bool,
}

impl<'p> Model<'p> {
    pub fn fate_of(&self, value: Node<'p>) -> Fate<'p> {
        self.fate_within(value, None)
    }

    /// The value is not followed back into the field `home`, whose other uses are looked at on their own.
    pub fn fate_within(&self, value: Node<'p>, home: Option<Node<'p>>) -> Fate<'p> {
        self.fate_of_all(vec![value], home)
    }

    pub(super) fn fate_of_all(&self, values: Vec<Node<'p>>, home: Option<Node<'p>>) -> Fate<'p> {
        let pending = values.into_iter().map(|value| (value, Trail::default())).collect();
        let mut tracer = Tracer { model: self, home, fate: Fate::default(), pending, seen: FxHashSet::default() };
        while let Some((value, trail)) = tracer.pending.pop() {
            if tracer.seen.len() > MAX_USES {
                tracer.note(Outcome::Unknown, value);
                tracer.fate.is_incomplete = true;
                break;
            }
            if tracer.seen.insert((value, trail.caller.as_ref().map(|caller| caller.0), trail.is_shortened)) {
                tracer.visit(syntax::with_parentheses(value), trail);
            }
        }
        tracer.fate.hazards.sort();
        tracer.fate
    }
}

struct Tracer<'m, 'p> {
    model: &'m Model<'p>,
    home: Option<Node<'p>>,
    fate: Fate<'p>,
    pending: Vec<(Node<'p>, Trail<'p>)>,
    seen: FxHashSet<(Node<'p>, Option<Node<'p>>, bool)>,
}

impl<'p> Tracer<'_, 'p> {
    fn note(&mut self, outcome: Outcome, place: Node<'p>) {
        self.fate.hazards.push((outcome, place));
    }

    fn visit(&mut self, value: Node<'p>, trail: Trail<'p>) {
        let Some(parent) = value.parent() else { return };
        if let Some((call, position)) = Call::of_argument(value) {
            return self.pass(value, &call, Slot::Argument(position), trail);
        }
        match parent.kind() {
            "index_expression" => self.visit_element(parent, trail),
            "slice_expression" => self.visit_slice(parent, trail),
            "range_clause" => self.fate.loops.extend(parent.parent()),
            "binary_expression" | "expression_statement" | "expression_switch_statement" => {}
            "go_statement" | "defer_statement" => {}
            "type_assertion_expression" => self.pending.push((parent, trail)),
            "selector_expression" => match parent.field("field").and_then(Call::of_name) {
                Some(call) => self.pass(value, &call, Slot::Receiver, trail),
                None => self.note(Outcome::Unknown, parent),
            },
            "expression_list" if flow::assignment_to(value).is_some() => {}
            "expression_list" => {
                let position = parent.children().position(|item| item == value).unwrap_or_default();
                self.hand_on(value, parent, position, trail);
            }
            "literal_element" => match self.model.field_set_by(parent) {
                Some(field) => self.keep_in(field, value, trail),
                None if self.model.is_in_literal_that_is_only_read(value) => {}
                None => self.note(Outcome::Stored, value),
            },
            "send_statement" => self.note(Outcome::Stored, value),
            // `handlers[i](x)`, which the grammar reads as an instantiation.
            "generic_type" | "call_expression" => {}
            _ => self.note(Outcome::Unknown, value),
        }
    }

    fn visit_element(&mut self, element: Node<'p>, trail: Trail<'p>) {
        let part = self.model.part_used(element, false);
        let is_addressable = self.model.is_addressable(element) != crate::go::Answer::No;
        match part.usage {
            Usage::Assigned(_) | Usage::Addressed(_) => self.note(Outcome::Written, part.node),
            Usage::Sliced(slice) => self.visit_slice(slice, trail),
            Usage::Receiver { name, .. } if is_addressable && self.model.may_write_receiver(name) => {
                self.note(Outcome::Written, part.node);
            }
            Usage::Selected(_) | Usage::Unknown if is_addressable => self.note(Outcome::Unknown, part.node),
            _ => {}
        }
    }

    fn visit_slice(&mut self, slice: Node<'p>, trail: Trail<'p>) {
        let end = slice.field("end");
        let is_within_length = |end: Node<'p>| {
            let first = if syntax::operator(end) == "-" { end.field("left") } else { Some(end) };
            let call = first.and_then(Call::of).filter(|call| self.model.callee(call) == Callee::Builtin("len"));
            let measured = call.and_then(|call| call.arguments.first().copied()).zip(slice.field("operand"));
            end.text() == "0" || measured.is_some_and(|(measured, sliced)| syntax::are_spelled_alike(measured, sliced))
        };
        self.fate.extensions.extend(end.filter(|end| !is_within_length(*end)).map(|_| slice));
        let is_full =
            end.zip(slice.field("capacity")).is_some_and(|(end, limit)| syntax::are_spelled_alike(end, limit));
        if is_full && end.is_some_and(|end| end.text() == "0") {
            return;
        }
        let is_shortened = !is_full && (trail.is_shortened || end.is_some());
        self.pending.push((slice, Trail { is_shortened, ..trail }));
    }

    /// The value is at `position` in the list on the right of an assignment, or after `return`.
    fn hand_on(&mut self, value: Node<'p>, list: Node<'p>, position: usize, trail: Trail<'p>) {
        let Some(statement) = list.parent() else { return };
        let targets = match statement.kind() {
            "return_statement" => return self.give_back(value, position, trail),
            "expression_case" => return,
            "var_spec" => statement.fields("name").collect(),
            _ => syntax::list(statement, "left"),
        };
        let Some(&target) = targets.get(position).filter(|target| target.text() != "_") else { return };
        match (self.model.local_variable(target), self.model.resolve_expression(target).entities()) {
            (Some(variable), _) => self.alias(variable, value, &trail),
            (None, [Entity::Variable(name) | Entity::Field(name)]) => self.keep_in(*name, value, trail),
            _ => self.note(Outcome::Stored, value),
        }
    }

    fn alias(&mut self, variable: Node<'p>, since: Node<'p>, trail: &Trail<'p>) {
        let count_uses = || self.model.references_to(variable).definite.len();
        if self.model.values.use_counts.get(variable, count_uses) > MAX_USES_OF_LOCAL {
            self.fate.is_incomplete = true;
            return self.note(Outcome::Unknown, since);
        }
        self.fate.aliases.push((variable, since));
        let scope = scope_of(variable);
        for name in self.model.references_to(variable).definite {
            let outlives = !closures_around(name, scope).all(|closure| self.model.ends_with_its_maker(closure));
            self.fate.keepers.extend(outlives.then_some(name));
            self.pending.push((name, trail.clone()));
        }
        if let Some(position) = syntax::results(scope).iter().position(|result| result.name == Some(variable)) {
            self.give_back(variable, position, trail.clone());
        }
    }

    /// Takes a field, or a variable of a package.
    fn keep_in(&mut self, holder: Node<'p>, value: Node<'p>, trail: Trail<'p>) {
        if self.home == Some(holder) {
            // The next `append` to a shortened slice overwrites what lay beyond its end.
            if trail.is_shortened {
                self.note(Outcome::Written, value);
            }
            return;
        }
        if !self.model.is_in_project(holder) {
            return self.note(Outcome::Unknown, value);
        }
        self.fate.keepers.push(value);
        let references = self.model.references_to(holder);
        if references.obstacles.iter().any(|it| self.model.may_write_unseen(it)) {
            self.note(Outcome::Unknown, value);
        }
        let is_key = |name: &Node<'p>| name.parent().is_some_and(|element| element.field_name() == "key");
        for name in references.definite.into_iter().chain(references.possible).filter(|name| !is_key(name)) {
            self.pending.push((syntax::with_qualifier(name), Trail { caller: None, ..trail }));
        }
    }

    fn give_back(&mut self, value: Node<'p>, position: usize, trail: Trail<'p>) {
        let Some(function) = syntax::enclosing_function(value) else { return };
        let position = (syntax::results(function).len() > 1).then_some(position);
        if let Some((call, before)) = trail.caller.as_deref().filter(|_| function.kind() != "func_literal") {
            return self.follow_result(*call, position, Trail { caller: before.caller.clone(), ..trail });
        }
        self.fate.returns.push(value);
        match function.field("name").map(|name| self.model.callers_of(name)) {
            Some(Ok(callers)) if callers.obstacles.is_empty() => {
                for name in callers.definite.into_iter().chain(callers.possible) {
                    match Call::of_name(name) {
                        Some(call) => self.follow_result(call.node, position, trail.clone()),
                        None => self.note(Outcome::Unknown, name),
                    }
                }
            }
            _ => self.note(Outcome::Unknown, value),
        }
    }

    /// `position` is given where the call has several results.
    fn follow_result(&mut self, call: Node<'p>, position: Option<usize>, trail: Trail<'p>) {
        match (position, call.parent()) {
            (Some(position), Some(list)) if list.kind() == "expression_list" => {
                if self.seen.insert((list, trail.caller.as_ref().map(|caller| caller.0), trail.is_shortened)) {
                    self.hand_on(call, list, position, trail);
                }
            }
            (Some(_), Some(parent)) if parent.kind() == "argument_list" => self.note(Outcome::Unknown, call),
            _ => self.pending.push((call, trail)),
        }
    }

    fn pass(&mut self, value: Node<'p>, call: &Call<'p>, slot: Slot, trail: Trail<'p>) {
        let model = self.model;
        self.fate.keepers.extend(postponement(call.node).map(|_| value));
        let name = model.name_of_callee(call);
        match (tables::handling(&name, slot), model.callee(call)) {
            (Some(Handling::Reads), _) if name.starts_with("fmt.") && call.node.text().contains("%p") => {
                self.note(Outcome::Measured, value);
            }
            (Some(Handling::Reads), _) if tables::keeps_arguments(&name) => self.fate.keepers.push(call.node),
            (Some(Handling::Reads), _) => {}
            (Some(Handling::Aliases), _) => self.pending.push((call.node, trail)),
            (Some(_), _) => self.note(Outcome::Written, value),
            (None, Callee::Builtin(builtin)) => self.pass_to_builtin(value, builtin, call, slot, trail),
            (None, Callee::Conversion(target)) => match model.core(&target) {
                Type::Basic(Basic::String) | Type::Array(..) => {}
                Type::Pointer(_) => self.note(Outcome::Written, value),
                _ => self.pending.push((call.node, trail)),
            },
            (None, Callee::Declared(names)) if !model.is_method_expression(call) => {
                for function in names.into_iter().flat_map(|name| model.implementations_of(name)) {
                    self.enter(function, value, call, slot, &trail);
                }
            }
            (None, _) => {
                let stored = model.local_variable(call.callee).and_then(|variable| model.sole_value_of(variable));
                self.enter(stored.unwrap_or(syntax::without_parentheses(call.callee)), value, call, slot, &trail);
            }
        }
    }

    fn pass_to_builtin(&mut self, value: Node<'p>, builtin: &str, call: &Call<'p>, slot: Slot, trail: Trail<'p>) {
        match (builtin, slot == Slot::Argument(0)) {
            ("append", true) if trail.is_shortened => self.note(Outcome::Written, value),
            ("append", true) => {
                self.fate.extensions.push(call.node);
                self.pending.push((call.node, trail));
            }
            ("append", false) if !call.is_spread => self.note(Outcome::Stored, value),
            ("copy" | "delete" | "clear", true) => self.note(Outcome::Written, value),
            ("cap", _) => self.note(Outcome::Measured, value),
            ("append" | "copy" | "len" | "print" | "println", _) => {}
            _ => self.note(Outcome::Unknown, value),
        }
    }

    fn enter(&mut self, function: Node<'p>, value: Node<'p>, call: &Call<'p>, slot: Slot, trail: &Trail<'p>) {
        let parameters = syntax::parameters(function);
        let parameter = match slot {
            Slot::Receiver => syntax::receiver(function).filter(|_| !syntax::has_pointer_receiver(function)),
            Slot::Argument(position) => parameters.get(position).or(parameters.last()).copied(),
        };
        let Some(parameter) = parameter.filter(|_| syntax::is_function(function) && function.field("body").is_some())
        else {
            return self.note(Outcome::Unknown, value);
        };
        let Some(variable) = parameter.name.filter(|name| name.text() != "_") else { return };
        if parameter.is_variadic && !call.is_spread {
            if !self.model.only_prints(variable, 0) {
                self.note(Outcome::Stored, value);
            }
            return;
        }
        let inner = Trail { caller: Some(Rc::new((call.node, trail.clone()))), is_shortened: trail.is_shortened };
        self.alias(variable, variable, &inner);
    }
}

impl<'p> Model<'p> {
    /// As in `json.Marshal(map[string]any{"names": value})`.
    fn is_in_literal_that_is_only_read(&self, value: Node<'p>) -> bool {
        let is_part = |outer: &Node<'p>| {
            matches!(outer.kind(), "literal_element" | "keyed_element" | "literal_value" | "composite_literal")
        };
        value.ancestors().take_while(is_part).last().and_then(Call::of_argument).is_some_and(|(call, position)| {
            let name = self.name_of_callee(&call);
            tables::is_printer(&name)
                || name.starts_with("encoding/")
                    && tables::handling(&name, Slot::Argument(position)) == Some(Handling::Reads)
        })
    }

    /// Whether a variadic parameter is only counted, or handed on to functions that read it.
    fn only_prints(&self, parameter: Node<'p>, depth: usize) -> bool {
        const MAX_WRAPPERS: usize = 4;
        let is_read = |name: Node<'p>| {
            let Some((call, position)) = Call::of_argument(name) else { return false };
            match (tables::handling(&self.name_of_callee(&call), Slot::Argument(position)), self.callee(&call)) {
                (Some(handling), _) => handling == Handling::Reads,
                (None, Callee::Declared(names)) if call.is_spread && depth < MAX_WRAPPERS => names.iter().all(|name| {
                    let function = name.parent().filter(|function| function.field("body").is_some());
                    let last = function.and_then(|function| syntax::parameters(function).pop()?.name);
                    last.is_some_and(|last| self.only_prints(last, depth + 1))
                }),
                (None, callee) => callee == Callee::Builtin("len"),
            }
        };
        self.references_to(parameter).definite.into_iter().all(is_read)
    }
}
