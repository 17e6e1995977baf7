//! Turns a boolean parameter into an enum, in every call too.

mod go;
mod java;

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Matcher, Transform};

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

/// A user's choice of names, written `Compression` or `Compression:NONE,GZIP`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct EnumNames {
    pub type_name: String,
    /// The constants for false and for true, used as written.
    pub constants: Option<[String; 2]>,
}

impl TryFrom<String> for EnumNames {
    type Error = String;

    fn try_from(written: String) -> Result<EnumNames, String> {
        let parts: Vec<String> = written
            .splitn(2, ':')
            .enumerate()
            .flat_map(|(index, part)| part.splitn(index + 1, ','))
            .map(|name| name.trim().to_owned())
            .collect();
        let is_identifier = |name: &String| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        };
        match parts.as_slice() {
            _ if !parts.iter().all(is_identifier) => {}
            [type_name] => return Ok(EnumNames { type_name: type_name.clone(), constants: None }),
            [type_name, off, on] if off != on && off != type_name && on != type_name => {
                return Ok(EnumNames { type_name: type_name.clone(), constants: Some([off.clone(), on.clone()]) });
            }
            _ => {}
        }
        Err(format!("`{written}` is not a type's name, or three different names as in `Compression:NONE,GZIP`"))
    }
}
