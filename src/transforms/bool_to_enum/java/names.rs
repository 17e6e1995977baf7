//! The name that an enum takes from its parameter.

use heck::ToUpperCamelCase;

use crate::java::skim::is_in_name;
use crate::names;
use crate::source::word_offsets;
use crate::transforms::bool_to_enum::naming::is_meaningless;

const PREFIXES: [&str; 4] = ["is", "has", "should", "b"];

/// Beside those of every language.
const MEANINGLESS: &str = "aBoolean boolVal boolValue booleanValue expr expression newValue res var";

/// `isRecursive` gives `Recursive`. `None` for a name that says nothing.
pub fn stem(parameter: &str) -> Option<String> {
    let name = parameter.trim_matches(['_', '$']);
    let starts_word = |rest: &&str| rest.starts_with(|letter: char| letter.is_uppercase() || letter == '_');
    let rest = PREFIXES.iter().find_map(|prefix| name.strip_prefix(prefix).filter(starts_word)).unwrap_or(name);
    let letters = rest.trim_start_matches('_').trim_end_matches(|letter: char| letter.is_ascii_digit());
    // `hasValue` says something that `value`, `bValue` and `isOn` do not.
    let is_phrase = name.len() > rest.len() + "b".len() && rest.len() > "Flag".len();
    let says_nothing = letters.chars().count() < 2 || !is_phrase && is_meaningless(letters, MEANINGLESS);
    Some(capitalized(rest)).filter(|stem| !says_nothing && stem.starts_with(char::is_alphabetic))
}

/// Keeps the capitals of `useSSL`.
pub fn capitalized(name: &str) -> String {
    if name.contains('_') {
        return name.to_upper_camel_case();
    }
    names::capitalized(name)
}

pub fn type_name(stem: &str) -> String {
    format!("{}Mode", stem.strip_suffix("Mode").unwrap_or(stem))
}

/// Whether a boolean in the file could want that name for an enum of its own.
pub fn is_wanted_in(text: &str, name: &str) -> bool {
    let declared =
        word_offsets(text, "boolean").filter_map(|offset| text[offset..].split(|letter| !is_in_name(letter)).nth(1));
    declared.filter_map(stem).any(|stem| type_name(&stem) == name)
}
