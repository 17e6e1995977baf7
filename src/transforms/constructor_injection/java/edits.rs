//! The edits to the fields, and to the constructors of the class and its subclasses.

use super::constructors::Constructors;
use super::field::{Label, Moved, label_role};
use super::hierarchy::{Hierarchy, name_of};
use super::reasons::UNKNOWN_TYPE;
use crate::change::{Change, Edit, NewName, Skip};
use crate::java::calls::called_name;
use crate::java::constants::Value;
use crate::java::constructors::{NewConstructor, append_arguments, append_parameters, insert_statements, written_type};
use crate::java::injection::{AnnotationRole, Container};
use crate::java::members::Origin;
use crate::java::references::delegation;
use crate::java::syntax::{self, has_modifier};
use crate::java::{Method, Type, Variable, Visibility, layout};
use crate::names::numbered;
use crate::source::{Node, word_offsets};

const AUTOWIRED: &str = "org.springframework.beans.factory.annotation.Autowired";
const QUALIFIER: &str = "org.springframework.beans.factory.annotation.Qualifier";

pub fn add<'p>(
    hierarchy: &Hierarchy<'_, 'p>,
    constructors: &Constructors<'p>,
    moved: &[Moved<'p>],
    change: &mut Change,
) -> Result<(), Skip> {
    for field in moved {
        change.edits.extend(field_edits(field));
    }
    for class in &hierarchy.classes {
        // A subclass's own change writes its constructor too, and must wait for this one.
        change.new_names.push(NewName { scope: class.qualified_name(), name: "<init>".to_owned(), meaning: None });
    }
    for constructor in constructors.extended.iter().copied().filter(|_| !constructors.is_lomboks) {
        let is_entry = constructors.entries.contains(&constructor);
        Writer { hierarchy, constructor, is_entry, change }.extend(moved).ok_or_else(|| {
            let message = format!("`{}` cannot spell the parameters that it has to pass up", constructor.owner.name());
            UNKNOWN_TYPE.skip(message).because_of(name_of(constructor.owner))
        })?;
    }
    Ok(())
}

fn field_edits(moved: &Moved<'_>) -> Vec<Edit> {
    let is_neighbour = |one: &Node<'_>, next: &Node<'_>| one.next_sibling() == Some(*next);
    let mut edits: Vec<Edit> =
        moved.removed.chunk_by(is_neighbour).map(|run| removal(run[0], run[run.len() - 1])).collect();
    if moved.becomes_final {
        let keywords = moved.declaration.child_of_kind("modifiers").into_iter().flat_map(Node::all_children);
        let access = keywords.filter(|keyword| matches!(keyword.kind(), "private" | "protected" | "public")).last();
        let before_type = || Some(Edit::before(moved.declaration.field("type")?, "final "));
        edits.extend(access.map(|access| Edit::after(access, " final")).or_else(before_type));
    }
    let initializer = |field: &Variable<'_>| {
        let value = field.initializer()?;
        let kept = value.parent()?.child_of_kind("=")?.previous_sibling()?;
        Some(Edit::delete(value.tree().span(kept.end()..value.end())))
    };
    edits.extend(moved.variables.iter().filter_map(initializer));
    edits
}

/// Takes the blanks after the annotations along, or those before them at the end of a line that stays.
fn removal(first: Node<'_>, last: Node<'_>) -> Edit {
    let text = first.tree().text();
    let after = text[last.end()..].len() - text[last.end()..].trim_start().len();
    let range = match !layout::starts_line(first) && text[first.start()..last.end() + after].contains('\n') {
        true if text[last.end()..last.end() + after].contains('\n') => {
            text[..first.start()].trim_end().len()..last.end()
        }
        _ => first.start()..last.end() + after,
    };
    Edit::delete(first.tree().span(range))
}

/// Whether a new parameter of that name would hide nothing in the constructor, and clash with nothing.
pub fn is_free_name(name: &str, constructor: Method<'_>) -> bool {
    let Some(declaration) = constructor.declaration() else { return true };
    let mut mentions =
        word_offsets(declaration.text(), name).map(|offset| declaration.tree().node_at(declaration.start() + offset));
    !mentions.any(|node| node.kind() == "identifier" && node.field_name() != "field")
}

struct Writer<'a, 'm, 'p> {
    hierarchy: &'a Hierarchy<'m, 'p>,
    constructor: Method<'p>,
    is_entry: bool,
    change: &'a mut Change,
}

impl<'p> Writer<'_, '_, 'p> {
    fn place(&self) -> Node<'p> {
        self.constructor.owner.body()
    }

    /// `None` where something cannot be spelled there.
    fn extend(&mut self, moved: &[Moved<'p>]) -> Option<()> {
        let (mut parameters, mut names, mut assignments) = (Vec::new(), Vec::<String>::new(), Vec::new());
        let fields = || moved.iter().flat_map(|each| each.variables.iter().map(move |field| (each, *field)));
        for (each, field) in fields() {
            let is_free = |name: &String| {
                is_free_name(name, self.constructor)
                    && fields().all(|(_, other)| other == field || other.name() != name)
            };
            let name = numbered(field.name()).find(is_free)?;
            parameters.push(format!("{}{} {name}", self.labels(each, field)?, self.type_of(field)?));
            assignments.push(format!("this.{} = {name};", field.name()));
            names.push(name);
        }
        let call = self.constructor.declaration().and_then(delegation);
        let sets_fields =
            self.constructor.owner == self.hierarchy.class && call.is_none_or(|call| called_name(call) == "super");
        let statements = if sets_fields { assignments } else { vec![format!("super({});", names.join(", "))] };
        let marker = self.marker()?;
        let Some(declaration) = self.constructor.declaration() else {
            let owner = self.constructor.owner;
            let access = Visibility::of(owner.node());
            let is_for_heirs = access == Visibility::Public && has_modifier(owner.node(), "abstract");
            let modifier = if is_for_heirs {
                "protected "
            } else if access == Visibility::Private {
                ""
            } else {
                access.prefix()
            };
            let new = NewConstructor {
                annotation: marker.as_deref(),
                modifier,
                parameters: Some(&parameters),
                statements: &statements,
            };
            self.change.edits.push(new.insert_into(owner));
            return Some(());
        };
        let separator = if layout::starts_line(declaration) {
            format!("\n{}", layout::indentation(declaration))
        } else {
            " ".to_owned()
        };
        self.change.edits.extend(marker.map(|marker| Edit::before(declaration, marker + &separator)));
        self.change.edits.extend(append_parameters(declaration.field("parameters")?, &parameters));
        let body = declaration.field("body")?;
        self.change.edits.push(match call {
            Some(call) if !sets_fields => append_arguments(call.field("arguments")?, &names),
            _ => insert_statements(
                body,
                call.and_then(|call| body.children().find(|each| each.contains(call))),
                &statements,
            ),
        });
        Some(())
    }

    /// The annotation that makes the container call the constructor, if it lacks and needs one.
    fn marker(&mut self) -> Option<Option<String>> {
        let (model, owner) = (self.hierarchy.model, self.constructor.owner);
        if !self.is_entry || self.constructor.declaration().is_some_and(|node| model.injection_marker(node).is_some()) {
            return Some(None);
        }
        if self.hierarchy.container != Container::Spring {
            return Some(Some(self.annotation_name(self.hierarchy.inject?)?));
        }
        let is_sole = model.constructors(owner).len() == 1 && self.constructor.origin != Origin::LombokNoArgs;
        let is_found = is_sole && !model.binds_properties(owner) && !model.has_early_spring(owner.node().tree());
        Some((!is_found).then(|| format!("@{}", model.spell(AUTOWIRED, self.place(), self.change))))
    }

    fn type_of(&mut self, field: Variable<'p>) -> Option<String> {
        let (model, class) = (self.hierarchy.model, self.hierarchy.class);
        if self.constructor.owner == class {
            return Some(written_type(field));
        }
        let base = model.as_supertype(&Type::of_this(self.constructor.owner), class)?;
        let declared = model.type_of_variable(field);
        let is_raw = base.arguments().len() < class.type_parameters().len();
        let seen = if is_raw { model.erasure(&declared) } else { model.seen_from(&base, &declared) };
        model.spell_type(&seen, self.place(), self.change)
    }

    /// Each with a space after it.
    fn labels(&mut self, moved: &Moved<'p>, field: Variable<'p>) -> Option<String> {
        let model = self.hierarchy.model;
        let mut text = String::new();
        for label in &moved.labels {
            text += &match label {
                _ if !self.is_entry && label_role(model, label) != Some(AnnotationRole::Nullable) => continue,
                Label::Same(annotation) => self.annotation_name(*annotation)? + &self.arguments_of(*annotation)?,
                Label::Named(annotation) => format!("{}(\"{}\")", self.annotation_name(*annotation)?, field.name()),
                Label::Qualifier(bean) => {
                    format!("@{}({})", model.spell(QUALIFIER, self.place(), self.change), self.value(*bean)?)
                }
                Label::OwnName => {
                    format!("@{}(\"{}\")", model.spell(QUALIFIER, self.place(), self.change), field.name())
                }
            };
            text += " ";
        }
        Some(text)
    }

    fn annotation_name(&mut self, annotation: Node<'p>) -> Option<String> {
        if self.constructor.owner == self.hierarchy.class {
            return Some(format!("@{}", syntax::name_of(annotation)));
        }
        let model = self.hierarchy.model;
        let named = model
            .known_annotation(annotation)
            .map_or_else(|| model.annotation_type(annotation), |name| Type::External(name.into(), [].into()));
        Some(format!("@{}", model.spell_type(&named, self.place(), self.change)?))
    }

    fn arguments_of(&mut self, annotation: Node<'p>) -> Option<String> {
        let Some(list) = annotation.field("arguments") else { return Some(String::new()) };
        if self.constructor.owner == self.hierarchy.class {
            return Some(list.text().to_owned());
        }
        let spell = |argument: Node<'p>| match argument.field("key").zip(argument.field("value")) {
            Some((key, value)) => Some(format!("{} = {}", key.text(), self.value(value)?)),
            None => self.value(argument),
        };
        Some(format!("({})", list.children().map(spell).collect::<Option<Vec<_>>>()?.join(", ")))
    }

    /// A constant stays a name where the subclass can see it, and otherwise becomes its value.
    fn value(&mut self, value: Node<'p>) -> Option<String> {
        let (model, place) = (self.hierarchy.model, self.place());
        if self.constructor.owner == self.hierarchy.class
            || !value.descendants().any(|node| node.kind().ends_with("identifier"))
        {
            return Some(value.text().to_owned());
        }
        let constant = model.variable(value).filter(|field| {
            field.owner().is_some_and(|owner| {
                field.visibility() != Visibility::Protected && model.may_access(field.visibility(), owner, place)
            })
        });
        let by_name = constant.and_then(|field| {
            Some(format!("{}.{}", model.spell_class(field.owner()?, place, self.change)?, field.name()))
        });
        by_name.or_else(|| {
            let text = model.constant(value).ok().filter(|known| matches!(known, Value::String(_)))?.text();
            text.chars()
                .all(|letter| letter == ' ' || letter.is_ascii_graphic())
                .then(|| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")))
        })
    }
}
