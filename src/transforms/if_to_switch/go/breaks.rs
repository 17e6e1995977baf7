//! A `break` in a branch would end the new `switch`, so it gets the label of what it ends today.

use super::chain::Chain;
use crate::change::{Change, Edit, NewName};
use crate::go::{comments, flow, syntax};
use crate::names::numbered;
use crate::source::Node;

pub fn keep_target(chain: &Chain<'_>, change: &mut Change) {
    let breaks: Vec<Node<'_>> = flow::breaks_out_of(chain.statement).collect();
    let Some(target) = breaks.first().and_then(|_| flow::break_target(chain.statement)) else { return };
    let label = flow::label_of(target).map_or_else(|| add_label(target, change), str::to_owned);
    // A chain around this one, or inside it, labels the same `break`.
    change.edits.extend(breaks.into_iter().map(|it| Edit::replace(it, format!("break {label}")).shared()));
}

fn add_label(target: Node<'_>, change: &mut Change) -> String {
    let tree = target.tree();
    let function = syntax::enclosing_function(target).unwrap_or(tree.root());
    let taken: Vec<&str> = function.descendants().filter(|node| node.kind() == "label_name").map(Node::text).collect();
    let stem = match target.kind() {
        "for_statement" => "loop",
        "select_statement" => "wait",
        _ => "cases",
    };
    let label = numbered(stem).find(|candidate| !taken.contains(&candidate.as_str())).unwrap_or_default();

    let edit = if comments::starts_line(target) {
        let indentation = tree.indentation_at(target.start());
        let outdented =
            indentation.strip_suffix('\t').or_else(|| indentation.strip_suffix("    ")).unwrap_or(indentation);
        Edit::insert(tree.file(), tree.line_start(target.start()), format!("{outdented}{label}:\n"))
    } else {
        Edit::before(target, format!("{label}: "))
    };
    change.edits.push(edit.shared());
    change.new_names.push(NewName {
        scope: format!("labels of {}:{}", tree.path(), function.start()),
        name: label.clone(),
        meaning: Some(target.start().to_string()),
    });
    label
}
