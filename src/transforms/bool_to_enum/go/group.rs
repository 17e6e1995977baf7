//! The flags that are handed on from one to another, and so share an enum and a change.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::flag::{Context, Flag, Member};
use super::{names, reasons};
use crate::change::{Refusal, Skip};
use crate::go::names::{Entity, Resolution};
use crate::go::{Model, syntax};
use crate::source::Node;
use crate::transforms::bool_to_enum::Scope;

/// Each member works its whole group out, so the size has to be bounded.
const MAX_FLAGS: usize = 200;

pub struct Group<'p> {
    pub flags: Vec<Flag<'p>>,
    /// The one that proposes the change and names the enum.
    pub leader: Member<'p>,
    /// The uses that are arguments for a flag of the group, and so stay as they are.
    pub handed_on: FxHashSet<Node<'p>>,
}

/// A flag by its first member.
type Key<'p> = Member<'p>;

/// The flag `from` is the argument `name` for the flag `to`.
struct Link<'p> {
    from: Key<'p>,
    to: Key<'p>,
    name: Node<'p>,
}

impl<'p> Group<'p> {
    /// Gives the same group for each of its members.
    pub fn around(context: &Context<'_, 'p>, member: Member<'p>) -> Result<Group<'p>, Refusal> {
        let start = key_of(context.model, member);
        let mut flags = BTreeMap::from([(start, context.flag(member).ok_or(Refusal::NotACandidate)??)]);
        add_neighbours(context, &mut flags, start)?;

        let mut links = links_among(context, &flags);
        while let Some((key, skip)) = find_mostly_computed(context, &flags, &links) {
            if key == start {
                return Err(skip.into());
            }
            flags.remove(&key);
            links.retain(|link| link.from != key && link.to != key);
        }
        let mut joined = BTreeSet::from([start]);
        while let Some(link) = links.iter().find(|link| joined.contains(&link.from) != joined.contains(&link.to)) {
            joined.extend([link.from, link.to]);
        }
        // What is only handed on to flags with enums of their own is the place to convert.
        let leads_to_another = |name: &Node<'p>| {
            let mut takers = context.receivers_of(*name).into_iter().filter(|taker| context.selects(*taker));
            !context.is_decisive(*name) && takers.all(|taker| flags.contains_key(&key_of(context.model, taker)))
        };
        if joined.iter().filter_map(|key| flags.get(key)).flat_map(|flag| &flag.uses).all(leads_to_another) {
            return Err(Refusal::NotACandidate);
        }
        let handed_on = links.iter().filter(|link| joined.contains(&link.to)).map(|link| link.name).collect();
        let flags: Vec<Flag<'p>> =
            flags.into_iter().filter(|(key, _)| joined.contains(key)).map(|(_, it)| it).collect();

        let leader = flags.iter().map(|flag| flag.proposer).min_by_key(|it| context.rank(*it)).unwrap_or(member);
        Ok(Group { flags, leader, handed_on })
    }

    pub fn members(&self) -> impl Iterator<Item = Member<'p>> {
        self.flags.iter().flat_map(|flag| flag.members.iter().copied())
    }

    /// The arguments that have to be converted.
    pub fn arguments(&self) -> impl Iterator<Item = Node<'p>> {
        let all = self.flags.iter().flat_map(|flag| flag.arguments.iter().copied());
        all.filter(|argument| !self.handed_on.contains(&syntax::without_parentheses(*argument)))
    }

    /// The uses in bodies that have to be converted.
    pub fn uses(&self) -> impl Iterator<Item = Node<'p>> {
        self.flags.iter().flat_map(|flag| flag.uses.iter().copied()).filter(|name| !self.handed_on.contains(name))
    }
}

fn key_of<'p>(model: &Model<'p>, member: Member<'p>) -> Key<'p> {
    Member { function: model.signature_family(member.function).first().copied().unwrap_or(member.function), ..member }
}

/// The parameter that an argument is, unchanged.
fn parameter_in<'p>(model: &Model<'p>, argument: Node<'p>) -> Option<Member<'p>> {
    match model.resolve_expression(argument) {
        Resolution::Known(Entity::Variable(name)) => Member::named(name),
        _ => None,
    }
}

/// Adds every flag that could change and is connected to `start`.
fn add_neighbours<'p>(
    context: &Context<'_, 'p>,
    flags: &mut BTreeMap<Key<'p>, Flag<'p>>,
    start: Key<'p>,
) -> Result<(), Skip> {
    let mut seen = BTreeSet::from([start]);
    let mut pending = vec![start];
    while let Some(flag) = pending.pop().and_then(|key| flags.get(&key)) {
        let givers = flag.arguments.iter().filter_map(|argument| parameter_in(context.model, *argument));
        let takers = flag.uses.iter().flat_map(|name| context.receivers_of(*name));
        let neighbours: Vec<Key<'p>> = givers.chain(takers).map(|other| key_of(context.model, other)).collect();
        for key in neighbours.into_iter().filter(|key| seen.insert(*key)) {
            if let Some(Ok(flag)) = context.flag(key) {
                flags.insert(key, flag);
                pending.push(key);
            }
        }
        if flags.len() > MAX_FLAGS {
            return Err(
                reasons::WIDESPREAD_FLAG.skip(format!("the flag is handed on among more than {MAX_FLAGS} functions"))
            );
        }
    }
    Ok(())
}

fn links_among<'p>(context: &Context<'_, 'p>, flags: &BTreeMap<Key<'p>, Flag<'p>>) -> Vec<Link<'p>> {
    let model = context.model;
    let meaning = |member: Member<'p>| names::stem(member.name()).map(|stem| stem.to_lowercase());
    let mut links = Vec::new();
    for (&to, flag) in flags {
        let given = flag.arguments.iter().filter_map(|&argument| Some((parameter_in(model, argument)?, argument)));
        let given: Vec<_> = given.filter(|(giver, _)| flags.contains_key(&key_of(model, *giver))).collect();
        let own: BTreeSet<_> = flag.members.iter().map(|member| meaning(*member)).collect();
        let others: BTreeSet<_> =
            given.iter().map(|(giver, _)| meaning(*giver)).filter(|it| !own.contains(it)).collect();
        let is_public =
            flag.members.iter().any(|it| model.package_of(it.function).is_some_and(|it| model.is_public(it)));
        for (giver, argument) in given {
            // A helper that takes `verbose` from one caller and `force` from another does not make them one.
            let means_the_same = others.len() < 2 || own.contains(&meaning(giver));
            // Callers outside the root could not name the constants of an internal package.
            let would_be_hidden = !is_public && model.is_api(giver.function);
            if means_the_same && !would_be_hidden {
                links.push(Link { from: key_of(model, giver), to, name: syntax::without_parentheses(argument) });
            }
        }
    }
    links
}

fn find_mostly_computed<'p>(
    context: &Context<'_, 'p>,
    flags: &BTreeMap<Key<'p>, Flag<'p>>,
    links: &[Link<'p>],
) -> Option<(Key<'p>, Skip)> {
    let handed_on: FxHashSet<Node<'p>> = links.iter().map(|link| link.name).collect();
    let is_computed = |argument: &&Node<'p>| {
        context.model.boolean_literal(**argument).is_none()
            && !handed_on.contains(&syntax::without_parentheses(**argument))
    };
    flags.iter().filter(|_| context.options.scope == Scope::Literal).find_map(|(key, flag)| {
        let (computed, all) = (flag.arguments.iter().filter(is_computed).count(), flag.arguments.len());
        let first = flag.arguments.iter().find(is_computed).filter(|_| computed * 2 > all)?;
        let message = format!("{computed} of {all} calls of `{}` compute the flag", key.function.text());
        Some((*key, reasons::MOSTLY_COMPUTED.skip(message).because_of(*first)))
    })
}
