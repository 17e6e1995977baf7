//! Copies tree-sitter's tree into slots.

use std::num::NonZeroU32;

use super::abridge::Abridged;
use super::tree::Slot;
use super::{Language, Text, Unreadable};

/// The JDK's deepest file nests 1,969 levels. Each `else if` and each term of a sum is a level.
const MAX_DEPTH: usize = 25_000;

pub(super) fn flatten(
    root: tree_sitter::Node<'_>,
    abridged: &Abridged,
    text: &Text,
    language: Language,
) -> Result<Vec<Slot>, Unreadable> {
    let mut slots: Vec<Slot> = Vec::with_capacity(root.descendant_count());
    let (mut cursor, kinds) = (root.walk(), &language.grammar().kinds);
    let (mut parent, mut depth, mut bodies_passed, mut shifts_passed) = (0, 0, 0, 0);
    loop {
        let (node, index) = (cursor.node(), slots.len() as u32);
        let kind = node.kind_id();
        let range = abridged.file_range(node.start_byte()..node.end_byte(), &mut shifts_passed);
        let is_left_out = abridged.bodies.get(bodies_passed as usize) == Some(&range) && node.child_count() == 2;
        bodies_passed += u32::from(is_left_out);
        slots.push(Slot {
            start: range.start as u32,
            end: range.end as u32,
            parent,
            after: index + 1,
            kind,
            field: cursor.field_id().map_or(0, |id| id.get() as u8),
            role: kinds[usize::from(kind)].role,
            body: NonZeroU32::new(bodies_passed).filter(|_| is_left_out),
        });
        if !is_left_out && cursor.goto_first_child() {
            (parent, depth) = (index, depth + 1);
            if depth > MAX_DEPTH {
                let message = format!("nests deeper than the limit of {MAX_DEPTH} levels");
                return Err(Unreadable { line: text.line_of(range.start), message });
            }
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return Ok(slots);
            }
            slots[parent as usize].after = slots.len() as u32;
            (parent, depth) = (slots[parent as usize].parent, depth - 1);
        }
    }
}
