//! Just enough lexing of Java and Go to tell code from comments and strings, without a parse.

use std::ops::Range;

use memchr::{memchr, memchr3, memmem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Region {
    Code,
    Comment,
    Literal,
}

/// Cuts the text into consecutive regions.
pub(super) fn regions(text: &str) -> impl Iterator<Item = (Region, Range<usize>)> {
    let bytes = text.as_bytes();
    let has_backticks = memchr(b'`', bytes).is_some();
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &bytes[start..];
        let (region, length) = match rest {
            [] => return None,
            [b'/', b'/', ..] => (Region::Comment, memchr(b'\n', rest).unwrap_or(rest.len())),
            [b'/', b'*', ..] => (Region::Comment, block_comment_length(rest)),
            [b'`', body @ ..] => (Region::Literal, memchr(b'`', body).map_or(rest.len(), |end| end + 2)),
            [b'"' | b'\'', ..] => (Region::Literal, literal_length(rest)),
            [_, tail @ ..] => (Region::Code, 1 + code_length(tail, has_backticks)),
        };
        start += length;
        Some((region, start - length..start))
    })
}

fn code_length(text: &[u8], has_backticks: bool) -> usize {
    /// The search ahead is bounded, so that text with many backticks and nothing else stays linear.
    const WINDOW: usize = 512;
    let length_in = |window: &[u8]| {
        let length = memchr3(b'/', b'"', b'\'', window);
        has_backticks.then(|| memchr(b'`', &window[..length.unwrap_or(window.len())])).flatten().or(length)
    };
    let mut windows = text.chunks(WINDOW).enumerate();
    windows.find_map(|(index, window)| Some(index * WINDOW + length_in(window)?)).unwrap_or(text.len())
}

/// Takes text that starts with `/*`.
pub fn block_comment_length(text: &[u8]) -> usize {
    let mut slashes = memchr::memchr_iter(b'/', text).filter(|&slash| slash > 2);
    slashes.find(|&slash| text[slash - 1] == b'*').map_or(text.len(), |slash| slash + 1)
}

/// Takes text that starts with a quote. A literal that is not closed ends with its line.
pub fn literal_length(text: &[u8]) -> usize {
    let quote = &text[..if text.starts_with(b"\"\"\"") { 3 } else { 1 }];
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
pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The offsets where `word` stands whole, in comments and strings too.
pub fn word_offsets(text: &str, word: &str) -> impl Iterator<Item = usize> {
    memmem::find_iter(text.as_bytes(), word.as_bytes()).filter(move |&offset| stands_whole(text, offset, word))
}

pub(super) fn word_offsets_in(text: &str, stretches: &[Range<u32>], word: &str) -> Vec<usize> {
    let finder = memmem::Finder::new(word);
    let mut offsets = Vec::new();
    for stretch in stretches {
        let start = stretch.start as usize;
        let found = finder.find_iter(&text.as_bytes()[start..stretch.end as usize]).map(|distance| start + distance);
        offsets.extend(found.filter(|&offset| stands_whole(text, offset, word)));
    }
    offsets
}

fn stands_whole(text: &str, offset: usize, word: &str) -> bool {
    let is_word_at = |offset: usize| text.as_bytes().get(offset).is_some_and(|&byte| is_word_byte(byte));
    !is_word_at(offset.wrapping_sub(1)) && !is_word_at(offset + word.len())
}

/// The stretches of the text between its long block comments. To leap over a short one costs more than to search it.
pub(super) fn outside_long_comments(text: &str) -> Box<[Range<u32>]> {
    const LONG: usize = 120;
    let (mut stretches, mut start) = (Vec::new(), 0);
    for (_, comment) in regions(text).filter(|(_, range)| range.len() >= LONG && text[range.clone()].starts_with("/*"))
    {
        stretches.push(start..comment.start as u32);
        start = comment.end as u32;
    }
    stretches.push(start..text.len() as u32);
    stretches.into()
}
