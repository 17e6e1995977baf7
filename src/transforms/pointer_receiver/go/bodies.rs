//! Whether a method needs its copy of the receiver.

use super::{Subject, is_editable, name_of, reasons};
use crate::change::{Reason, Skip};
use crate::go::types::Type;
use crate::go::values::accesses::Accesses;
use crate::go::values::order::may_follow;
use crate::source::Node;

pub fn check<'p>(subject: &Subject<'_, 'p>, method: Node<'p>) -> Result<(), Skip> {
    let refuse = |reason: &'static Reason, place: Option<Node<'p>>, what: &str| match place {
        Some(place) => Err(reason.skip(format!("{} {what}", subject.spell(name_of(method)))).because_of(place)),
        None => Ok(()),
    };
    let fixed = Some(method).filter(|it| !is_editable(subject.model, *it));
    refuse(reasons::NOT_EDITABLE, fixed, "is in a file that cannot be edited")?;
    let accesses = subject.model.receiver_accesses(method);
    refuse(reasons::USES_ITS_COPY, accesses.reread, "reads what it wrote to its copy")?;
    refuse(reasons::COPY_ESCAPES, accesses.escape, "lets its copy out, by an address or a closure")?;
    refuse(reasons::UNKNOWN_TYPE, accesses.unknown, "uses its copy in a way that cannot be followed")?;
    let interruption = find_interruption(subject, method, &accesses);
    refuse(reasons::CHANGED_DURING_CALL, interruption, "reads its copy after code that may write to the original")
}

fn find_interruption<'p>(subject: &Subject<'_, 'p>, method: Node<'p>, accesses: &Accesses<'p>) -> Option<Node<'p>> {
    let (model, body) = (subject.model, method.field("body").filter(|_| !accesses.reads.is_empty())?);
    let fields: Vec<Node<'p>> = match model.underlying(&model.declared_type(subject.name)) {
        Type::Struct(written) => model.fields(&written).iter().map(|field| field.name).collect(),
        _ => Vec::new(),
    };
    model.steps_in(body).find(|&step| {
        let later: Vec<_> = accesses.reads.iter().filter(|read| may_follow(step, read.node, body)).collect();
        let is_read =
            |field: &&Node<'p>| later.iter().any(|read| read.path.first().is_none_or(|first| first == *field));
        let may_store = |field: &Node<'p>| model.may_store(step, &model.stores_to_field(*field));
        !later.is_empty()
            && model.may_affect_others(step)
            && (fields.iter().filter(is_read).any(may_store) || model.may_replace(step, subject.name))
    })
}
