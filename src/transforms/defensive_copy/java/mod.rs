//! Takes a method without parameters that returns a private array, date or collection of its own
//! class, also under a lock or a null check. With `inputs` it also takes a parameter that is
//! stored in such a field, and a record's component.
//!
//! Leaves private methods and values that are always immutable. Refuses where someone needs the
//! original (to write, watch, lock or compare), where a copy would not behave like it, and where
//! a loop would make a copy on every turn.

mod callers;
mod copy;
mod getter;
mod input;
mod intent;
mod prefilter;
pub mod reasons;

use crate::change::{Decision, Refusal};
use crate::java::values::Shape;
use crate::java::{Method, Model, Variable, Visibility};
use crate::source::Node;
use crate::transforms::Match;

pub use prefilter::prefilter;

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let options = &found.options.defensive_copy;
    let mut change = match found.node.kind() {
        "identifier" => {
            let method = found.node.parent().and_then(Method::declared_by).ok_or(Refusal::NotACandidate)?;
            getter::decide(model, method, options.style)
        }
        _ if !options.inputs => Err(Refusal::NotACandidate),
        "assignment_expression" => input::decide_assignment(model, found.node),
        _ => input::decide_component(model, found.node, options.style),
    }?;
    change.changes_behavior = true;
    Ok(change)
}

/// The private field of a mutable type that a name, or `this.name`, means.
fn own_mutable_field<'p>(model: &Model<'p>, name: Node<'p>) -> Option<Variable<'p>> {
    let field = model.variable(name).filter(|field| field.is_field() && field.visibility() == Visibility::Private)?;
    let is_own = name.field("object").is_none_or(|object| object.text().ends_with("this") || field.is_static());
    (is_own && Shape::of(&model.type_of_variable(field)).is_some()).then_some(field)
}

/// Whether only its own file can call the method.
fn is_private<'p>(model: &Model<'p>, method: Method<'p>) -> bool {
    method.visibility == Visibility::Private
        || method.owner.effective_visibility() == Visibility::Private
            && model.declarations_leading_to(method).len() == 1
            && model.subclasses(method.owner).definite.is_empty()
}
