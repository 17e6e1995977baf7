//! A setter, a constructor or a record copies what it stores.

use super::callers::{check_none_needs_original, list_members, visible_calls};
use super::copy::{Copying, Original};
use super::reasons::IDENTITY;
use super::reasons::SPECIAL_COLLECTION;
use super::reasons::{CALLER_WATCHES, ESCAPES, FRAMEWORK};
use super::{intent, is_private, own_mutable_field};
use crate::change::{Change, Decision, Refusal, Skip};
use crate::java::Class;
use crate::java::calls::called_name;
use crate::java::constructors::{NewConstructor, insert_statements};
use crate::java::members::Origin;
use crate::java::syntax::{self, unparenthesized};
use crate::java::values::{Extent, Nature, Shape, Source, UseKind};
use crate::java::{Method, Model, Variable, Visibility};
use crate::source::Node;
use crate::transforms::defensive_copy::Style;

pub fn decide_assignment<'p>(model: &Model<'p>, assignment: Node<'p>) -> Decision {
    let (method, field, value, name) = stored_parameter(model, assignment).ok_or(Refusal::NotACandidate)?;
    let original = original(model, field, name)?;
    let copy = check(&original, method, field)?;
    let is_stored_too = |other: &Node<'p>| {
        let target = other.parent().filter(|_| other.field_name() == "right").and_then(|store| store.field("left"));
        target.and_then(|target| own_mutable_field(model, target)).is_some_and(|another| another != field)
    };
    if let Some(other) =
        model.variable(name).into_iter().flat_map(|parameter| model.uses_of(parameter)).find(is_stored_too)
    {
        return Err(CALLER_WATCHES.skip(format!("two fields share `{}`", name.text())).because_of(other).into());
    }
    let mut change = new_change(method, name.text());
    original.replace(value, &copy, model.is_always_present(value), &mut change)?;
    Ok(change)
}

pub fn decide_component<'p>(model: &Model<'p>, component: Node<'p>, style: Style) -> Decision {
    let (constructor, field) = canonical_constructor(model, component).ok_or(Refusal::NotACandidate)?;
    let original = original(model, field, field.identifier())?;
    let mut copy = check(&original, constructor, field)?;
    check_equality(&original, constructor.owner, field)?;
    // The accessor hands out what is stored.
    if style != Style::Copy && model.updates(field, &[]).writes.is_empty() {
        copy = original.immutable_copy(|| false)?;
    }
    let (record, name) = (constructor.owner, field.name());
    let mut change = new_change(constructor, name);
    let compact = record.member_nodes().find(|member| member.kind() == "compact_constructor_declaration");
    let body = compact.and_then(|compact| compact.field("body"));
    let is_checked = |statement: Node<'p>| {
        statement
            .children()
            .next()
            .and_then(|call| checked_value(model, call))
            .is_some_and(|value| value.text() == name)
    };
    let is_present = body.is_some_and(|body| body.children().any(is_checked));
    let value = original.spell(&copy, name, is_present, &mut change).ok_or_else(|| original.unspellable())?;
    let statements = &[format!("{name} = {value};")];
    let modifier = Visibility::of(record.node()).prefix();
    change.edits.push(match body {
        Some(body) => insert_statements(body, body.children().last(), statements),
        None => NewConstructor { annotation: None, modifier, parameters: None, statements }.insert_into(record),
    });
    Ok(change)
}

/// A record compares its arrays by identity, so two that hold one array are equal only while they do.
fn check_equality<'p>(original: &Original<'_, 'p>, record: Class<'p>, field: Variable<'p>) -> Result<(), Skip> {
    let model = original.model;
    let is_by_identity =
        Shape::of(&original.declared) == Some(Shape::Array) && model.own_methods(record, "equals").is_empty();
    match model.repeated_handover(&original.provenance, field).filter(|_| is_by_identity) {
        Some(place) => Err(IDENTITY
            .skip(format!("two `{}` may be equal because they hold one `{}`", record.name(), field.name()))
            .because_of(place)),
        None => Ok(()),
    }
}

fn new_change(method: Method<'_>, parameter: &str) -> Change {
    let title = format!("`{}` stores a copy of `{parameter}`", method.name());
    Change { changes_api: method.is_api(), ..Change::new(title, Vec::new()) }
}

/// The method, the field, the expression to copy, and the parameter's name in it.
fn stored_parameter<'p>(
    model: &Model<'p>,
    assignment: Node<'p>,
) -> Option<(Method<'p>, Variable<'p>, Node<'p>, Node<'p>)> {
    let field = own_mutable_field(model, assignment.field("left")?)?;
    let method = Method::declared_by(syntax::enclosing_member(assignment)?)?;
    let right = assignment
        .field("right")
        .filter(|_| assignment.parent().is_some_and(|node| node.kind() == "expression_statement"))?;
    let mut values = [Some(right), right.field("consequence"), right.field("alternative")].into_iter().flatten();
    let (value, name) = values.find_map(|value| {
        let name = checked_value(model, value).unwrap_or(unparenthesized(value));
        let parameter = model.variable(name).filter(|variable| variable.parameter_of() == Some(method.node))?;
        Shape::of(&model.type_of_variable(parameter)).map(|_| (value, name))
    })?;
    (!is_private(model, method)).then_some((method, field, value, name))
}

/// The `items` of `requireNonNull(items)`.
fn checked_value<'p>(model: &Model<'p>, call: Node<'p>) -> Option<Node<'p>> {
    let is_check = matches!(called_name(call), "requireNonNull" | "checkNotNull") && model.is_proven_non_null(call);
    syntax::arguments(call).first().copied().filter(|_| is_check)
}

/// One that is implicit or compact, and does not assign the component.
fn canonical_constructor<'p>(model: &Model<'p>, component: Node<'p>) -> Option<(Method<'p>, Variable<'p>)> {
    let field =
        Variable::declared_by(component).filter(|field| Shape::of(&model.type_of_variable(*field)).is_some())?;
    let constructors = model.constructors(field.owner()?);
    let constructor = constructors.into_iter().find(|each| each.origin == Origin::CanonicalConstructor)?;
    // A lambda that reads the parameter forbids assigning it.
    let is_in_the_way = |name: Node<'p>| {
        let is_in = |kind| name.ancestors().any(|node| node.kind() == kind);
        syntax::write_to(name).is_some() || is_in("compact_constructor_declaration") && is_in("lambda_expression")
    };
    (!is_private(model, constructor) && !model.uses_of(field).into_iter().any(is_in_the_way))
        .then_some((constructor, field))
}

fn original<'m, 'p>(model: &'m Model<'p>, field: Variable<'p>, name: Node<'p>) -> Result<Original<'m, 'p>, Refusal> {
    let (provenance, wanted) = (model.provenance(name, Extent::AllCallers), model.type_of_variable(field));
    let declared = model.variable(name).map_or(wanted.clone(), |parameter| model.type_of_variable(parameter));
    let is_replaced = model.variable(name).is_some_and(|given| !given.is_field() && !model.is_effectively_final(given));
    (!is_replaced && !provenance.is_immutable())
        .then_some(Original { model, name, declared, wanted, provenance })
        .ok_or(Refusal::NotACandidate)
}

fn check<'p>(original: &Original<'_, 'p>, method: Method<'p>, field: Variable<'p>) -> Result<Copying, Skip> {
    let (model, name) = (original.model, original.name.text());
    intent::check_not_meant(model, method)?;
    let is_collection = Shape::of(&original.declared).is_some_and(Shape::is_collection);
    if let Some(sign) = is_collection.then(|| model.framework_using(field, None)).flatten() {
        return Err(FRAMEWORK.skip(format!("a framework may go on using what it passes as `{name}`")).because_of(sign));
    }
    visible_calls(model, method)?;
    let updates = model.updates(field, &[]);
    let mut uses = model.uses_by_former_holders(&original.provenance, field);
    uses.extend(&updates.identity_uses);
    let copy = original.mutable_copy();
    let is_harmed = |kind| match (kind, &copy) {
        (UseKind::Equality, Ok(copy)) => !original.keeps_equality(copy),
        (kind, copy) => kind == UseKind::Downcast && !matches!(copy, Ok(Copying::Clone)),
    };
    uses.extend(updates.class_uses.iter().filter(|found| is_harmed(found.kind)));
    let uses: Vec<_> = uses.into_iter().map(|found| (found.place, found)).collect();
    check_none_needs_original(&format!("what is passed as `{name}`"), &uses)?;
    let is_unseen = |source: &&Source<'p>| source.nature == Nature::Unknown && !source.is_immutable;
    if let Some(source) = original.provenance.sources.iter().find(is_unseen) {
        let message = format!("what is passed as `{name}` comes from code that may go on writing to it");
        return Err(ESCAPES.skip(message).because_of(source.place));
    }
    let sharer = || {
        model
            .read_by_former_holder(&original.provenance, field)
            .or_else(|| model.repeated_handover(&original.provenance, field))
    };
    if let Some((write, read)) = updates.writes.first().and_then(|write| Some((write, sharer()?))) {
        let message = format!("{} keeps what it passes as `{name}`, and sees it change", list_members(&[read]));
        return Err(CALLER_WATCHES.skip(message).because_of(read).because_of(write.place));
    }
    if let Some(place) = original.has_nature(Nature::Concurrent).filter(|_| !updates.writes.is_empty()) {
        let message = format!("what is passed as `{name}` can be changed while it is read, and a plain copy cannot");
        return Err(SPECIAL_COLLECTION.skip(message).because_of(place));
    }
    copy
}
