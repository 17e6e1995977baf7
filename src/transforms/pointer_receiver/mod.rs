//! Gives a type's value-receiver methods pointer receivers.

mod go;

use serde::Deserialize;

use super::{Matcher, Transform};

pub const TRANSFORM: Transform = Transform {
    name: "pointer-receiver",
    summary: "Gives a type's value-receiver methods pointer receivers",
    manual: include_str!("../../../transforms/pointer-receiver/README.md"),
    java: None,
    go: Some(Matcher {
        prefilter: go::prefilter,
        query: include_str!("../../../transforms/pointer-receiver/go.scm"),
        decide: go::decide,
        reasons: go::reasons::ALL,
    }),
};

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Options {
    pub when: Vec<Trigger>,
    pub large_bytes: u64,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            when: vec![Trigger::LostWrite, Trigger::CopiesLock, Trigger::Mixed, Trigger::Large],
            large_bytes: 256,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trigger {
    LostWrite,
    CopiesLock,
    Mixed,
    Large,
    All,
}
