//! Types. Aliases are resolved; defined types, structs, interfaces and signatures are read on demand.

use std::sync::Arc;

use crate::source::Node;

/// `==` compares how two types are represented. Whether Go takes them for the same is `Model::identical`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Type<'p> {
    #[default]
    Unknown,
    Basic(Basic),
    /// The type of a constant, a comparison or `nil` that has none of its own, by its default type.
    Untyped(Basic),
    Nil,
    /// A defined type by its name, with its type arguments. Of several declarations, the first stands for all.
    Named(Node<'p>, Arc<[Type<'p>]>),
    /// A type of a package whose source is not at hand.
    Opaque {
        path: &'p str,
        name: &'p str,
    },
    Parameter(Node<'p>),
    Pointer(Arc<Type<'p>>),
    Slice(Arc<Type<'p>>),
    /// With its length, where that is known.
    Array(Option<u64>, Arc<Type<'p>>),
    Map(Arc<Type<'p>>, Arc<Type<'p>>),
    Channel(Direction, Arc<Type<'p>>),
    Function(Signature<'p>),
    Struct(Written<'p>),
    Interface(Written<'p>),
    /// The results of a call that has not exactly one.
    Tuple(Arc<[Type<'p>]>),
}

/// Numbers are in the order in which one untyped kind gives way to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Basic {
    Bool,
    String,
    Int,
    Int8,
    Int16,
    Int32,
    Int64,
    Uint,
    Uint8,
    Uint16,
    Uint32,
    Uint64,
    Uintptr,
    Float32,
    Float64,
    Complex64,
    Complex128,
    UnsafePointer,
}

impl Basic {
    pub(super) const NAMED: &[(&str, Basic)] = &[
        ("bool", Basic::Bool),
        ("string", Basic::String),
        ("int", Basic::Int),
        ("int8", Basic::Int8),
        ("int16", Basic::Int16),
        ("int32", Basic::Int32),
        ("rune", Basic::Int32),
        ("int64", Basic::Int64),
        ("uint", Basic::Uint),
        ("uint8", Basic::Uint8),
        ("byte", Basic::Uint8),
        ("uint16", Basic::Uint16),
        ("uint32", Basic::Uint32),
        ("uint64", Basic::Uint64),
        ("uintptr", Basic::Uintptr),
        ("float32", Basic::Float32),
        ("float64", Basic::Float64),
        ("complex64", Basic::Complex64),
        ("complex128", Basic::Complex128),
    ];

    pub fn is_integer(self) -> bool {
        (Basic::Int..=Basic::Uintptr).contains(&self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Both,
    Send,
    Receive,
}

/// Type parameters, by their names, with the types that stand for them.
pub type Bindings<'p> = Arc<[(Node<'p>, Type<'p>)]>;

/// A type as it is written, and what its type parameters stand for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Written<'p> {
    pub node: Node<'p>,
    pub bindings: Bindings<'p>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature<'p> {
    /// Its node is a function, a method, a function literal or type, or an interface's method.
    pub written: Written<'p>,
    /// The extra first parameter of a method expression such as `T.Method`.
    pub receiver: Option<Arc<Type<'p>>>,
}

impl<'p> Written<'p> {
    pub fn new(node: Node<'p>) -> Written<'p> {
        Written { node, bindings: Arc::default() }
    }

    fn substitute(&self, bindings: &[(Node<'p>, Type<'p>)]) -> Written<'p> {
        let own = self.bindings.iter().map(|(parameter, bound)| (*parameter, bound.substitute(bindings)));
        let further = bindings.iter().filter(|(parameter, _)| self.bindings.iter().all(|(own, _)| own != parameter));
        Written { node: self.node, bindings: own.chain(further.cloned()).collect() }
    }
}

impl<'p> Type<'p> {
    pub fn function(node: Node<'p>) -> Type<'p> {
        Type::Function(Signature { written: Written::new(node), receiver: None })
    }

    pub fn pointer(self) -> Type<'p> {
        Type::Pointer(Arc::new(self))
    }

    /// `T` for `*T`, and any other type itself.
    pub fn without_pointer(&self) -> &Type<'p> {
        match self {
            Type::Pointer(target) => target,
            other => other,
        }
    }

    /// The type that a variable gets from a value of this one.
    pub fn defaulted(self) -> Type<'p> {
        match self {
            Type::Untyped(basic) => Type::Basic(basic),
            other => other,
        }
    }

    /// Whether nothing is known of its structure.
    pub fn is_obscure(&self) -> bool {
        matches!(self, Type::Unknown | Type::Opaque { .. })
    }

    pub fn substitute(&self, bindings: &[(Node<'p>, Type<'p>)]) -> Type<'p> {
        let one = |inner: &Type<'p>| Arc::new(inner.substitute(bindings));
        let each = |types: &[Type<'p>]| types.iter().map(|inner| inner.substitute(bindings)).collect();
        match self {
            _ if bindings.is_empty() => self.clone(),
            Type::Parameter(name) => {
                bindings.iter().find(|(parameter, _)| parameter == name).map_or(self, |(_, bound)| bound).clone()
            }
            Type::Named(name, arguments) => Type::Named(*name, each(arguments)),
            Type::Pointer(target) => Type::Pointer(one(target)),
            Type::Slice(element) => Type::Slice(one(element)),
            Type::Array(length, element) => Type::Array(*length, one(element)),
            Type::Map(key, value) => Type::Map(one(key), one(value)),
            Type::Channel(direction, element) => Type::Channel(*direction, one(element)),
            Type::Function(Signature { written, receiver }) => Type::Function(Signature {
                written: written.substitute(bindings),
                receiver: receiver.as_deref().map(one),
            }),
            Type::Struct(written) => Type::Struct(written.substitute(bindings)),
            Type::Interface(written) => Type::Interface(written.substitute(bindings)),
            Type::Tuple(parts) => Type::Tuple(each(parts)),
            Type::Unknown | Type::Basic(_) | Type::Untyped(_) | Type::Nil | Type::Opaque { .. } => self.clone(),
        }
    }
}

/// Pairs type parameters with arguments. Without arguments they stay what they are.
pub fn bind<'p>(parameters: Vec<Node<'p>>, arguments: &[Type<'p>]) -> Vec<(Node<'p>, Type<'p>)> {
    parameters.into_iter().zip(arguments.iter().cloned()).collect()
}
