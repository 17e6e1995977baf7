//! The switch to be written.

use std::ops::Range;

use super::chain::Branch;
use crate::change::Edit;
use crate::source::Node;

pub struct Switch<'p> {
    /// The first `if`.
    pub head: Node<'p>,
    pub subject: String,
    pub form: Form<'p>,
    pub cases: Vec<Case<'p>>,
}

pub enum Form<'p> {
    Colons,
    Arrows,
    /// `opening` is what takes the value, as in `return ` or `fee = `.
    Expression {
        opening: String,
    },
    /// The switch is the value of an outer switch's case, in place of this block.
    CaseValue {
        block: Node<'p>,
    },
    /// The switch initialises the variable of this declaration, which stands right before it.
    Initializer {
        declaration: Node<'p>,
    },
}

#[derive(PartialEq)]
pub enum Label<'p> {
    /// A constant or a pattern, and the node that it is made from.
    Written(String, Node<'p>),
    Null,
    Default,
}

pub struct Case<'p> {
    pub labels: Vec<Label<'p>>,
    pub guard: Option<Range<usize>>,
    /// `None` for a default that the chain did not have.
    pub body: Option<Node<'p>>,
    /// A declaration at the start of the body whose variable the pattern binds instead.
    pub absorbed: Option<Node<'p>>,
    /// In a switch expression: the value that the body's last statement gives.
    pub result: Option<Node<'p>>,
    /// With colons: whether it needs a `break`.
    pub falls_through: bool,
    /// Edits inside the guard and the body.
    pub substitutions: Vec<Edit>,
}

impl<'p> Case<'p> {
    pub fn new(body: Option<Node<'p>>, labels: Vec<Label<'p>>) -> Case<'p> {
        Case { labels, guard: None, body, absorbed: None, result: None, falls_through: true, substitutions: Vec::new() }
    }

    pub fn of(branch: &Branch<'p>, labels: Vec<Label<'p>>) -> Case<'p> {
        Case { guard: branch.guard_range(), ..Case::new(Some(branch.body), labels) }
    }

    pub fn is_default(&self) -> bool {
        self.labels.contains(&Label::Default)
    }

    pub fn statements(&self) -> Vec<Node<'p>> {
        let all = self.body.into_iter().flat_map(crate::java::syntax::statements);
        all.filter(|statement| Some(*statement) != self.absorbed).collect()
    }
}
