//! `refactor:ignore` comments.

use super::{Node, Tree};

const MARK: &str = "refactor:ignore";

/// Whether a comment on the line where `node` starts, or on the line above, tells `transform` to
/// leave it alone.
pub fn is_ignored(node: Node<'_>, transform: &str) -> bool {
    let tree = node.tree();
    let from = tree.line_start(tree.line_start(node.start()).saturating_sub(1));
    marks(tree, from..tree.line_end(node.start())).any(|rest| !rest.starts_with('-') && covers(rest, transform))
}

/// Whether a comment tells `transform` to leave the node alone, or its whole file.
pub fn is_left_alone(node: Node<'_>, transform: &str) -> bool {
    is_ignored(node, transform) || is_file_ignored(node.tree(), transform)
}

pub fn has_marks(tree: &Tree) -> bool {
    marks(tree, 0..tree.text().len()).next().is_some()
}

pub fn is_file_ignored(tree: &Tree, transform: &str) -> bool {
    marks(tree, 0..tree.text().len()).filter_map(|rest| rest.strip_prefix("-file")).any(|rest| covers(rest, transform))
}

/// What follows each mark on its line.
fn marks(tree: &Tree, range: std::ops::Range<usize>) -> impl Iterator<Item = &str> {
    memchr::memmem::find_iter(&tree.text().as_bytes()[range.clone()], MARK).filter_map(move |distance| {
        let offset = range.start + distance;
        let comment = Some(tree.node_at(offset)).filter(|node| node.is_comment())?;
        tree.text().get(offset + MARK.len()..tree.line_end(offset).min(comment.end()))
    })
}

/// Names limit a mark to those transforms. Free text, as in `refactor:ignore see the benchmark`,
/// does not: so a list must start with a word that has a hyphen, or be all that follows.
fn covers(rest: &str, transform: &str) -> bool {
    let is_name = |word: &&str| {
        word.starts_with(char::is_alphanumeric)
            && word.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter))
    };
    let rest = rest.trim_end_matches("*/").trim();
    let mut words = rest.split([' ', '\t', ',', ':']).filter(|word| !word.is_empty()).peekable();
    let starts_list = |first: &&str| is_name(first) && (first.contains('-') || !rest.replace(", ", ",").contains(' '));
    !words.peek().is_some_and(starts_list) || words.any(|word| word == transform)
}
