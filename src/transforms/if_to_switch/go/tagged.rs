//! Chains that compare one subject with `==`.

use super::chain::Chain;
use super::heads::{Case, Label, Switch};
use super::reasons;
use crate::change::Skip;
use crate::go::constants::Constant;
use crate::go::types::{Basic, Type};
use crate::go::{Answer, Model, layout, syntax};
use crate::source::Node;

pub struct Comparisons<'p> {
    subject: Node<'p>,
    /// By branch.
    labels: Vec<Vec<Label<'p>>>,
}

impl<'p> Comparisons<'p> {
    pub fn of(model: &Model<'p>, chain: &Chain<'p>) -> Option<Comparisons<'p>> {
        let tests: Vec<Vec<Node<'p>>> =
            chain.branches.iter().map(|it| syntax::equality_tests(it.condition)).collect::<Option<_>>()?;
        let (left, right) = syntax::operands(*tests.first()?.first()?)?;
        let with_subject = |subject: Node<'p>| {
            let label = |&test: &Node<'p>| Some(Label { value: compared_with(test, subject)?, test });
            let labels = tests.iter().map(|tests| tests.iter().map(label).collect()).collect::<Option<_>>()?;
            Some(Comparisons { subject: syntax::without_parentheses(subject), labels })
        };
        match (with_subject(left), with_subject(right)) {
            (Some(_), Some(by_right)) if model.constant(left) != Constant::No || model.is_predeclared(left, "nil") => {
                Some(by_right)
            }
            (by_left, by_right) => by_left.or(by_right),
        }
    }

    pub fn plan(self, model: &Model<'p>, chain: &Chain<'p>) -> Result<Switch<'p>, Skip> {
        chain.refuse_later_init()?;
        let values: Vec<Node<'p>> = self.labels.iter().flatten().map(|label| label.value).collect();
        self.refuse_untyped_subject(model, &values)?;
        for &expression in std::iter::once(&self.subject).chain(&values) {
            refuse_effects(model, expression)?;
        }
        let are_floats =
            matches!(model.core(&model.type_of(self.subject)), Type::Basic(Basic::Float32 | Basic::Float64));
        if let Some(value) = model.find_repeated_constant(&values, are_floats) {
            let message = format!("`{}` may be equal to another of the constants", value.text());
            return Err(reasons::DUPLICATE_CASE.skip(message).because_of(value));
        }
        Ok(Switch {
            description: format!("a `switch` on `{}`", self.subject.text()),
            init: chain.first_init(),
            tag: tag_text(self.subject),
            subject: Some(self.subject),
            cases: self.labels.into_iter().map(Case::Labels).collect(),
        })
    }

    fn refuse_untyped_subject(&self, model: &Model<'p>, values: &[Node<'p>]) -> Result<(), Skip> {
        let has_own_type = match model.type_of(self.subject) {
            Type::Untyped(_) | Type::Nil => false,
            // `library.Constant << n` has none.
            Type::Unknown => syntax::precedence(self.subject).is_none() && model.constant(self.subject) == Constant::No,
            // `switch runtime.GOOS` reads well, but not a constant above cases that are variables.
            _ => {
                model.constant(self.subject) == Constant::No
                    || values.iter().all(|it| model.constant(*it) != Constant::No)
            }
        };
        let skip = || reasons::UNTYPED_SUBJECT.skip(format!("`{}` cannot be the tag", self.subject.text()));
        if has_own_type { Ok(()) } else { Err(skip().because_of(self.subject)) }
    }
}

pub fn refuse_effects<'p>(model: &Model<'p>, expression: Node<'p>) -> Result<(), Skip> {
    match model.has_no_effect(expression) {
        Answer::Yes => Ok(()),
        _ => Err(reasons::SIDE_EFFECTS
            .skip(format!("`{}` may have an effect", expression.text()))
            .because_of(expression)),
    }
}

pub fn tag_text(subject: Node<'_>) -> String {
    let text = layout::respaced(subject);
    if syntax::has_bare_composite_literal(subject) { format!("({text})") } else { text }
}

/// The other side of a comparison that has the subject on one. Sides that span lines do not count:
/// they would have to be indented anew.
pub fn compared_with<'p>(comparison: Node<'p>, subject: Node<'p>) -> Option<Node<'p>> {
    let (left, right) = syntax::operands(comparison).filter(|_| syntax::operator(comparison) == "==")?;
    let (_, other) =
        [(left, right), (right, left)].into_iter().find(|(side, _)| syntax::are_spelled_alike(*side, subject))?;
    [left, right].iter().all(|side| !side.text().contains('\n')).then(|| syntax::without_parentheses(other))
}
