//! The methods that values in interfaces keep where they are, and the literals that become pointers instead.

use std::cell::OnceCell;

use super::{Method, Subject, blocked_by, name_of, reasons};
use crate::change::{Edit, Skip};
use crate::go::obstacles::Obstacle;
use crate::go::types::Type;
use crate::go::values::conversions::{Conversion, How};
use crate::go::values::nearby::Nesting;
use crate::go::values::run_time::Need;
use crate::go::{Model, syntax};
use crate::source::Node;

/// A place where a value meets an interface, and the methods that it needs there, by their positions.
struct Site<'p> {
    conversion: Conversion<'p>,
    needs: Vec<(usize, Need)>,
    /// Why it cannot simply get a `&`.
    objection: OnceCell<Option<Objection<'p>>>,
}

#[derive(Clone, Copy)]
enum Objection<'p> {
    NotALiteral,
    NotEditable,
    ObservedAt(Node<'p>),
}

/// Holds back the methods that have to stay, and gives the edits that the others need.
pub fn settle<'p>(subject: &Subject<'_, 'p>, methods: &mut [Method<'p>]) -> Result<Vec<Edit>, Obstacle> {
    let (mut literals, assertion) = survey(subject, methods)?;
    // A literal that stays a value holds methods back, which can leave another without a reason for its `&`.
    loop {
        let count = literals.len();
        literals.retain(|site| {
            let is_pressed = site.needs.iter().any(|&(it, need)| need == Need::Listed && methods[it].verdict.is_ok());
            let judge = || object_to_address(subject, &site.conversion, assertion);
            let objection = if is_pressed { *site.objection.get_or_init(judge) } else { Some(Objection::NotALiteral) };
            objection.inspect(|objection| hold(subject, site, *objection, methods)).is_none()
        });
        if literals.len() == count {
            return Ok(literals.iter().map(|site| Edit::before(site.conversion.node, "&")).collect());
        }
    }
}

/// Holds back the methods that values other than literals need. Gives the literals that need any, and
/// a place where an interface is asked whether it holds the type.
fn survey<'p>(
    subject: &Subject<'_, 'p>,
    methods: &mut [Method<'p>],
) -> Result<(Vec<Site<'p>>, Option<Node<'p>>), Obstacle> {
    let model = subject.model;
    let mut open: Vec<Exposure> =
        methods.iter().enumerate().filter_map(|(position, it)| Exposure::of(model, position, it)).collect();
    let (mut literals, mut assertion) = (Vec::new(), None);
    let nesting = if open.iter().any(|it| it.is_asked_for) { Nesting::Exported } else { Nesting::Embedded };
    let mut near = model.code_near(subject.name, nesting);
    while !open.is_empty()
        && let Some(code) = near.next().transpose()?
    {
        for Exposure { position, named_in_text, .. } in &open {
            if let Some(obstacle) = named_in_text.as_ref().filter(|_| model.returns_value_of(code, subject.name)) {
                methods[*position].verdict = Err(blocked_by(obstacle, methods[*position].name));
            }
        }
        for conversion in model.conversions_in(code).iter() {
            assertion = assertion.or(asks_for_type(model, conversion, subject.name).then_some(conversion.node));
            for exposure in open.iter().filter(|it| it.may_ignore_receiver) {
                let method = &mut methods[exposure.position];
                if method.verdict.is_ok() && model.may_call_on_nil(method.name, conversion) {
                    let message = format!(
                        "{} may be called on a nil pointer, which would no longer panic",
                        subject.spell(method.name)
                    );
                    method.verdict = Err(reasons::NIL_RECEIVER.skip(message).because_of(conversion.node));
                }
            }
            let need = |exposure: &Exposure| {
                let mut names = methods[exposure.position].declarations.iter().map(|it| name_of(*it));
                Some((
                    exposure.position,
                    names.find_map(|name| model.need_for(name, conversion, exposure.is_asked_for))?,
                ))
            };
            let needs = open.iter().filter_map(need).collect();
            let site = Site { conversion: conversion.clone(), needs, objection: OnceCell::new() };
            match is_literal_of(conversion, subject.name) {
                true => literals.push(site),
                false => hold(subject, &site, Objection::NotALiteral, methods),
            }
        }
        open.retain(|exposure| methods[exposure.position].verdict.is_ok());
    }
    Ok((literals, assertion))
}

/// How a method that could still change can be reached through an interface.
struct Exposure {
    position: usize,
    is_asked_for: bool,
    may_ignore_receiver: bool,
    named_in_text: Option<Obstacle>,
}

impl Exposure {
    fn of<'p>(model: &Model<'p>, position: usize, method: &Method<'p>) -> Option<Exposure> {
        let name = Some(method.name).filter(|_| method.verdict.is_ok())?;
        if !syntax::is_exported(name.text()) && model.interface_methods_served_by(name).is_empty() {
            return None;
        }
        let named_in_text = model.references_to(name).obstacles.into_iter().next();
        let is_asked_for = named_in_text.is_some() || model.is_looked_for_at_run_time(name);
        let may_ignore_receiver = !method.declarations.iter().all(|it| model.always_touches_receiver(*it));
        Some(Exposure { position, is_asked_for, may_ignore_receiver, named_in_text })
    }
}

fn is_literal_of<'p>(conversion: &Conversion<'p>, type_name: Node<'p>) -> bool {
    conversion.how == How::Value && conversion.node.kind() == "composite_literal" && conversion.from.is_named(type_name)
}

/// Whether the type, or a pointer to it, is what an assertion, `errors.As` or generic code may ask an interface for.
fn asks_for_type<'p>(model: &Model<'p>, conversion: &Conversion<'p>, type_name: Node<'p>) -> bool {
    let is_about_it = conversion.from.without_pointer().without_pointer().is_named(type_name);
    is_about_it
        && match conversion.how {
            How::Assertion | How::Comparison | How::TypeArgument => true,
            _ => matches!(conversion.from, Type::Pointer(_)) && model.receiving_function(conversion) == "errors.As",
        }
}

fn object_to_address<'p>(
    subject: &Subject<'_, 'p>,
    site: &Conversion<'p>,
    assertion: Option<Node<'p>>,
) -> Option<Objection<'p>> {
    let model = subject.model;
    if !is_literal_of(site, subject.name) {
        return Some(Objection::NotALiteral);
    }
    if !model.project.may_edit(site.node) {
        return Some(Objection::NotEditable);
    }
    if syntax::is_discarded(site.node) {
        return None;
    }
    // A pointer has more methods, and code that asks for one of them would start to find it.
    let gained =
        || model.methods_gained_by_pointer(&site.from).into_iter().find(|it| model.is_looked_for_at_run_time(*it));
    assertion.or_else(gained).or_else(|| model.find_observer(site)).map(Objection::ObservedAt)
}

fn hold<'p>(subject: &Subject<'_, 'p>, site: &Site<'p>, objection: Objection<'p>, methods: &mut [Method<'p>]) {
    for &(position, need) in &site.needs {
        if let Some(method) = methods.get_mut(position).filter(|method| method.verdict.is_ok()) {
            method.verdict =
                Err(explain(&subject.spell(method.name), need, objection).because_of(site.conversion.node));
        }
    }
}

fn explain(method: &str, need: Need, objection: Objection<'_>) -> Skip {
    match (need, objection) {
        (Need::Unknown, _) => reasons::UNKNOWN_TYPE.skip(format!("{method} may be needed where a type cannot be read")),
        (Need::AskedFor, _) => {
            reasons::FOUND_AT_RUN_TIME.skip(format!("{method} may be looked for on a value at run time"))
        }
        (Need::Listed, Objection::NotALiteral) => {
            reasons::VALUE_IN_INTERFACE.skip(format!("a value needs {method} to satisfy an interface"))
        }
        (Need::Listed, Objection::NotEditable) => reasons::NOT_EDITABLE
            .skip(format!("a literal in a file that cannot be edited needs {method} to satisfy an interface")),
        (Need::Listed, Objection::ObservedAt(place)) => reasons::IDENTITY
            .skip(format!("a literal needs {method} to satisfy an interface, where a pointer could be told from it"))
            .because_of(place),
    }
}
