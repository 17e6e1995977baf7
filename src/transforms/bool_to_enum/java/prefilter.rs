//! Finds in plain text the boolean parameters that a condition may test.

use crate::java::skim::is_in_name;
use crate::source::word_offsets;
use crate::transforms::Options;

const TYPE: &str = "boolean";

pub fn prefilter(text: &str, _options: &Options) -> Vec<usize> {
    word_offsets(text, TYPE).filter(|offset| may_be_tested_parameter(&text[offset + TYPE.len()..])).collect()
}

fn may_be_tested_parameter(after_type: &str) -> bool {
    let declarator = after_type.trim_start();
    let (name, rest) = declarator.split_at(declarator.find(|letter| !is_in_name(letter)).unwrap_or(0));
    if name.is_empty() || !rest.trim_start().starts_with([',', ')', '/']) {
        return declarator.starts_with('/');
    }
    let has_no_body = rest.split_once(')').is_some_and(|(_, after)| after.starts_with(';'));
    !has_no_body
        && word_offsets(rest, name)
            .any(|offset| may_be_condition(rest[..offset].trim_end(), rest[offset + name.len()..].trim_start()))
}

/// By the text on either side of a name.
fn may_be_condition(before: &str, after: &str) -> bool {
    let is_operand =
        after.starts_with(['?', '&', '|', '^', '!', '/']) || after.starts_with("==") || after.starts_with("->");
    let follows_operator =
        before.ends_with(['!', '&', '|', '^', ';']) || before.ends_with("==") || before.ends_with("!=");
    let callee = before
        .strip_suffix('(')
        .map(|head| head.trim_end().rsplit(|letter| !is_in_name(letter)).next().unwrap_or_default());
    let is_in_parentheses =
        callee.map_or(before.ends_with('/'), |callee| matches!(callee, "" | "if" | "while" | "return"));
    is_operand || (follows_operator || is_in_parentheses) && after.starts_with([')', ';'])
}
