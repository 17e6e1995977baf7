//! Turns a chain of `if` and `else` into a `switch`.

mod go;
mod java;

use serde::Deserialize;

use super::{Matcher, Transform};

pub const TRANSFORM: Transform = Transform {
    name: "if-to-switch",
    summary: "Turns a chain of `if` and `else` into a `switch`",
    manual: include_str!("../../../transforms/if-to-switch/README.md"),
    java: Some(Matcher {
        prefilter: java::prefilter,
        query: include_str!("../../../transforms/if-to-switch/java.scm"),
        decide: java::decide,
        reasons: java::reasons::ALL,
    }),
    go: Some(Matcher {
        prefilter: go::prefilter,
        query: include_str!("../../../transforms/if-to-switch/go.scm"),
        decide: go::decide,
        reasons: go::reasons::ALL,
    }),
};

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Options {
    /// The final `else` counts.
    #[serde(deserialize_with = "at_least_two")]
    pub min_branches: usize,
    /// Go: also write `switch {` where the conditions share no subject.
    pub tagless: bool,
    /// Java below 21: do not ask for proof that the subject is not null.
    pub assume_non_null: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { min_branches: 3, tagless: true, assume_non_null: false }
    }
}

fn at_least_two<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    let number = usize::deserialize(deserializer)?;
    if number < 2 { Err(serde::de::Error::custom("a chain has at least 2 branches")) } else { Ok(number) }
}
