//! Whether a field can move, and what its parameter needs.

use super::constructors::Constructors;
use super::hierarchy::Hierarchy;
use super::reasons::*;
use crate::change::Skip;
use crate::java::injection::{AnnotationRole, Choice, Container, Marker};
use crate::java::mentions::Obscurity;
use crate::java::syntax::{self, annotation_value, annotations};
use crate::java::values::Shape;
use crate::java::{Model, Type, Variable};
use crate::source::Node;

/// An annotation for the new parameter.
#[derive(Clone)]
pub enum Label<'p> {
    /// As the field has it.
    Same(Node<'p>),
    /// The field's bare `@Named`, with the field's name.
    Named(Node<'p>),
    /// Spring's `@Qualifier`, with this literal or constant.
    Qualifier(Node<'p>),
    /// Spring's `@Qualifier` with the field's name, where the parameter's name does not do.
    OwnName,
}

/// A declaration of one field or several.
pub struct Moved<'p> {
    pub declaration: Node<'p>,
    pub variables: Vec<Variable<'p>>,
    /// For the constructors that the container calls.
    pub labels: Vec<Label<'p>>,
    /// The annotations that leave the field.
    pub removed: Vec<Node<'p>>,
    pub becomes_final: bool,
}

impl<'p> Moved<'p> {
    pub fn of(
        hierarchy: &Hierarchy<'_, 'p>,
        constructors: &Constructors<'p>,
        declaration: Node<'p>,
    ) -> Result<Self, Skip> {
        let variables: Vec<Variable<'p>> = declaration.fields("declarator").filter_map(Variable::declared_by).collect();
        let mut moved = Moved { declaration, variables, labels: Vec::new(), removed: Vec::new(), becomes_final: true };
        for field in moved.variables.clone() {
            check_no_cycle(hierarchy, field)?;
            check_no_default(hierarchy.model, field)?;
            let references = hierarchy.model.references_to_field(field);
            let uses = [references.definite, references.possible].concat();
            if let Some(used) = hierarchy.model.use_during_construction(&hierarchy.classes, &uses) {
                let message = format!("`{}` is used while the object is constructed", field.name());
                return Err(USED_EARLY.skip(message).because_of(used));
            }
            let is_set_unseen = references.obscure.iter().any(|mention| {
                let file = hierarchy.model.project.file(mention.place.file);
                mention.kind == Obscurity::Unparsable || file.is_some_and(|file| file.name().ends_with(".groovy"))
            });
            moved.becomes_final &=
                !constructors.has_others && !is_set_unseen && hierarchy.model.can_be_final(field, &uses);
        }
        annotations(declaration).try_for_each(|annotation| moved.sort_annotation(hierarchy, annotation))?;
        moved.keep_choice_by_name(hierarchy)?;
        if constructors.is_lomboks {
            moved.leave_to_lombok(hierarchy.model)?;
        }
        Ok(moved)
    }

    fn name(&self) -> &'p str {
        self.variables.first().map_or("", |field| field.name())
    }

    fn sort_annotation(&mut self, hierarchy: &Hierarchy<'_, 'p>, annotation: Node<'p>) -> Result<(), Skip> {
        let (model, name) = (hierarchy.model, self.name());
        let (role, written) = (model.annotation_role(annotation), syntax::name_of(annotation));
        let refuse =
            |fact: &str| Err(ANNOTATION.skip(format!("`@{written}` on `{name}` {fact}")).because_of(annotation));
        match role {
            AnnotationRole::Inert => return Ok(()),
            AnnotationRole::Unknown => return refuse("is unknown, and may be a qualifier"),
            _ if !model.fits_parameters(annotation) => return refuse("is not allowed on a parameter"),
            AnnotationRole::Marks => self.labels.extend(self.label_for_marker(hierarchy, annotation)?),
            AnnotationRole::Chooses if model.is_bare_name(annotation) => match hierarchy.container {
                Container::Standard => self.labels.push(Label::Named(annotation)),
                _ => {
                    return Err(CHOSEN_BY_NAME
                        .skip(format!("`@{written}` on `{name}` gives no name"))
                        .because_of(annotation));
                }
            },
            AnnotationRole::Chooses | AnnotationRole::Nullable => self.labels.push(Label::Same(annotation)),
        }
        self.removed.extend((role != AnnotationRole::Nullable).then_some(annotation));
        Ok(())
    }

    fn label_for_marker(&self, hierarchy: &Hierarchy<'_, 'p>, annotation: Node<'p>) -> Result<Option<Label<'p>>, Skip> {
        let (model, name) = (hierarchy.model, self.name());
        let marker = model.injection_marker(self.declaration).map(|(marker, _)| marker);
        let is_for_container = match hierarchy.container {
            Container::Spring => model.container_of(annotation) != Container::Guice,
            _ => marker == Some(Marker::Inject),
        };
        if !is_for_container || model.is_ignored_by_container(annotation) {
            let message = format!("the container does not pass `{name}` to a constructor for `{}`", annotation.text());
            return Err(NOT_INJECTED.skip(message).because_of(annotation));
        }
        if annotation_value(annotation, "optional").is_some_and(|value| value.kind() != "false") {
            return Err(DEFAULT_VALUE.skip(format!("`{name}` is optional, and Guice has no optional parameters")));
        }
        if !syntax::name_of(annotation).ends_with("Resource") {
            return Ok(is_optional(annotation).then_some(Label::Same(annotation)));
        }
        let is_found = |bean: &String| {
            !bean.is_empty()
                && !bean.contains(['{', ':', '/'])
                && self.variables.iter().all(|field| model.qualifier_finds(bean, *field))
        };
        let is_plain = syntax::arguments(annotation).len() == 1
            && marker == Some(Marker::Resource)
            && !annotations(self.declaration).any(|other| syntax::name_of(other).ends_with("Qualifier"))
            && model.annotation_text(annotation, "name").as_ref().is_some_and(is_found);
        let skip = || {
            CHOSEN_BY_NAME.skip(format!("a qualifier might not find what `{}` finds for `{name}`", annotation.text()))
        };
        annotation_value(annotation, "name")
            .filter(|_| is_plain)
            .map(|bean| Some(Label::Qualifier(bean)))
            .ok_or_else(skip)
    }

    fn keep_choice_by_name(&mut self, hierarchy: &Hierarchy<'_, 'p>) -> Result<(), Skip> {
        let model = hierarchy.model;
        for field in self.variables.clone() {
            let name = field.name();
            if let Some(producer) = model.producer_inspecting(field) {
                let message = format!("the method that makes `{name}` looks at the field that it is for");
                return Err(CHOSEN_BY_NAME.skip(message).because_of(producer.field("name").unwrap_or(producer)));
            }
            let is_chosen_otherwise = hierarchy.container == Container::Guice;
            match if is_chosen_otherwise { Choice::Type } else { model.choice_of_bean(field) } {
                Choice::Type => {}
                _ if self.keeps_name(hierarchy, field) => {}
                Choice::Name if self.variables.len() == 1 && hierarchy.container == Container::Spring => {
                    self.labels.push(Label::OwnName)
                }
                _ => {
                    return Err(CHOSEN_BY_NAME
                        .skip(format!("`{name}` is chosen by its name, which a qualifier might not repeat")));
                }
            }
        }
        Ok(())
    }

    /// Whether Spring will see the field's name on each parameter.
    fn keeps_name(&self, hierarchy: &Hierarchy<'_, 'p>, field: Variable<'p>) -> bool {
        let model = hierarchy.model;
        hierarchy.beans.iter().all(|bean| {
            let is_free = |constructor| super::edits::is_free_name(field.name(), constructor);
            model.has_parameter_names(bean.node().tree()) && model.constructors(*bean).into_iter().all(is_free)
        })
    }

    /// Lombok makes a parameter of a final field, and copies the annotations that it is told to.
    fn leave_to_lombok(&mut self, model: &Model<'p>) -> Result<(), Skip> {
        let name = self.name();
        if !self.becomes_final {
            return Err(LOMBOK.skip(format!("`{name}` cannot be final, so Lombok's constructor would not set it")));
        }
        let is_copied = |label: &Label<'p>| match (label, label_role(model, label)) {
            (_, Some(AnnotationRole::Nullable)) => true,
            (Label::Same(annotation), Some(AnnotationRole::Chooses)) => model.is_copied_by_lombok(*annotation),
            _ => false,
        };
        if !self.labels.iter().all(is_copied) {
            return Err(LOMBOK.skip(format!("Lombok's constructor would lack the annotations that choose `{name}`")));
        }
        self.removed.retain(|annotation| model.annotation_role(*annotation) == AnnotationRole::Marks);
        Ok(())
    }
}

pub fn label_role<'p>(model: &Model<'p>, label: &Label<'p>) -> Option<AnnotationRole> {
    if let Label::Same(annotation) = label { Some(model.annotation_role(*annotation)) } else { None }
}

fn is_optional(marker: Node<'_>) -> bool {
    annotation_value(marker, "required").is_some_and(|value| value.kind() != "true")
}

fn check_no_cycle<'p>(hierarchy: &Hierarchy<'_, 'p>, field: Variable<'p>) -> Result<(), Skip> {
    let Some(cycle) = hierarchy.model.cycle_through(field, &hierarchy.beans) else { return Ok(()) };
    let names: Vec<&str> = cycle.iter().map(|(name, _)| name.as_str()).collect();
    let skip = CYCLE.skip(format!("`{}` is on a cycle: {}", field.name(), names.join(" → ")));
    Err(cycle.into_iter().skip(1).fold(skip, |skip, (_, place)| skip.because_of(place)))
}

/// The container leaves a field as it is when it has nothing, or null, to put there.
fn check_no_default<'p>(model: &Model<'p>, field: Variable<'p>) -> Result<(), Skip> {
    let (declared, marks) = (model.type_of_variable(field), || annotations(field.declaration()));
    let is_primitive = matches!(declared, Type::Primitive(_));
    let may_be_null = |value: Node<'p>| {
        let text = model.annotation_text(value, "value");
        text.is_none_or(|text| text.contains("#{") || !is_primitive && !declared.is_string() && text.contains(":}"))
    };
    let may_be_missing = marks().any(|annotation| match model.annotation_role(annotation) {
        AnnotationRole::Nullable => true,
        AnnotationRole::Chooses if syntax::name_of(annotation).ends_with("Value") => {
            field.initializer().is_some() && may_be_null(annotation)
        }
        role => role == AnnotationRole::Marks && is_optional(annotation),
    });
    let initializer = field.initializer().filter(|value| value.kind() != "null_literal");
    let has_effect = |value: Node<'p>| {
        let makes_collection = Shape::of(&model.type_of(value)).is_some() && syntax::arguments(value).is_empty();
        model.first_effect(value).is_some() && !makes_collection || value.descendants().any(Node::is_comment)
    };
    match initializer {
        Some(value) if may_be_missing || has_effect(value) => {
            Err(DEFAULT_VALUE.skip(format!("the initial value of `{}` may matter", field.name())).because_of(value))
        }
        None if may_be_missing && is_primitive => {
            Err(DEFAULT_VALUE.skip(format!("`{}` may be missing, and cannot be null", field.name())))
        }
        _ => Ok(()),
    }
}
