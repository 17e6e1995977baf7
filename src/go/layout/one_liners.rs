//! Functions and interfaces on one line, which gofmt spreads out once they grow too long.

use crate::change::Edit;
use crate::go::syntax;
use crate::source::Node;

const MAX_WIDTH: usize = 100;

/// Of an interface's only method, as a function type and a blank.
const MAX_METHOD_WIDTH: usize = 30;

pub(super) fn width(text: &str) -> usize {
    text.chars().count()
}

/// Whether the node is a function on one line that gofmt would not leave there.
pub(super) fn is_too_long(function: Node<'_>) -> bool {
    let Some(body) = function.field("body").filter(|_| syntax::is_function(function)) else { return false };
    if function.text().contains('\n') {
        return false;
    }
    let header = function.tree().text()[function.start()..body.start()].trim_end();
    // gofmt counts one more for a declaration's header than for a literal's.
    let header_width = width(header) + usize::from(function.kind() != "func_literal");
    let statements: usize = syntax::statements(body).map(|statement| width(statement.text()) + "; ".len()).sum();
    statements > 0 && header_width + statements - "; ".len() > MAX_WIDTH
}

/// Puts each statement on a line of its own. `depth` counts the enclosing functions that are spread too.
pub fn spread(function: Node<'_>, depth: usize) -> Vec<Edit> {
    let (tree, Some(body)) = (function.tree(), function.field("body")) else { return Vec::new() };
    let indentation = format!("\n{}{}", tree.indentation_at(function.start()), "\t".repeat(depth));
    let header_end = tree.text()[..body.start()].trim_end().len();
    let mut gaps = vec![(header_end..body.start(), " ".to_owned())];
    let mut end = body.start() + 1;
    for statement in syntax::statements(body) {
        gaps.push((end..statement.start(), format!("{indentation}\t")));
        end = statement.end();
    }
    gaps.push((end..body.end() - 1, indentation));
    let holds_no_comment = gaps.iter().all(|(gap, _)| !tree.text()[gap.clone()].contains('/'));
    gaps.into_iter().filter(|_| holds_no_comment).map(|(gap, text)| Edit::replace(tree.span(gap), text)).collect()
}

/// Puts the only method of an interface on a line of its own, if gofmt would.
pub(super) fn spread_interface(interface: Node<'_>) -> Option<[Edit; 2]> {
    let [method] = interface.all_children().filter(|part| part.is_named()).collect::<Vec<_>>()[..] else { return None };
    let (tree, name) = (interface.tree(), method.field("name")?);
    let is_too_long = "func".len() + width(&tree.text()[name.end()..method.end()]) + 1 > MAX_METHOD_WIDTH;
    let indentation = tree.indentation_at(interface.start());
    (is_too_long && !interface.text().contains('\n')).then(|| {
        [
            Edit::replace(
                tree.span(interface.start() + "interface".len()..method.start()),
                format!(" {{\n{indentation}\t"),
            ),
            Edit::replace(tree.span(method.end()..interface.end() - 1), format!("\n{indentation}")),
        ]
    })
}
