//! Turns injected fields into `final` fields that the constructor sets.

mod java;

use super::{Matcher, Transform};

pub const TRANSFORM: Transform = Transform {
    name: "constructor-injection",
    summary: "Turns injected fields into `final` fields that the constructor sets",
    manual: include_str!("../../../transforms/constructor-injection/README.md"),
    java: Some(Matcher {
        prefilter: java::prefilter,
        query: include_str!("../../../transforms/constructor-injection/java.scm"),
        decide: java::decide,
        reasons: java::reasons::ALL,
    }),
    go: None,
};
