//! The cases of a chain that compares its subject with constants.

use rustc_hash::FxHashMap;

use super::chain::{Chain, Test, TestKind};
use super::reasons;
use super::switch::{Case, Label};
use crate::change::Skip;
use crate::java::constants::{NoValue, Value, narrowed};
use crate::java::syntax::compact_text;
use crate::java::{Class, Model, Primitive, Type, Variable};

const STRINGS_SINCE: u32 = 7;

#[derive(Clone, Copy)]
enum Selector<'p> {
    Primitive(Primitive),
    Box(Primitive),
    String,
    Enum(Class<'p>),
}

/// Two labels may not have the same one.
#[derive(PartialEq, Eq, Hash)]
enum Key<'p> {
    Value(Value),
    EnumConstant(Variable<'p>),
}

pub fn cases<'p>(model: &Model<'p>, chain: &Chain<'p>) -> Result<Vec<Case<'p>>, Skip> {
    let selector = selector(model, chain)?;
    let mut seen = FxHashMap::default();
    let mut label = |test: &Test<'p>| {
        if test.is_for_null() {
            return Ok(Label::Null);
        }
        let (key, text) = match selector {
            Selector::Enum(class) => enum_label(model, test, class)?,
            _ => (Key::Value(value(model, test, selector)?), compact_text(test.other)),
        };
        match seen.insert(key, test.other) {
            Some(earlier) => {
                let message = format!("`{text}` has the value of the earlier `{}`", compact_text(earlier));
                Err(reasons::UNREACHABLE.skip(message).because_of(test.other))
            }
            None => Ok(Label::Written(text, test.other)),
        }
    };
    let mut cases = Vec::new();
    for branch in &chain.branches {
        cases.push(Case::of(branch, branch.tests.iter().map(&mut label).collect::<Result<_, _>>()?));
    }
    Ok(cases)
}

fn selector<'p>(model: &Model<'p>, chain: &Chain<'p>) -> Result<Selector<'p>, Skip> {
    let subject = compact_text(chain.subject);
    let subject_type = model.type_of(chain.subject);
    match (&subject_type, subject_type.unboxed().filter(|primitive| *primitive <= Primitive::Int)) {
        (Type::Primitive(_), Some(primitive)) => Ok(Selector::Primitive(primitive)),
        (_, Some(primitive)) => Ok(Selector::Box(primitive)),
        _ if subject_type.is_string() && model.level(chain.head.tree()) >= STRINGS_SINCE => Ok(Selector::String),
        (Type::Class(class, _), _) if class.is_enum() && model.runs_while_constants_are_made(chain.head, *class) => {
            Err(reasons::ENUM_CONSTRUCTION.skip(format!("a constructor of `{}` may run this code", class.name())))
        }
        (Type::Class(class, _), _) if class.is_enum() => Ok(Selector::Enum(*class)),
        (Type::Unknown | Type::Foreign | Type::External(..), _) => {
            Err(reasons::UNKNOWN_TYPE.skip(format!("the type of `{subject}` is not known")).because_of(chain.subject))
        }
        _ => Err(reasons::SUBJECT_TYPE
            .skip(format!("a switch cannot take the type of `{subject}`"))
            .because_of(chain.subject)),
    }
}

/// A label is the constant's simple name, which is all that Java below 21 allows.
fn enum_label<'p>(model: &Model<'p>, test: &Test<'p>, class: Class<'p>) -> Result<(Key<'p>, String), Skip> {
    let is_plain = test.other.field("object").is_none_or(|qualifier| model.is_type_name(qualifier));
    let is_overloaded = test.kind != TestKind::Identity && !model.own_methods(class, "equals").is_empty();
    match model.variable(test.other) {
        _ if is_overloaded => Err(reasons::SIDE_EFFECTS
            .skip(format!("`{}` has an `equals` of its own", class.name()))
            .because_of(test.node)),
        Some(constant) if is_plain && constant.is_enum_constant() && constant.owner() == Some(class) => {
            Ok((Key::EnumConstant(constant), constant.name().to_owned()))
        }
        _ => {
            let message = format!("`{}` is not a constant of `{}`", compact_text(test.other), class.name());
            Err(reasons::NOT_CONSTANT.skip(message).because_of(test.other))
        }
    }
}

fn value<'p>(model: &Model<'p>, test: &Test<'p>, selector: Selector<'p>) -> Result<Value, Skip> {
    let refuse = |reason: &'static crate::change::Reason, problem: &str| {
        reason.skip(format!("`{}` {problem}", compact_text(test.other))).because_of(test.other)
    };
    let is_identity = test.kind == TestKind::Identity;
    if is_identity && !matches!(selector, Selector::Primitive(_)) && model.type_of(test.other).class().is_some() {
        return Err(refuse(reasons::IDENTITY, "is compared by identity"));
    }
    let value = model.constant(test.other).map_err(|problem| match problem {
        NoValue::NotConstant => refuse(reasons::NOT_CONSTANT, "is not a compile-time constant"),
        NoValue::Unknown => refuse(reasons::UNKNOWN_TYPE, "has no known value"),
    })?;
    let fitted = match (selector, &value) {
        (Selector::String, Value::String(_)) => Some(value),
        (Selector::Primitive(wanted) | Selector::Box(wanted), &Value::Integer(number, given)) => {
            let is_convertible = match selector {
                _ if !is_identity => given == wanted,
                Selector::Box(_) => given == wanted || given == Primitive::Int,
                _ => given <= Primitive::Int,
            };
            Some(Value::Integer(number, wanted))
                .filter(|fitted| is_convertible && narrowed(number, wanted).as_ref() == Ok(fitted))
        }
        _ => None,
    };
    fitted.ok_or_else(|| {
        refuse(reasons::LABEL_TYPE, &format!("does not fit the type of `{}`", compact_text(test.subject)))
    })
}
