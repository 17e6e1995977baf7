//! The types of expressions and variables.

use super::names::{dimensions, looks_like_type, starts_lowercase, with_arguments_of};
use super::syntax::{self, name_parts, operands, operator};
use super::{Answer, Class, Model, Primitive, Type, Variable};
use crate::memo::Memo;
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    types: Memo<Node<'p>, Type<'p>>,
}

impl<'p> Model<'p> {
    /// The static type of an expression. A name of a class, as before a dot, gives that class.
    pub fn type_of(&self, expression: Node<'p>) -> Type<'p> {
        if let Some(primitive) = literal_type(expression) {
            return Type::Primitive(primitive);
        }
        self.expressions.types.get_acyclic(
            expression,
            || Type::Unknown,
            || self.infer(expression).unwrap_or(Type::Unknown),
        )
    }

    fn infer(&self, expression: Node<'p>) -> Option<Type<'p>> {
        let of_field = |name| Some(self.type_of(expression.field(name)?));
        let of_child = || Some(self.type_of(expression.children().next()?));
        match expression.kind() {
            "string_literal" => Some(self.standard_type("java.lang.String")),
            "null_literal" => Some(Type::Null),
            "this" => self.classes_at(expression).next().map(Type::of_this),
            "super" => self.superclass(self.classes_at(expression).next()?),
            "identifier" => Some(self.type_of_name(expression)),
            "field_access" => self.type_of_field_access(expression),
            "method_invocation" => Some(self.type_of_call(expression)),
            "object_creation_expression" => match expression.child_of_kind("class_body").and_then(Class::declared_by) {
                Some(anonymous) => Some(Type::raw(anonymous)),
                None => Some(self.created_type(expression)),
            },
            "array_creation_expression" => {
                Some(self.resolve_type(expression.field("type")?).array(dimensions(expression)))
            }
            "array_access" => Some(self.element_type(&of_field("array")?)),
            "class_literal" => {
                let named = self.boxed(self.resolve_type(expression.children().next()?));
                Some(Type::Class(self.standard_type("java.lang.Class").class()?, [named].into()))
            }
            "parenthesized_expression" | "update_expression" => of_child(),
            "assignment_expression" => of_field("left"),
            "cast_expression" => self.type_of_cast(expression),
            "instanceof_expression" => Some(Type::Primitive(Primitive::Boolean)),
            "unary_expression" if operator(expression) == "!" => Some(Type::Primitive(Primitive::Boolean)),
            "unary_expression" => Some(promoted(&[of_field("operand")?])),
            "binary_expression" => self.type_of_binary(expression),
            "ternary_expression" => Some(self.common_type(of_field("consequence")?, of_field("alternative")?)),
            "switch_expression" => {
                let results = super::flow::switch_results(expression).into_iter().map(|result| self.type_of(result));
                results.reduce(|one, other| self.common_type(one, other))
            }
            "lambda_expression" | "method_reference" => Some(self.target_type(expression)),
            "type_identifier" | "scoped_type_identifier" | "generic_type" | "array_type" => {
                Some(self.resolve_type(expression))
            }
            _ => None,
        }
    }

    fn type_of_name(&self, name: Node<'p>) -> Type<'p> {
        if let Some(variable) = self.variable(name) {
            let owner = variable.owner().filter(|_| !variable.is_static());
            let heir = |owner| self.classes_at(name).find_map(|class| self.as_supertype(&Type::of_this(class), owner));
            let declared = self.type_of_variable(variable);
            return owner.and_then(heir).map_or_else(|| declared.clone(), |heir| self.seen_from(&heir, &declared));
        }
        let is_qualifier =
            name.field_name() == "object" || name.parent().is_some_and(|parent| parent.kind() == "method_reference");
        match self.type_named(name.text(), name).filter(|_| is_qualifier) {
            Some(named) => named,
            None if is_qualifier && looks_like_type(name.text()) => self.type_by_path(&[name.text()], name),
            None => self.type_of_undeclared_field(name),
        }
    }

    /// An inherited or imported field of a library's class, or a logger that Lombok declares.
    fn type_of_undeclared_field(&self, name: Node<'p>) -> Type<'p> {
        let mut owners = self.static_import_classes(name.text(), name);
        owners.retain(|owner| owner.class().is_none());
        for class in self.classes_at(name) {
            owners.extend(self.ancestry(class).unresolved.iter().cloned());
            owners.extend((name.text() == "log" && self.uses_lombok(class)).then_some(Type::Foreign));
        }
        if owners.is_empty() || owners.iter().any(Type::may_involve_project) { Type::Unknown } else { Type::Foreign }
    }

    fn type_of_field_access(&self, access: Node<'p>) -> Option<Type<'p>> {
        let (object, name) = (access.field("object")?, access.field("field")?.text());
        let owner = self.receiver_type(access, object);
        if name == "this" {
            return owner.class().map(Type::of_this);
        }
        if let Some(field) = self.variable(access) {
            let owner = self.as_supertype(&owner, field.owner()?)?;
            return Some(known_at(&self.seen_from(&owner, &self.type_of_variable(field)), access));
        }
        Some(match owner {
            Type::Array(_) if name == "length" => Type::Primitive(Primitive::Int),
            Type::Class(class, _) => Type::raw(self.member_type(class, name)?),
            Type::External(..) if looks_like_type(name) => self.nested_type(owner, &[name]),
            Type::Unknown | Type::Foreign if !starts_lowercase(name) && self.is_package_name(object) => {
                self.qualified_type(&name_parts(access), access.tree())
            }
            _ if owner.may_involve_project() => Type::Unknown,
            _ => Type::Foreign,
        })
    }

    fn is_package_name(&self, name: Node<'p>) -> bool {
        match name.kind() {
            "identifier" => starts_lowercase(name.text()) && self.variable(name).is_none(),
            "field_access" => {
                name.field("field").is_some_and(|last| starts_lowercase(last.text()))
                    && name.field("object").is_some_and(|rest| self.is_package_name(rest))
            }
            _ => false,
        }
    }

    /// The class that `new` names, which an anonymous class extends.
    pub fn created_type(&self, creation: Node<'p>) -> Type<'p> {
        let Some(written) = creation.field("type") else { return Type::Unknown };
        match creation.children().next().filter(|first| first.start() == creation.start()) {
            Some(outer) => {
                with_arguments_of(self, self.nested_type(self.type_of(outer), &name_parts(written)), written)
            }
            None => self.resolve_type(written),
        }
    }

    fn type_of_cast(&self, cast: Node<'p>) -> Option<Type<'p>> {
        let mut written = cast.fields("type");
        let target = self.resolve_type(written.next()?);
        (written.next().is_none() && !is_misread_cast(cast)).then_some(target)
    }

    fn type_of_binary(&self, binary: Node<'p>) -> Option<Type<'p>> {
        let (left, right) = operands(binary)?;
        let both = || [self.type_of(right), self.type_of(left)];
        Some(match operator(binary) {
            "==" | "!=" | "<" | ">" | "<=" | ">=" | "&&" | "||" => Type::Primitive(Primitive::Boolean),
            "<<" | ">>" | ">>>" => promoted(&[self.type_of(left)]),
            "+" => both().into_iter().find(Type::is_string).unwrap_or_else(|| promoted(&both())),
            _ if both().iter().any(|operand| operand.unboxed() == Some(Primitive::Boolean)) => {
                Type::Primitive(Primitive::Boolean)
            }
            _ => promoted(&both()),
        })
    }

    pub(super) fn common_type(&self, one: Type<'p>, other: Type<'p>) -> Type<'p> {
        match (one.unboxed(), other.unboxed()) {
            _ if one == other => one,
            _ if one == Type::Null => self.boxed(other),
            _ if other == Type::Null => self.boxed(one),
            (Some(left), Some(right)) if left == right => Type::Primitive(left),
            // With a narrower operand, the result depends on the value of a constant.
            (Some(left), Some(right)) if left.max(right) > Primitive::Int => promoted(&[one, other]),
            (Some(_), Some(_)) => Type::Foreign,
            _ if one.arguments().is_empty() && self.is_subtype(&other, &one) == Answer::Yes => one,
            _ if other.arguments().is_empty() && self.is_subtype(&one, &other) == Answer::Yes => other,
            _ if one.class().is_some() && one.class() == other.class() => {
                let arguments = one.arguments().iter().zip(other.arguments());
                let shared = arguments.map(|(left, right)| if left == right { left.clone() } else { Type::Unknown });
                one.class().map_or(Type::Unknown, |class| Type::Class(class, shared.collect()))
            }
            _ => Type::Unknown,
        }
    }

    pub fn boxed(&self, plain: Type<'p>) -> Type<'p> {
        match plain {
            Type::Primitive(primitive) => self.standard_type(primitive.box_name()),
            other => other,
        }
    }

    /// What an array holds, or what a loop over the type gives.
    pub fn element_type(&self, container: &Type<'p>) -> Type<'p> {
        if let Type::Array(element) = container {
            return Type::clone(element);
        }
        let iterable = self.standard_type("java.lang.Iterable").class();
        let seen = iterable.and_then(|iterable| self.as_supertype(container, iterable));
        match seen.as_ref().and_then(|seen| seen.arguments().first()) {
            Some(Type::Super(_)) => Type::Unknown,
            Some(element) => element.without_wildcard(),
            None if container.may_involve_project() => Type::Unknown,
            None => Type::Foreign,
        }
    }

    /// As declared, or as inferred for `var` and for a lambda's parameter.
    pub fn type_of_variable(&self, variable: Variable<'p>) -> Type<'p> {
        let declaration = variable.declaration();
        let is_inferred = |written: &Node<'p>| written.text() == "var" || written.text() == "val";
        if let Some(written) = variable.type_node().filter(|written| !is_inferred(written)) {
            let after_name = variable.identifier().parent().map_or(0, dimensions);
            return self
                .resolve_type(written)
                .array(after_name + usize::from(declaration.kind() == "spread_parameter"));
        }
        let inferred = match (declaration.kind(), variable.parameter_of()) {
            ("enum_constant", _) => variable.owner().map(Type::raw),
            ("enhanced_for_statement", _) => {
                declaration.field("value").map(|value| self.element_type(&self.type_of(value)))
            }
            (_, Some(lambda)) => self.type_of_lambda_parameter(lambda, variable),
            _ => variable.initializer().map(|value| self.type_of(value)),
        };
        inferred.unwrap_or(Type::Unknown)
    }

    fn type_of_lambda_parameter(&self, lambda: Node<'p>, parameter: Variable<'p>) -> Option<Type<'p>> {
        let position = Variable::parameters(lambda.field("parameters")?).iter().position(|each| *each == parameter)?;
        match self.function_parameters(lambda) {
            Some(types) => types.get(position).cloned(),
            None => (!self.target_type(lambda).may_involve_project()).then_some(Type::Foreign),
        }
    }
}

/// Type variables that are not in scope at a node were left open, and are unknown there.
pub(super) fn known_at<'p>(open: &Type<'p>, at: Node<'p>) -> Type<'p> {
    let is_in_scope = |variable: Node<'p>| variable.ancestors().nth(1).is_some_and(|owner| owner.contains(at));
    open.substitute(&|variable| (!is_in_scope(variable)).then_some(Type::Unknown))
}

/// The grammar reads `(b) - c` as a cast.
pub fn is_misread_cast(cast: Node<'_>) -> bool {
    let names_primitive = cast.field("type").is_some_and(|written| Primitive::named(written.text()).is_some());
    !names_primitive && cast.field("value").is_some_and(|value| value.text().starts_with(['+', '-']))
}

fn literal_type(literal: Node<'_>) -> Option<Primitive> {
    Some(match syntax::unparenthesized(literal).kind() {
        "true" | "false" => Primitive::Boolean,
        "character_literal" => Primitive::Char,
        kind if kind.ends_with("integer_literal") && literal.kind() == kind => {
            if literal.text().ends_with(['l', 'L']) {
                Primitive::Long
            } else {
                Primitive::Int
            }
        }
        kind if kind.ends_with("point_literal") && literal.kind() == kind => {
            if literal.text().ends_with(['f', 'F']) {
                Primitive::Float
            } else {
                Primitive::Double
            }
        }
        _ => return None,
    })
}

/// The result of arithmetic on the operands. It is never a class of the project.
fn promoted<'p>(operands: &[Type<'p>]) -> Type<'p> {
    let widest = operands.iter().try_fold(Primitive::Int, |widest, operand| Some(widest.max(operand.unboxed()?)));
    widest.filter(|widest| widest.is_numeric()).map_or(Type::Foreign, Type::Primitive)
}
