//! The stars and ampersands.

use crate::change::Edit;
use crate::go::syntax::{self, Shape};
use crate::go::types::Type;
use crate::go::{Model, flow};
use crate::source::Node;

/// The edits of a method's receiver and body.
pub fn to_pointer_receiver<'p>(model: &Model<'p>, method: Node<'p>) -> Vec<Edit> {
    let Some(receiver) = syntax::receiver(method) else { return Vec::new() };
    let is_array = matches!(model.underlying(&model.type_from(receiver.type_node)), Type::Array(..));
    let variable = receiver.name.filter(|name| name.text() != "_");
    let uses = variable.map(|variable| model.references_to(variable).definite).unwrap_or_default();
    let in_body = uses.into_iter().filter_map(|name| dereference(name, is_array));
    in_body.chain([Edit::before(syntax::without_parentheses(receiver.type_node), "*")]).collect()
}

fn dereference(name: Node<'_>, is_array: bool) -> Option<Edit> {
    let whole = syntax::with_parentheses(name);
    let parent = whole.parent()?;
    if flow::is_address_taken(name) {
        return Some(Edit::replace(parent, name.text()));
    }
    let is_operand = parent.start() == whole.start();
    let binds_tighter = match syntax::shape(parent) {
        Shape::Selector { .. } => return None,
        Shape::Index { .. } if is_operand && is_array => return None,
        Shape::Index { .. } | Shape::Call(_) => is_operand,
        _ => is_operand && parent.kind() == "slice_expression",
    };
    // `a/*r` would start a comment.
    let follows_slash = name.tree().text()[..name.start()].ends_with('/');
    let needs_parentheses = whole == name && binds_tighter || follows_slash;
    Some(Edit::replace(
        name,
        if needs_parentheses { format!("(*{})", name.text()) } else { format!("*{}", name.text()) },
    ))
}

pub fn to_address_in_parentheses(literal: Node<'_>) -> Vec<Edit> {
    match syntax::with_parentheses(literal) == literal {
        true => vec![Edit::before(literal, "(&"), Edit::after(literal, ")")],
        false => vec![Edit::before(literal, "&")],
    }
}
