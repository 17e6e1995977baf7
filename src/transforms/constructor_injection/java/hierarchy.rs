//! The class and its subclasses, if the container alone constructs them.

use super::reasons::*;
use crate::change::{Skip, Span};
use crate::java::injection::{Builder, Container, Marker, Mocking};
use crate::java::mentions::Obscurity;
use crate::java::syntax::has_modifier;
use crate::java::{Class, Model};
use crate::source::Node;

pub struct Hierarchy<'m, 'p> {
    pub model: &'m Model<'p>,
    pub class: Class<'p>,
    /// The class and its subclasses.
    pub classes: Vec<Class<'p>>,
    /// Those of them that the container constructs.
    pub beans: Vec<Class<'p>>,
    pub container: Container,
    /// The `@Inject` of the first field that has one.
    pub inject: Option<Node<'p>>,
    pub mockings: Vec<Mocking<'p>>,
}

impl<'m, 'p> Hierarchy<'m, 'p> {
    pub fn of(model: &'m Model<'p>, class: Class<'p>, fields: &[Node<'p>]) -> Result<Self, Skip> {
        let subclasses = model.subclasses(class);
        if let Some(unsure) = subclasses.possible.first() {
            return Err(UNKNOWN_TYPE
                .skip(format!("a class may extend `{}`", class.name()))
                .because_of(name_of(*unsure)));
        }
        let classes: Vec<Class<'p>> = [class].into_iter().chain(subclasses.definite).collect();
        let mut markers = fields.iter().filter_map(|field| model.injection_marker(*field));
        let inject = markers.find(|(marker, _)| *marker == Marker::Inject).map(|(_, annotation)| annotation);
        let container = match inject {
            Some(inject) if !classes.iter().any(|each| model.has_stereotype(*each)) => model.container_of(inject),
            _ => Container::Spring,
        };
        let is_concrete = |each: &Class<'p>| !has_modifier(each.node(), "abstract");
        let is_bean =
            |each: &Class<'p>| is_concrete(each) && (container != Container::Spring || model.has_stereotype(*each));
        let beans: Vec<Class<'p>> = classes.iter().copied().filter(is_bean).collect();
        for each in &classes {
            let is_only_base = classes.len() > 1 && !model.direct_subclasses(*each).definite.is_empty();
            if each.is_local() || !each.is_static() {
                return Err(refusal(Builder::Code, *each, class, name_of(*each).into()));
            }
            if let Some((builder, place)) = model.other_builder(*each) {
                return Err(refusal(builder, *each, class, place));
            }
            if beans.is_empty() || is_concrete(each) && !is_bean(each) && !is_only_base {
                let message = format!("nothing shows that the container constructs `{}`", each.name());
                return Err(ONLY_FILLED.skip(message).because_of(name_of(*each)));
            }
        }
        let mockings = classes.iter().flat_map(|each| model.mockings(*each)).collect();
        Ok(Hierarchy { model, class, classes, beans, container, inject, mockings })
    }
}

pub fn name_of(class: Class<'_>) -> Node<'_> {
    class.node().field("name").unwrap_or(class.node())
}

fn refusal(builder: Builder, built: Class<'_>, base: Class<'_>, place: Span) -> Skip {
    let name = if built.is_anonymous() { base.name() } else { built.name() };
    let (reason, message) = match builder {
        Builder::Code => (CONSTRUCTED_ELSEWHERE, format!("code builds `{name}` itself")),
        Builder::Reflection => (CONSTRUCTED_ELSEWHERE, format!("`{name}` may be built by reflection")),
        Builder::Xml => (CONSTRUCTED_ELSEWHERE, format!("XML names `{name}` as a class to build")),
        Builder::Host => (ONLY_FILLED, format!("`{name}` is built by others, and only filled by the container")),
        Builder::Proxy => {
            (NEEDS_PLAIN_CONSTRUCTOR, format!("the proxy of `{name}` needs a constructor without parameters"))
        }
        Builder::EarlySpring => {
            (NEEDS_PLAIN_CONSTRUCTOR, format!("Spring builds `{name}` before it can inject anything"))
        }
        Builder::Mockito => (MOCKITO, format!("`@Spy` builds `{name}` without arguments")),
        Builder::Unseen(Obscurity::Unparsable) => {
            (UNREADABLE_MENTION, format!("a file with a syntax error mentions `{name}`"))
        }
        Builder::Unseen(_) => (FOREIGN_MENTION, format!("a file in another language mentions `{name}`")),
    };
    reason.skip(message).because_of(place)
}
