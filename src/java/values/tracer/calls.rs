//! Follows a value into the calls that it is the receiver or an argument of.

use super::{Role, Step, Tracer, element_of, holder_of};
use crate::java::calls::{Callee, called_name};
use crate::java::syntax::{self, unparenthesized};
use crate::java::values::fate::{Use, UseKind, Wait};
use crate::java::values::{FACTS, Shape};
use crate::java::{Answer, Method, Primitive, Type, Variable};
use crate::source::Node;

const ARGUMENT_SETS: [&str; 11] = [
    "writes",
    "identifies",
    "compares",
    "prints",
    "peeks",
    "reads",
    "reads-lazily",
    "holds",
    "passes-on",
    "wraps-read-only",
    "synchronized",
];

impl<'p> Tracer<'_, 'p> {
    /// `call` is a call or a method reference whose receiver has the role.
    pub(super) fn receiver(&mut self, call: Step<'p>) -> Option<()> {
        let name = called_name(call.node);
        self.wait_for_arguments(call.node, call.node.field("arguments").map_or(call.node.end(), Node::start));
        if let Some(role) = element_of(call.role) {
            syntax::arguments(call.node)
                .into_iter()
                .for_each(|each| self.pass_to_function(call.at(each).as_role(role)));
        }
        match call.role {
            Role::Entries if name == "setValue" => self.fate.uses.push(Use { kind: UseKind::Write, place: call.node }),
            Role::Entries if matches!(name, "getKey" | "getValue") => {}
            Role::Entries => self.follow_unless_plain(call),
            Role::Reader if self.model.extends(&self.model.type_of(call.node), STREAM) == Answer::Yes => {
                self.follow(call);
            }
            Role::Reader => {}
            Role::Holder if FACTS.has("holder-keeps", name) => {
                self.fate
                    .uses
                    .extend((name == "distinct").then_some(Use { kind: UseKind::Equality, place: call.node }));
                self.follow(call);
            }
            Role::Holder if FACTS.has("holder-gives", name) => self.follow(call.as_role(Role::Value)),
            Role::Holder => return FACTS.has("holder-ends", name).then_some(()),
            Role::Value | Role::EntrySet => self.own_method(call, name),
        }
        Some(())
    }

    fn follow_unless_plain(&mut self, call: Step<'p>) {
        let result = self.model.type_of(call.node);
        if !matches!(result, Type::Primitive(_)) && !result.is_string() {
            self.follow(call);
        }
    }

    fn own_method(&mut self, call: Step<'p>, name: &str) {
        let gives_entries = call.role == Role::EntrySet;
        let kind = match name {
            "entrySet" | "sequencedEntrySet" => return self.follow(call.as_role(Role::EntrySet)),
            _ if FACTS.has("own-views", name) => return self.follow(call),
            "equals" | "hashCode" => UseKind::Equality,
            "getClass" => UseKind::Downcast,
            "wait" | "notify" | "notifyAll" => UseKind::Lock,
            _ if FACTS.has("own-peeks", name) => UseKind::Peek,
            _ if FACTS.has("own-reads", name) || FACTS.has("own-streams", name) => UseKind::Read,
            _ => UseKind::Write,
        };
        self.note(kind, call);
        if gives_entries {
            self.follow_unless_plain(call.as_role(Role::Entries));
        } else if FACTS.has("own-streams", name) {
            self.follow(call.as_role(Role::Reader));
        }
    }

    /// The lambda or method reference at `function` is called with the value.
    fn pass_to_function(&mut self, function: Step<'p>) {
        let node = unparenthesized(function.node);
        match (node.kind(), node.field("parameters")) {
            ("lambda_expression", Some(list)) => {
                Variable::parameters(list).into_iter().for_each(|each| self.bind(each, function.at(list)));
            }
            ("method_reference", _) => {
                let takes_it = self.model.possible_callees(node).iter().any(|method| self.model.takes(*method, 1));
                let passed = if takes_it { self.pass(function.at(node), 0) } else { self.receiver(function.at(node)) };
                passed.unwrap_or_else(|| self.note(UseKind::Escape, function));
            }
            _ if self
                .model
                .type_of(node)
                .class()
                .is_some_and(|class| self.model.functional_method(class).is_some()) =>
            {
                self.note(UseKind::Escape, function);
            }
            _ => {}
        }
    }

    /// The lambda or method reference at `function` gives the value.
    pub(super) fn result_of_function(&mut self, function: Step<'p>) -> Option<()> {
        let target = self.model.type_of(function.node).class().and_then(|class| self.model.functional_method(class));
        if target.is_some_and(|method| self.model.return_type(method) == Type::Primitive(Primitive::Void)) {
            return Some(());
        }
        let (call, _) = syntax::call_with_argument(function.node).filter(|_| self.model.runs_at_once(function.node))?;
        match called_name(call) {
            "map" => self.follow(function.at(call).as_role(holder_of(function.role))),
            "orElseGet" => self.follow(function.at(call)),
            "flatMap" if function.role != Role::Value => self.follow(function.at(call)),
            "comparing" | "thenComparing" => self.note(UseKind::Read, function),
            _ => return None,
        }
        Some(())
    }

    pub(super) fn argument(&mut self, step: Step<'p>) -> Option<()> {
        let (call, position) = syntax::call_with_argument(step.node)?;
        self.wait_for_arguments(call, step.node.end());
        self.pass(step.at(call), position)
    }

    fn wait_for_arguments(&mut self, call: Node<'p>, from: usize) {
        // The closing parenthesis is left out, so that the call itself does not count.
        let end = call.field("arguments").map_or(from, |list| list.end() - 1);
        self.fate.waits.push(Wait { taken: call, range: from..end, is_iteration: false });
    }

    fn pass(&mut self, call: Step<'p>, position: usize) -> Option<()> {
        let model = self.model;
        if let Some(set) = model.known_call(call.node).set_for_argument(&ARGUMENT_SETS, position) {
            return self.pass_to_library(call, set, position);
        }
        if called_name(call.node) == "orElse" && model.runs_at_once(*syntax::arguments(call.node).first()?) {
            self.follow(call);
            return Some(());
        }
        let callees = model.possible_callees(call.node);
        let mut is_whole = matches!(model.callee(call.node), Callee::Definite(_))
            || !callees.is_empty() && model.candidates(call.node).unresolved.is_empty();
        for callee in callees {
            if callee.owner.is_library() || matches!(call.role, Role::Reader) {
                return None;
            }
            let (methods, is_complete) = model.implementations(callee);
            is_whole &= is_complete == Answer::Yes;
            for method in methods.into_iter().filter(|_| is_complete == Answer::Yes) {
                self.lend(call, method, position)?;
            }
        }
        is_whole.then_some(())
    }

    fn lend(&mut self, call: Step<'p>, method: Method<'p>, position: usize) -> Option<()> {
        let parameters = self.model.parameters(method);
        let parameter = *parameters.get(position).or(parameters.last())?;
        let is_element = method.is_varargs()
            && position + 1 >= parameters.len()
            && Some(&self.model.parameter_type_at(call.node, method, position))
                != self.model.parameter_types(method).last();
        let role = if is_element { holder_of(call.role) } else { call.role };
        let is_first = self.seen.insert(Step { node: parameter.identifier(), role, is_lent: true });
        if is_first {
            self.bind(parameter, Step { node: parameter.identifier(), role, is_lent: true });
        }
        self.loans.push((method, call));
        let repaid: Vec<Role> = self.repayments.iter().filter(|each| each.0 == method).map(|each| each.1).collect();
        repaid.into_iter().for_each(|role| self.follow(call.as_role(role)));
        Some(())
    }

    fn pass_to_library(&mut self, call: Step<'p>, set: &str, position: usize) -> Option<()> {
        let arguments = syntax::arguments(call.node);
        let is_array = |node: &Node<'p>| Shape::of(&self.model.type_of(*node)) == Some(Shape::Array);
        let is_array = arguments.get(position).is_some_and(is_array);
        let statement = call.node.ancestors_past_operators().find(|node| node.kind().ends_with("statement"));
        let asserts_identity = called_name(call.node) == "assertThat"
            && statement.is_some_and(|node| node.text().contains("Same") || node.text().contains("sameInstance"));
        match set {
            _ if asserts_identity => self.note(UseKind::Identity, call),
            "writes" => self.note(UseKind::Write, call),
            "identifies" => self.note(UseKind::Identity, call),
            "compares" => self.note(UseKind::Equality, call),
            "peeks" => self.note(UseKind::Peek, call),
            "reads" if call.role == Role::Holder => return None,
            // An offset and a length pick a part of an array.
            "reads" | "prints" if is_array && self.has_range(&arguments[position..]) => self.note(UseKind::Peek, call),
            "reads" if element_of(call.role).is_some() => self.follow_unless_plain(call.as_role(Role::Entries)),
            "reads" | "prints" => self.note(UseKind::Read, call),
            "reads-lazily" => {
                self.note(UseKind::Read, call);
                self.follow(call.as_role(if call.role == Role::Holder { call.role } else { Role::Reader }))
            }
            "holds" if is_array && arguments.len() == 1 && self.is_spread(call.node) => {
                if called_name(call.node) == "asList" {
                    self.follow(call);
                } else {
                    self.note(UseKind::Read, call);
                    self.follow(call.as_role(Role::Reader));
                }
            }
            "holds" => self.follow(call.as_role(holder_of(call.role))),
            _ => self.follow(call),
        }
        Some(())
    }

    fn has_range(&self, arguments: &[Node<'p>]) -> bool {
        let is_number = |node: &&Node<'p>| self.model.type_of(**node) == Type::Primitive(Primitive::Int);
        arguments.iter().filter(is_number).count() >= 2
    }

    fn is_spread(&self, call: Node<'p>) -> bool {
        self.model.possible_callees(call).iter().any(|method| method.is_varargs())
    }
}

const STREAM: &str = "java.util.stream.BaseStream";
