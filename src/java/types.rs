//! Types, and the three-valued answer that most questions about them have.

use std::sync::Arc;

use super::Class;
use crate::source::Node;

/// The numeric ones are in the order of widening.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Primitive {
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
    Boolean,
    Void,
}

const PRIMITIVES: [(Primitive, &str, &str); 9] = [
    (Primitive::Byte, "byte", "java.lang.Byte"),
    (Primitive::Short, "short", "java.lang.Short"),
    (Primitive::Char, "char", "java.lang.Character"),
    (Primitive::Int, "int", "java.lang.Integer"),
    (Primitive::Long, "long", "java.lang.Long"),
    (Primitive::Float, "float", "java.lang.Float"),
    (Primitive::Double, "double", "java.lang.Double"),
    (Primitive::Boolean, "boolean", "java.lang.Boolean"),
    (Primitive::Void, "void", "java.lang.Void"),
];

impl Primitive {
    pub fn named(keyword: &str) -> Option<Primitive> {
        PRIMITIVES.iter().find(|entry| entry.1 == keyword).map(|entry| entry.0)
    }

    pub fn keyword(self) -> &'static str {
        PRIMITIVES[self as usize].1
    }

    pub fn box_name(self) -> &'static str {
        PRIMITIVES[self as usize].2
    }

    pub fn is_numeric(self) -> bool {
        self <= Primitive::Double
    }

    pub fn widens_to(self, wider: Primitive) -> bool {
        self == wider || self < wider && wider.is_numeric() && wider != Primitive::Char
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type<'p> {
    Primitive(Primitive),
    Null,
    /// With its type arguments, of which a raw type has none.
    Class(Class<'p>, Arc<[Type<'p>]>),
    /// A library's class that has no declaration here. The name is qualified where an import shows the package.
    External(Arc<str>, Arc<[Type<'p>]>),
    Array(Arc<Type<'p>>),
    /// The `type_parameter` that declares it.
    Variable(Node<'p>),
    /// `? extends T`, only as a type argument.
    Extends(Arc<Type<'p>>),
    /// `? super T`, only as a type argument.
    Super(Arc<Type<'p>>),
    /// `?`, only as a type argument.
    Wildcard,
    /// Any type, primitive or not, that has nothing to do with the classes of the project.
    Foreign,
    Unknown,
}

impl<'p> Type<'p> {
    pub fn raw(class: Class<'p>) -> Type<'p> {
        Type::Class(class, Arc::default())
    }

    /// The type of `this` in the class.
    pub fn of_this(class: Class<'p>) -> Type<'p> {
        Type::Class(class, class.type_parameters().into_iter().map(Type::Variable).collect())
    }

    pub fn array(self, dimensions: usize) -> Type<'p> {
        (0..dimensions).fold(self, |element, _| Type::Array(Arc::new(element)))
    }

    pub fn class(&self) -> Option<Class<'p>> {
        match self {
            Type::Class(class, _) => Some(*class),
            _ => None,
        }
    }

    pub fn arguments(&self) -> &[Type<'p>] {
        match self {
            Type::Class(_, arguments) | Type::External(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// Whether it is that class, whatever its type arguments.
    pub fn is(&self, qualified_name: &str) -> bool {
        match self {
            Type::Class(class, _) => class.is(qualified_name),
            Type::External(name, _) => **name == *qualified_name,
            _ => false,
        }
    }

    pub fn is_string(&self) -> bool {
        self.is("java.lang.String")
    }

    pub fn is_known(&self) -> bool {
        !matches!(self, Type::Unknown | Type::Foreign)
    }

    /// The primitive that it is, or that it boxes.
    pub fn unboxed(&self) -> Option<Primitive> {
        match self {
            Type::Primitive(primitive) => Some(*primitive),
            _ => PRIMITIVES.iter().find(|entry| self.is(entry.2)).map(|entry| entry.0),
        }
    }

    /// Whether a value of this type could lead a library to a class of the project.
    pub fn may_involve_project(&self) -> bool {
        match self {
            Type::Primitive(_) | Type::Null | Type::Wildcard | Type::Foreign => false,
            Type::Class(class, _) if !class.is_library() => true,
            Type::Class(_, arguments) | Type::External(_, arguments) => arguments.iter().any(Type::may_involve_project),
            Type::Array(inner) | Type::Extends(inner) | Type::Super(inner) => inner.may_involve_project(),
            Type::Variable(_) | Type::Unknown => true,
        }
    }

    /// Replaces each type variable for which `value_of` has a type.
    pub fn substitute(&self, value_of: &impl Fn(Node<'p>) -> Option<Type<'p>>) -> Type<'p> {
        let each = |arguments: &[Type<'p>]| arguments.iter().map(|argument| argument.substitute(value_of)).collect();
        match self {
            Type::Variable(parameter) => value_of(*parameter).unwrap_or_else(|| self.clone()),
            Type::Class(class, arguments) if !arguments.is_empty() => Type::Class(*class, each(arguments)),
            Type::External(name, arguments) => Type::External(name.clone(), each(arguments)),
            Type::Array(element) => element.substitute(value_of).array(1),
            Type::Extends(bound) => Type::Extends(Arc::new(bound.substitute(value_of))),
            Type::Super(bound) => Type::Super(Arc::new(bound.substitute(value_of))),
            _ => self.clone(),
        }
    }

    /// The bound of a wildcard, or else the type itself.
    pub fn without_wildcard(&self) -> Type<'p> {
        match self {
            Type::Extends(bound) | Type::Super(bound) => bound.without_wildcard(),
            Type::Wildcard => Type::Unknown,
            _ => self.clone(),
        }
    }
}
