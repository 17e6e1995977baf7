//! Finds in plain text where a mutable private field may be returned or stored.

use std::sync::LazyLock;

use regex::Regex;

use crate::java::values::Shape;
use crate::source::word_offsets;
use crate::transforms::Options;

pub fn prefilter(text: &str, options: &Options) -> Vec<usize> {
    let fields = mutable_private_fields(text);
    let mut hits = Vec::new();
    if !fields.is_empty() {
        let is_returned = |start: &usize| {
            let value = text[*start..].split_once(';').map_or("", |(statement, _)| statement);
            // A result ends at the statement's end, at a comment, or at the `:` of a choice.
            let mut names = value.split([':', '/']).map(|result| result.trim_end_matches([' ', '\t', '\n', ')']));
            names.any(|result| {
                words(result).last().is_some_and(|name| result.ends_with(name) && fields.binary_search(&name).is_ok())
            })
        };
        hits.extend(memchr::memmem::find_iter(text.as_bytes(), "return").filter(is_returned));
    }
    if options.defensive_copy.inputs {
        hits.extend(word_offsets(text, "record"));
        hits.extend(fields.iter().flat_map(|field| word_offsets(text, field)));
    }
    hits
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && !"_$".contains(letter)).filter(|word| !word.is_empty())
}

/// The words of the private fields' declarations whose types may be mutable.
fn mutable_private_fields(text: &str) -> Vec<&str> {
    static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?:private|record)[ \t\n](?:@[A-Za-z.]+\([^)]*\)|[^;(){}=])*[;=(]").expect("a fixed pattern")
    });
    let mut names = Vec::new();
    for found in DECLARATION.find_iter(text) {
        let is_record = found.as_str().starts_with("record") || found.as_str().contains(" record ");
        let rest = &text[found.end()..];
        let tail = rest.split_once(if is_record { '{' } else { ';' }).map_or(0, |(tail, _)| tail.len());
        let has_more = is_record || found.as_str().ends_with('=') && rest[..tail].contains(',');
        let declaration = &text[found.start()..found.end() + if has_more { tail } else { 0 }];

        let head = if is_record { declaration } else { found.as_str() };
        let is_mutable = || head.contains('[') || words(head).any(Shape::may_be_named) || is_record;
        if (is_record || !found.as_str().ends_with('(')) && is_mutable() {
            names.extend(words(declaration));
        }
    }
    names.sort_unstable();
    names.dedup();
    names
}
