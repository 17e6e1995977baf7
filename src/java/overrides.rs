//! Looks down the hierarchy: subclasses and overriding methods.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::mentions::Reach;
use super::syntax::name_parts;
use super::{Answer, Class, Method, Model, Type, Visibility, skim};
use crate::memo::Memo;
use crate::source::Node;

#[derive(Default)]
pub struct Caches<'p> {
    subclasses: Memo<Class<'p>, Arc<Subclasses<'p>>>,
    /// By simple name, so that classes which share one share the search.
    supertype_names: Memo<(&'p str, Reach<'p>), Arc<[Node<'p>]>>,
    relatives: Memo<Method<'p>, Arc<Family<'p>>>,
}

#[derive(Default)]
pub struct Subclasses<'p> {
    /// Anonymous classes and the bodies of enum constants count.
    pub definite: Vec<Class<'p>>,
    /// They extend something of that name which could not be resolved.
    pub possible: Vec<Class<'p>>,
}

/// Methods that must keep one signature, because one overrides or implements another.
#[derive(Default)]
pub struct Family<'p> {
    /// Those of the library's table count, but not their other overriders.
    pub methods: BTreeSet<Method<'p>>,
    /// Methods that may belong, as far as their classes and parameter types can be resolved.
    pub possible: BTreeSet<Method<'p>>,
    /// Classes in which a member could implement a method of a supertype that has no declaration here.
    pub open_classes: BTreeSet<Class<'p>>,
}

impl<'p> Model<'p> {
    /// Whether two methods of one name have the same parameters as members of `class`.
    pub fn has_same_signature(&self, one: Method<'p>, other: Method<'p>, class: Class<'p>) -> Answer {
        let (first, second) = (self.parameter_types(one), self.parameter_types(other));
        if first.len() != second.len() {
            return Answer::No;
        }
        let as_member =
            |method: Method<'p>, declared: &Type<'p>| match self.as_supertype(&Type::of_this(class), method.owner) {
                Some(owner) => self.seen_from(&owner, declared),
                None => declared.clone(),
            };
        let pairs = || first.iter().zip(second.iter());
        match Answer::all(pairs().map(|(left, right)| self.is_same_type(left, right))) {
            Answer::Yes => Answer::Yes,
            erased => erased.max(Answer::all(
                pairs().map(|(left, right)| self.is_same_type(&as_member(one, left), &as_member(other, right))),
            )),
        }
    }

    pub fn direct_subclasses(&self, class: Class<'p>) -> Arc<Subclasses<'p>> {
        self.overrides.subclasses.get(class, || {
            let mut found = Subclasses::default();
            if class.is_enum() || class.is_final() {
                found.definite.extend(
                    class
                        .body()
                        .children()
                        .filter(|_| class.is_enum())
                        .filter_map(|constant| Class::declared_by(constant.field("body")?)),
                );
                return Arc::new(found);
            }
            let (name, reach) = (class.name(), self.reach_of_class(class));
            let names = self.overrides.supertype_names.get((name, reach), || {
                self.identifiers_named(name, reach, |text, offset| may_name_supertype(text, offset, name)).into()
            });
            for (subclass, written) in names.iter().copied().filter_map(subclass_naming) {
                let supertype = if subclass.is_anonymous() {
                    self.supertypes(subclass).pop()
                } else {
                    Some(self.resolve_type(written))
                };
                match supertype {
                    Some(Type::Unknown) => found.possible.push(subclass),
                    Some(supertype) if supertype.class() == Some(class) => found.definite.push(subclass),
                    _ => {}
                }
            }
            Arc::new(found)
        })
    }

    /// At any distance, without the class itself.
    pub fn subclasses(&self, class: Class<'p>) -> Subclasses<'p> {
        let (mut all, mut seen) = (Subclasses::default(), FxHashSet::from_iter([class]));
        let mut pending = vec![(class, true)];
        while let Some((next, is_definite)) = pending.pop() {
            let direct = self.direct_subclasses(next);
            let below = direct
                .definite
                .iter()
                .map(|class| (*class, is_definite))
                .chain(direct.possible.iter().map(|class| (*class, false)));
            for (subclass, is_definite) in below.filter(|(subclass, _)| seen.insert(*subclass)) {
                if is_definite {
                    all.definite.push(subclass)
                } else {
                    all.possible.push(subclass)
                }
                pending.push((subclass, is_definite));
            }
        }
        all
    }

    pub fn family(&self, method: Method<'p>) -> Family<'p> {
        let mut family = Family { methods: BTreeSet::from([method]), ..Family::default() };
        let mut pending = vec![method];
        while let Some(next) = pending.pop() {
            let relatives = self.overrides.relatives.get(next, || Arc::new(self.relatives(next)));
            pending.extend(relatives.methods.iter().filter(|relative| family.methods.insert(**relative)));
            family.possible.extend(&relatives.possible);
            family.open_classes.extend(&relatives.open_classes);
        }
        family
    }

    /// The methods that meet this one in its class or in a subclass, which may only inherit both.
    fn relatives(&self, method: Method<'p>) -> Family<'p> {
        let mut relatives = Family::default();
        if !method.is_virtual() || method.owner.is_library() {
            return relatives;
        }
        let (name, subclasses) = (method.name(), self.subclasses(method.owner));
        for class in [method.owner].into_iter().chain(subclasses.definite) {
            let ancestry = self.ancestry(class);
            // With one supertype, whatever the class inherits has met in that supertype already.
            let inherits_anew = class == method.owner || self.supertypes(class).len() > 1;
            let meeting = ancestry.classes().filter(|above| inherits_anew || *above == class);
            for other in meeting.flat_map(|above| self.own_methods(above, &name)).filter(|other| other.is_virtual()) {
                match self.has_same_signature(method, other, class) {
                    Answer::Yes => relatives.methods.insert(other),
                    Answer::Unknown => other != method && relatives.possible.insert(other),
                    Answer::No => false,
                };
            }
            // What a library declares for others to override is at least protected.
            if !ancestry.unresolved.is_empty() && method.visibility >= Visibility::Protected {
                relatives.open_classes.insert(class);
            }
        }
        let namesakes = subclasses.possible.into_iter().flat_map(|class| self.own_methods(class, &name));
        relatives
            .possible
            .extend(namesakes.filter(|other| self.has_same_signature(method, *other, other.owner) != Answer::No));
        relatives
    }
}

/// The class that has this identifier as the name of a supertype, and that supertype as written.
fn subclass_naming(identifier: Node<'_>) -> Option<(Class<'_>, Node<'_>)> {
    let is_wrapper =
        |node: &Node<'_>| matches!(node.kind(), "generic_type" | "scoped_type_identifier" | "annotated_type");
    let written = identifier.ancestors().take_while(is_wrapper).last().unwrap_or(identifier);
    let holder = written
        .parent()
        .filter(|_| identifier.kind() == "type_identifier" && name_parts(written).last() == Some(&identifier.text()))?;
    let subclass = match holder.kind() {
        "object_creation_expression" => holder.child_of_kind("class_body"),
        "superclass" => holder.parent(),
        "type_list" => holder.parent().filter(|clause| clause.kind() != "permits")?.parent(),
        _ => None,
    };
    Some((Class::declared_by(subclass?)?, written))
}

/// Whether the name follows `new` and may have a body, or `extends` or `implements` is earlier in its statement.
pub(super) fn may_name_supertype(text: &str, offset: usize, name: &str) -> bool {
    if skim::follows_new(text, offset) {
        let arguments = skim::after_type_arguments(skim::after_trivia(&text[offset + name.len()..]));
        let has_no_body = |(_, rest)| !skim::after_trivia(rest).starts_with('{');
        let is_plain = arguments.starts_with('(') && skim::split_after_brackets(arguments).is_some_and(has_no_body);
        return !is_plain && !arguments.starts_with('[');
    }
    // A call, a member, an array or an operand.
    if text[offset + name.len()..].starts_with(['(', ')', '[', ';', '.', '>']) {
        return false;
    }
    let before = text[..offset].trim_end_matches(|letter| skim::is_in_name(letter) || letter == '.').trim_end();
    let last_line = before.rsplit('\n').next().unwrap_or_default();
    let ends_clause_or_item =
        before.ends_with([',', '/']) || before.ends_with("extends") || before.ends_with("implements");
    if !ends_clause_or_item
        && !last_line.contains("//")
        && (!last_line.contains('@') || last_line.trim_start().starts_with('*'))
    {
        return false;
    }
    for line in text[..offset].rsplit('\n') {
        // A comment or an annotation may hold any punctuation.
        let end_of_earlier = line.rfind([';', '{', '}']).filter(|end| !line[..*end].contains(['/', '*', '@']));
        let statement = &line[end_of_earlier.unwrap_or(0)..];
        if statement.contains("extends") || statement.contains("implements") {
            return true;
        }
        if end_of_earlier.is_some() || line.trim_start().starts_with("/**") {
            break;
        }
    }
    false
}
