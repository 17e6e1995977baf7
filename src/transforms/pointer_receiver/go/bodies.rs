//! Whether a method needs its copy of the receiver.

use std::cell::OnceCell;

use super::{Subject, is_editable, name_of, reasons};
use crate::change::Skip;
use crate::go::types::Type;
use crate::go::values::accesses::Accesses;
use crate::go::values::mutations::Stores;
use crate::go::values::order::may_follow;
use crate::source::Node;

pub struct Bodies<'s, 'p> {
    subject: &'s Subject<'s, 'p>,
    stores_to_whole: OnceCell<Vec<Node<'p>>>,
}

impl<'s, 'p> Bodies<'s, 'p> {
    pub fn of(subject: &'s Subject<'s, 'p>) -> Bodies<'s, 'p> {
        Bodies { subject, stores_to_whole: OnceCell::new() }
    }

    pub fn check(&self, method: Node<'p>) -> Result<(), Skip> {
        let model = self.subject.model;
        let spelled = self.subject.spell(name_of(method));
        let accesses = model.receiver_accesses(method);
        let objection = |reason, place: Option<Node<'p>>, what: &str| {
            place.map_or(Ok(()), |place| Err(crate::change::Reason::skip(reason, format!("{spelled} {what}")).because_of(place)))
        };
        objection(reasons::NOT_EDITABLE, Some(method).filter(|it| !is_editable(model, *it)), "is in a file that cannot be edited")?;
        objection(reasons::USES_ITS_COPY, accesses.reread, "reads what it wrote to its copy")?;
        objection(reasons::COPY_ESCAPES, accesses.escape, "lets its copy out, by an address or a closure")?;
        objection(reasons::UNKNOWN_TYPE, accesses.unknown, "uses its copy in a way that cannot be followed")?;
        let interruption = self.find_interruption(method, &accesses);
        objection(reasons::CHANGED_DURING_CALL, interruption, "reads its copy after code that may write to the original")
    }

    fn find_interruption(&self, method: Node<'p>, accesses: &Accesses<'p>) -> Option<Node<'p>> {
        let (model, body) = (self.subject.model, method.field("body")?);
        if accesses.reads.is_empty() {
            return None;
        }
        model.steps_in(body).filter(|step| model.may_affect_others(*step)).find(|step| {
            let later = accesses.reads.iter().filter(|read| may_follow(*step, read.node, body));
            let mut fields: Vec<Option<Node<'p>>> = later.map(|read| read.path.first().copied()).collect();
            fields.sort();
            fields.dedup();
            !fields.is_empty() && model.may_store(*step, &self.stores_to(&fields))
        })
    }

    /// `None` stands for the whole value.
    fn stores_to(&self, read: &[Option<Node<'p>>]) -> Stores<'p> {
        let Subject { model, name, .. } = *self.subject;
        let fields: Vec<Node<'p>> = match model.underlying(&model.declared_type(name)) {
            Type::Struct(written) if read.contains(&None) => model.fields(&written).iter().map(|it| it.name).collect(),
            _ => read.iter().flatten().copied().collect(),
        };
        let whole = || model.stores_to_whole(name, &model.code_near(name, false).unwrap_or_default());
        let mut stores = Stores { places: self.stores_to_whole.get_or_init(whole).clone(), is_aliased: false };
        for of_field in fields.into_iter().map(|field| model.stores_to_field(field)) {
            stores.places.extend(&of_field.places);
            stores.is_aliased |= of_field.is_aliased;
        }
        stores
    }
}
