//! Follows a value through expressions, variables, calls and returns.

mod calls;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::fate::{Fate, Use, UseKind, Wait};
use super::sources::settled_before;
use crate::java::flow::{is_loop, switch_yielded_to};
use crate::java::syntax::{self, is_code_boundary, operands, operator, unparenthesized};
use crate::java::{Answer, Method, Model, Variable};
use crate::source::Node;

const MAX_STEPS: usize = 500;

/// Each assignment to a local leads to all of its later uses, so in one with more than this the value is lost.
const MAX_ASSIGNMENTS: usize = 200;

/// How an expression relates to the value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// It is the value, or a view that writes through to it.
    Value,
    /// It is the entry set of a map.
    EntrySet,
    /// It is an entry of the map, or holds entries. Only `setValue` writes.
    Entries,
    /// It reads the value later, like a stream.
    Reader,
    /// It has the value as an element, like an optional.
    Holder,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Step<'p> {
    node: Node<'p>,
    role: Role,
    /// The value came in by a parameter, so a `return` gives it only to the calls that passed it.
    is_lent: bool,
}

impl<'p> Step<'p> {
    fn at(self, node: Node<'p>) -> Step<'p> {
        Step { node, ..self }
    }

    fn as_role(self, role: Role) -> Step<'p> {
        Step { role, ..self }
    }
}

pub(super) struct Tracer<'m, 'p> {
    model: &'m Model<'p>,
    pending: VecDeque<Step<'p>>,
    seen: FxHashSet<Step<'p>>,
    /// The calls that passed the value to each method.
    loans: Vec<(Method<'p>, Step<'p>)>,
    /// The methods that give back what they were lent.
    repayments: Vec<(Method<'p>, Role)>,
    fate: Fate<'p>,
}

impl<'m, 'p> Tracer<'m, 'p> {
    pub fn new(model: &'m Model<'p>, values: impl IntoIterator<Item = Node<'p>>) -> Self {
        let (pending, seen, loans, repayments, fate) = Default::default();
        let mut tracer = Tracer { model, pending, seen, loans, repayments, fate };
        values.into_iter().for_each(|node| tracer.follow(Step { node, role: Role::Value, is_lent: false }));
        tracer
    }

    pub fn run(mut self, is_last: fn(UseKind) -> bool) -> Fate<'p> {
        let limit = self.seen.len() * 4 + MAX_STEPS;
        while let Some(step) = self.pending.pop_front() {
            let known = self.fate.uses.len();
            match self.seen.len() > limit {
                true => self.fate.uses.push(Use { kind: UseKind::Lost, place: step.node }),
                false => self.take(step).unwrap_or_else(|| self.note(UseKind::Escape, step)),
            }
            if self.fate.uses[known..].iter().any(|found| is_last(found.kind)) {
                break;
            }
        }
        self.fate
    }

    fn follow(&mut self, step: Step<'p>) {
        if self.seen.insert(step) {
            self.pending.push_back(step);
        }
    }

    fn note(&mut self, kind: UseKind, step: Step<'p>) {
        let counts = match step.role {
            Role::Value | Role::EntrySet => true,
            Role::Holder => matches!(kind, UseKind::Kept | UseKind::Escape | UseKind::Lost),
            Role::Reader | Role::Entries => matches!(kind, UseKind::Kept | UseKind::Lost),
        };
        self.fate.uses.extend(counts.then_some(Use { kind, place: step.node }));
    }

    /// `None` where the value goes out of sight.
    fn take(&mut self, step: Step<'p>) -> Option<()> {
        let (node, parent) = (step.node, step.node.parent()?);
        match parent.kind() {
            _ if node.kind() == "method_reference" => self.result_of_function(step)?,
            "parenthesized_expression" | "ternary_expression" => self.follow(step.at(parent)),
            "array_creation_expression" => self.follow(step.at(parent)),
            "array_initializer" => self.follow(step.at(parent).as_role(holder_of(step.role))),
            "cast_expression" | "instanceof_expression" => self.cast(step, parent),
            "binary_expression" => self.operand(step, parent)?,
            "variable_declarator" | "resource" => self.bind(Variable::declared_by(parent)?, step),
            "assignment_expression" if node.field_name() == "left" => {}
            "assignment_expression" if operator(parent) == "=" => {
                self.follow(step.at(parent));
                self.bind(self.model.variable(parent.field("left")?)?, step);
            }
            "array_access" if syntax::write_to(parent).is_some() => self.note(UseKind::Write, step.at(parent)),
            "array_access" if step.role == Role::Holder => self.follow(step.at(parent).as_role(Role::Value)),
            "array_access" | "field_access" => self.note(UseKind::Peek, step.at(parent)),
            "enhanced_for_statement" => self.iterate(step, parent)?,
            "method_invocation" => self.receiver(step.at(parent))?,
            "method_reference" => {
                self.note(UseKind::Kept, step.at(parent));
                self.receiver(step.at(parent))?;
            }
            "argument_list" => self.argument(step)?,
            "lambda_expression" => self.result_of_function(step.at(parent))?,
            "return_statement" => self.returned(step)?,
            "synchronized_statement" => self.note(UseKind::Lock, step),
            "expression_statement" | "yield_statement" => {
                switch_yielded_to(parent).into_iter().for_each(|switch| self.follow(step.at(switch)));
            }
            "assignment_expression" | "assert_statement" | "for_statement" => self.note(UseKind::Read, step),
            _ => return None,
        }
        Some(())
    }

    fn cast(&mut self, step: Step<'p>, test: Node<'p>) {
        let target = test.field("type").or(test.field("right")).map(|written| self.model.resolve_type(written));
        if target.is_none_or(|target| self.model.is_subtype(&self.model.type_of(step.node), &target) != Answer::Yes) {
            self.note(UseKind::Downcast, step.at(test));
        }
        match Variable::declared_by(test) {
            Some(binding) => self.bind(binding, step),
            None if test.kind() == "cast_expression" => self.follow(step.at(test)),
            None => {}
        }
    }

    fn operand(&mut self, step: Step<'p>, binary: Node<'p>) -> Option<()> {
        let (left, right) = operands(binary)?;
        let is_null_test = [left, right].iter().any(|side| unparenthesized(*side).kind() == "null_literal");
        let kind = match operator(binary) {
            "==" | "!=" if is_null_test => UseKind::Peek,
            "==" | "!=" => UseKind::Identity,
            _ => UseKind::Read,
        };
        self.note(kind, step.at(binary));
        Some(())
    }

    fn iterate(&mut self, step: Step<'p>, each: Node<'p>) -> Option<()> {
        self.note(UseKind::Read, step);
        self.fate.waits.push(Wait { taken: step.node, range: each.field("body")?.range(), is_iteration: true });
        if let Some(role) = element_of(step.role) {
            self.bind(Variable::declared_by(each)?, step.as_role(role));
        }
        Some(())
    }

    /// `step` is where the variable gets the value.
    fn bind(&mut self, variable: Variable<'p>, step: Step<'p>) {
        if variable.is_field() {
            self.note(UseKind::Kept, step);
            let Some((mut reads, values)) =
                self.model.reads_of_field(variable).zip(self.model.assigned_values(variable))
            else {
                return self.note(UseKind::Lost, step);
            };
            let is_new = |index: usize| values[index].kind().ends_with("creation_expression");
            reads.retain(|read| !settled_before(&values, *read).is_some_and(is_new));
            return reads.into_iter().for_each(|node| self.follow(Step { node, is_lent: false, ..step }));
        }
        if self.model.writes_to(variable).len() > MAX_ASSIGNMENTS {
            return self.note(UseKind::Lost, step);
        }
        // A loop around the assignment can carry the value to uses above it.
        let repeats = |around: &Node<'p>| is_loop(*around) && !is_declared_in_body(variable, *around);
        let from = step.node.ancestors_past_operators().filter(repeats).last().map_or(step.node.end(), Node::start);
        let mut uses = self.model.uses_of(variable);
        uses.retain(|name| name.start() >= from && syntax::write_to(*name).is_none());
        let mut end = from;
        for name in uses {
            let between =
                || name.ancestors_past_operators().take_while(|around| !around.contains(variable.identifier()));
            if between().any(|around| is_code_boundary(around) && !self.model.ends_with_its_statement(around)) {
                self.note(UseKind::Kept, step.at(name));
            }
            let repeated = between().filter(|around| is_loop(*around) || is_code_boundary(*around)).last();
            // The later stages of a stream run between two calls of an earlier one's function.
            let statement = |function: Node<'p>| {
                between().find(|around| {
                    around.contains(function)
                        && (around.kind().ends_with("_statement") || around.kind() == "local_variable_declaration")
                })
            };
            let repeated = repeated.map(|around| statement(around).unwrap_or(around));
            end = end.max(repeated.unwrap_or(name).end());
            self.follow(step.at(name));
        }
        let start = step.node.end().min(end);
        self.fate.waits.push(Wait { taken: step.node, range: start..end, is_iteration: false });
    }

    fn returned(&mut self, step: Step<'p>) -> Option<()> {
        let is_function = |node: &Node<'p>| matches!(node.kind(), "lambda_expression" | "method_declaration");
        let function = step.node.ancestors_past_operators().find(is_function)?;
        let Some(method) = Method::declared_by(function) else { return self.result_of_function(step.at(function)) };
        if step.is_lent && !method.owner.is_local() {
            self.repayments.push((method, step.role));
            let calls: Vec<_> = self.loans.iter().filter(|loan| loan.0 == method).map(|loan| loan.1).collect();
            calls.into_iter().for_each(|call| self.follow(call.as_role(step.role)));
        } else {
            let Some(callers) = self.model.callers_within_reason(method) else {
                self.note(UseKind::Lost, step);
                return Some(());
            };
            for node in callers.definite.iter().chain(&callers.possible).copied() {
                self.follow(Step { node, role: step.role, is_lent: false });
            }
            return (callers.obscure.is_empty() && self.model.serves_library(method) == Answer::No).then_some(());
        }
        Some(())
    }
}

fn is_declared_in_body(variable: Variable<'_>, repetition: Node<'_>) -> bool {
    variable.declaration() == repetition || repetition.contains(variable.identifier())
}

fn holder_of(role: Role) -> Role {
    if matches!(role, Role::Value | Role::EntrySet) { Role::Holder } else { role }
}

fn element_of(role: Role) -> Option<Role> {
    match role {
        Role::EntrySet | Role::Entries => Some(Role::Entries),
        Role::Holder => Some(Role::Value),
        Role::Value | Role::Reader => None,
    }
}

impl<'p> Model<'p> {
    /// Its names and accesses, and the calls of a getter that has no source.
    pub(super) fn reads_of_field(&self, field: Variable<'p>) -> Option<Vec<Node<'p>>> {
        let mut reads = self.mentions_of_field(field)?;
        reads.retain(|name| syntax::write_to(*name).is_none());
        let methods = field.owner().into_iter().flat_map(|owner| self.all_own_methods(owner));
        for getter in methods.filter(|method| method.field() == Some(field) && self.parameters(*method).is_empty()) {
            let callers = self.callers_within_reason(getter)?;
            reads.extend(callers.definite.iter().chain(&callers.possible));
        }
        Some(reads)
    }

    /// Like `runs_at_once`, but a stream, a collector or a comparator that holds the function must be used up there.
    fn ends_with_its_statement(&self, function: Node<'p>) -> bool {
        let is_lazy = |call: &Node<'p>| {
            self.type_of(*call)
                .class()
                .is_some_and(|class| class.package() == "java.util.stream" || class.is("java.util.Comparator"))
        };
        let mut holder = function;
        while self.runs_at_once(holder)
            && let Some((call, _)) = syntax::call_with_argument(holder)
        {
            let next_stage =
                |stage: &Node<'p>| stage.parent().filter(|next| is_lazy(stage) && next.kind() == "method_invocation");
            holder = std::iter::successors(Some(call), next_stage).last().unwrap_or(call);
            if !is_lazy(&holder) {
                return true;
            }
        }
        false
    }

    /// Whether a function is an argument of a collection's, a stream's or an optional's method.
    pub fn runs_at_once(&self, function: Node<'p>) -> bool {
        let callee = syntax::call_with_argument(function).and_then(|(call, _)| self.callee(call).definite());
        callee.is_some_and(|method| {
            matches!(method.owner.package().as_str(), "java.util" | "java.util.stream")
                || method.owner.is("java.lang.Iterable")
        })
    }
}
