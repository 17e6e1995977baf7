//! The transforms and rules that a run can name.

use std::sync::Arc;

use anyhow::Result;

use super::documents::{Document, RuleDefinition};
use super::spelling;
use crate::transforms::Refactoring;
use crate::transforms::rule::Rule;

pub struct Catalog(pub Vec<Refactoring>);

impl Catalog {
    pub fn built_in() -> Catalog {
        Catalog(Refactoring::built_in().collect())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(Refactoring::name)
    }

    /// On failure, gives the message.
    pub fn check_name(&self, name: &str) -> Result<(), String> {
        if self.names().any(|known| known == name) {
            Ok(())
        } else {
            Err(format!("unknown transform `{name}`{}", spelling::suggestion(name, self.names())))
        }
    }

    pub fn add_rules(&mut self, document: &Document, definitions: &[RuleDefinition]) -> Result<()> {
        for definition in definitions {
            let name = definition.name.get_ref();
            if !name.starts_with(char::is_alphanumeric)
                || !name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter))
            {
                return Err(document.error(&definition.name, "a rule's name is made of letters, digits, `-` and `_`"));
            }
            if self.check_name(name).is_ok() {
                return Err(
                    document.error(&definition.name, format!("there is already a transform or rule called `{name}`"))
                );
            }
            self.0.push(Refactoring::Rule(Arc::new(compile(document, definition)?)));
        }
        Ok(())
    }
}

fn compile(document: &Document, definition: &RuleDefinition) -> Result<Rule> {
    let RuleDefinition { name, language, title, query, replace, imports } = definition;
    let is_import_path = |path: &str| {
        !path.is_empty() && path.chars().all(|letter| letter.is_alphanumeric() || "./_-~+$*".contains(letter))
    };
    if let Some(wrong) = imports.iter().find(|path| !is_import_path(path.get_ref().trim_start_matches("static "))) {
        return Err(document.error(wrong, "an import is a bare path, such as `java.util.List` or `net/http`"));
    }
    let name = name.get_ref();
    let title = title.clone().unwrap_or_else(|| format!("Apply the rule `{name}`"));
    let imports = imports.iter().map(|path| path.get_ref().clone()).collect();
    Rule::new(name.clone(), title, *language, query.get_ref().clone(), replace.get_ref(), imports).map_err(|error| {
        let suggestion =
            error.misspelt.map(|(written, known)| spelling::suggestion(&written, known)).unwrap_or_default();
        let message = format!("in the rule `{name}`: {}{suggestion}", error.message);
        document.error_inside(if error.in_query { query } else { replace }, error.offset, message)
    })
}
