//! Which kind of copy behaves like the original, and how it is written.

use super::reasons::{NEEDS_LOCK, SPECIAL_COLLECTION, UNKNOWN_TYPE};
use crate::change::{Change, Edit, Skip};
use crate::java::values::{Nature, Provenance, Shape};
use crate::java::{Answer, Model, Type, syntax};
use crate::source::Node;

/// The interfaces that `Collections` has a view for, the most specific first.
const VIEWS: [&str; 8] = ["NavigableSet", "NavigableMap", "SortedSet", "SortedMap", "List", "Set", "Map", "Collection"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Copying {
    Clone,
    /// By the copy constructor of this class of `java.util`.
    New(&'static str),
    /// By `copyOf` of this interface.
    CopyOf(&'static str),
    /// A read-only view as this interface, of the original or of a new instance of a class.
    ReadOnly(&'static str, Option<&'static str>),
}

/// A value that is about to be copied.
pub struct Original<'m, 'p> {
    pub model: &'m Model<'p>,
    /// A variable's name, or a field access.
    pub name: Node<'p>,
    pub declared: Type<'p>,
    /// The type that the copy must have.
    pub wanted: Type<'p>,
    pub provenance: Provenance<'p>,
}

impl<'p> Original<'_, 'p> {
    fn shape(&self) -> Shape {
        Shape::of(&self.declared).unwrap_or(Shape::Collection)
    }

    fn fits(&self, class: &str) -> bool {
        let class = self.model.class_named(&format!("java.util.{class}"), self.name.tree());
        self.model.is_subtype(&class, &self.wanted) == Answer::Yes
    }

    pub fn has_nature(&self, nature: Nature) -> Option<Node<'p>> {
        self.provenance.sources.iter().find(|source| source.nature == nature).map(|source| source.place)
    }

    pub fn mutable_copy(&self) -> Result<Copying, Skip> {
        if !self.shape().is_collection() || self.declared.is("java.util.EnumSet") {
            return Ok(Copying::Clone);
        }
        if self.declared.is("java.util.EnumMap") {
            return Ok(Copying::New("EnumMap"));
        }
        let name = self.name.text();
        if let Some(place) = self.has_nature(Nature::Synchronized).filter(|_| !self.is_locked()) {
            return Err(NEEDS_LOCK.skip(format!("`{name}` can be copied only under its own lock")).because_of(place));
        }
        let is_declared_special = Nature::of_class(&self.declared) == Nature::Special;
        if let Some(place) = self.has_nature(Nature::Special).or(is_declared_special.then_some(self.name)) {
            let message = format!("a plain copy would not behave like the class of `{name}`");
            return Err(SPECIAL_COLLECTION.skip(message).because_of(place));
        }
        let classes: &[&'static str] = match self.held_shape()? {
            Shape::Set => &["LinkedHashSet"],
            Shape::Map => &["LinkedHashMap"],
            Shape::SortedSet => &["TreeSet"],
            Shape::SortedMap => &["TreeMap"],
            Shape::Queue if self.holds_only(|shape| shape == Shape::Queue) => &["ArrayDeque"],
            Shape::Queue => &["LinkedList"],
            _ => &["ArrayList", "LinkedList", "Vector"],
        };
        let class = classes.iter().find(|class| self.fits(class));
        class.map(|class| Copying::New(class)).ok_or_else(|| {
            SPECIAL_COLLECTION.skip(format!("a plain copy of `{name}` would not have the type that is asked for"))
        })
    }

    fn is_locked(&self) -> bool {
        let locks = self.name.ancestors().filter(|node| node.kind() == "synchronized_statement");
        let mut locks = locks.filter_map(|statement| statement.children().next());
        locks.any(|lock| self.model.variable(lock) == self.model.variable(self.name))
    }

    fn holds_only(&self, is_wanted: impl Fn(Shape) -> bool) -> bool {
        let sources = &self.provenance.sources;
        !sources.is_empty() && sources.iter().all(|source| source.shape.is_some_and(&is_wanted))
    }

    /// The shape of what the variable holds, which its declared type may hide.
    fn held_shape(&self) -> Result<Shape, Skip> {
        let (declared, name) = (self.shape(), self.name.text());
        if declared == Shape::List || declared.is_sorted() {
            return Ok(declared);
        }
        let unknown = || UNKNOWN_TYPE.skip(format!("the source does not show what kind of collection `{name}` holds"));
        let sources = || self.provenance.sources.iter();
        let is_class = self.declared.class().is_some_and(|class| !class.is_interface());
        let unseen = sources().find(|source| source.nature == Nature::Unknown && source.shape != Some(Shape::List));
        if let Some(source) = unseen.filter(|_| !is_class) {
            return Err(unknown().because_of(source.place));
        }
        if let Some(place) = self.has_nature(Nature::Sorted).or(self.has_nature(Nature::NaturallySorted)) {
            let is_natural =
                !self.provenance.is_open && sources().all(|source| source.nature == Nature::NaturallySorted);
            let message = format!("`{name}` holds a sorted collection, whose order its declared type hides");
            let sorted = [Shape::SortedSet, Shape::SortedMap].into_iter();
            let mut held = sorted.filter(|sorted| is_natural && self.holds_only(|shape| shape == *sorted));
            return held.next().ok_or_else(|| SPECIAL_COLLECTION.skip(message).because_of(place));
        }
        if declared != Shape::Collection {
            return Ok(declared);
        }
        let shapes = [Shape::List, Shape::Set, Shape::Queue, Shape::Collection].into_iter();
        shapes.into_iter().find(|held| self.holds_only(|shape| shape == *held)).ok_or_else(unknown)
    }

    /// `None` where the type that is asked for has no read-only view.
    pub fn view(&self) -> Option<Copying> {
        self.view_of(&self.declared).map(|interface| Copying::ReadOnly(interface, None))
    }

    fn view_of(&self, viewed: &Type<'p>) -> Option<&'static str> {
        let is_had = |interface: &str| self.model.extends(viewed, &format!("java.util.{interface}")) == Answer::Yes;
        VIEWS.into_iter().find(|interface| {
            is_had(interface)
                && self.fits(interface)
                && !(interface.starts_with("Navigable") && self.is_sorted_enough())
        })
    }

    fn is_sorted_enough(&self) -> bool {
        self.fits("SortedSet") || self.fits("SortedMap")
    }

    /// A snapshot that refuses writes, if the type that is asked for allows one.
    pub fn immutable_copy(&self, loses_nothing: impl Fn() -> bool) -> Result<Copying, Skip> {
        let copy = self.mutable_copy()?;
        let Copying::New(class) = copy else { return Ok(copy) };
        let made = self.model.class_named(&format!("java.util.{class}"), self.name.tree());
        let has_copy_of = self.model.level(self.name.tree()) >= 10 && class != "EnumMap";
        Ok(match self.view_of(&made) {
            Some(interface @ ("List" | "Set" | "Map")) if has_copy_of && loses_nothing() => Copying::CopyOf(interface),
            Some(interface) => Copying::ReadOnly(interface, Some(class)),
            None => copy,
        })
    }

    /// Whether the copy equals what the original equals.
    pub fn keeps_equality(&self, copy: &Copying) -> bool {
        self.shape() != Shape::Array && !matches!(copy, Copying::New("ArrayDeque") | Copying::ReadOnly("Collection", _))
    }

    /// The expression that copies `value`, which is the original or a null check that gives it.
    pub fn spell(&self, copy: &Copying, value: &str, is_present: bool, change: &mut Change) -> Option<String> {
        let mut class = |name: &str| self.model.spell(&format!("java.util.{name}"), self.name, change);
        let arguments = self.type_arguments()?;
        let copied = match copy {
            Copying::Clone if self.shape() == Shape::Moment => {
                let cast = self.model.spell_type(&self.declared, self.name, change)?;
                format!("({cast}) {value}.clone()")
            }
            Copying::Clone => format!("{value}.clone()"),
            Copying::New(made) => format!("new {}{arguments}({value})", class(made)),
            Copying::CopyOf(interface) => format!("{}.copyOf({value})", class(interface)),
            Copying::ReadOnly(interface, made) => {
                let viewed = made.map_or(value.to_owned(), |made| format!("new {}{arguments}({value})", class(made)));
                format!("{}.unmodifiable{interface}({viewed})", class("Collections"))
            }
        };
        Some(if is_present { copied } else { format!("{value} == null ? null : {copied}") })
    }

    /// `None` below Java 8, which infers too little for a diamond.
    fn type_arguments(&self) -> Option<String> {
        if self.declared.arguments().is_empty() || self.model.level(self.name.tree()) >= 8 {
            return Some(if self.declared.arguments().is_empty() { "" } else { "<>" }.to_owned());
        }
        let written = self.model.variable(self.name)?.type_node()?.child_of_kind("type_arguments")?.text();
        (!written.contains('?')).then(|| written.to_owned())
    }

    pub fn replace(&self, value: Node<'p>, copy: &Copying, is_present: bool, change: &mut Change) -> Result<(), Skip> {
        let text = self.spell(copy, value.text(), is_present, change).ok_or_else(|| self.unspellable())?;
        let is_operand = syntax::with_parentheses(value) == value
            && value.parent().is_some_and(|parent| parent.kind() == "ternary_expression");
        change.edits.push(Edit::replace(value, if is_operand && !is_present { format!("({text})") } else { text }));
        Ok(())
    }

    pub fn unspellable(&self) -> Skip {
        UNKNOWN_TYPE.skip(format!("the type of a copy of `{}` cannot be written here", self.name.text()))
    }
}
