//! The methods that values in interfaces keep where they are, and the literals that become pointers instead.

use std::cell::OnceCell;

use super::{Method, Subject, is_editable, name_of, reasons};
use crate::change::{Edit, Skip};
use crate::go::references::Obstacle;
use crate::go::types::Type;
use crate::go::values::conversions::{Conversion, How};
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
    let model = subject.model;
    if methods.iter().all(|method| method.verdict.is_err()) {
        return Ok(Vec::new());
    }
    let is_asked_for = |method: &Method<'p>| method.verdict.is_ok() && model.is_looked_for_at_run_time(method.name);
    let asked_for: Vec<bool> = methods.iter().map(is_asked_for).collect();
    let code = model.code_near(subject.name, asked_for.contains(&true))?;
    let conversions: Vec<Conversion<'p>> = code.into_iter().flat_map(|it| model.conversions_in(it).to_vec()).collect();
    let assertion = conversions.iter().find(|it| asks_for_type(model, it, subject.name)).map(|it| it.node);
    let site_of = |conversion: Conversion<'p>| {
        let movable = methods.iter().enumerate().filter(|(_, method)| method.verdict.is_ok());
        let need = |(position, method): (usize, &Method<'p>)| {
            let mut names = method.declarations.iter().map(|it| name_of(*it));
            Some((position, names.find_map(|name| model.need_for(name, &conversion, asked_for[position]))?))
        };
        let needs: Vec<_> = movable.filter_map(need).collect();
        (!needs.is_empty()).then(|| Site { conversion, needs, objection: OnceCell::new() })
    };
    let mut sites: Vec<Site<'p>> = conversions.into_iter().filter_map(site_of).collect();
    // The objections that cost nothing go first, and may leave the others nothing to decide.
    sites.sort_by_key(|site| is_literal_of(&site.conversion, subject.name));

    // A literal that stays a value holds methods back, which can leave another without a reason for its `&`.
    loop {
        let count = sites.len();
        sites.retain(|site| {
            let is_pressed = site.needs.iter().any(|&(it, need)| need == Need::Listed && methods[it].verdict.is_ok());
            let judge = || object_to_address(subject, &site.conversion, assertion);
            let objection = if is_pressed { *site.objection.get_or_init(judge) } else { Some(Objection::NotALiteral) };
            objection.inspect(|objection| hold(subject, site, *objection, methods)).is_none()
        });
        if sites.len() == count {
            return Ok(sites.iter().map(|site| Edit::before(site.conversion.node, "&")).collect());
        }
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

fn object_to_address<'p>(subject: &Subject<'_, 'p>, site: &Conversion<'p>, assertion: Option<Node<'p>>) -> Option<Objection<'p>> {
    let model = subject.model;
    if !is_literal_of(site, subject.name) {
        return Some(Objection::NotALiteral);
    }
    if !is_editable(model, site.node) {
        return Some(Objection::NotEditable);
    }
    let declared = site.node.ancestors().nth(1).map(syntax::declared_names).unwrap_or_default();
    if matches!(declared[..], [only] if only.text() == "_") {
        return None;
    }
    // A pointer has more methods, and code that asks for one of them would start to find it.
    let gained = || model.methods_gained_by_pointer(&site.from).into_iter().find(|it| model.is_looked_for_at_run_time(*it));
    assertion.or_else(gained).or_else(|| model.find_observer(site)).map(Objection::ObservedAt)
}

fn hold<'p>(subject: &Subject<'_, 'p>, site: &Site<'p>, objection: Objection<'p>, methods: &mut [Method<'p>]) {
    for &(position, need) in &site.needs {
        if let Some(method) = methods.get_mut(position).filter(|method| method.verdict.is_ok()) {
            method.verdict = Err(explain(&subject.spell(method.name), need, objection).because_of(site.conversion.node));
        }
    }
}

fn explain(method: &str, need: Need, objection: Objection<'_>) -> Skip {
    match (need, objection) {
        (Need::Unknown, _) => reasons::UNKNOWN_TYPE.skip(format!("{method} may be needed where a type cannot be read")),
        (Need::AskedFor, _) => reasons::FOUND_AT_RUN_TIME.skip(format!("{method} may be looked for on a value at run time")),
        (Need::Listed, Objection::NotALiteral) => {
            reasons::VALUE_IN_INTERFACE.skip(format!("a value needs {method} to satisfy an interface"))
        }
        (Need::Listed, Objection::NotEditable) => {
            reasons::NOT_EDITABLE.skip(format!("a literal in a file that cannot be edited needs {method} to satisfy an interface"))
        }
        (Need::Listed, Objection::ObservedAt(place)) => reasons::IDENTITY
            .skip(format!("a literal needs {method} to satisfy an interface, where a pointer could be told from it"))
            .because_of(place),
    }
}
