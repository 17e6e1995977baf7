//! The flags that are handed on to one another, and so share one enum and one change.

use std::collections::{BTreeMap, BTreeSet};

use super::flag::{Flag, Parameter};
use super::{names, reasons};
use crate::change::{Refusal, Skip};
use crate::java::conditions;
use crate::java::{Model, syntax};
use crate::transforms::bool_to_enum::{Options, Scope};

/// Between which flags a hand-over counts. A narrower kind is the fallback for a wider one.
#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    AnyName,
    SameName,
    SameClass,
}

/// The flags that could change and that hand-overs connect. The first is where the search began.
pub struct Flags<'p> {
    flags: Vec<Flag<'p>>,
    /// One for each argument that is a flag: from its index, to the index of the flag that it is passed as.
    hand_overs: Vec<(usize, usize)>,
    scope: Scope,
}

/// Sorted, so that it is the same wherever the search began.
pub struct Group<'a, 'p> {
    pub flags: Vec<&'a Flag<'p>>,
    /// The flag that gives the enum its name and its place.
    pub leader: &'a Flag<'p>,
}

impl<'p> Flags<'p> {
    pub fn around(model: &Model<'p>, options: &Options, start: Parameter<'p>) -> Result<Flags<'p>, Refusal> {
        let mut found = Flags { flags: Vec::new(), hand_overs: Vec::new(), scope: options.scope };
        let mut indexes = BTreeMap::new();
        let first = Flag::of(model, options, start)?;
        if first.tested != Some(start) {
            return Err(Refusal::NotACandidate);
        }
        found.add(first, &mut indexes);
        let mut next = 0;
        while let Some(flag) = found.flags.get(next) {
            let (sources, targets) = (sources_of(model, flag), targets_of(model, flag));
            for parameter in sources.iter().chain(&targets) {
                if !indexes.contains_key(parameter) {
                    indexes.insert(*parameter, None);
                    Flag::of(model, options, *parameter).into_iter().for_each(|flag| found.add(flag, &mut indexes));
                }
            }
            found.hand_overs.extend(sources.iter().filter_map(|source| Some(((*indexes.get(source)?)?, next))));
            next += 1;
        }
        Ok(found)
    }

    fn add(&mut self, flag: Flag<'p>, indexes: &mut BTreeMap<Parameter<'p>, Option<usize>>) {
        indexes.extend(flag.parameters.iter().map(|parameter| (*parameter, Some(self.flags.len()))));
        self.flags.push(flag);
    }

    /// The group of the first flag.
    pub fn group(&self, sharing: Sharing) -> Result<Group<'_, 'p>, Skip> {
        let mut hand_overs = self.hand_overs.clone();
        hand_overs.retain(|&(from, to)| sharing.joins(self.flags[from].named_after, self.flags[to].named_after));
        // Each flag that drops out turns its hand-overs into computed arguments.
        loop {
            let tested = (0..self.flags.len()).filter(|&index| self.flags[index].tested.is_some());
            let selecting = reachable(tested.collect(), hand_overs.iter().map(|&(from, to)| (to, from)));
            let stays = |index| selecting.contains(&index) && !self.is_mostly_computed(index, &hand_overs);
            let staying: BTreeSet<usize> = (0..self.flags.len()).filter(|&index| stays(index)).collect();
            if !staying.contains(&0) {
                return Err(self.mostly_computed(&hand_overs));
            }
            let count = hand_overs.len();
            hand_overs.retain(|(from, to)| staying.contains(from) && staying.contains(to));
            if hand_overs.len() == count {
                break;
            }
        }
        let members = reachable(vec![0], hand_overs.iter().flat_map(|&(from, to)| [(from, to), (to, from)]));
        let group = Group::new(members.into_iter().map(|index| &self.flags[index]).collect());
        match sharing {
            Sharing::AnyName if group.has_two_flags_of_one_method() => self.group(Sharing::SameName),
            _ => Ok(group),
        }
    }

    fn computed_count(&self, index: usize, hand_overs: &[(usize, usize)]) -> usize {
        let not_literal =
            self.flags[index].arguments.iter().filter(|argument| conditions::literal_value(**argument).is_none());
        not_literal.count() - hand_overs.iter().filter(|(_, to)| *to == index).count()
    }

    fn is_mostly_computed(&self, index: usize, hand_overs: &[(usize, usize)]) -> bool {
        self.scope == Scope::Literal && 2 * self.computed_count(index, hand_overs) > self.flags[index].arguments.len()
    }

    fn mostly_computed(&self, hand_overs: &[(usize, usize)]) -> Skip {
        let flag = &self.flags[0];
        let (name, computed, all) =
            (flag.named_after.variable.name(), self.computed_count(0, hand_overs), flag.arguments.len());
        let skip = reasons::MOSTLY_COMPUTED.skip(format!("`{name}` is computed in {computed} of {all} calls"));
        let example = flag.arguments.iter().find(|argument| conditions::literal_value(**argument).is_none());
        example.into_iter().fold(skip, |skip, argument| skip.because_of(*argument))
    }
}

impl Sharing {
    fn joins(self, from: Parameter<'_>, to: Parameter<'_>) -> bool {
        let has_same_name = names::stem(from.variable.name()) == names::stem(to.variable.name());
        match self {
            Sharing::AnyName => true,
            Sharing::SameName => has_same_name,
            Sharing::SameClass => has_same_name && from.method.owner == to.method.owner,
        }
    }
}

impl<'a, 'p> Group<'a, 'p> {
    /// The leader is a tested flag that has the most common name. `flags` starts with a tested one.
    fn new(mut flags: Vec<&'a Flag<'p>>) -> Group<'a, 'p> {
        let first = flags[0];
        flags.sort_by_key(|flag| flag.named_after);
        let names: Vec<_> =
            flags.iter().flat_map(|flag| &flag.parameters).map(|each| names::stem(each.variable.name())).collect();
        let namesakes = |flag: &Flag<'p>| {
            let own = names::stem(flag.named_after.variable.name());
            names.iter().filter(|name| **name == own).count()
        };
        let leader = flags
            .iter()
            .rev()
            .filter(|flag| flag.tested.is_some())
            .max_by_key(|flag| namesakes(flag))
            .map_or(first, |flag| *flag);
        Group { flags, leader }
    }

    /// The parameter at which the change is proposed.
    pub fn anchor(&self) -> Parameter<'p> {
        self.leader.tested.unwrap_or(self.leader.named_after)
    }

    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'p>> + Clone {
        self.flags.iter().flat_map(|flag| flag.parameters.iter().copied())
    }

    fn has_two_flags_of_one_method(&self) -> bool {
        self.parameters().map(|parameter| parameter.method).collect::<BTreeSet<_>>().len() < self.parameters().count()
    }
}

/// The parameters that calls pass for the flag, once for each such call.
fn sources_of<'p>(model: &Model<'p>, flag: &Flag<'p>) -> Vec<Parameter<'p>> {
    flag.arguments.iter().filter_map(|argument| Parameter::of(model, model.variable(*argument)?)).collect()
}

/// The parameters that the flag is passed as.
fn targets_of<'p>(model: &Model<'p>, flag: &Flag<'p>) -> Vec<Parameter<'p>> {
    let uses = flag.parameters.iter().flat_map(|parameter| model.uses_of(parameter.variable));
    let passed = uses.filter_map(syntax::call_with_argument);
    passed.filter_map(|(call, position)| Parameter::at(model, model.callee(call).definite()?, position)).collect()
}

fn reachable(mut pending: Vec<usize>, edges: impl Iterator<Item = (usize, usize)>) -> BTreeSet<usize> {
    let edges: BTreeSet<(usize, usize)> = edges.collect();
    let mut reached = BTreeSet::new();
    while let Some(next) = pending.pop() {
        if reached.insert(next) {
            pending.extend(edges.range((next, 0)..(next + 1, 0)).map(|(_, to)| *to));
        }
    }
    reached
}
