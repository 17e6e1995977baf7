//! The getters, setters and constructors that Lombok generates.

use super::members::Origin;
use super::syntax::{annotation_value, annotations};
use super::{Class, Method, Model, Variable, Visibility};
use crate::names::capitalized;
use crate::source::Node;

const CONSTRUCTORS: [(&str, Origin); 3] = [
    ("lombok.NoArgsConstructor", Origin::LombokNoArgs),
    ("lombok.RequiredArgsConstructor", Origin::LombokRequiredArgs),
    ("lombok.AllArgsConstructor", Origin::LombokAllArgs),
];

impl<'p> Model<'p> {
    pub(super) fn uses_lombok(&self, class: Class<'p>) -> bool {
        let header = self.header(class.node().tree());
        header.imports.iter().any(|import| import.path.first() == Some(&"lombok"))
            || annotations(class.node()).any(|annotation| annotation.text().starts_with("@lombok."))
    }

    pub(super) fn lombok_members(&self, owner: Class<'p>) -> Vec<Method<'p>> {
        if !self.uses_lombok(owner) {
            return Vec::new();
        }
        let accessors = owner.fields().filter(|field| !field.is_enum_constant()).flat_map(|field| {
            let getter = self.accessor(owner, field, Origin::Getter, &["lombok.Getter", "lombok.Data", "lombok.Value"]);
            let setter = self.accessor(owner, field, Origin::Setter, &["lombok.Setter", "lombok.Data"]);
            [getter, setter.filter(|_| !field.is_final())]
        });
        accessors.flatten().chain(self.lombok_constructors(owner)).collect()
    }

    /// `sources` are the annotations that ask for it, the most specific first.
    fn accessor(&self, owner: Class<'p>, field: Variable<'p>, origin: Origin, sources: &[&str]) -> Option<Method<'p>> {
        let on_class = || sources.iter().find_map(|name| self.find_annotation(owner.node(), &[name]));
        let annotation =
            self.find_annotation(field.declaration(), sources).or_else(|| on_class().filter(|_| !field.is_static()))?;
        Some(Method { node: field.identifier(), origin, owner, visibility: access_level(annotation, "value")? })
    }

    fn lombok_constructors(&self, owner: Class<'p>) -> Vec<Method<'p>> {
        let node = owner.node();
        let has = |name| self.find_annotation(node, &[name]);
        let constructor = |origin, visibility| Method { node, origin, owner, visibility };
        let asked_for: Vec<Method<'p>> = CONSTRUCTORS
            .iter()
            .filter_map(|(name, origin)| Some(constructor(*origin, access_level(has(name)?, "access")?)))
            .collect();
        if !asked_for.is_empty() || owner.member_nodes().any(|member| member.kind() == "constructor_declaration") {
            return asked_for;
        }
        let implied = [
            ("lombok.Builder", Origin::LombokAllArgs, Visibility::Package),
            ("lombok.Value", Origin::LombokAllArgs, Visibility::Public),
            ("lombok.Data", Origin::LombokRequiredArgs, Visibility::Public),
        ];
        let first = implied.into_iter().find(|(name, ..)| has(name).is_some());
        first.map(|(_, origin, visibility)| constructor(origin, visibility)).into_iter().collect()
    }

    pub(super) fn lombok_constructor_fields(&self, constructor: Method<'p>) -> Vec<Variable<'p>> {
        let on_class = |name| self.find_annotation(constructor.owner.node(), &[name]);
        let makes_final =
            on_class("lombok.experimental.FieldDefaults").and_then(|defaults| annotation_value(defaults, "makeFinal"));
        let all_are_final =
            on_class("lombok.Value").is_some() || makes_final.is_some_and(|value| value.kind() == "true");
        let is_parameter = |field: &Variable<'p>| {
            let has = |name| self.find_annotation(field.declaration(), &[name]).is_some();
            let is_final = field.is_final() || all_are_final && !has("lombok.experimental.NonFinal");
            let is_set = field.initializer().is_some() && !has("lombok.Builder.Default");
            match constructor.origin {
                Origin::LombokAllArgs => !(is_final && is_set),
                _ => !is_set && (is_final || has("lombok.NonNull")),
            }
        };
        constructor.owner.fields().filter(|field| !field.is_static()).filter(is_parameter).collect()
    }

    pub(super) fn has_chained_setters(&self, class: Class<'p>) -> bool {
        let accessors = self.find_annotation(class.node(), &["lombok.experimental.Accessors"]);
        accessors.and_then(|found| annotation_value(found, "chain")).is_some_and(|value| value.kind() == "true")
    }
}

/// `None` for `AccessLevel.NONE`.
fn access_level(annotation: Node<'_>, element: &str) -> Option<Visibility> {
    match annotation_value(annotation, element).and_then(|value| value.text().rsplit('.').next()) {
        Some("NONE") => None,
        Some("PRIVATE") => Some(Visibility::Private),
        Some("PACKAGE" | "MODULE") => Some(Visibility::Package),
        Some("PROTECTED") => Some(Visibility::Protected),
        _ => Some(Visibility::Public),
    }
}

pub(super) fn accessor_name(field: Variable<'_>, origin: Origin) -> String {
    let is_boolean = field.type_node().is_some_and(|written| written.kind() == "boolean_type");
    let after_is = field.name().strip_prefix("is").filter(|rest| is_boolean && rest.starts_with(char::is_uppercase));

    let prefix = match origin {
        Origin::Setter => "set",
        _ if is_boolean => "is",
        _ => "get",
    };
    prefix.to_owned() + &capitalized(after_is.unwrap_or(field.name()))
}
