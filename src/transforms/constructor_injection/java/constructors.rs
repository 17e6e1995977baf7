//! The constructors that get the new parameters.

use std::collections::{BTreeMap, BTreeSet};

use super::hierarchy::{Hierarchy, name_of};
use super::reasons::{CONSTRUCTOR, LOMBOK};
use crate::change::Skip;
use crate::java::calls::called_name;
use crate::java::injection::Container;
use crate::java::members::Origin;
use crate::java::references::delegation;
use crate::java::syntax::annotation_value;
use crate::java::{Method, Model};
use crate::source::Node;

pub struct Constructors<'p> {
    /// Those that the container calls.
    pub entries: BTreeSet<Method<'p>>,
    /// The entries, those that they reach, and those that reach one of these.
    pub extended: BTreeSet<Method<'p>>,
    /// The others of the class itself, which will not set the fields.
    pub has_others: bool,
    /// Lombok writes the sole constructor, from the fields.
    pub is_lomboks: bool,
}

impl<'p> Constructors<'p> {
    pub fn of(hierarchy: &Hierarchy<'_, 'p>) -> Result<Constructors<'p>, Skip> {
        let (model, class) = (hierarchy.model, hierarchy.class);
        let mut entries = BTreeSet::new();
        for bean in &hierarchy.beans {
            let unclear = || {
                CONSTRUCTOR.skip(format!("it is unclear which constructor of `{}` the container calls", bean.name()))
            };
            entries.insert(model.injected_constructor(*bean).ok_or_else(|| unclear().because_of(name_of(*bean)))?);
        }
        let all: Vec<Method<'p>> = hierarchy.classes.iter().flat_map(|each| model.constructors(*each)).collect();
        let mut callees = BTreeMap::new();
        for constructor in &all {
            callees.extend(callee(hierarchy, *constructor)?.map(|callee| (*constructor, callee)));
        }
        let chain =
            |start: Method<'p>| std::iter::successors(Some(start), |each| callees.get(each).copied()).take(all.len());
        let reached: BTreeSet<Method<'p>> = entries.iter().flat_map(|entry| chain(*entry)).collect();
        let extended: BTreeSet<Method<'p>> =
            all.iter().copied().filter(|each| chain(*each).any(|step| reached.contains(&step))).collect();
        let is_lomboks = matches!(all[..], [only] if writes_from_fields(model, only));
        for constructor in &extended {
            check_can_grow(hierarchy, *constructor, is_lomboks, entries.contains(constructor))?;
        }
        let stays = |each: &Method<'p>| !extended.contains(each) || each.origin == Origin::LombokNoArgs;
        let has_others = all.iter().any(|each| each.owner == class && stays(each));
        Ok(Constructors { entries, extended, has_others, is_lomboks })
    }

    /// A constructor that stays as it is must not meet a longer one with as many parameters.
    pub fn check_distinct(&self, model: &Model<'p>, added: usize) -> Result<(), Skip> {
        for grown in self.extended.iter().filter(|_| !self.is_lomboks) {
            let count = model.parameters(*grown).len() + added;
            let mut others = model.constructors(grown.owner).into_iter().filter(|other| !self.extended.contains(other));
            if let Some(other) = others.find(|other| model.takes(*other, count)) {
                let message = format!("`{}` has another constructor with {count} parameters", grown.owner.name());
                return Err(CONSTRUCTOR.skip(message).because_of(place_of(other)));
            }
        }
        Ok(())
    }
}

fn place_of(constructor: Method<'_>) -> Node<'_> {
    constructor.node.field("name").unwrap_or(constructor.node)
}

/// The constructor of the hierarchy that this one calls first.
fn callee<'p>(hierarchy: &Hierarchy<'_, 'p>, constructor: Method<'p>) -> Result<Option<Method<'p>>, Skip> {
    let model = hierarchy.model;
    let call = constructor.declaration().and_then(delegation);
    let is_own = call.is_some_and(|call| called_name(call) == "this");
    if constructor.owner == hierarchy.class && !is_own {
        return Ok(None);
    }
    let implicit = || {
        let above = model.constructors(model.superclass(constructor.owner)?.class()?);
        above.into_iter().find(|each| model.parameters(*each).is_empty())
    };
    let unclear =
        || CONSTRUCTOR.skip(format!("it is unclear which constructor `{}` goes on to", constructor.owner.name()));
    let found = call.map_or_else(implicit, |call| model.callee(call).definite());
    found.map(Some).ok_or_else(|| unclear().because_of(place_of(constructor)))
}

/// That of `@Data` counts only if it has parameters: otherwise it gives way to one that is written out.
fn writes_from_fields<'p>(model: &Model<'p>, constructor: Method<'p>) -> bool {
    match constructor.origin {
        Origin::LombokRequiredArgs => {
            lombok_request(model, constructor).is_some() || !model.parameters(constructor).is_empty()
        }
        origin => origin == Origin::LombokAllArgs,
    }
}

fn lombok_request<'p>(model: &Model<'p>, constructor: Method<'p>) -> Option<Node<'p>> {
    model.find_annotation(constructor.owner.node(), &["lombok.RequiredArgsConstructor", "lombok.AllArgsConstructor"])
}

fn check_can_grow<'p>(
    hierarchy: &Hierarchy<'_, 'p>,
    constructor: Method<'p>,
    is_lomboks: bool,
    is_entry: bool,
) -> Result<(), Skip> {
    let (model, name) = (hierarchy.model, constructor.owner.name());
    if constructor.is_varargs() {
        return Err(CONSTRUCTOR
            .skip(format!("the constructor of `{name}` ends in `...`"))
            .because_of(place_of(constructor)));
    }
    let is_possible = if is_lomboks {
        let request = lombok_request(model, constructor);
        let needs_mark = hierarchy.container != Container::Spring
            || model.binds_properties(constructor.owner)
            || model.has_early_spring(constructor.node.tree());
        let is_marked =
            request.is_some_and(|request| request.text().contains("Inject") || request.text().contains("Autowired"));
        (is_marked || !needs_mark) && request.is_none_or(|request| annotation_value(request, "staticName").is_none())
    } else {
        match constructor.origin {
            // It stays beside the new one, and can call no constructor of a superclass that has parameters.
            Origin::LombokNoArgs => is_entry && constructor.owner == hierarchy.class,
            _ => !writes_from_fields(model, constructor),
        }
    };
    let skip = || {
        LOMBOK
            .skip(format!("the constructor that Lombok writes for `{name}` would not do"))
            .because_of(place_of(constructor))
    };
    is_possible.then_some(()).ok_or_else(skip)
}
