//! The kinds of mutable value, and what sets one class of a kind apart from another.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::FACTS;
use crate::java::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Array,
    /// A `Date` or a `Calendar`.
    Moment,
    List,
    Set,
    SortedSet,
    Map,
    SortedMap,
    Queue,
    /// Any of the collections.
    Collection,
}

const SHAPES: [(&str, Shape); 8] = [
    ("moment", Shape::Moment),
    ("list", Shape::List),
    ("set", Shape::Set),
    ("sorted-set", Shape::SortedSet),
    ("map", Shape::Map),
    ("sorted-map", Shape::SortedMap),
    ("queue", Shape::Queue),
    ("collection", Shape::Collection),
];

impl Shape {
    /// Only the standard classes have one: a subclass may mean anything.
    pub fn of(mutable: &Type<'_>) -> Option<Shape> {
        if let Type::Array(_) = mutable {
            return Some(Shape::Array);
        }
        let name = qualified_name(mutable)?;
        SHAPES.iter().find(|(set, _)| FACTS.has(set, &name)).map(|(_, shape)| *shape)
    }

    /// Whether a type that is written with this simple name could have a shape.
    pub fn may_be_named(simple_name: &str) -> bool {
        static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
            SHAPES.iter().flat_map(|(set, _)| FACTS.words(set)).filter_map(|name| name.rsplit('.').next()).collect()
        });
        NAMES.contains(simple_name)
    }

    pub fn is_collection(self) -> bool {
        !matches!(self, Shape::Array | Shape::Moment)
    }

    pub fn is_sorted(self) -> bool {
        matches!(self, Shape::SortedSet | Shape::SortedMap)
    }
}

/// What a value does beyond holding its elements in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    Plain,
    /// It promises no order.
    Hashed,
    /// It can be copied while another thread writes.
    Concurrent,
    /// It can be copied only under its own lock.
    Synchronized,
    NaturallySorted,
    /// It has, or may have, a comparator.
    Sorted,
    /// Identity, weak keys, access order, blocking, or a class that is not a standard one.
    Special,
    Unknown,
}

impl Nature {
    /// `is_in` tells whether the class or the factory is in a set of the table.
    pub(super) fn by_table(is_in: impl Fn(&str) -> bool) -> Nature {
        let natures = [
            ("hashed", Nature::Hashed),
            ("concurrent", Nature::Concurrent),
            ("synchronized", Nature::Synchronized),
            ("special", Nature::Special),
        ];
        natures.into_iter().find(|(set, _)| is_in(set)).map_or(Nature::Plain, |(_, nature)| nature)
    }

    pub fn of_class(class: &Type<'_>) -> Nature {
        match (Shape::of(class), qualified_name(class)) {
            (Some(shape), _) if shape.is_sorted() => Nature::Sorted,
            (Some(_), name) => Nature::by_table(|set| name.as_ref().is_some_and(|name| FACTS.has(set, name))),
            (None, _) => Nature::Special,
        }
    }
}

pub(super) fn qualified_name(named: &Type<'_>) -> Option<String> {
    match named {
        Type::Class(class, _) => Some(class.qualified_name()),
        Type::External(name, _) => Some(name.to_string()),
        _ => None,
    }
}
