//! The annotations on an injected field or constructor, and the container that reads them.

use super::FACTS;
use crate::java::constants::Value;
use crate::java::syntax::{annotation_name, annotation_value, annotations};
use crate::java::{Class, Model};
use crate::source::{Node, word_offsets};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Spring,
    Guice,
    /// CDI, or any other that reads the standard `@Inject`.
    Standard,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Autowired,
    Inject,
    Resource,
    Value,
}

const MARKERS: [(&str, Marker); 4] = [
    ("autowired", Marker::Autowired),
    ("inject", Marker::Inject),
    ("resource", Marker::Resource),
    ("value", Marker::Value),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnnotationRole {
    /// It only says that the field is injected.
    Marks,
    /// It has a say in what is injected: a qualifier, `@Value` or `@Lazy`.
    Chooses,
    /// It lets the value be missing.
    Nullable,
    Inert,
    /// A library's, which may be a qualifier.
    Unknown,
}

impl<'p> Model<'p> {
    /// The annotation that asks the container to fill a field, or to call a constructor or method.
    pub fn injection_marker(&self, declaration: Node<'p>) -> Option<(Marker, Node<'p>)> {
        MARKERS.iter().find_map(|(set, marker)| {
            Some((*marker, annotations(declaration).find(|annotation| self.annotation_is_in(*annotation, set))?))
        })
    }

    /// Also by an annotation of the project that stands for a marker.
    pub(super) fn is_injected(&self, declaration: Node<'p>) -> bool {
        // Lombok's `@Setter(onMethod_ = @Autowired)`
        let marks_setter =
            |setter: Node<'p>| ["@Autowired", "@Inject", "@Resource"].iter().any(|name| setter.text().contains(name));
        let holders = || [declaration].into_iter().chain(Class::around(declaration).map(Class::node));
        MARKERS.iter().any(|(set, _)| self.annotation_meaning(declaration, set).is_some())
            || declaration.kind() == "field_declaration"
                && holders().filter_map(|holder| self.find_annotation(holder, &["lombok.Setter"])).any(marks_setter)
    }

    pub fn annotation_role(&self, annotation: Node<'p>) -> AnnotationRole {
        let is_in_any = |sets: &[&str]| sets.iter().any(|set| self.annotation_is_in(annotation, set));

        match () {
            () if is_in_any(&["autowired", "inject", "resource"]) => AnnotationRole::Marks,
            () if ["value", "lazy", "named", "qualifier"].iter().any(|set| self.annotation_means(annotation, set)) => {
                AnnotationRole::Chooses
            }
            () if annotation_name(annotation) == "Nullable" => AnnotationRole::Nullable,
            () if is_in_any(&["inert"]) || self.annotation_class(annotation).is_some() => AnnotationRole::Inert,
            () => AnnotationRole::Unknown,
        }
    }

    /// Whether its `@Target`, if the project declares it, allows it on a parameter.
    pub fn fits_parameters(&self, annotation: Node<'p>) -> bool {
        let declared = self.annotation_class(annotation);
        let target = declared.and_then(|class| self.find_annotation(class.node(), &["java.lang.annotation.Target"]));
        let allowed = |kind| target.is_some_and(|target| word_offsets(target.text(), kind).next().is_some());
        target.is_none()
            || allowed("PARAMETER")
            || self.annotation_role(annotation) == AnnotationRole::Nullable && allowed("TYPE_USE")
    }

    /// The qualified name of a container's annotation, also where it came by an import on demand.
    pub fn known_annotation(&self, annotation: Node<'p>) -> Option<String> {
        let sets = ["autowired", "inject", "value", "lazy", "named", "qualifier"];
        self.annotation_names(annotation).iter().find(|name| sets.iter().any(|set| FACTS.has(set, name))).cloned()
    }

    /// `@Named` or `@Qualifier` without a name, which then is that of the field.
    pub fn is_bare_name(&self, annotation: Node<'p>) -> bool {
        self.annotation_is_in(annotation, "named") && annotation_value(annotation, "value").is_none()
    }

    /// The constant string in an annotation's element.
    pub fn annotation_text(&self, annotation: Node<'p>, element: &str) -> Option<String> {
        self.annotation_texts(annotation, element).into_iter().next()
    }

    pub(super) fn annotation_texts(&self, annotation: Node<'p>, element: &str) -> Vec<String> {
        let Some(value) = annotation_value(annotation, element) else { return Vec::new() };
        let values =
            if value.kind() == "element_value_array_initializer" { value.children().collect() } else { vec![value] };
        let constants = values.into_iter().filter_map(|value| self.constant(value).ok());
        constants.filter(|value| matches!(value, Value::String(_))).map(|value| value.text()).collect()
    }

    /// Whether Spring's scan finds the class.
    pub fn has_stereotype(&self, class: Class<'p>) -> bool {
        let asks_spring =
            |member: Node<'p>| matches!(self.injection_marker(member), Some((Marker::Autowired | Marker::Value, _)));
        self.annotation_meaning(class.node(), "stereotype").is_some()
            || self.annotation_meaning(class.node(), "named").is_some_and(|named| !named.text().contains("Qualifier"))
                && class.member_nodes().any(asks_spring)
    }

    /// The container that reads this `@Inject`, where no stereotype shows it to be Spring.
    pub fn container_of(&self, inject: Node<'p>) -> Container {
        let is_guice = self.annotation_names(inject).iter().any(|name| name.starts_with("com.google.inject."));
        if is_guice { Container::Guice } else { Container::Standard }
    }

    /// Spring Boot binds properties to an unmarked constructor.
    pub fn binds_properties(&self, class: Class<'p>) -> bool {
        self.annotation_meaning(class.node(), "bound-properties").is_some()
    }

    pub fn is_test_class(&self, class: Class<'p>) -> bool {
        let folders: Vec<&str> = class.node().tree().path().split('/').collect();
        let is_test_set = |name: &str| name == "it" || name.starts_with("test") || name.ends_with("Test");
        let mut declarations = class.and_outers().flat_map(|class| class.member_nodes().chain([class.node()]));
        folders.windows(3).any(|parts| parts[0] == "src" && is_test_set(parts[1]))
            || declarations.any(|declaration| self.annotation_meaning(declaration, "test").is_some())
    }
}
