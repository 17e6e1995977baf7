//! Whether every use of a method can do with a pointer receiver.

use super::{Subject, blocked_by, edits, name_of, reasons};
use crate::change::{Edit, Reason, Skip};
use crate::go::members::Selection;
use crate::go::obstacles::ObstacleKind;
use crate::go::syntax::{self, Call};
use crate::go::values::order::postponement;
use crate::go::{Answer, Meaning, Model};
use crate::source::Node;

/// Takes one method's declarations, and gives the edits that its uses need.
pub fn adapt<'p>(subject: &Subject<'_, 'p>, declarations: &[Node<'p>]) -> Result<Vec<Edit>, Skip> {
    let model = subject.model;
    let Some(name) = declarations.first().map(|first| name_of(*first)) else { return Ok(Vec::new()) };
    let refuse = |reason: &'static Reason, what: &str, place: Node<'p>| {
        Err(reason.skip(format!("{} {what}", subject.spell(name))).because_of(place))
    };
    let references = model.references_to(name);
    if let Some(obstacle) = references.obstacles.iter().find(|it| it.kind != ObstacleKind::Reflection) {
        return Err(blocked_by(obstacle, name));
    }
    if let Some(possible) = references.possible.iter().find(|it| may_need_value(model, **it)) {
        return refuse(reasons::UNRESOLVED_REFERENCE, "may be what is used on a value of unknown type", *possible);
    }
    let mut edits = Vec::new();
    for reference in references.definite {
        let Some((selector, operand)) = syntax::selector_of(reference) else { continue };
        let meaning = model.meaning(operand);
        let (Meaning::Value(owner) | Meaning::Type(owner)) = &meaning else { continue };
        let selection = model.select(owner, name.text(), Some(reference));
        let has_pointer = matches!(selection, Selection::Found(member) if member.is_behind_pointer);
        let literal = Some(syntax::without_parentheses(operand)).filter(|it| it.kind() == "composite_literal");
        match (&meaning, literal) {
            (Meaning::Type(_), _) if has_pointer => {}
            (Meaning::Type(_), _) => return refuse(reasons::METHOD_EXPRESSION, "is used as a function", selector),
            (_, Some(_)) if has_pointer => {}
            (_, Some(literal)) if model.project.may_edit(literal) => {
                edits.extend(edits::to_address_in_parentheses(literal))
            }
            (_, Some(literal)) => {
                return refuse(
                    reasons::NOT_EDITABLE,
                    "is called on a literal in a file that cannot be edited",
                    literal,
                );
            }
            _ if !has_pointer && model.is_addressable(operand) != Answer::Yes => {
                return refuse(reasons::NOT_ADDRESSABLE, "is called on a value that has no address", selector);
            }
            _ if has_pointer
                && model.is_plainly_nil(operand)
                && !declarations.iter().all(|it| model.always_touches_receiver(*it)) =>
            {
                return refuse(
                    reasons::NIL_RECEIVER,
                    "is called on a nil pointer, which would no longer panic",
                    selector,
                );
            }
            _ if runs_later(reference) && model.relies_on_snapshot(declarations, operand, has_pointer) => {
                return refuse(reasons::SNAPSHOT, "runs later, on a copy that is made here", selector);
            }
            _ => {}
        }
    }
    Ok(edits)
}

fn runs_later(reference: Node<'_>) -> bool {
    Call::of_name(reference).is_none_or(|call| postponement(call.node).is_some())
}

/// A plain call on a variable works with either receiver, whatever the variable's type.
fn may_need_value<'p>(model: &Model<'p>, possible: Node<'p>) -> bool {
    syntax::selector_of(possible)
        .is_some_and(|(_, operand)| runs_later(possible) || model.local_variable(operand).is_none())
}
