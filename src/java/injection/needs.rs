//! What a bean must have before it is ready.

use super::{AnnotationRole, Marker};
use crate::java::calls::called_name;
use crate::java::syntax::{self, annotation_value, annotations, has_modifier};
use crate::java::{Class, Method, Model, Type, Variable};
use crate::source::Node;

#[derive(Clone)]
pub(super) struct Need<'p> {
    /// `Unknown` where only the name is given.
    pub wanted: Type<'p>,
    pub name: Option<String>,
    /// The project's own qualifier.
    pub qualifier: Option<Class<'p>>,
    /// All beans of the type are wanted.
    pub takes_all: bool,
}

impl<'p> Need<'p> {
    fn of_type(wanted: Type<'p>) -> Need<'p> {
        Need { wanted, name: None, qualifier: None, takes_all: false }
    }

    pub fn named(name: String) -> Need<'p> {
        Need { name: Some(name), ..Need::of_type(Type::Unknown) }
    }

    pub fn is_single_by_type(&self) -> bool {
        self.name.is_none() && self.qualifier.is_none() && !self.takes_all
    }
}

impl<'p> Model<'p> {
    /// What a field or a parameter of that type asks for, however late. `None` for `@Value`.
    pub(super) fn need_of(&self, point: Variable<'p>, mut wanted: Type<'p>) -> Option<Need<'p>> {
        let (declaration, mut takes_all) = (point.declaration(), false);
        if self.annotation_meaning(declaration, "value").is_some() {
            return None;
        }
        while let Some(inner) = self.wrapped_type(&wanted, declaration) {
            takes_all |= !wanted.is("java.util.Optional") && !self.type_is_in(&wanted, "deferring", declaration);
            wanted = inner;
        }
        let qualifiers = annotations(declaration).filter(|each| self.annotation_role(*each) == AnnotationRole::Chooses);
        let qualifier = qualifiers
            .filter(|each| self.annotation_means(*each, "qualifier"))
            .find_map(|each| self.annotation_class(each));
        Some(Need { wanted, name: self.qualifier_name(declaration), qualifier, takes_all })
    }

    fn wrapped_type(&self, outer: &Type<'p>, at: Node<'p>) -> Option<Type<'p>> {
        match outer {
            Type::Array(element) => Some(Type::clone(element)),
            _ if self.type_is_in(outer, "gathering", at) || self.type_is_in(outer, "deferring", at) => {
                outer.arguments().last().map(Type::without_wildcard)
            }
            _ => None,
        }
    }

    /// What the container has to make in order to fill a field or a parameter of `bean`.
    pub(super) fn needs_at(&self, point: Variable<'p>, bean: Class<'p>) -> Vec<Need<'p>> {
        let declaration = point.declaration();
        let declared = self.type_of_variable(point);
        let owner = Class::around(declaration).and_then(|owner| self.as_supertype(&Type::of_this(bean), owner));
        let wanted = owner.map_or(declared.clone(), |owner| self.seen_from(&owner, &declared));
        if self.is_deferred(point, &wanted) {
            return Vec::new();
        }
        let expression =
            self.annotation_meaning(declaration, "value").and_then(|value| self.annotation_text(value, "value"));
        let words = expression
            .iter()
            .filter_map(|text| text.split_once("#{"))
            .flat_map(|(_, code)| code.split(|letter: char| !letter.is_alphanumeric()));
        let mut needs: Vec<Need<'p>> = words.map(|word| Need::named(word.to_owned())).collect();
        let need = self.need_of(point, wanted.clone());
        // The collection itself may be a bean.
        needs.extend(
            need.iter().filter(|need| need.takes_all).map(|need| Need { wanted: wanted.clone(), ..need.clone() }),
        );
        if matches!(self.injection_marker(declaration), Some((Marker::Resource, _))) {
            needs.push(Need::named(self.qualifier_name(declaration).unwrap_or_else(|| point.name().to_owned())));
        }
        needs.extend(need);
        needs
    }

    /// A lazy proxy or a provider defers nothing if it is used while the bean is set up.
    fn is_deferred(&self, point: Variable<'p>, wanted: &Type<'p>) -> bool {
        let declaration = point.declaration();
        let holders =
            [Some(declaration), point.parameter_of().filter(|owner| owner.kind() == "constructor_declaration")];
        let is_lazy = holders
            .into_iter()
            .flatten()
            .filter_map(|holder| self.annotation_meaning(holder, "lazy"))
            .any(|lazy| annotation_value(lazy, "value").is_none_or(|value| value.kind() != "false"));
        let is_called_early = |name: Node<'p>| {
            name.field_name() == "object"
                && syntax::enclosing_member(name)
                    .is_some_and(|member| self.sets_bean_up(member) || point.parameter_of() == Some(member))
                && !name.ancestors().any(|around| around.kind() == "lambda_expression")
        };
        let namesake = Class::around(declaration).and_then(|class| self.field(class, point.name()));
        (is_lazy || self.type_is_in(wanted, "deferring", declaration))
            && !namesake.into_iter().chain([point]).flat_map(|variable| self.uses_of(variable)).any(is_called_early)
    }

    /// Whether the container runs the member as it makes the bean, or runs another one that calls it.
    fn sets_bean_up(&self, member: Node<'p>) -> bool {
        let siblings = member.parent().into_iter().flat_map(Node::children);
        let mut early_code = siblings.filter(|other| self.is_run_by_container(*other)).flat_map(syntax::own_code);
        let calls_member =
            |code: Node<'p>| code.kind() == "method_invocation" && syntax::name_of(code) == syntax::name_of(member);
        self.is_run_by_container(member) || member.kind() == "method_declaration" && early_code.any(calls_member)
    }

    fn is_run_by_container(&self, member: Node<'p>) -> bool {
        member.kind() == "constructor_declaration"
            || matches!(syntax::name_of(member), "afterPropertiesSet" | "setApplicationContext" | "setBeanFactory")
            || self.annotation_meaning(member, "initializer").is_some()
    }

    pub(super) fn needs_of_class(&self, bean: Class<'p>, is_constructed: bool) -> Vec<Need<'p>> {
        let (mut points, mut needs) = (Vec::new(), self.needs_declared_on(bean.node()));
        for class in self.ancestry(bean).classes().filter(|class| !class.is_library()) {
            let is_filled = |declaration| !has_modifier(declaration, "static") && self.is_injected(declaration);
            points.extend(class.fields().filter(|field| is_filled(field.declaration())));
            for member in class.member_nodes() {
                let setter = Method::declared_by(member).filter(|method| !method.is_constructor() && is_filled(member));
                points.extend(setter.into_iter().flat_map(|method| self.parameters(method)));
                if self.sets_bean_up(member) || setter.is_some() {
                    needs.extend(self.lookups_in(member));
                }
            }
        }
        let mut constructors = if is_constructed { self.constructors(bean) } else { Vec::new() };
        let is_marked = |constructor: &Method<'p>| constructor.declaration().is_some_and(|node| self.is_injected(node));
        if constructors.iter().any(is_marked) {
            constructors.retain(is_marked);
        }
        points.extend(constructors.into_iter().flat_map(|constructor| self.parameters(constructor)));
        needs.extend(points.into_iter().flat_map(|point| self.needs_at(point, bean)));
        needs
    }

    /// `types` are those that its result may have.
    pub(super) fn needs_of_method(&self, method: Method<'p>, types: &[Type<'p>]) -> Vec<Need<'p>> {
        let mut needs = self.needs_declared_on(method.node);
        needs.extend(self.parameters(method).into_iter().flat_map(|point| self.needs_at(point, method.owner)));
        needs.extend((!method.is_static()).then(|| Need { takes_all: true, ..Need::of_type(Type::raw(method.owner)) }));
        let classes = types.iter().filter_map(Type::class).filter(|class| !class.is_library());
        needs.extend(classes.flat_map(|class| self.needs_of_class(class, false)));
        needs.extend(self.lookups_in(method.node));
        needs
    }

    fn needs_declared_on(&self, declaration: Node<'p>) -> Vec<Need<'p>> {
        let depends_on = self.annotation_meaning(declaration, "depends-on").into_iter();
        depends_on.flat_map(|annotation| self.annotation_texts(annotation, "value")).map(Need::named).collect()
    }

    /// `context.getBean(Orders.class)`, and calls of factory methods.
    fn lookups_in(&self, member: Node<'p>) -> Vec<Need<'p>> {
        let mut needs = Vec::new();
        for call in syntax::own_code(member).filter(|node| node.kind() == "method_invocation") {
            let name = called_name(call);
            if name.starts_with("getBean") || name == "getInstance" {
                needs.extend(syntax::arguments(call).into_iter().filter_map(|argument| match argument.kind() {
                    "class_literal" => {
                        Some(Need { takes_all: true, ..Need::of_type(self.resolve_type(argument.children().next()?)) })
                    }
                    _ => self.constant(argument).ok().map(|name| Need::named(name.text())),
                }));
            } else if let Some(factory) = self.callee(call).definite().filter(|callee| {
                callee.declaration().is_some_and(|node| self.annotation_meaning(node, "factory-method").is_some())
            }) {
                needs.push(Need { name: Some(name.to_owned()), ..Need::of_type(self.return_type(factory)) });
            }
        }
        needs
    }
}
