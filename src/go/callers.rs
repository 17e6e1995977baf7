//! Every call of a function, for a change to its signature or its result.

use std::sync::Arc;

use super::names::Entity;
use super::obstacles::{Obstacle, ObstacleKind};
use super::references::References;
use super::syntax::{self, Call};
use super::{Meaning, Model};
use crate::change::{FileId, Span};
use crate::memo::Memo;
use crate::source::Access;
use crate::source::Node;

/// By the first member of a family.
pub(super) type Caches<'p> = Memo<Node<'p>, Result<Arc<[CallSite<'p>]>, Hindrance<'p>>>;

pub struct CallSite<'p> {
    pub call: Call<'p>,
    /// How many arguments come before the parameters' own: `T.Method(receiver, …)` has one.
    pub receivers: usize,
}

/// Why not all uses of a signature are calls that can be edited.
#[derive(Clone, Debug)]
pub enum Hindrance<'p> {
    /// The function is named here without being called.
    UsedAsValue(Node<'p>),
    /// This call takes its arguments from the results of another.
    SeveralResults(Node<'p>),
    /// This name may or may not be the function.
    Unresolved(Node<'p>),
    Obstacle(Obstacle),
    /// An interface ties it to this method of a library.
    LibraryMethod(Node<'p>),
    /// This value may tie it to an interface or a type that cannot be read.
    Handover(Node<'p>),
    /// This declaration is implemented outside Go.
    NoBody(Node<'p>),
}

impl<'p> Model<'p> {
    /// The calls of the function or method of that name, and of all its `signature_family`.
    pub fn all_calls(&self, name: Node<'p>) -> Result<Arc<[CallSite<'p>]>, Hindrance<'p>> {
        let family = self.signature_family(name);
        self.callers.get(family.first().copied().unwrap_or(name), || {
            family.iter().try_for_each(|member| self.check_declaration(*member))?;
            let mut names = Vec::new();
            for &member in family.iter() {
                let references = self.references_to(member);
                if let Some(obstacle) = references.obstacles.into_iter().next() {
                    return Err(Hindrance::Obstacle(obstacle));
                }
                if let Some(possible) = references.possible.into_iter().find(|it| self.may_fit(*it, member)) {
                    return Err(Hindrance::Unresolved(possible));
                }
                names.extend(references.definite.into_iter().map(|it| (it, parameter_count(member))));
            }
            names.sort();
            names.dedup();
            names.into_iter().map(|(name, count)| self.call_site(name, count)).collect()
        })
    }

    /// The references to a function or method, and to the interfaces' methods that it serves.
    pub fn callers_of(&self, name: Node<'p>) -> Result<References<'p>, Node<'p>> {
        let mut references = self.references_to(name);
        let is_method = matches!(Entity::declared_by(name), Entity::Method(_));
        for served in if is_method { self.interface_methods_served_by(name) } else { Vec::new() } {
            if !self.is_in_project(served) {
                return Err(served);
            }
            let further = self.references_to(served);
            references.definite.extend(further.definite);
            references.possible.extend(further.possible);
            references.obstacles.extend(further.obstacles);
        }
        for names in [&mut references.definite, &mut references.possible] {
            names.sort();
            names.dedup();
        }
        references.obstacles.retain(|it| self.may_write_unseen(it));
        Ok(references)
    }

    /// A template in a string only reads, a name in a string matters only where it is looked up, and a
    /// dependency's own templates are not written for the project's types.
    pub(super) fn may_write_unseen(&self, obstacle: &Obstacle) -> bool {
        let Some(file) = self.project.file(obstacle.place.file) else { return true };
        let before = file.text().ok().and_then(|text| text.as_str().get(..obstacle.place.range.start));
        match obstacle.kind {
            ObstacleKind::Unparsable => true,
            ObstacleKind::Foreign => file.access() != Access::Vendored,
            ObstacleKind::Reflection => before.is_none_or(|before| before.ends_with("ByName(\"")),
        }
    }

    fn check_declaration(&self, name: Node<'p>) -> Result<(), Hindrance<'p>> {
        if name.file() == FileId::LIBRARY {
            return Err(Hindrance::LibraryMethod(name));
        }
        let Some(declaration) = name.parent() else { return Ok(()) };
        if declaration.kind() != "method_elem" && declaration.field("body").is_none() {
            return Err(Hindrance::NoBody(name));
        }
        if declaration.kind() == "function_declaration" {
            return Ok(());
        }
        if let Some(file) = self.find_unparsable_relative(name) {
            return Err(Hindrance::Obstacle(Obstacle { kind: ObstacleKind::Unparsable, place: Span::at(file.id, 0) }));
        }
        self.find_handover_to_unreadable_code(name).map_or(Ok(()), |value| Err(Hindrance::Handover(value)))
    }

    /// Whether a name that cannot be resolved is used in a way that the function allows.
    fn may_fit(&self, candidate: Node<'p>, function: Node<'p>) -> bool {
        let Some(call) = Call::of_name(candidate) else {
            // Nothing can be selected from a function, and it cannot be assigned to.
            let whole = syntax::with_qualifier(candidate);
            let is_selected_from = whole.next_sibling().is_some_and(|next| next.kind() == ".");
            return !is_selected_from && super::flow::assignment_to(whole).is_none();
        };
        let count = parameter_count(function);
        let is_variadic =
            function.parent().and_then(|it| syntax::parameters(it).pop()).is_some_and(|it| it.is_variadic);
        let may_be_on_type = syntax::selector_of(candidate).is_some_and(|(_, it)| self.meaning(it) == Meaning::Unknown);
        match call.arguments[..] {
            [only] if Call::of(syntax::without_parentheses(only)).is_some() => true,
            ref all => {
                all.len() == count || all.len() == count + 1 && may_be_on_type || is_variadic && all.len() + 1 >= count
            }
        }
    }

    fn call_site(&self, name: Node<'p>, parameter_count: usize) -> Result<CallSite<'p>, Hindrance<'p>> {
        let call = Call::of_name(name).ok_or(Hindrance::UsedAsValue(name))?;
        let receivers = self.receivers_of(&call);
        let may_be_several = |only: Node<'p>| {
            Call::of(syntax::without_parentheses(only)).is_some()
                && matches!(self.type_of(only), super::types::Type::Tuple(_) | super::types::Type::Unknown)
        };
        match call.arguments[..] {
            [only] if receivers + parameter_count > 1 && may_be_several(only) => {
                Err(Hindrance::SeveralResults(call.node))
            }
            _ => Ok(CallSite { call, receivers }),
        }
    }

    /// How many of the call's arguments are the receiver: one in `T.Method(receiver, …)`.
    pub fn receivers_of(&self, call: &Call<'p>) -> usize {
        let operand = syntax::final_name(call.callee).and_then(syntax::selector_of);
        operand.is_some_and(|(_, operand)| matches!(self.meaning(operand), Meaning::Type(_))).into()
    }
}

fn parameter_count(function: Node<'_>) -> usize {
    function.parent().map_or(0, |declaration| syntax::parameters(declaration).len())
}
