//! How a file is laid out, so that new code can follow it.

use std::iter::once;
use std::ops::Range;

use super::syntax::is_type_body;
use crate::change::Edit;
use crate::source::{Node, Tree};

/// The blanks that start the line on which the node starts.
pub fn indentation(node: Node<'_>) -> &str {
    node.tree().indentation_at(node.start())
}

pub fn starts_line(node: Node<'_>) -> bool {
    node.tree().line_start(node.start()) + indentation(node).len() == node.start()
}

pub fn is_on_one_line(node: Node<'_>) -> bool {
    !node.text().contains('\n')
}

fn braced_around(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_braced = |node: &Node<'_>| {
        node.text().starts_with('{')
            && (is_type_body(*node) || node.kind().ends_with("block") || node.kind() == "constructor_body")
    };
    once(node).chain(node.ancestors()).filter(is_braced)
}

/// One level of indentation, as the nearest block has it.
pub fn indent_unit(near: Node<'_>) -> &str {
    let step = |block: Node<'_>| {
        let (first, closing) = (block.children().next()?, block.all_children().last()?);
        let unit = indentation(first).strip_prefix(indentation(closing))?;
        (starts_line(first) && starts_line(closing) && (1..=8).contains(&unit.len())).then_some(unit.len())
    };
    let unit = braced_around(near).find_map(|block| {
        let whole = indentation(block.children().next()?);
        Some(&whole[whole.len() - step(block)?..])
    });
    unit.unwrap_or(if indentation(near).starts_with('\t') { "\t" } else { "    " })
}

/// Whether the nearest block has its `{` on a line of its own.
pub fn has_braces_on_own_lines(near: Node<'_>) -> bool {
    let has_head = |block: &Node<'_>| !block.field_name().is_empty() && !is_on_one_line(*block);
    braced_around(near).find(has_head).is_some_and(starts_line)
}

/// Whether the file sets `case` deeper than its `switch`, as most do.
pub fn indents_cases(tree: &Tree) -> bool {
    let labels = tree.mentions("case").filter(|keyword| keyword.kind() == "case" && starts_line(*keyword));
    let is_deeper =
        |keyword: Node<'_>| Some(indentation(keyword).len() > indentation(keyword.ancestors().nth(3)?).len());
    let votes: Vec<bool> = labels.take(200).filter_map(is_deeper).collect();
    2 * votes.iter().filter(|is_deeper| **is_deeper).count() >= votes.len()
}

/// The comments right above a declaration, from the first of them on, or else the declaration.
pub fn with_leading_comments(declaration: Node<'_>) -> Node<'_> {
    let text = declaration.tree().text();
    let above = |node: &Node<'_>| node.is_comment() && starts_line(*node);
    let mut first = declaration;
    while let Some(comment) = first.previous_sibling().filter(above) {
        if text[comment.end()..first.start()].matches('\n').count() > 1 && !super::syntax::is_doc_comment(comment) {
            break;
        }
        first = comment;
    }
    first
}

/// Edits that move the lines which start inside `range` from one indentation to another. A text
/// block moves only as a whole, which keeps its value.
pub fn reindent(tree: &Tree, range: Range<usize>, from: &str, to: &str) -> Vec<Edit> {
    let text = tree.text();
    let shared = from.bytes().zip(to.bytes()).take_while(|(old, new)| old == new).count();
    let can_move = |line: usize| {
        let literal = tree.node_at(line - 1).ancestors().take(2).find(|node| node.kind() == "string_literal");
        let stays_whole =
            |literal: Node<'_>| literal.text().lines().skip(1).all(|line| line.starts_with(from) || line.is_empty());
        from != to
            && text[line..].starts_with(from)
            && !text[line..].starts_with('\n')
            && literal.is_none_or(stays_whole)
    };
    let lines = text[range.clone()].match_indices('\n').map(|(newline, _)| range.start + newline + 1);
    let moved = lines.filter(|line| line + from.len() <= range.end && can_move(*line));
    moved.map(|line| Edit::replace(tree.span(line + shared..line + from.len()), &to[shared..])).collect()
}
