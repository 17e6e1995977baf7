//! How a file is laid out, so that new code can follow it.

use std::ops::Range;

use super::skim;
use super::syntax::is_type_body;
use crate::change::Edit;
use crate::source::{Node, Tree, word_offsets};

/// How many blocks are asked about the style.
const SAMPLE: usize = 12;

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

/// Some blocks of several lines inside the node, then those around it.
fn blocks_near(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_block = |node: &Node<'_>| {
        let is_braced = is_type_body(*node) || matches!(node.kind(), "block" | "constructor_body");
        is_braced && node.text().starts_with('{') && !is_on_one_line(*node)
    };
    node.descendants().filter(is_block).take(SAMPLE).chain(node.ancestors().filter(is_block).take(2))
}

/// One level of indentation, as most blocks nearby have it.
pub fn indent_unit<'p>(near: Node<'p>) -> &'p str {
    let step = |block: Node<'p>| {
        let (first, closing) = (block.children().next()?, block.all_children().last()?);
        let unit = indentation(first).strip_prefix(indentation(closing))?;
        (starts_line(first) && starts_line(closing) && (1..=8).contains(&unit.len())).then_some(unit)
    };
    let steps: Vec<&str> = blocks_near(near).filter_map(step).collect();
    let commonest = steps.iter().max_by_key(|step| steps.iter().filter(|other| other == step).count());
    commonest.unwrap_or(if indentation(near).starts_with('\t') { &"\t" } else { &"    " })
}

/// Whether most blocks nearby have their `{` on a line of its own.
pub fn has_braces_on_own_lines(near: Node<'_>) -> bool {
    let votes: Vec<bool> = blocks_near(near).filter(|block| !block.field_name().is_empty()).map(starts_line).collect();
    2 * votes.iter().filter(|is_on_own_line| **is_on_own_line).count() > votes.len()
}

/// Whether the file sets `case` deeper than its `switch`, as most do.
pub fn indents_cases(tree: &Tree) -> bool {
    let text = tree.text();
    let is_deeper = |switch: usize| {
        let (_, block) = skim::split_after_brackets(text[switch + "switch".len()..].trim_start())
            .filter(|(subject, _)| subject.starts_with('('))?;
        let case = text.len() - skim::after_trivia(block.trim_start().strip_prefix('{')?).len();
        (case > tree.line_end(switch)).then(|| tree.indentation_at(case).len() > tree.indentation_at(switch).len())
    };
    let votes: Vec<bool> = word_offsets(text, "switch").filter_map(is_deeper).take(SAMPLE).collect();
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
