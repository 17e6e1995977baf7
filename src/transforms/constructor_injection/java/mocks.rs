//! `@InjectMocks` fills fields by type and name, but a constructor by type alone, and then no field.

use super::constructors::Constructors;
use super::field::Moved;
use super::hierarchy::Hierarchy;
use super::reasons::MOCKITO;
use crate::change::Skip;
use crate::java::injection::Mocking;
use crate::java::{Answer, Class, Model, Type, Variable};

/// Mockito passes null for a parameter that it has no mock for.
pub fn check_field<'p>(hierarchy: &Hierarchy<'_, 'p>, moved: &Moved<'p>) -> Result<(), Skip> {
    let needs_value = |field: &&Variable<'p>| {
        matches!(hierarchy.model.type_of_variable(**field), Type::Primitive(_))
            || field.initializer().is_some_and(|value| value.kind() != "null_literal")
    };
    match hierarchy.mockings.first().zip(moved.variables.iter().find(needs_value)) {
        Some((mocking, field)) => Err(refusal(mocking, &format!("would pass null for `{}`", field.name()))),
        None => Ok(()),
    }
}

pub fn check_constructor<'p>(
    hierarchy: &Hierarchy<'_, 'p>,
    constructors: &Constructors<'p>,
    moved: &[Moved<'p>],
) -> Result<(), Skip> {
    let model = hierarchy.model;
    let fields: Vec<Variable<'p>> = moved.iter().flat_map(|each| each.variables.clone()).collect();
    for mocking in &hierarchy.mockings {
        let constructor = match model.constructors(mocking.tested)[..] {
            [only] if constructors.extended.contains(&only) => only,
            _ => return Err(refusal(mocking, "might call another constructor")),
        };
        let before = model.parameters(constructor);
        let parameters: Vec<Variable<'p>> =
            before.iter().chain(fields.iter().filter(|field| !before.contains(field))).copied().collect();
        let fits = |mock: &Type<'p>, variable: &Variable<'p>| fits(model, mock, *variable, mocking.tested);
        let has_choice = |variable: &&Variable<'p>| {
            let mut mocks = mocking.mocks.iter().filter(|mock| fits(mock, variable));
            mocks.next().is_some_and(|mock| {
                mocks.next().is_some() || parameters.iter().filter(|each| fits(mock, each)).count() > 1
            })
        };
        if let Some(field) = fields.iter().find(has_choice) {
            return Err(refusal(mocking, &format!("could not tell the mock for `{}` by its type", field.name())));
        }
        let ancestry = model.ancestry(mocking.tested);
        let mut others = ancestry
            .classes()
            .flat_map(Class::fields)
            .filter(|field| !field.is_static() && !field.is_final() && !fields.contains(field));
        let forgotten = others.find(|field| before.is_empty() && mocking.mocks.iter().any(|mock| fits(mock, field)));
        if let Some(field) = forgotten {
            return Err(refusal(mocking, &format!("would not fill `{}` once it has used a constructor", field.name())));
        }
    }
    Ok(())
}

fn fits<'p>(model: &Model<'p>, mock: &Type<'p>, variable: Variable<'p>, tested: Class<'p>) -> bool {
    let declared = model.type_of_variable(variable);
    let owner =
        Class::around(variable.identifier()).and_then(|owner| model.as_supertype(&Type::of_this(tested), owner));
    let wanted = model.erasure(&owner.map_or(declared.clone(), |owner| model.seen_from(&owner, &declared)));
    let is_named_after = matches!((mock, &wanted), (Type::External(long, _), Type::External(short, _))
        if short.rsplit('.').next().is_some_and(|name| long.ends_with(name)));
    is_named_after || !mock.is_known() || model.is_subtype(mock, &wanted) == Answer::Yes
}

fn refusal(mocking: &Mocking<'_>, fact: &str) -> Skip {
    let test = mocking.field.owner().map_or("", Class::name);
    MOCKITO.skip(format!("`@InjectMocks` in `{test}` {fact}")).because_of(mocking.field.identifier())
}
