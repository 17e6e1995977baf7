//! Makes a getter return a copy of the mutable field that it hands out.

mod go;
mod java;

use serde::Deserialize;

use super::{Matcher, Transform};

pub const TRANSFORM: Transform = Transform {
    name: "defensive-copy",
    summary: "Makes a getter return a copy of the mutable field that it hands out",
    manual: include_str!("../../../transforms/defensive-copy/README.md"),
    java: Some(Matcher {
        prefilter: java::prefilter,
        query: include_str!("../../../transforms/defensive-copy/java.scm"),
        decide: java::decide,
        reasons: java::reasons::ALL,
    }),
    go: Some(Matcher {
        prefilter: go::prefilter,
        query: include_str!("../../../transforms/defensive-copy/go.scm"),
        decide: go::decide,
        reasons: go::reasons::ALL,
    }),
};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Options {
    pub style: Style,
    /// Java: setters, constructors and records also copy what they store.
    pub inputs: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Style {
    #[default]
    Copy,
    Immutable,
    View,
}
