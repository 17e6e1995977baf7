//! Reads just enough of plain text to rule a place out before it is parsed.

use crate::source::lexer::literal_length;

/// The text after any blanks and comments.
pub fn after_trivia(mut text: &str) -> &str {
    loop {
        text = text.trim_ascii_start();
        text = match text.as_bytes() {
            [b'/', b'/', ..] => text.split_once('\n').map_or("", |(_, rest)| rest),
            [b'/', b'*', ..] => text[2..].split_once("*/").map_or("", |(_, rest)| rest),
            _ => return text,
        };
    }
}

/// The offsets of the bytes of code, each with the number of brackets that are open after it.
pub fn code_bytes(text: &str) -> impl Iterator<Item = (usize, u8, usize)> {
    let (mut offset, mut depth) = (0, 0_usize);
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (offset, &text.as_bytes()[offset..]);
            match rest {
                [] => return None,
                [b'/', b'/' | b'*', ..] => offset = text.len() - after_trivia(&text[offset..]).len(),
                [first, ..] => {
                    offset += if matches!(first, b'"' | b'\'') { literal_length(rest) } else { 1 };
                    depth += usize::from(matches!(first, b'(' | b'[' | b'{'));
                    depth = depth.saturating_sub(usize::from(matches!(first, b')' | b']' | b'}')));
                    return Some((start, *first, depth));
                }
            }
        }
    })
}

/// Splits text that starts with a bracket after the one that closes it.
pub fn split_after_brackets(text: &str) -> Option<(&str, &str)> {
    code_bytes(text).find(|(_, _, depth)| *depth == 0).and_then(|(closing, ..)| text.split_at_checked(closing + 1))
}

/// The number of arguments in text that starts with `(`, unless type arguments may hold some of
/// the commas, or the list is long.
pub fn argument_count(list: &str) -> Option<usize> {
    const MAX_BYTES: usize = 2_000;
    let mut commas = 0;
    for (_, byte, depth) in code_bytes(list).take(MAX_BYTES) {
        match (byte, depth) {
            (b')', 0) => return Some(if after_trivia(&list[1..]).starts_with(')') { 0 } else { commas + 1 }),
            (b'<', 1) | (_, 0) => return None,
            (b',', 1) => commas += 1,
            _ => {}
        }
    }
    None
}

pub fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '$'
}

/// Whether `new` stands before the simple or qualified name that ends at or after `offset`.
pub fn follows_new(text: &str, offset: usize) -> bool {
    text[..offset].trim_end_matches(|letter| is_in_name(letter) || letter == '.').trim_end().ends_with("new")
}

/// The text after the `<…>` that it starts with, if those hold nothing but types; otherwise the text itself.
pub fn after_type_arguments(text: &str) -> &str {
    let mut depth = 0;
    for (offset, letter) in text.char_indices().take_while(|_| text.starts_with('<')) {
        match letter {
            '<' => depth += 1,
            '>' if depth == 1 => return after_trivia(&text[offset + 1..]),
            '>' => depth -= 1,
            _ if is_in_name(letter) || " \t\n,.?[]".contains(letter) => {}
            _ => break,
        }
    }
    text
}
