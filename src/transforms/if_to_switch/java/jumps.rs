//! A `break` in a branch would leave the new switch, so it gets the label of what it meant.

use super::switch::Case;
use crate::change::{Change, Edit, NewName};
use crate::java::{flow, layout, syntax};
use crate::names::numbered;
use crate::source::Node;

pub fn retarget_breaks<'p>(head: Node<'p>, cases: &mut [Case<'p>], change: &mut Change) {
    let Some(target) = flow::escaping_breaks(head).next().and_then(flow::jump_target) else { return };
    let label = match target.parent().and_then(flow::label_of) {
        Some(label) => label.to_owned(),
        None => add_label(target, change),
    };
    for case in cases {
        let breaks = case
            .body
            .filter(|body| !flow::is_loop(*body) && body.kind() != "switch_expression")
            .into_iter()
            .flat_map(flow::escaping_breaks);
        let keywords = breaks.filter_map(|jump| jump.child_of_kind("break"));
        case.substitutions.extend(keywords.map(|keyword| Edit::replace(keyword, format!("break {label}"))));
    }
}

fn add_label(target: Node<'_>, change: &mut Change) -> String {
    let member = syntax::enclosing_member(target).unwrap_or(target);
    let wanted = if flow::is_loop(target) { "loop" } else { "outer" };
    let taken: Vec<&str> = target.ancestors().chain(target.descendants()).filter_map(flow::label_of).collect();
    let label = numbered(wanted).find(|label| !taken.contains(&label.as_str())).unwrap_or_default();
    let separator =
        if layout::starts_line(target) { format!("\n{}", layout::indentation(target)) } else { " ".to_owned() };
    change.edits.push(Edit::before(target, format!("{label}:{separator}")).shared());
    change.new_names.push(NewName {
        scope: format!("labels of {}:{}", target.tree().path(), member.start()),
        name: label.clone(),
        meaning: Some(target.start().to_string()),
    });
    label
}
