use crate::change::{Decision, Refusal};
use crate::go::Model;
use crate::transforms::{Match, Options};

pub mod reasons;

pub fn prefilter(_text: &str, _options: &Options) -> Vec<usize> {
    Vec::new()
}

pub fn decide<'p>(_model: &Model<'p>, _found: &Match<'p>) -> Decision {
    Err(Refusal::NotACandidate)
}
