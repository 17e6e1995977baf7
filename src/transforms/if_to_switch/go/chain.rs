//! The branches of a chain.

use super::reasons;
use crate::change::Skip;
use crate::source::Node;

pub struct Chain<'p> {
    pub statement: Node<'p>,
    pub branches: Vec<Branch<'p>>,
    /// The block of the final `else`.
    pub otherwise: Option<Node<'p>>,
}

pub struct Branch<'p> {
    pub init: Option<Node<'p>>,
    pub condition: Node<'p>,
    pub body: Node<'p>,
}

impl<'p> Chain<'p> {
    /// `None` for an `if` that continues a chain.
    pub fn starting_at(statement: Node<'p>) -> Option<Chain<'p>> {
        if statement.field_name() == "alternative" {
            return None;
        }
        let mut branches = Vec::new();
        let mut next = Some(statement);
        while let Some(link) = next.filter(|link| link.kind() == "if_statement") {
            let (condition, body) = link.field("condition").zip(link.field("consequence"))?;
            branches.push(Branch { init: link.field("initializer"), condition, body });
            next = link.field("alternative");
        }
        Some(Chain { statement, branches, otherwise: next })
    }

    pub fn bodies(&self) -> impl Iterator<Item = Node<'p>> {
        self.branches.iter().map(|branch| branch.body).chain(self.otherwise)
    }

    pub fn refuse_later_init(&self) -> Result<(), Skip> {
        match self.branches.iter().skip(1).find_map(|branch| branch.init) {
            Some(init) => Err(reasons::LATER_INIT.skip("a later branch has an init statement").because_of(init)),
            None => Ok(()),
        }
    }

    pub fn first_init(&self) -> Option<Node<'p>> {
        self.branches.first()?.init
    }
}
