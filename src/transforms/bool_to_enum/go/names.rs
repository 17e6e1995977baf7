//! The names of an enum, and the text of its declarations.

use crate::go::syntax;
use crate::names;
use crate::source::Node;
use crate::transforms::bool_to_enum::EnumNames;
use crate::transforms::bool_to_enum::naming::is_meaningless;

/// Beside those of every language.
const MEANINGLESS: &str = "boolean expected got not off truth want";

/// Go writes these in one case.
const INITIALISMS: &[&str] =
    &["api", "dns", "eof", "html", "http", "https", "id", "json", "sql", "tcp", "tls", "url", "xml"];

#[derive(Clone, Debug)]
pub struct Names {
    pub type_name: String,
    pub off: String,
    pub on: String,
}

impl Names {
    /// `Compress` gives `CompressMode`, `CompressOff` and `CompressOn`, or else `compressMode` and so on.
    pub fn from_stem(stem: &str, is_exported: bool) -> Names {
        let stem = if is_exported { exported(stem) } else { unexported(stem) };
        Names { type_name: format!("{stem}Mode"), off: format!("{stem}Off"), on: format!("{stem}On") }
    }

    pub fn given(given: &EnumNames) -> Names {
        let stem = without_mode(&given.type_name);
        let [off, on] = given.constants.clone().unwrap_or_else(|| [format!("{stem}Off"), format!("{stem}On")]);
        Names { type_name: given.type_name.clone(), off, on }
    }

    pub fn constant(&self, value: bool) -> &str {
        if value { &self.on } else { &self.off }
    }

    pub fn helper(&self) -> String {
        format!("{}Of", self.type_name)
    }

    pub fn declaration(&self) -> String {
        let Names { type_name, off, on } = self;
        format!("type {type_name} int\n\nconst (\n\t{off} {type_name} = iota\n\t{on}\n)")
    }

    pub fn helper_declaration(&self) -> String {
        let Names { type_name, off, on } = self;
        let flag = if [type_name, off, on].iter().any(|name| *name == "on") { "flag" } else { "on" };
        format!(
            "func {}({flag} bool) {type_name} {{\n\tif {flag} {{\n\t\treturn {on}\n\t}}\n\treturn {off}\n}}",
            self.helper()
        )
    }
}

/// Whether the function is named for turning a `bool` into its result.
pub fn is_helper(function: Node<'_>) -> bool {
    let result = function.parent().and_then(|declaration| declaration.field("result"));
    result.is_some_and(|result| function.text().strip_suffix("Of") == Some(result.text()))
}

/// `isStrict` and `strictMode` give `Strict`. `None` for a name that says nothing.
pub fn stem(parameter: &str) -> Option<String> {
    let name = capitalized(parameter);
    let without_verb = ["Is", "Has", "Should"].iter().filter_map(|verb| name.strip_prefix(verb));
    let stem = without_mode(without_verb.into_iter().find(|rest| syntax::is_exported(rest)).unwrap_or(&name));
    let word = stem.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let says_nothing = word.chars().count() < 2 || is_meaningless(word, MEANINGLESS);
    (!says_nothing && stem.starts_with(char::is_alphabetic)).then(|| stem.to_owned())
}

fn without_mode(name: &str) -> &str {
    name.strip_suffix("Mode").filter(|rest| !rest.is_empty()).unwrap_or(name)
}

/// `dry_run` gives `DryRun`.
pub fn capitalized(name: &str) -> String {
    name.split('_').map(names::capitalized).collect()
}

/// `JsonOutput` gives `JSONOutput`.
fn exported(stem: &str) -> String {
    let rest = stem[stem.ceil_char_boundary(1)..].trim_start_matches(char::is_lowercase);
    let word = stem[..stem.len() - rest.len()].to_lowercase();
    if INITIALISMS.contains(&word.as_str()) { word.to_uppercase() + rest } else { stem.to_owned() }
}

/// `HTMLEscape` gives `htmlEscape`, and `IPv6` gives `ipv6`.
fn unexported(stem: &str) -> String {
    let capitals = stem.find(|letter: char| !letter.is_uppercase()).unwrap_or(stem.len());
    let starts_word = stem[capitals..].chars().take_while(|letter| letter.is_lowercase()).count() > 1;
    let last_capital = stem.floor_char_boundary(capitals.saturating_sub(1));
    let length = if starts_word && last_capital > 0 { last_capital } else { capitals };
    stem[..length].to_lowercase() + &stem[length..]
}
