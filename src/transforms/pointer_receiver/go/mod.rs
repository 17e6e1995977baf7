//! Gives the value-receiver methods of one type pointer receivers.
//!
//! Taken: a type that one of the chosen triggers fits. Uses of the receiver as a value become `*r`,
//! and a literal that is called on, or put into an interface, gets its `&`.
//!
//! A method keeps its value receiver, while the others change, if
//! - it needs its copy (`bodies`): it reads what it wrote, lets an address or a closure out, or runs
//!   code that may write to the original;
//! - a call needs it (`calls`): on a value without an address, as a method expression, or as a snapshot;
//! - an interface needs it (`interfaces`), at compile time or at run time.

mod bodies;
mod calls;
mod edits;
mod interfaces;
pub mod reasons;
mod triggers;

use crate::change::{Change, Decision, Edit, Refusal, Skip};
use crate::go::obstacles::{Obstacle, ObstacleKind};
use crate::go::{Model, syntax};
use crate::source::{Node, suppression};
use crate::transforms::{Match, Options};

const NAME: &str = super::TRANSFORM.name;

/// The type, and its methods by their declarations.
struct Subject<'m, 'p> {
    model: &'m Model<'p>,
    name: Node<'p>,
    by_value: Vec<Node<'p>>,
    by_pointer: Vec<Node<'p>>,
}

/// A method with a value receiver.
struct Method<'p> {
    name: Node<'p>,
    /// One for each build.
    declarations: Vec<Node<'p>>,
    /// The edits that its calls need, or why it stays.
    verdict: Result<Vec<Edit>, Skip>,
}

pub fn prefilter(text: &str, _options: &Options) -> Vec<usize> {
    let has_value_receiver = |&start: &usize| {
        let receiver =
            text[start + "func".len()..].trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let is_top_level = text[..start].trim_end_matches([' ', '\t']).ends_with(['\n', ';']);
        is_top_level && receiver.is_some_and(|(receiver, _)| !receiver.contains('*'))
    };
    memchr::memmem::find_iter(text.as_bytes(), "func").filter(has_value_receiver).collect()
}

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let subject = Subject::led_by(model, found.node)?;
    let findings = triggers::findings(&subject, &found.options.pointer_receiver);
    if findings.is_empty() {
        return Err(Refusal::NotACandidate);
    }
    if let Some(template) = model.find_literal_in_string(subject.name) {
        return Err(blocked_by(&template, subject.name).into());
    }

    let mut methods = subject.methods();
    let mut edits =
        interfaces::settle(&subject, &mut methods).map_err(|obstacle| blocked_by(&obstacle, subject.name))?;
    let (moving, staying): (Vec<_>, Vec<_>) = methods.into_iter().partition(|method| method.verdict.is_ok());
    let mut left_behind: Vec<Skip> =
        staying.into_iter().filter_map(|method| Some(method.verdict.err()?.at(method.name))).collect();
    // A generator can give one type hundreds of methods.
    left_behind.dedup_by(|skip, previous| skip.reason == reasons::NOT_EDITABLE && previous.reason == skip.reason);
    let declarations: Vec<Node<'p>> = moving.iter().flat_map(|method| method.declarations.clone()).collect();
    let Some(finding) = findings.iter().find(|finding| finding.is_mended_by(&declarations)) else {
        return Err(Refusal::Skipped(left_behind));
    };

    let changes_api = moving.iter().any(|method| model.is_method_of_api(method.name));
    edits.extend(moving.into_iter().filter_map(|method| method.verdict.ok()).flatten());
    edits.extend(declarations.iter().flat_map(|declaration| edits::to_pointer_receiver(model, *declaration)));
    let has_effect = |declaration: &Node<'p>| model.receiver_accesses(*declaration).may_write();
    Ok(Change {
        changes_api,
        changes_behavior: finding.is_about_behavior() || declarations.iter().any(has_effect),
        left_behind,
        ..Change::new(finding.title(subject.name.text()), edits)
    })
}

impl<'m, 'p> Subject<'m, 'p> {
    /// The subject of the method, if no other of its type's methods comes before it.
    fn led_by(model: &'m Model<'p>, method: Node<'p>) -> Result<Subject<'m, 'p>, Refusal> {
        let name = model.receiver_type(method).ok_or(Refusal::NotACandidate)?;
        let Some(names) = model.declared_methods(name, None) else {
            return Err(Subject::unreadable(model, name, method));
        };
        let (by_pointer, mut by_value): (Vec<_>, Vec<_>) =
            names.into_iter().filter_map(Node::parent).partition(|it| syntax::has_pointer_receiver(*it));
        let ignored: Vec<&str> = by_value.iter().filter(|it| is_ignored(**it)).map(|it| name_of(*it).text()).collect();
        by_value.retain(|it| !ignored.contains(&name_of(*it).text()));
        let is_first = by_value.iter().find(|it| model.project.may_edit(**it)) == Some(&method);
        if !is_first || model.variants_of(name).into_iter().any(is_type_ignored) {
            return Err(Refusal::NotACandidate);
        }
        Ok(Subject { model, name, by_value, by_pointer })
    }

    /// With some methods out of sight, only a lost write shows that the type is worth a mention.
    fn unreadable(model: &Model<'p>, name: Node<'p>, method: Node<'p>) -> Refusal {
        match model.references_to(name).obstacles.iter().find(|it| it.kind == ObstacleKind::Unparsable) {
            Some(obstacle) if model.receiver_accesses(method).may_write() => blocked_by(obstacle, name).into(),
            _ => Refusal::NotACandidate,
        }
    }

    fn methods(&self) -> Vec<Method<'p>> {
        let mut groups: Vec<Vec<Node<'p>>> = Vec::new();
        for &declaration in &self.by_value {
            match groups.iter_mut().find(|group| name_of(group[0]).text() == name_of(declaration).text()) {
                Some(group) => group.push(declaration),
                None => groups.push(vec![declaration]),
            }
        }

        let judge = |declarations: Vec<Node<'p>>| {
            let verdict = declarations
                .iter()
                .try_for_each(|it| bodies::check(self, *it))
                .and_then(|()| calls::adapt(self, &declarations));
            Method { name: name_of(declarations[0]), declarations, verdict }
        };
        groups.into_iter().map(judge).collect()
    }

    /// `Type.Method`, for messages.
    fn spell(&self, method_name: Node<'p>) -> String {
        format!("`{}.{}`", self.name.text(), method_name.text())
    }
}

fn name_of(declaration: Node<'_>) -> Node<'_> {
    declaration.field("name").unwrap_or(declaration)
}

fn is_ignored(node: Node<'_>) -> bool {
    suppression::is_left_alone(node, NAME)
}

fn is_type_ignored(name: Node<'_>) -> bool {
    is_ignored(name) || name.ancestors().nth(1).is_some_and(is_ignored)
}

fn blocked_by(obstacle: &Obstacle, name: Node<'_>) -> Skip {
    let reason = match obstacle.kind {
        ObstacleKind::Unparsable => reasons::UNREADABLE_MENTION,
        ObstacleKind::Foreign => reasons::FOREIGN_MENTION,
        ObstacleKind::Reflection => reasons::REFLECTION,
    };
    reason
        .skip(format!("`{}` may be used in {}", name.text(), obstacle.kind.describe()))
        .because_of(obstacle.place.clone())
}
