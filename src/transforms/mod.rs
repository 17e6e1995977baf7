//! The transforms. Each gets a match of its query and answers with a change or a refusal. None
//! does I/O or prints.

pub mod bool_to_enum;
pub mod constructor_injection;
pub mod defensive_copy;
pub mod if_to_switch;
pub mod pointer_receiver;
mod refactoring;
pub mod rule;

pub use refactoring::{Models, Refactoring};

use serde::Deserialize;

use crate::change::{Decision, Reason};
use crate::source::Node;
use crate::{go, java};

pub const ALL: &[Transform] = &[
    if_to_switch::TRANSFORM,
    bool_to_enum::TRANSFORM,
    defensive_copy::TRANSFORM,
    pointer_receiver::TRANSFORM,
    constructor_injection::TRANSFORM,
];

pub struct Transform {
    pub name: &'static str,
    pub summary: &'static str,
    pub manual: &'static str,
    pub java: Option<Matcher<DecideJava>>,
    pub go: Option<Matcher<DecideGo>>,
}

type DecideJava = for<'p> fn(&java::Model<'p>, &Match<'p>) -> Decision;
type DecideGo = for<'p> fn(&go::Model<'p>, &Match<'p>) -> Decision;

/// A transform's half for one language.
pub struct Matcher<Decide> {
    /// Offsets in a file's text, one inside the outermost node of each pattern that the query
    /// should find. The query sees neither comments' text nor the inside of a body without one.
    pub prefilter: fn(&str, &Options) -> Vec<usize>,
    /// It captures `@match`, which is decided once, and reported where it starts. `refactor:ignore`
    /// counts there, and at the start of `@declaration` if the pattern captures one.
    pub query: &'static str,
    pub decide: Decide,
    pub reasons: &'static [&'static Reason],
}

pub struct Match<'p> {
    /// The capture `@match`.
    pub node: Node<'p>,
    pub captures: Vec<(&'p str, Node<'p>)>,
    pub options: &'p Options,
    /// What the user typed in review in place of the change's `chosen_name`.
    pub chosen_name: Option<&'p str>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Options {
    pub if_to_switch: if_to_switch::Options,
    pub bool_to_enum: bool_to_enum::Options,
    pub defensive_copy: defensive_copy::Options,
    pub pointer_receiver: pointer_receiver::Options,
    #[serde(rename = "constructor-injection")]
    _constructor_injection: NoOptions,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NoOptions {}
