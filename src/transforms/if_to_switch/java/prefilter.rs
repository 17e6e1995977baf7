//! Finds in plain text the chains whose conditions could all test one subject.

use crate::java::skim::{after_trivia, code_bytes, is_in_name, split_after_brackets};
use crate::source::word_offsets;
use crate::transforms::Options;

pub fn prefilter(text: &str, options: &Options) -> Vec<usize> {
    let is_head = |offset: &usize| {
        let before = text[..*offset].trim_end_matches([' ', '\t']);
        before.strip_suffix("else").is_none_or(|rest| rest.ends_with(is_in_name))
    };
    let may_be_long_enough =
        |offset: &usize| may_be_chain(&text[offset + "if".len()..], options.if_to_switch.min_branches);
    word_offsets(text, "if").filter(is_head).filter(may_be_long_enough).collect()
}

fn may_be_chain(mut rest: &str, min_branches: usize) -> bool {
    let mut shared_names: Option<Vec<&str>> = None;
    for count in 1.. {
        let head = Some(after_trivia(rest)).filter(|head| head.starts_with('(')).and_then(split_after_brackets);
        let Some((condition, body)) = head.filter(|(condition, _)| may_be_test(condition)) else { return false };
        let names = || {
            condition
                .split(|letter| !is_in_name(letter))
                .filter(|name| !matches!(*name, "" | "null" | "equals" | "instanceof"))
        };
        let shared = shared_names.get_or_insert_with(|| names().take(NAMES_COMPARED).collect());
        shared.retain(|name| names().any(|other| other == *name));
        if shared.is_empty() {
            return false;
        }
        let Some(after_body) = after_statement(after_trivia(body)) else { return true };
        let Some(alternative) = after_keyword(after_body, "else") else { return count >= min_branches };
        let Some(next) = after_keyword(alternative, "if") else { return count + 1 >= min_branches };
        rest = next;
    }
    false
}

/// The subject is among the first names of the first condition.
const NAMES_COMPARED: usize = 64;

fn after_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    after_trivia(text).strip_prefix(keyword).filter(|rest| !rest.starts_with(is_in_name))
}

/// `None` for a statement that has others in it without being a block.
fn after_statement(text: &str) -> Option<&str> {
    if text.starts_with('{') {
        return split_after_brackets(text).map(|(_, rest)| rest);
    }
    let is_compound = ["if", "for", "while", "do", "try"].iter().any(|keyword| after_keyword(text, keyword).is_some());
    let (end, last, _) =
        code_bytes(text).find(|(_, byte, depth)| matches!((byte, depth), (b';' | b':', 0) | (b'{', 1)))?;
    (last == b';' && !is_compound).then(|| &text[end + 1..])
}

/// Reads a condition in its parentheses up to the first operator that settles the matter.
fn may_be_test(condition: &str) -> bool {
    let mut compares = false;
    for (offset, _, depth) in code_bytes(condition) {
        match &condition.as_bytes()[offset..] {
            [b'&', b'&', ..] | [b'!', ..] | [b' ', b'<' | b'>', b' ' | b'=', ..] if depth == 1 => return false,
            rest if rest.starts_with(b"instanceof") => return true,
            rest => compares |= rest.starts_with(b"==") || rest.starts_with(b"equals") && !rest.starts_with(b"equalsI"),
        }
    }
    compares
}
