//! Takes the fields of one class that have `@Autowired`, `@Inject`, `@Value` or
//! `@Resource(name = …)`, and moves each that can move into the constructor that the container
//! calls. Subclasses pass the new arguments up.
//!
//! Leaves static fields and tests. Refuses a class that anyone but the container builds, and a
//! field that is on a cycle, has a default, or is chosen in a way that a parameter cannot repeat.

mod constructors;
mod edits;
mod field;
mod hierarchy;
mod mocks;
pub mod reasons;

use std::sync::LazyLock;

use regex::Regex;

use crate::change::{Change, Decision, Refusal, Skip};
use crate::java::syntax::has_modifier;
use crate::java::{Class, Model, Visibility};
use crate::source::{Node, suppression};
use crate::transforms::{Match, Options};
use constructors::Constructors;
use field::Moved;
use hierarchy::Hierarchy;

pub fn prefilter(text: &str, _options: &Options) -> Vec<usize> {
    static MARKER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?-u)@([a-z.]*\.)?(Autowired|Inject|Value|Resource)\b").expect("a fixed pattern")
    });
    MARKER.find_iter(text).map(|found| found.start()).collect()
}

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let class = found.node.parent().and_then(Class::declared_by).ok_or(Refusal::NotACandidate)?;
    let declarations: Vec<Node<'p>> = class.member_nodes().filter(|member| is_injected_field(model, *member)).collect();
    if declarations.is_empty() || class.is_local() || model.is_test_class(class) {
        return Err(Refusal::NotACandidate);
    }
    let hierarchy = Hierarchy::of(model, class, &declarations)?;
    let constructors = Constructors::of(&hierarchy)?;

    let (mut moved, mut left): (Vec<Moved<'p>>, Vec<Skip>) = (Vec::new(), Vec::new());
    for declaration in declarations {
        let field = Moved::of(&hierarchy, &constructors, declaration);
        match field.and_then(|field| mocks::check_field(&hierarchy, &field).map(|()| field)) {
            Ok(field) => moved.push(field),
            Err(skip) => left.push(skip.at(name_of_field(declaration))),
        }
    }
    if moved.is_empty() {
        return Err(Refusal::Skipped(left));
    }

    let names: Vec<String> =
        moved.iter().flat_map(|field| &field.variables).map(|each| format!("`{}`", each.name())).collect();
    let mut change =
        Change::new(format!("`{}` takes {} in its constructor", class.name(), names.join(", ")), Vec::new());
    change.changes_api = hierarchy.classes.iter().any(|each| each.effective_visibility() >= Visibility::Protected);
    let made = mocks::check_constructor(&hierarchy, &constructors, &moved)
        .and_then(|()| constructors.check_distinct(model, names.len()))
        .and_then(|()| edits::add(&hierarchy, &constructors, &moved, &mut change));
    match made {
        Ok(()) => Ok(Change { left_behind: left, ..change }),
        Err(skip) => Err(Refusal::Skipped([vec![skip], left].concat())),
    }
}

fn is_injected_field<'p>(model: &Model<'p>, member: Node<'p>) -> bool {
    let is_ignored = |node| suppression::is_ignored(node, super::TRANSFORM.name);
    member.kind() == "field_declaration"
        && !has_modifier(member, "static")
        && !has_modifier(member, "final")
        && model.injection_marker(member).is_some()
        && !is_ignored(member)
        && !is_ignored(name_of_field(member))
}

fn name_of_field(declaration: Node<'_>) -> Node<'_> {
    declaration.field("declarator").and_then(|first| first.field("name")).unwrap_or(declaration)
}
