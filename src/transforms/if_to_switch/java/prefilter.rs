//! Finds in plain text the conditions that could be part of a chain on one subject.

use crate::source::word_offsets;
use crate::transforms::Options;

pub fn prefilter(text: &str, options: &Options) -> Vec<usize> {
    let needs_else_if = options.if_to_switch.min_branches > 2;
    let keyword = if needs_else_if { "else" } else { "if" };
    let may_start_test = |offset: &usize| {
        let rest = text[offset + keyword.len()..].trim_start();
        let condition = if needs_else_if { rest.strip_prefix("if").map(str::trim_start) } else { Some(rest) };
        condition.unwrap_or(rest).starts_with('/')
            || condition.is_some_and(|condition| condition.starts_with('(') && may_be_test(condition))
    };
    word_offsets(text, keyword).filter(may_start_test).collect()
}

/// Reads a condition in parentheses up to its first operator that settles the matter.
fn may_be_test(condition: &str) -> bool {
    let (mut depth, mut compares) = (0, false);
    let mut rest = condition.as_bytes();
    while let [first, tail @ ..] = rest {
        match rest {
            [b'(', ..] => depth += 1,
            [b')', ..] if depth == 1 => return compares,
            [b')', ..] => depth -= 1,
            [b'&', b'&', ..] | [b'!', ..] | [b' ', b'<' | b'>', b' ' | b'=', ..] if depth == 1 => return false,
            [b'/', b'/' | b'*', ..] => return true,
            [b'"' | b'\'', ..] => {
                rest = after_literal(tail, *first);
                continue;
            }
            _ if rest.starts_with(b"instanceof") => return true,
            _ => compares |= rest.starts_with(b"==") || rest.starts_with(b"equals") && !rest.starts_with(b"equalsI"),
        }
        rest = tail;
    }
    false
}

fn after_literal(mut rest: &[u8], quote: u8) -> &[u8] {
    loop {
        rest = match rest {
            [b'\\', _, tail @ ..] => tail,
            [first, tail @ ..] if *first != quote => tail,
            _ => return rest.get(1..).unwrap_or_default(),
        };
    }
}
