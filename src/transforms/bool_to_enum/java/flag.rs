//! One flag: the same parameter of methods that override one another, with all their calls.

use super::{names, overloads, reasons, uses};
use crate::change::{Refusal, Skip};
use crate::java::frameworks::is_called_through_jmx;
use crate::java::mentions::{ObscureMention, Obscurity};
use crate::java::overrides::Family;
use crate::java::syntax::{self, has_modifier};
use crate::java::{Answer, Method, Model, Primitive, Type, Variable};
use crate::source::{Access, Node, suppression};
use crate::transforms::bool_to_enum::{Options, TRANSFORM};

/// A `boolean` parameter of a method or constructor that the source declares.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Parameter<'p> {
    pub variable: Variable<'p>,
    pub method: Method<'p>,
    pub position: usize,
}

impl<'p> Parameter<'p> {
    pub fn of(model: &Model<'p>, variable: Variable<'p>) -> Option<Parameter<'p>> {
        let method = Method::declared_by(variable.parameter_of()?)?;
        Parameter::at(model, method, model.parameters(method).iter().position(|each| *each == variable)?)
    }

    pub fn at(model: &Model<'p>, method: Method<'p>, position: usize) -> Option<Parameter<'p>> {
        let variable = *model.parameters(method).get(position)?;
        let is_boolean = model.type_of_variable(variable) == Type::Primitive(Primitive::Boolean);
        (is_boolean && method.declaration().is_some() && !method.owner.is_library()).then_some(Parameter {
            variable,
            method,
            position,
        })
    }
}

pub struct Flag<'p> {
    /// Those of overridden methods come first.
    pub parameters: Vec<Parameter<'p>>,
    pub calls: Vec<Node<'p>>,
    /// What each call passes for it.
    pub arguments: Vec<Node<'p>>,
    /// The first parameter that a condition tests.
    pub tested: Option<Parameter<'p>>,
    /// The parameter that the enum would be named after.
    pub named_after: Parameter<'p>,
}

impl<'p> Flag<'p> {
    /// Refuses a flag that has to stay a boolean, whatever happens to the flags around it.
    pub fn of(model: &Model<'p>, options: &Options, start: Parameter<'p>) -> Result<Flag<'p>, Refusal> {
        let name = start.method.name();
        if name.strip_prefix("set").is_some_and(|rest| !rest.starts_with(char::is_lowercase))
            && model.parameters(start.method).len() == 1
        {
            return Err(reasons::SETTER.skip(format!("`{name}` is a setter")).into());
        }
        let family = model.family(start.method);
        let mut parameters: Vec<Parameter<'p>> =
            family.methods.iter().filter_map(|method| Parameter::at(model, *method, start.position)).collect();
        parameters.sort_by_cached_key(|parameter| model.ancestry(parameter.method.owner).types.len());
        let is_ignored = |node| suppression::is_left_alone(node, TRANSFORM.name);
        if parameters
            .iter()
            .any(|parameter| is_ignored(parameter.method.node) || is_ignored(parameter.variable.identifier()))
        {
            return Err(Refusal::NotACandidate);
        }
        let has_name = |parameter: &&Parameter<'p>| options.names.contains_key(parameter.variable.name());
        let is_meaningful = |parameter: &&Parameter<'p>| names::stem(parameter.variable.name()).is_some();
        let named_after =
            *parameters.iter().find(has_name).or(parameters.iter().find(is_meaningful)).ok_or_else(|| {
                reasons::MEANINGLESS_NAME
                    .skip(format!("`{}` does not say what the flag selects", start.variable.name()))
            })?;
        for parameter in &parameters {
            check_declaration(model, *parameter)?;
        }
        check_family(model, &family, start)?;

        let mut calls = Vec::new();
        for parameter in &parameters {
            calls.extend(calls_of(model, parameter.method)?);
        }
        let arguments: Vec<Node<'p>> =
            calls.iter().filter_map(|call| syntax::arguments(*call).get(start.position).copied()).collect();
        if let Some(matcher) = arguments.iter().find(|argument| model.is_mock_matcher(**argument)) {
            return Err(reasons::MOCK_MATCHER
                .skip(format!("a call of `{name}` passes a matcher"))
                .because_of(*matcher)
                .into());
        }
        let tested = parameters.iter().copied().find(|parameter| uses::is_tested(model, parameter.variable));
        let flag = Flag { parameters, calls, arguments, tested, named_after };
        overloads::check(model, &flag)?;
        Ok(flag)
    }
}

fn check_declaration<'p>(model: &Model<'p>, parameter: Parameter<'p>) -> Result<(), Skip> {
    let Parameter { variable, method, .. } = parameter;
    let (name, owner) = (method.name(), method.owner);
    let fixed = |why: &str| reasons::FIXED_SIGNATURE.skip(format!("`{name}` {why}"));
    let component_types =
        || owner.fields().filter(|field| field.is_record_component()).map(|field| model.type_of_variable(field));
    if has_modifier(method.node, "native") {
        return Err(fixed("is native").because_of(method.node));
    }
    if method.is_constructor()
        && owner.is_record()
        && component_types().eq(model.parameter_types(method).iter().cloned())
    {
        return Err(fixed("is the canonical constructor of a record"));
    }
    if let Some(twin) = model.other_version_of(owner) {
        return Err(fixed("is in a class that has another version").because_of(twin));
    }
    if let Some(annotation) = model.framework_annotation(method) {
        let message = format!("`@{}` may make a framework call `{name}`", syntax::annotation_name(annotation));
        return Err(reasons::FRAMEWORK.skip(message).because_of(annotation));
    }
    if let Some(proxy) = model.proxy_of(owner) {
        return Err(reasons::REFLECTION
            .skip(format!("a proxy's handler gets the arguments of `{name}`"))
            .because_of(proxy));
    }
    if is_called_through_jmx(owner) {
        return Err(reasons::FIXED_SIGNATURE
            .skip(format!("`{}` is called through JMX", owner.name()))
            .because_of(owner.node()));
    }
    for name in model.uses_of(variable) {
        if let Some(write) = syntax::write_to(name) {
            return Err(reasons::REASSIGNED.skip(format!("`{}` is reassigned", variable.name())).because_of(write));
        }
        if model.may_be_hidden(variable, name) {
            let message = format!("`{}` may mean an inherited field here", variable.name());
            return Err(reasons::UNKNOWN_TYPE.skip(message).because_of(name));
        }
    }
    check_editable(model, method.node)
}

fn check_family<'p>(model: &Model<'p>, family: &Family<'p>, start: Parameter<'p>) -> Result<(), Skip> {
    let name = start.method.name();
    if let Some(outside) = family.methods.iter().find(|method| Parameter::at(model, **method, start.position).is_none())
    {
        let message = format!("`{name}` shares its signature with a method of `{}`", outside.owner.qualified_name());
        return Err(reasons::FIXED_SIGNATURE.skip(message));
    }
    if let Some(possible) = family.possible.difference(&family.methods).next() {
        return Err(reasons::UNRESOLVED
            .skip(format!("another `{name}` may override this one"))
            .because_of(possible.node));
    }
    if let Some(class) = family.open_classes.first() {
        let message = format!("`{name}` may override a method from outside the root");
        return Err(reasons::UNKNOWN_TYPE.skip(message).because_of(class.node()));
    }
    for method in &family.methods {
        let overrides =
            |other: &Method<'p>| other != method && (model.is_subclass(method.owner, other.owner) == Answer::Yes);
        if model.find_annotation(method.node, &["java.lang.Override"]).is_some()
            && !family.methods.iter().any(overrides)
        {
            return Err(reasons::FIXED_SIGNATURE
                .skip(format!("`{name}` overrides a method from outside the root"))
                .because_of(method.node));
        }
        if let Some(function) = model.functions_implementing(*method).first() {
            return Err(reasons::FUNCTION_VALUE
                .skip(format!("a function may implement `{name}`"))
                .because_of(*function));
        }
    }
    Ok(())
}

fn calls_of<'p>(model: &Model<'p>, method: Method<'p>) -> Result<Vec<Node<'p>>, Skip> {
    let (name, references) = (method.name(), model.references_to(method));
    if let Some(ObscureMention { kind, place }) = references.obscure.into_iter().next() {
        let (reason, source) = match kind {
            Obscurity::Unparsable => (reasons::UNREADABLE, "a file that cannot be parsed"),
            Obscurity::OtherLanguage => (reasons::FOREIGN, "a file in another language"),
            Obscurity::Reflection => (reasons::REFLECTION, "reflection"),
        };
        return Err(reason.skip(format!("{source} may refer to `{name}`")).because_of(place));
    }
    if let Some(reference) = references.definite.iter().find(|call| call.kind() == "method_reference") {
        return Err(reasons::FUNCTION_VALUE.skip(format!("`{name}` is used as a function")).because_of(*reference));
    }
    if let Some(possible) = references.possible.first() {
        return Err(reasons::UNRESOLVED
            .skip(format!("it is not known whether this means `{name}`"))
            .because_of(*possible));
    }
    references.definite.iter().try_for_each(|call| check_editable(model, *call))?;
    Ok(references.definite)
}

fn check_editable<'p>(model: &Model<'p>, node: Node<'p>) -> Result<(), Skip> {
    match model.project.access_to(node) {
        Access::Editable => Ok(()),
        access => Err(reasons::NOT_EDITABLE
            .skip(format!("`{}` is {}", node.tree().path(), access.describe()))
            .because_of(node)),
    }
}
