//! Reads a chain of `if` and `else` as tests of one subject.

use std::iter::successors;
use std::ops::Range;

use crate::java::syntax::{self, operands, operator, terms, unparenthesized};
use crate::java::{Model, Type};
use crate::source::Node;

pub struct Chain<'p> {
    pub head: Node<'p>,
    /// As the first test has it.
    pub subject: Node<'p>,
    pub branches: Vec<Branch<'p>>,
    /// The body of the final `else`.
    pub otherwise: Option<Node<'p>>,
}

pub struct Branch<'p> {
    /// The alternatives that `||` joins.
    pub tests: Vec<Test<'p>>,
    /// What `&&` joins to an `instanceof`.
    pub guard: Vec<Node<'p>>,
    pub body: Node<'p>,
}

#[derive(Clone, Copy)]
pub struct Test<'p> {
    pub node: Node<'p>,
    pub kind: TestKind,
    pub subject: Node<'p>,
    /// What the subject is compared with: an expression, a type or a record pattern.
    pub other: Node<'p>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TestKind {
    /// `subject == other`
    Identity,
    /// `subject.equals(other)`
    SubjectEquals,
    /// `other.equals(subject)`
    OtherEquals,
    /// `Objects.equals(subject, other)`
    ObjectsEquals,
    InstanceOf,
}

impl<'p> Chain<'p> {
    pub fn read(model: &Model<'p>, head: Node<'p>, min_branches: usize) -> Option<Chain<'p>> {
        if head.field_name() == "alternative" {
            return None;
        }
        let links: Vec<Node<'p>> =
            successors(Some(head), |link| link.field("alternative").filter(|next| next.kind() == "if_statement"))
                .collect();
        let otherwise = links.last()?.field("alternative");
        if links.len() + usize::from(otherwise.is_some()) < min_branches {
            return None;
        }
        let mut branches: Vec<Branch<'p>> =
            links.iter().map(|link| Branch::read(model, *link)).collect::<Option<_>>()?;
        let first = *branches.first()?.tests.first()?;
        let is_shared = |subject: &Node<'p>| {
            branches.iter().flat_map(|branch| &branch.tests).all(|test| test.about(model, *subject).is_some())
                && !is_fixed_value(model, *subject)
        };
        let subject = [first.subject, first.other].into_iter().find(is_shared)?;
        for test in branches.iter_mut().flat_map(|branch| &mut branch.tests) {
            *test = test.about(model, subject)?;
        }
        let chain = Chain { head, subject, branches, otherwise };
        let is_like_label = |test: &Test<'p>| match chain.has_patterns() {
            true => test.kind == TestKind::InstanceOf || test.is_for_null(),
            false => is_like_constant(model, test.other),
        };
        let is_pattern = chain.tests().all(is_like_label) && !chain.tests().all(Test::is_for_null);
        is_pattern.then_some(chain)
    }

    pub fn tests(&self) -> impl Iterator<Item = &Test<'p>> {
        self.branches.iter().flat_map(|branch| &branch.tests)
    }

    /// Only tests for null come before the first pattern.
    pub fn has_patterns(&self) -> bool {
        self.tests().find(|test| !test.is_for_null()).is_some_and(|test| test.kind == TestKind::InstanceOf)
    }
}

impl<'p> Branch<'p> {
    fn read(model: &Model<'p>, link: Node<'p>) -> Option<Branch<'p>> {
        let (mut first, mut guard) = (unparenthesized(link.field("condition")?), Vec::new());
        while let Some((left, right)) = operands(first).filter(|_| operator(first) == "&&") {
            guard.push(right);
            first = left;
        }
        guard.reverse();
        let tests: Vec<Test<'p>> =
            terms(first, "||").into_iter().map(|term| Test::read(model, term)).collect::<Option<_>>()?;
        let may_have_guard = matches!(tests[..], [Test { kind: TestKind::InstanceOf, .. }]);
        (guard.is_empty() || may_have_guard).then_some(Branch { tests, guard, body: link.field("consequence")? })
    }

    pub fn guard_range(&self) -> Option<Range<usize>> {
        Some(self.guard.first()?.start()..self.guard.last()?.end())
    }
}

impl<'p> Test<'p> {
    /// Takes the left side for the subject.
    fn read(model: &Model<'p>, node: Node<'p>) -> Option<Test<'p>> {
        let (kind, subject, other) = match (node.kind(), &syntax::arguments(node)[..]) {
            ("binary_expression", _) if operator(node) == "==" => {
                (TestKind::Identity, node.field("left")?, node.field("right")?)
            }
            ("instanceof_expression", _) => {
                (TestKind::InstanceOf, node.field("left")?, node.field("right").or(node.field("pattern"))?)
            }
            ("method_invocation", _) if syntax::name_of(node) != "equals" => return None,
            ("method_invocation", [other]) => (TestKind::SubjectEquals, node.field("object")?, *other),
            ("method_invocation", [subject, other]) if model.callee(node).definite()?.owner.is("java.util.Objects") => {
                (TestKind::ObjectsEquals, *subject, *other)
            }
            _ => return None,
        };
        Some(Test { node, kind, subject: unparenthesized(subject), other: unparenthesized(other) })
    }

    /// The test turned so that it is about `subject`.
    fn about(self, model: &Model<'p>, subject: Node<'p>) -> Option<Test<'p>> {
        let kind = match self.kind {
            _ if model.is_same_expression(self.subject, subject) => return Some(self),
            TestKind::InstanceOf => return None,
            TestKind::SubjectEquals => TestKind::OtherEquals,
            symmetric => symmetric,
        };
        model.is_same_expression(self.other, subject).then_some(Test {
            kind,
            subject: self.other,
            other: self.subject,
            ..self
        })
    }

    pub fn is_for_null(&self) -> bool {
        self.other.kind() == "null_literal" && matches!(self.kind, TestKind::Identity | TestKind::ObjectsEquals)
    }

    /// By a call on the subject, or by unboxing it.
    pub fn throws_on_null(&self, model: &Model<'p>) -> bool {
        self.kind == TestKind::SubjectEquals
            || self.kind == TestKind::Identity && matches!(model.type_of(self.other), Type::Primitive(_))
    }
}

fn is_fixed_value<'p>(model: &Model<'p>, expression: Node<'p>) -> bool {
    expression.kind().ends_with("literal")
        || model.variable(expression).is_some_and(|variable| variable.is_enum_constant())
        || model.constant(expression).is_ok()
}

/// Whether a reader would take the expression for a constant, so that a skip is worth telling.
fn is_like_constant<'p>(model: &Model<'p>, expression: Node<'p>) -> bool {
    match (expression.kind(), model.variable(expression)) {
        (_, Some(variable)) if variable.is_static() && variable.is_final() => true,
        ("identifier" | "field_access", None) => {
            syntax::name_parts(expression).last().is_some_and(|name| name.starts_with(char::is_uppercase))
        }
        ("null_literal", _) => true,
        _ => model.constant(expression) != Err(crate::java::constants::NoValue::NotConstant),
    }
}
