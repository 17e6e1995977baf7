//! The blanks around operators, which gofmt chooses by how deeply an expression is nested.

use std::ops::Range;

use crate::go::syntax::{self, Shape};
use crate::source::Node;

/// The text of an expression as gofmt writes it where it stands alone: as a statement's operand,
/// a `case`, or the only argument of such a call.
pub fn respaced(expression: Node<'_>) -> String {
    let mut gaps = Gaps::default();
    gaps.visit(expression, 1);
    gaps.0.sort_by_key(|(range, _)| range.start);
    let source = expression.tree().text();
    let (mut text, mut copied) = (String::new(), expression.start());
    for (range, has_blank) in gaps.0 {
        if range.start >= copied && source[range.clone()].bytes().all(|byte| byte == b' ') {
            text.push_str(&source[copied..range.start]);
            text.extend(has_blank.then_some(' '));
            copied = range.end;
        }
    }
    text + &source[copied..expression.end()]
}

/// The places between tokens, and whether each gets a blank.
#[derive(Default)]
struct Gaps(Vec<(Range<usize>, bool)>);

impl Gaps {
    fn visit(&mut self, node: Node<'_>, depth: usize) {
        match (syntax::shape(node), node.kind()) {
            (Shape::Parenthesized(inner), _) => self.visit(inner, depth.saturating_sub(1).max(1)),
            (Shape::Star(operand), _) => self.visit(operand, 1),
            (Shape::Selector { operand, .. }, _) => self.visit(operand, depth),
            (Shape::Index { operand, indices }, _) => {
                self.visit(operand, 1);
                indices.into_iter().for_each(|index| self.visit(index, depth + 1));
            }
            (Shape::Call(call), _) => {
                let depth = depth + usize::from(call.arguments.len() > 1);
                std::iter::once(call.callee).chain(call.arguments).for_each(|part| self.visit(part, depth));
            }
            (_, "binary_expression") => self.visit_binary(node, depth),
            (_, "slice_expression") => self.visit_slice(node, depth),
            (_, "unary_expression" | "type_assertion_expression") => {
                node.field("operand").into_iter().for_each(|operand| self.visit(operand, depth));
            }
            _ => {}
        }
    }

    fn visit_binary(&mut self, node: Node<'_>, depth: usize) {
        let (Some((left, right)), Some(operator)) = (syntax::operands(node), node.field("operator")) else { return };
        let precedence = syntax::precedence(node);
        let has_blanks = precedence < Some(4) || precedence < Some(cutoff(node, depth));
        self.0.extend([(left.end()..operator.start(), has_blanks), (operator.end()..right.start(), has_blanks)]);
        self.visit(left, depth + usize::from(syntax::precedence(left) != precedence));
        self.visit(right, depth + 1);
    }

    fn visit_slice(&mut self, node: Node<'_>, depth: usize) {
        let bounds: Vec<Node<'_>> = node.children().skip(1).collect();
        let has_blanks = depth <= 1 && bounds.len() > 1 && bounds.iter().any(|it| it.kind() == "binary_expression");
        for bound in bounds {
            let is_colon = |token: &Node<'_>| token.kind() == ":";
            self.0.extend(
                bound.previous_sibling().filter(is_colon).map(|colon| (colon.end()..bound.start(), has_blanks)),
            );
            self.0.extend(bound.next_sibling().filter(is_colon).map(|colon| (bound.end()..colon.start(), has_blanks)));
            self.visit(bound, depth + 1);
        }
        node.field("operand").into_iter().for_each(|operand| self.visit(operand, 1));
    }
}

/// Operators of this precedence and above get no blanks.
fn cutoff(binary: Node<'_>, depth: usize) -> u8 {
    /// Keeps a sum of thousands of terms from being walked once for each.
    const MAX_OPERATORS: usize = 200;
    let (mut has_sum, mut has_product, mut clash) = (false, false, 0);
    let parts = binary.descendants_entering(|part| part.kind() == "binary_expression");
    for part in parts.filter(|part| part.kind() == "binary_expression").take(MAX_OPERATORS) {
        has_sum |= syntax::precedence(part) == Some(4);
        has_product |= syntax::precedence(part) == Some(5);
        let sign = part.field("right").filter(|right| right.kind() == "unary_expression").map_or("", syntax::operator);
        // Without a blank these pairs would read as other tokens.
        clash = clash.max(match (syntax::operator(part), sign) {
            ("/", "*") | ("&", "&" | "^") => 6,
            ("+", "+") | ("-", "-") => 5,
            _ => 0,
        });
    }
    match () {
        () if clash > 0 => clash,
        () if depth > 1 => 4,
        () if has_sum && has_product => 5,
        () => 6,
    }
}
