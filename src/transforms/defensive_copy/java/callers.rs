//! The callers that stand in the way of a copy.

use super::reasons::*;
use crate::change::Skip;
use crate::java::mentions::Obscurity;
use crate::java::syntax::{self, enclosing_member};
use crate::java::values::{Use, UseKind};
use crate::java::{Answer, Class, Method, Model};
use crate::source::Node;

/// The calls of a method, if all of them can be seen.
pub fn visible_calls<'p>(model: &Model<'p>, method: Method<'p>) -> Result<Vec<Node<'p>>, Skip> {
    let name = method.name();
    match model.serves_library(method) {
        Answer::Yes => return Err(OUTSIDE_INTERFACE.skip(format!("`{name}` implements a method of a library"))),
        Answer::Unknown => return Err(OUTSIDE_INTERFACE.skip(format!("`{name}` may implement a method of a library"))),
        Answer::No => {}
    }
    let callers = model.callers(method);
    let Some(mention) = callers.obscure.first() else { return Ok([&callers.definite[..], &callers.possible].concat()) };
    let skip = match mention.kind {
        Obscurity::Unparsable => UNREADABLE_MENTION.skip(format!("a file with a syntax error mentions `{name}`")),
        Obscurity::OtherLanguage => FOREIGN_MENTION.skip(format!("a file in another language mentions `{name}`")),
        Obscurity::Reflection => REFLECTION.skip(format!("`{name}` may be called by reflection")),
    };
    Err(skip.because_of(mention.place.clone()))
}

/// Refuses for the gravest kind of use, and lists all who make it. Each use comes with the call that led to it.
pub fn check_none_needs_original<'p>(value: &str, uses: &[(Node<'p>, Use<'p>)]) -> Result<(), Skip> {
    let kinds = [
        (UseKind::Write, CALLER_MUTATES, "is written to"),
        (UseKind::Lock, IDENTITY, "is used as a lock"),
        (UseKind::Identity, IDENTITY, "is compared by identity"),
        (UseKind::Equality, IDENTITY, "is compared by `equals`, which tells a copy apart,"),
        (UseKind::Downcast, IDENTITY, "is asked for its class"),
        (UseKind::Escape, ESCAPES, "goes to code that cannot be read"),
        (UseKind::Lost, ESCAPES, "goes on too far to be followed"),
    ];
    for (kind, reason, fact) in kinds {
        let guilty: Vec<_> = uses.iter().filter(|(_, found)| found.kind == kind).collect();
        let mut places: Vec<Node<'p>> = guilty.iter().map(|(call, _)| *call).collect();
        if !places.is_empty() {
            let skip = reason.skip(format!("{value} {fact} in {}", list_members(&places)));
            places.extend(
                guilty.iter().filter(|(call, found)| !found.place.contains(*call)).map(|(_, found)| found.place),
            );
            places.dedup();
            return Err(places.into_iter().fold(skip, Skip::because_of));
        }
    }
    Ok(())
}

/// "`Till.buy`, `Till.refund` and 3 more"
pub fn list_members(places: &[Node<'_>]) -> String {
    const SHOWN: usize = 4;
    let describe = |place: &Node<'_>| {
        let class = Class::around(*place).and_then(|class| class.and_outers().find(|class| !class.is_anonymous()));
        let member = enclosing_member(*place).filter(|member| member.kind() == "method_declaration");
        let parts: Vec<&str> = class.map(Class::name).into_iter().chain(member.map(syntax::name_of)).collect();
        format!("`{}`", parts.join("."))
    };
    let mut names: Vec<String> = places.iter().map(describe).collect();
    names.sort();
    names.dedup();
    let more = names.len().saturating_sub(SHOWN);
    names.truncate(SHOWN);
    names.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
