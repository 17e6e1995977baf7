//! Turns a boolean parameter into an enum, in every call too.

mod go;
mod java;
mod naming;

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Matcher, Transform};

pub use naming::EnumNames;

pub const TRANSFORM: Transform = Transform {
    name: "bool-to-enum",
    summary: "Turns a boolean parameter into an enum, in every call too",
    manual: include_str!("../../../transforms/bool-to-enum/README.md"),
    java: Some(Matcher {
        prefilter: java::prefilter,
        query: include_str!("../../../transforms/bool-to-enum/java.scm"),
        decide: java::decide,
        reasons: java::reasons::ALL,
    }),
    go: Some(Matcher {
        prefilter: go::prefilter,
        query: include_str!("../../../transforms/bool-to-enum/go.scm"),
        decide: go::decide,
        reasons: go::reasons::ALL,
    }),
};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Options {
    /// By the parameter's name.
    pub names: BTreeMap<String, EnumNames>,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    /// Flags that at least half of the calls pass as a literal, or hand on.
    #[default]
    Literal,
    All,
}
