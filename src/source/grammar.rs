//! The languages that can be edited, and the names in their tree-sitter grammars.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Java,
    Go,
}

impl Language {
    pub fn name(self) -> &'static str {
        match self {
            Language::Java => "Java",
            Language::Go => "Go",
        }
    }

    pub fn tree_sitter(self) -> &'static tree_sitter::Language {
        &self.grammar().language
    }

    pub(super) fn grammar(self) -> &'static Grammar {
        static JAVA: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(tree_sitter_java::LANGUAGE.into()));
        static GO: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(tree_sitter_go::LANGUAGE.into()));
        match self {
            Language::Java => &JAVA,
            Language::Go => &GO,
        }
    }
}

pub(super) struct Grammar {
    language: tree_sitter::Language,
    pub kinds: Vec<Kind>,
    /// By field id; the id 0 means no field.
    pub fields: Vec<String>,
}

pub(super) struct Kind {
    pub name: String,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A keyword or punctuation.
    Token,
    Comment,
    Named,
}

impl Grammar {
    fn new(language: tree_sitter::Language) -> Grammar {
        let kind = |id| {
            let name = language.node_kind_for_id(id).unwrap_or_default().to_owned();
            let role = match language.node_kind_is_named(id) {
                true if name.ends_with("comment") => Role::Comment,
                true => Role::Named,
                false => Role::Token,
            };
            Kind { name, role }
        };
        let field = |id| language.field_name_for_id(id).unwrap_or_default().to_owned();
        let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
        let fields = (0..=language.field_count() as u16).map(field).collect();
        Grammar { language, kinds, fields }
    }
}
