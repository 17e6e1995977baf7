//! Comments, and where a node stands on its line.

use std::iter::successors;

use crate::source::{Node, Tree};

/// The comments on the lines directly above the node, from the top, if it starts its line.
pub fn comments_above(node: Node<'_>) -> Vec<Node<'_>> {
    let tree = node.tree();
    let comment_above = |below: &Node<'_>| {
        let line_break = tree.line_start(below.start()).checked_sub(1)?;
        let line = tree.text()[tree.line_start(line_break)..line_break].trim_end();
        let comment = tree.node_at(tree.line_start(line_break) + line.len().checked_sub(1)?);
        (comment.is_comment() && starts_line(comment)).then_some(comment)
    };
    let mut comments: Vec<Node<'_>> =
        successors(comment_above(&node).filter(|_| starts_line(node)), comment_above).collect();
    comments.reverse();
    comments
}

pub fn starts_line(node: Node<'_>) -> bool {
    let before = node.tree().text()[..node.start()].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with('\n')
}

/// The comments that start in the range.
pub fn comments_in(tree: &Tree, range: std::ops::Range<usize>) -> impl Iterator<Item = Node<'_>> {
    let slashes = tree.text()[range.clone()].match_indices('/').map(move |(distance, _)| range.start + distance);
    slashes.filter_map(|offset| Some(tree.node_at(offset)).filter(|node| node.is_comment() && node.start() == offset))
}
