//! The three kinds of TOML file: configuration, rules and scripts.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Table};

use super::spelling;
use crate::source::Language;
use crate::transforms::{NoOptions, bool_to_enum, defensive_copy, if_to_switch, pointer_receiver};

pub type Written = Spanned<String>;

/// The keys that configuration and steps share. `#[serde(flatten)]` would lose the places of
/// errors. The option tables are only checked here, and merged as plain tables.
macro_rules! with_settings {
    ($name:ident { $($field:ident: $type:ty,)* }) => {
        #[derive(Default, Deserialize)]
        #[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
        pub struct $name {
            $(pub $field: $type,)*
            transforms: Option<Vec<Written>>,
            skip: Vec<Written>,
            include: Vec<Written>,
            exclude: Vec<Written>,
            keep_api: Option<bool>,
            keep_behavior: Option<bool>,
            java_version: Option<u32>,
            #[serde(rename = "if-to-switch")]
            _if_to_switch: if_to_switch::Options,
            #[serde(rename = "bool-to-enum")]
            _bool_to_enum: bool_to_enum::Options,
            #[serde(rename = "defensive-copy")]
            _defensive_copy: defensive_copy::Options,
            #[serde(rename = "pointer-receiver")]
            _pointer_receiver: pointer_receiver::Options,
            #[serde(rename = "constructor-injection")]
            _constructor_injection: NoOptions,
        }

        impl $name {
            /// `table` is the same part of `document`, untyped.
            pub fn layer<'a>(&'a self, document: &'a Document, table: &'a Table) -> Layer<'a> {
                Layer {
                    document,
                    table,
                    transforms: self.transforms.as_deref(),
                    skip: &self.skip,
                    include: &self.include,
                    exclude: &self.exclude,
                    keep_api: self.keep_api,
                    keep_behavior: self.keep_behavior,
                    java_version: self.java_version,
                }
            }
        }
    };
}

with_settings!(Configuration {
    rule: Vec<RuleDefinition>,
});

with_settings!(StepDefinition {
    name: Option<String>,
    paths: Vec<Written>,
    verify: Option<Written>,
    commit: Option<Written>,
});

/// One source of settings; a later one wins.
pub struct Layer<'a> {
    pub document: &'a Document,
    pub table: &'a Table,
    pub transforms: Option<&'a [Written]>,
    pub skip: &'a [Written],
    pub include: &'a [Written],
    pub exclude: &'a [Written],
    pub keep_api: Option<bool>,
    pub keep_behavior: Option<bool>,
    pub java_version: Option<u32>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Script {
    pub step: Vec<StepDefinition>,
    pub rule: Vec<RuleDefinition>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RuleFile {
    pub rule: Vec<RuleDefinition>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RuleDefinition {
    pub name: Written,
    pub language: Language,
    pub title: Option<String>,
    pub query: Written,
    pub replace: Written,
    #[serde(default)]
    pub imports: Vec<Written>,
}

/// A TOML file, kept to place errors in it.
pub struct Document {
    pub path: PathBuf,
    text: String,
    pub table: Table,
}

impl Document {
    pub fn read<T: DeserializeOwned>(path: &Path) -> Result<(Document, T)> {
        let bytes = fs::read(path).map_err(|error| super::paths::explain_missing(path, error))?;
        let text = String::from_utf8(bytes)
            .ok()
            .with_context(|| format!("{}: TOML must be saved as UTF-8", path.display()))?;
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let mut document = Document { path: path.to_owned(), text, table: Table::new() };
        let content = document.parse()?;
        document.table = document.parse()?;
        Ok((document, content))
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|error| {
            self.error_at(error.span().map_or(0, |span| span.start), spelling::with_suggestion(error.message()))
        })
    }

    pub fn error(&self, value: &Written, message: impl AsRef<str>) -> Error {
        self.error_at(value.span().start, message)
    }

    /// An error at a byte offset of a string's value.
    pub fn error_inside(&self, value: &Written, offset: usize, message: impl AsRef<str>) -> Error {
        let literal = self.text.get(value.span()).unwrap_or_default();
        let quotes = if literal.starts_with("'''") || literal.starts_with("\"\"\"") { 3 } else { 1 };
        let mut position = quotes + usize::from(literal.get(quotes..).is_some_and(|body| body.starts_with('\n')));
        for letter in value.get_ref().get(..offset).unwrap_or_default().chars() {
            position += match literal.as_bytes().get(position..) {
                Some([b'\\', b'u', ..]) if literal.starts_with('"') => 6,
                Some([b'\\', ..]) if literal.starts_with('"') => 2,
                _ => letter.len_utf8(),
            };
        }
        self.error_at(value.span().start + position, message)
    }

    fn error_at(&self, offset: usize, message: impl AsRef<str>) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let (line, column) =
            (before.matches('\n').count() + 1, before.chars().rev().take_while(|&letter| letter != '\n').count() + 1);
        anyhow!("{}:{line}:{column}: {}", self.path.display(), message.as_ref())
    }
}
