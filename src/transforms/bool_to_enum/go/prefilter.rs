//! Finds `bool` parameters by their tokens.

use crate::go::tokens::{Tokens, is_word};
use crate::source::word_offsets;
use crate::transforms::Options;

/// The offset of each `bool` in the parameters of a function or method that is declared at the top level.
pub fn prefilter(text: &str, _options: &Options) -> Vec<usize> {
    let ends_parameter = |offset: usize| text[offset + "bool".len()..].trim_start().starts_with([',', ')', '/']);
    if !word_offsets(text, "bool").any(ends_parameter) {
        return Vec::new();
    }
    let mut tokens = Tokens::of(text);
    let (mut found, mut depth, mut in_parameters, mut previous) = (Vec::new(), 0_usize, false, "");
    while let Some(token) = tokens.next() {
        match token {
            "(" | "[" | "{" => {
                let follows_name =
                    previous == "]" || is_word(previous) && !matches!(previous, "func" | "var" | "const" | "type");
                in_parameters = if depth == 0 { token == "(" && follows_name } else { in_parameters };
                depth += 1;
            }
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            "bool" if depth == 1 && in_parameters && is_word(previous) => found.push(tokens.offset - 1),
            _ => {}
        }
        previous = token;
    }
    found
}
