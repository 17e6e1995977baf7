//! Which of the project's functions a step may run.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::places::root_of;
use super::tables::{self, Slot};
use crate::go::interfaces::is_of_interface;
use crate::go::members::Selection;
use crate::go::names::Entity;
use crate::go::packages::folder_of;
use crate::go::syntax::{self, Call};
use crate::go::types::Type;
use crate::go::{Callee, Model};
use crate::source::Node;

/// Past this many functions, a call is taken to reach any.
const MAX_FUNCTIONS: usize = 300;

/// The functions of the project that some code calls.
#[derive(Default)]
pub(super) struct Callees<'p> {
    /// Each with whether it is confined: all that it gets is a value which its caller has to itself.
    declarations: Vec<(Node<'p>, bool)>,
    /// Those that only get the code's own pointer receiver, and so are confined if the code is.
    on_receiver: Vec<Node<'p>>,
    /// The methods of libraries' interfaces that it calls, or has a library call.
    asked: BTreeSet<Node<'p>>,
    /// It also calls a function value, or waits for another goroutine.
    is_open: bool,
}

impl<'p> Model<'p> {
    pub(super) fn may_run_project_code(&self, step: Node<'p>) -> bool {
        let callees = self.direct_callees(step);
        callees.is_open || !callees.declarations.is_empty() || !callees.asked.is_empty()
    }

    /// The project's functions that a step may run, as `Callees` lists them. `None` if it may run any.
    /// A library's interface that many types serve is taken to lead only into the packages of the nodes
    /// `of_interest`, or every `io.Writer` would lead everywhere.
    pub(super) fn functions_run_by(&self, step: Node<'p>, of_interest: &[Node<'p>]) -> Option<Vec<(Node<'p>, bool)>> {
        let mut all = self.direct_callees(step);
        let mut seen: FxHashSet<(Node<'p>, bool)> = all.declarations.iter().copied().collect();
        let (mut followed, mut answered) = (0, FxHashSet::default());
        while !all.is_open {
            for asked in std::mem::take(&mut all.asked).into_iter().filter(|asked| answered.insert(*asked)) {
                let methods = self.methods_serving_near(asked, of_interest).into_iter().filter_map(Node::parent);
                all.declarations.extend(methods.map(|method| (method, false)).filter(|it| seen.insert(*it)));
            }
            let Some(&(function, is_confined)) = all.declarations.get(followed) else { return Some(all.declarations) };
            followed += 1;
            let further = self.callees_of(function);
            all.is_open = further.is_open || seen.len() > MAX_FUNCTIONS;
            all.asked.extend(&further.asked);
            let on_receiver = further.on_receiver.iter().map(|callee| (*callee, is_confined));
            all.declarations
                .extend(further.declarations.iter().copied().chain(on_receiver).filter(|it| seen.insert(*it)));
        }
        None
    }

    fn direct_callees(&self, step: Node<'p>) -> Callees<'p> {
        let mut callees = Callees::default();
        self.add_callees(step, &mut callees);
        // Whoever holds a lock may write before it lets go. For the receiver's own lock, to see that is the point.
        let waits = |call: Call<'p>| {
            let receiver = syntax::receiver(syntax::top_level_declaration(step)).and_then(|it| it.name);
            matches!(
                self.name_of_callee(&call).as_str(),
                "sync.Mutex.Lock" | "sync.RWMutex.Lock" | "sync.RWMutex.RLock" | "sync.Locker.Lock"
            ) && (receiver.is_none() || self.local_variable(root_of(call.callee)) != receiver)
        };
        callees.is_open |= Call::of(step).is_some_and(waits);
        callees
    }

    /// Whether the call is on, or is given, a library's object that may hold a reader, a writer or a pointer of the project.
    pub(super) fn involves_library_object(&self, call: &Call<'p>) -> bool {
        let operand = syntax::final_name(call.callee).and_then(syntax::selector_of).map(|(_, operand)| operand);
        let is_one = |value: &Node<'p>| match self.type_of(*value).without_pointer() {
            Type::Named(name, _) if !self.is_in_project(*name) => {
                let path = self.package_of(*name).and_then(|package| self.import_path(package));
                self.underlying_per_build(&self.declared_type(*name)).iter().any(|it| matches!(it, Type::Struct(_)))
                    && path.is_none_or(|path| !tables::is_self_contained(&path))
            }
            Type::Opaque { path, .. } => !tables::is_self_contained(path),
            _ => false,
        };
        let is_of_project =
            matches!(self.callee(call), Callee::Declared(names) if names.iter().all(|name| self.is_in_project(*name)));
        !is_of_project && operand.iter().chain(&call.arguments).any(is_one)
    }

    /// The project's methods by which a printing function would have the call's arguments describe themselves.
    fn describers_in(&self, call: &Call<'p>) -> Vec<Node<'p>> {
        let describers = |argument: &Node<'p>| {
            let given = self.type_of(*argument);
            let found = ["String", "Error", "Format"].into_iter().filter_map(move |name| {
                match self.select(&given, name, None) {
                    Selection::Found(member) if member.is_method() => Some(member.declarations),
                    _ => None,
                }
            });
            found.flatten().filter(|name| self.is_in_project(*name) && !is_of_interface(*name))
        };
        call.arguments.iter().flat_map(describers).filter_map(Node::parent).collect()
    }

    /// The interfaces' methods that a call into a library may run: its own, and those that it asks of its arguments.
    fn methods_asked_by(&self, call: &Call<'p>) -> Vec<Node<'p>> {
        let own = self.resolve_expression(call.callee).entities().first().and_then(|entity| entity.name());
        let asked_of = |argument: &Node<'p>| {
            let wanted = self
                .destination_type(*argument)
                .filter(|it| !it.is_obscure())
                .unwrap_or_else(|| self.type_of(*argument));
            // A library's own type, such as that of `os.Stdout`, has none of the project's methods.
            let given = self.type_of(*argument);
            let is_librarys = matches!(given.without_pointer(), Type::Named(name, _) if !self.is_in_project(*name))
                && !self.is_interface(&given);
            if is_librarys { Vec::new() } else { self.interface_parts(&wanted).methods }
        };
        let of_arguments = call.arguments.iter().flat_map(asked_of).filter_map(|method| method.node.field("name"));
        let wrapped = if self.involves_library_object(call) { self.stream_methods(call.node) } else { Vec::new() };
        own.filter(|name| is_of_interface(*name)).into_iter().chain(of_arguments).chain(wrapped).collect()
    }

    /// Those of `io.Reader` and `io.Writer`.
    fn stream_methods(&self, place: Node<'p>) -> Vec<Node<'p>> {
        let Some(io) = self.import("io", folder_of(place.tree())) else { return Vec::new() };
        let interfaces = ["Reader", "Writer"].into_iter().filter_map(|name| self.declarations_in(io, name)).flatten();
        let methods = interfaces.flat_map(|name| self.interface_parts(&self.declared_type(name)).methods);
        methods.filter_map(|method| method.node.field("name")).collect()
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
        callees.is_open |= lets_others_run(step);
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
                callees.asked.extend(self.methods_asked_by(&call));
                if tables::is_printer(&name) {
                    callees.declarations.extend(self.describers_in(&call).into_iter().map(|method| (method, false)));
                }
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
            _ => callees.is_open |= !self.only_signals(value),
        }
    }

    /// Whether the value is a context's `cancel`, which runs none of the project's code before it returns.
    fn only_signals(&self, value: Node<'p>) -> bool {
        let Type::Named(name, _) = self.type_of(value) else { return false };
        self.qualified_name(name).is_some_and(|it| it.starts_with("context.Cancel"))
    }

    /// The declarations that a call of `name` may run: its own, or those that serve a project's interface.
    pub(super) fn implementations_of(&self, name: Node<'p>) -> Vec<Node<'p>> {
        match is_of_interface(name) && self.is_in_project(name) {
            true => self
                .methods_serving(name)
                .into_iter()
                .filter(|it| !is_of_interface(*it))
                .filter_map(Node::parent)
                .collect(),
            false => name.parent().into_iter().collect(),
        }
    }
}

/// Whether one of the `steps_in` a function uses a channel or an iterator.
pub(super) fn lets_others_run(step: Node<'_>) -> bool {
    matches!(step.kind(), "send_statement" | "unary_expression" | "range_clause")
}
