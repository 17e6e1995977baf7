//! A getter returns a copy.

use super::callers::{check_none_needs_original, list_members, visible_calls};
use super::copy::{Copying, Original};
use super::reasons::{CALLER_WATCHES, COPY_IN_LOOP, ESCAPES, FRAMEWORK, NEEDS_LOCK};
use super::{intent, is_private, own_mutable_field};
use crate::change::{Change, Decision, Refusal, Skip};
use crate::java::calls::called_name;
use crate::java::flow::is_guarded;
use crate::java::syntax::{self, unparenthesized};
use crate::java::values::Searched;
use crate::java::values::{Extent, Fate, Nature, Shape, Use, UseKind};
use crate::java::{Method, Model, Variable};
use crate::source::Node;
use crate::transforms::defensive_copy::Style;

struct Getter<'m, 'p> {
    model: &'m Model<'p>,
    method: Method<'p>,
    field: Variable<'p>,
    /// The names of the field that it returns.
    results: Vec<Node<'p>>,
    original: Original<'m, 'p>,
}

pub fn decide<'p>(model: &Model<'p>, method: Method<'p>, style: Style) -> Decision {
    let mut getters = getters(model, method).ok_or(Refusal::NotACandidate)?;
    intent::check_not_meant(model, method)?;
    let mut change =
        Change::new(format!("`{}` returns a copy of `{}`", method.name(), getters[0].field.name()), vec![]);
    change.changes_api = method.is_api();
    for getter in &mut getters {
        getter.check_no_framework()?;
        let view = getter.original.view().filter(|_| style == Style::View);
        if view.is_some() {
            change.title = format!("`{}` returns a read-only view of `{}`", method.name(), getter.field.name());
        }
        let calls = visible_calls(model, method)?;
        let fates: Vec<(Node<'p>, Fate<'p>)> = calls.iter().map(|call| (*call, model.fate(*call))).collect();
        getter.check_uses(&fates, UseKind::needs_original)?;
        // What callers pass in tells the kind of a collection, and who else can change the value.
        let may_be_watched = fates.iter().any(|(_, fate)| fate.may_outlast_a_write());
        if view.is_none() && (may_be_watched || getter.is_collection()) {
            getter.original.provenance = model.provenance(getter.original.name, Extent::AllCallers);
        }
        let copy = view.map_or_else(|| getter.snapshot(style, &fates), Ok)?;
        let keeps_equality = getter.original.keeps_equality(&copy);
        getter.check_uses(&fates, |kind| match kind {
            UseKind::Equality => !keeps_equality,
            kind => kind == UseKind::Downcast && copy != Copying::Clone,
        })?;
        let is_called_early = model.may_run_while_constructing(&calls, method.owner);
        for result in &getter.results {
            let is_present = model.is_always_present(*result) && !(is_called_early && is_unchecked(*result));
            getter.original.replace(*result, &copy, is_present, &mut change)?;
        }
    }
    Ok(change)
}

fn is_unchecked(result: Node<'_>) -> bool {
    !syntax::enclosing_member(result).is_some_and(|getter| getter.text().contains("null"))
}

/// One for each field that the method hands out and that is worth a copy.
fn getters<'m, 'p>(model: &'m Model<'p>, method: Method<'p>) -> Option<Vec<Getter<'m, 'p>>> {
    let body = method.body().filter(|body| only_guards_and_returns(*body))?;
    let mut results = syntax::returned_expressions(body);
    let mut getters: Vec<Getter<'m, 'p>> = Vec::new();
    while let Some(name) = results.pop().map(unparenthesized) {
        if name.kind() == "ternary_expression" {
            results.extend(name.field("consequence").into_iter().chain(name.field("alternative")));
        }
        let Some(field) = own_mutable_field(model, name).filter(|_| !is_private(model, method)) else { continue };
        if let Some(known) = getters.iter_mut().find(|getter| getter.field == field) {
            known.results.push(name);
            continue;
        }
        let (declared, wanted) = (model.type_of_variable(field), model.return_type(method));
        let original = Original { model, name, declared, wanted, provenance: model.provenance(name, Extent::OwnCode) };
        getters.push(Getter { model, method, field, results: vec![name], original });
    }
    getters.retain(|getter| {
        let provenance = &getter.original.provenance;
        let is_trusted =
            || provenance.sources.iter().any(|source| source.is_immutable) && intent::promises_immutable(method);
        !provenance.is_immutable() && !is_trusted()
    });
    (!getters.is_empty()).then_some(getters)
}

/// A method that does work of its own, other than to make a missing value, is no getter.
fn only_guards_and_returns(statement: Node<'_>) -> bool {
    let parts_are =
        || statement.children().filter(|part| !part.kind().ends_with("expression")).all(only_guards_and_returns);
    match statement.kind() {
        "if_statement" if statement.field("condition").is_some_and(|test| test.text().contains("null")) => true,
        "block" | "if_statement" | "synchronized_statement" | "try_statement" | "finally_clause" => parts_are(),
        "expression_statement" => statement.children().all(|effect| effect.kind() == "method_invocation"),
        kind => matches!(kind, "return_statement" | "throw_statement" | "assert_statement"),
    }
}

impl<'p> Getter<'_, 'p> {
    fn shape(&self) -> Option<Shape> {
        Shape::of(&self.original.declared)
    }

    fn is_collection(&self) -> bool {
        self.shape().is_some_and(Shape::is_collection)
    }

    fn check_no_framework(&self) -> Result<(), Skip> {
        let name = self.method.name();
        if let Some(pattern) = self.model.record_pattern_reading(self.field) {
            return Err(ESCAPES.skip(format!("a record pattern calls `{name}`")).because_of(pattern));
        }
        match self.is_collection().then(|| self.model.framework_using(self.field, Some(self.method))).flatten() {
            Some(sign) => {
                Err(FRAMEWORK.skip(format!("a framework may fill or track what `{name}` returns")).because_of(sign))
            }
            None => Ok(()),
        }
    }

    fn check_uses(&self, fates: &[(Node<'p>, Fate<'p>)], is_harmed: impl Fn(UseKind) -> bool) -> Result<(), Skip> {
        let uses: Vec<_> = fates.iter().filter_map(|(call, fate)| Some((*call, fate.first(&is_harmed)?))).collect();
        check_none_needs_original(&format!("the result of `{}`", self.method.name()), &uses)
    }

    /// A copy that does not follow later updates, and takes time to make.
    fn snapshot(&self, style: Style, fates: &[(Node<'p>, Fate<'p>)]) -> Result<Copying, Skip> {
        let (model, name) = (self.model, self.method.name());
        let mutable_copy = self.original.mutable_copy()?;
        self.check_not_hot(fates)?;
        let may_be_watched = fates.iter().any(|(_, fate)| fate.may_outlast_a_write());
        let wants_immutable = style == Style::Immutable && self.is_collection();
        let has_locks = || ["synchronized", "unlock"].iter().any(|word| self.method.node.tree().text().contains(word));
        if !(may_be_watched || wants_immutable || self.is_collection() && has_locks()) {
            return Ok(mutable_copy);
        }
        let writes = model.updates(self.field, &self.results).writes;
        let mut later_writes = match may_be_watched || wants_immutable {
            true => model.uses_by_former_holders(&self.original.provenance, self.field),
            false => Vec::new(),
        };
        later_writes.retain(|found| found.kind.may_write());
        let is_shared = !later_writes.is_empty();
        later_writes.extend(writes.iter().filter(|write| !write.is_part_of_constructing(self.field)));
        if let Some((call, keeper)) = fates.iter().find_map(|(call, fate)| {
            Some((*call, model.watcher(fate, &later_writes, self.original.provenance.fails_fast())?))
        }) {
            let message = format!("{} keeps the result of `{name}` while it may change", list_members(&[call]));
            return Err(CALLER_WATCHES.skip(message).because_of(keeper).because_of(later_writes[0].place));
        }
        self.check_holds_lock(&later_writes)?;
        if !wants_immutable {
            return Ok(mutable_copy);
        }
        self.original.immutable_copy(|| {
            let mut uses = fates.iter().flat_map(|(_, fate)| &fate.uses);
            !is_shared
                && model.holds_no_null(&self.original.provenance, &writes)
                && uses.all(|found| self.is_served_by_copy_of(*found))
                && (self.shape() == Some(Shape::List) || self.promises_no_order())
        })
    }

    fn check_not_hot(&self, fates: &[(Node<'p>, Fate<'p>)]) -> Result<(), Skip> {
        if self.shape() == Some(Shape::Moment) {
            return Ok(());
        }
        let (model, name, mut searched) = (self.model, self.method.name(), Searched::new());
        let in_loops = fates.iter().filter(|(call, fate)| model.peeks_in_loop(*call, fate, &mut searched));
        let in_loops: Vec<Node<'p>> = in_loops.map(|(call, _)| *call).collect();
        if !in_loops.is_empty() {
            let skip = COPY_IN_LOOP.skip(format!("a loop repeats the call of `{name}` in {}", list_members(&in_loops)));
            return Err(in_loops.into_iter().fold(skip, Skip::because_of));
        }
        // Where all callers are seen to only read, there is little to set against the cost.
        match model.cached_computation(self.method, self.field).filter(|_| !self.method.is_api()) {
            Some(call) => Err(COPY_IN_LOOP
                .skip(format!("`{name}` caches its result, so it is likely called very often"))
                .because_of(call)),
            None => Ok(()),
        }
    }

    fn promises_no_order(&self) -> bool {
        self.original.provenance.sources.iter().all(|source| source.nature == Nature::Hashed)
    }

    /// The result of `copyOf` throws when it is asked for null, and a set or a map is shuffled.
    fn is_served_by_copy_of(&self, found: Use<'p>) -> bool {
        let is_query = matches!(called_name(found.place), "get" | "getOrDefault" | "indexOf" | "lastIndexOf")
            || called_name(found.place).starts_with("contains");
        let key = syntax::arguments(found.place).first().copied().filter(|_| is_query);
        let is_asked_by_others = matches!(called_name(found.place), "removeAll" | "retainAll" | "disjoint")
            || is_query && found.place.kind() == "method_reference";
        !is_asked_by_others
            && key.is_none_or(|key| self.model.is_proven_non_null(key))
            && (self.shape() == Some(Shape::List) || found.kind != UseKind::Read)
    }

    /// A collection that is only written under a lock must be copied under it.
    fn check_holds_lock(&self, writes: &[Use<'p>]) -> Result<(), Skip> {
        let can_fail = self.is_collection() && self.original.has_nature(Nature::Concurrent).is_none();
        let own_writes = || writes.iter().filter(|write| !self.method.node.contains(write.place));
        match own_writes().next().filter(|_| can_fail && own_writes().all(|write| is_guarded(write.place))) {
            Some(write) if !self.results.iter().all(|result| is_guarded(*result)) => {
                let message = format!(
                    "`{}` is written under a lock that `{}` does not take",
                    self.field.name(),
                    self.method.name()
                );
                Err(NEEDS_LOCK.skip(message).because_of(write.place))
            }
            _ => Ok(()),
        }
    }
}
