//! An enum fits other parameters than a boolean does, and other arguments fit it.

use super::flag::{Flag, Parameter};
use super::reasons;
use crate::change::Skip;
use crate::java::syntax::{self, unparenthesized};
use crate::java::{Answer, Class, Method, Model, Type};
use crate::source::Node;

/// Every call must still go to the method that it went to.
pub fn check<'p>(model: &Model<'p>, flag: &Flag<'p>) -> Result<(), Skip> {
    let Parameter { method, position, .. } = flag.named_after;
    let refuse = |call: Node<'p>| {
        Err(reasons::OVERLOAD.skip(format!("this call could go to another `{}`", method.name())).because_of(call))
    };
    let is_own = |other: Method<'p>| flag.parameters.iter().any(|parameter| parameter.method == other);
    for &call in &flag.calls {
        let chosen = model.callee(call).definite().unwrap_or(method);
        if model
            .candidates(call)
            .methods
            .iter()
            .any(|(rival, _)| !is_own(*rival) && could_win(model, *rival, chosen, call, position))
        {
            return refuse(call);
        }
    }
    for rival in
        rivals(model, flag).into_iter().filter(|rival| !is_own(*rival) && takes_objects(model, *rival, position))
    {
        let references = model.references_to(rival);
        for call in references.definite.into_iter().chain(references.possible) {
            let arguments = syntax::arguments(call);
            let may_fit = model.takes(method, arguments.len())
                && arguments.get(position).is_some_and(|argument| fits_any_enum(model, *argument));
            if may_fit && model.candidates(call).methods.iter().any(|(candidate, _)| is_own(*candidate)) {
                return refuse(call);
            }
        }
    }
    Ok(())
}

/// An enum that exists may already be the parameter of an overload, or be passed to one.
pub fn is_overloaded_on<'p>(model: &Model<'p>, flag: &Flag<'p>, existing: Class<'p>) -> bool {
    let Parameter { method, position, .. } = flag.named_after;
    let arity = model.parameters(method).len();
    let takes_it = |rival: Method<'p>| {
        let declared = parameter_type(model, rival, position);
        model.takes(rival, arity) && model.is_subtype(&Type::raw(existing), &declared) == Answer::Yes
    };
    rivals(model, flag).into_iter().any(takes_it)
}

/// The methods of the same name in every class that has the flag's method.
fn rivals<'p>(model: &Model<'p>, flag: &Flag<'p>) -> Vec<Method<'p>> {
    let mut found = Vec::new();
    for Parameter { method, .. } in &flag.parameters {
        if method.is_constructor() {
            found.extend(model.constructors(method.owner));
            continue;
        }
        let heirs =
            (method.visibility != crate::java::Visibility::Private).then(|| model.subclasses(method.owner).definite);
        for class in heirs.into_iter().flatten().chain([method.owner]) {
            found.extend(model.overloads(class, &method.name()).iter());
        }
    }
    found.sort();
    found.dedup();
    found
}

fn parameter_type<'p>(model: &Model<'p>, method: Method<'p>, position: usize) -> Type<'p> {
    let types = model.parameter_types(method);
    match types.last() {
        Some(array) if method.is_varargs() && position + 1 >= types.len() => model.erasure(&model.element_type(array)),
        _ => types.get(position).map_or(Type::Null, |declared| model.erasure(declared)),
    }
}

fn takes_objects<'p>(model: &Model<'p>, method: Method<'p>, position: usize) -> bool {
    let arity = model.parameter_types(method).len();
    method.is_varargs() && position + 1 == arity
        || !matches!(parameter_type(model, method, position), Type::Primitive(_) | Type::Null)
}

/// Whether a rival accepts an enum, and the chosen method would not beat it in every other parameter.
fn could_win<'p>(model: &Model<'p>, rival: Method<'p>, chosen: Method<'p>, call: Node<'p>, position: usize) -> bool {
    let count = syntax::arguments(call).len();
    let declared = parameter_type(model, rival, position);
    let takes_enum = ["java.lang.Object", "java.lang.Enum", "java.lang.Comparable", "java.io.Serializable"]
        .iter()
        .any(|name| declared.is(name));
    let is_only_by_varargs =
        rival.is_varargs() && !chosen.is_varargs() && position + 1 >= model.parameter_types(rival).len();
    let is_beaten_at = |other| {
        let (own, theirs) = (parameter_type(model, chosen, other), parameter_type(model, rival, other));
        other == position || model.is_subtype(&own, &theirs) == Answer::Yes
    };
    let is_beaten = is_only_by_varargs || (!chosen.is_varargs() || rival.is_varargs()) && (0..count).all(is_beaten_at);
    takes_enum && model.takes(rival, count) && !is_beaten
}

/// `null`, or a generic call that takes its type from where it stands.
fn fits_any_enum<'p>(model: &Model<'p>, argument: Node<'p>) -> bool {
    match (unparenthesized(argument).kind(), model.type_of(argument)) {
        (_, Type::Null) => true,
        ("method_invocation", given) => !given.is_known(),
        _ => false,
    }
}
