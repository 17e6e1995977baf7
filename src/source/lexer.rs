//! Just enough lexing of Java and Go to tell code from comments and strings, without a parse.

use std::ops::Range;

use memchr::{memchr, memmem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Region {
    Code,
    Comment,
    Literal,
}

/// Cuts the text into consecutive regions.
pub(super) fn regions(text: &str) -> impl Iterator<Item = (Region, Range<usize>)> {
    let bytes = text.as_bytes();
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &bytes[start..];
        let (region, length) = match rest {
            [] => return None,
            [b'/', b'/', ..] => (Region::Comment, memchr(b'\n', rest).unwrap_or(rest.len())),
            [b'/', b'*', body @ ..] => (Region::Comment, memmem::find(body, b"*/").map_or(rest.len(), |end| end + 4)),
            [b'`', body @ ..] => (Region::Literal, memchr(b'`', body).map_or(rest.len(), |end| end + 2)),
            [b'"', b'"', b'"', ..] => (Region::Literal, quoted_length(rest, &rest[..3])),
            [b'"' | b'\'', ..] => (Region::Literal, quoted_length(rest, &rest[..1])),
            [_, tail @ ..] => (
                Region::Code,
                1 + tail.iter().position(|byte| matches!(byte, b'/' | b'"' | b'\'' | b'`')).unwrap_or(tail.len()),
            ),
        };
        start += length;
        Some((region, start - length..start))
    })
}

fn quoted_length(text: &[u8], quote: &[u8]) -> usize {
    let mut offset = quote.len();
    while let Some(&byte) = text.get(offset) {
        match byte {
            b'\\' => offset += 2,
            b'\n' if quote.len() == 1 => return offset,
            _ if byte == quote[0] && text[offset..].starts_with(quote) => return offset + quote.len(),
            _ => offset += 1,
        }
    }
    text.len()
}

/// `$` is left out: it also joins names, as in `Outer$Inner` and `$item.name`.
pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The offsets where `word` stands whole, in comments and strings too.
pub fn word_offsets(text: &str, word: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let is_word_at = move |offset: usize| bytes.get(offset).is_some_and(|&byte| is_word_byte(byte));
    memmem::find_iter(bytes, word.as_bytes())
        .filter(move |&offset| !is_word_at(offset.wrapping_sub(1)) && !is_word_at(offset + word.len()))
}
