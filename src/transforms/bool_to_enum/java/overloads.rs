//! An enum fits other parameters than a boolean does, and other arguments fit it.

use super::flag::{Flag, Parameter};
use super::reasons;
use crate::change::Skip;
use crate::java::syntax;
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
            .any(|(rival, _)| !is_own(*rival) && model.could_win_with_enum(*rival, chosen, call, position))
        {
            return refuse(call);
        }
    }
    for rival in
        rivals(model, flag).into_iter().filter(|rival| !is_own(*rival) && model.takes_objects(*rival, position))
    {
        let references = model.references_to(rival);
        for call in references.definite.into_iter().chain(references.possible) {
            let arguments = syntax::arguments(call);
            let may_fit = model.takes(method, arguments.len())
                && arguments.get(position).is_some_and(|argument| model.fits_any_enum(*argument));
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
        let declared = model.erased_type_at(rival, position);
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
