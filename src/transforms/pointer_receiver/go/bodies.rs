//! Whether a method needs its copy of the receiver.

use super::{Subject, name_of, reasons};
use crate::change::{Reason, Skip};
use crate::source::Node;

pub fn check<'p>(subject: &Subject<'_, 'p>, method: Node<'p>) -> Result<(), Skip> {
    let refuse = |reason: &'static Reason, place: Option<Node<'p>>, what: &str| match place {
        Some(place) => Err(reason.skip(format!("{} {what}", subject.spell(name_of(method)))).because_of(place)),
        None => Ok(()),
    };
    let fixed = Some(method).filter(|it| !subject.model.project.may_edit(*it));
    refuse(reasons::NOT_EDITABLE, fixed, "is in a file that cannot be edited")?;
    let accesses = subject.model.receiver_accesses(method);
    refuse(reasons::USES_ITS_COPY, accesses.reread, "reads what it wrote to its copy")?;
    refuse(reasons::COPY_ESCAPES, accesses.escape, "lets its copy out, by an address or a closure")?;
    refuse(reasons::UNKNOWN_TYPE, accesses.unknown, "uses its copy in a way that cannot be followed")?;
    let interruption = subject.model.find_interruption(subject.name, method);
    refuse(reasons::CHANGED_DURING_CALL, interruption, "reads its copy after code that may write to the original")
}
