//! Rewrites the heads of the branches, and keeps the comments that stand in them.

use std::ops::Range;

use super::chain::Chain;
use crate::change::Edit;
use crate::go::{comments, layout};
use crate::source::{Node, Tree};

pub struct Switch<'p> {
    /// Completes "Replace a chain with …".
    pub description: String,
    /// The statement that stays in the header.
    pub init: Option<Node<'p>>,
    pub tag: String,
    /// The expression whose text is in the tag.
    pub subject: Option<Node<'p>>,
    /// One for each branch with a condition.
    pub cases: Vec<Case<'p>>,
}

pub enum Case<'p> {
    /// The condition stays as it is.
    Condition,
    Labels(Vec<Label<'p>>),
}

pub struct Label<'p> {
    pub value: Node<'p>,
    /// The comparison or assertion that it comes from.
    pub test: Node<'p>,
}

pub fn edits<'p>(chain: &Chain<'p>, switch: &Switch<'p>) -> Vec<Edit> {
    let tree = chain.statement.tree();
    let writer = Writer { tree, indentation: tree.indentation_at(chain.statement.start()), subject: switch.subject };
    let keyword = chain.statement.start()..chain.statement.start() + "if".len();
    let mut edits = vec![Edit::replace(tree.span(keyword.clone()), "switch")];

    let mut start = switch.init.map_or(keyword.end, Node::end);
    let separator = if switch.init.is_some() { ";" } else { "" };
    let mut opening = format!("{separator}{} {{{}", format!(" {}", switch.tag).trim_end(), writer.new_line());
    for (branch, case) in chain.branches.iter().zip(&switch.cases) {
        let head = start..branch.body.start() + 1;
        match case {
            Case::Condition => {
                let (before, after) = (start..branch.condition.start(), branch.condition.end()..head.end);
                let comments = writer.displaced([before.clone(), after.clone()], &[]);
                edits.push(Edit::replace(tree.span(before), format!("{opening}{}case ", comments.above)));
                edits.push(Edit::replace(tree.span(after), format!(":{}", comments.behind)));
            }
            Case::Labels(labels) => {
                edits.push(Edit::replace(tree.span(head.clone()), opening + &writer.case(head, labels)))
            }
        }
        let brace = branch.body.end() - 1;
        (start, opening) = match comments::starts_line(tree.node_at(brace)) {
            true => (brace, String::new()),
            false => (tree.text()[..brace].trim_end().len(), writer.new_line()),
        };
    }
    if let Some(body) = chain.otherwise {
        let head = start..body.start() + 1;
        let Displaced { above, behind } = writer.displaced([head.clone()], &[]);
        edits.push(Edit::replace(tree.span(head), format!("{opening}{above}default:{behind}")));
    }
    edits
}

struct Writer<'p> {
    tree: &'p Tree,
    indentation: &'p str,
    subject: Option<Node<'p>>,
}

/// Comments whose place is gone, as text for the lines above the `case` and for the end of its own.
#[derive(Default)]
struct Displaced {
    above: String,
    behind: String,
}

impl<'p> Writer<'p> {
    fn new_line(&self) -> String {
        format!("\n{}", self.indentation)
    }

    /// Lines break where they broke between the tests.
    fn case(&self, head: Range<usize>, labels: &[Label<'p>]) -> String {
        let mut kept: Vec<Node<'p>> = labels.iter().map(|label| label.value).chain(self.subject).collect();
        let mut list = String::new();
        for (position, label) in labels.iter().enumerate() {
            if let Some(previous) = position.checked_sub(1).map(|previous| &labels[previous]) {
                let gap = previous.test.end()..label.test.start();
                let separator = match self.tree.text()[gap.clone()].contains('\n') {
                    true => self.new_line() + "\t",
                    false => " ".to_owned(),
                };
                list.push(',');
                for comment in comments::comments_in(self.tree, gap).filter(|comment| comment.text().starts_with("//"))
                {
                    list += if comments::starts_line(comment) { &separator } else { " " };
                    list += comment.text();
                    kept.push(comment);
                }
                list += &separator;
            }
            list += &layout::respaced(label.value);
        }
        let Displaced { above, behind } = self.displaced([head], &kept);
        format!("{above}case {list}:{behind}")
    }

    fn displaced(&self, replaced: impl IntoIterator<Item = Range<usize>>, kept: &[Node<'p>]) -> Displaced {
        let mut displaced = Displaced::default();
        let comments = replaced.into_iter().flat_map(|range| comments::comments_in(self.tree, range));
        for comment in comments.filter(|comment| !kept.iter().any(|node| node.contains(*comment))).map(Node::text) {
            if comment.starts_with("//") || comment.contains('\n') {
                displaced.above += &(comment.to_owned() + &self.new_line());
            } else {
                displaced.behind += &format!(" {comment}");
            }
        }
        displaced
    }
}
