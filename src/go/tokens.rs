//! Go's tokens, without a parse.

use memchr::memchr;

use crate::source::lexer::{block_comment_length, is_word_byte, literal_length};

/// Words, string literals, single marks and line breaks. Comments are left out.
pub struct Tokens<'p> {
    text: &'p str,
    /// Where the last token ended.
    pub offset: usize,
}

impl<'p> Tokens<'p> {
    pub fn of(text: &'p str) -> Tokens<'p> {
        Tokens { text, offset: 0 }
    }
}

impl<'p> Iterator for Tokens<'p> {
    type Item = &'p str;

    fn next(&mut self) -> Option<&'p str> {
        loop {
            let rest = self.text.as_bytes().get(self.offset..)?;
            let (length, is_token) = match rest {
                [] => return None,
                [b' ' | b'\t' | b'\r', ..] => (1, false),
                [b'/', b'/', ..] => (memchr(b'\n', rest).unwrap_or(rest.len()), false),
                [b'/', b'*', ..] => (block_comment_length(rest), false),
                [b'`', body @ ..] => (memchr(b'`', body).map_or(rest.len(), |end| end + 2), true),
                [b'"' | b'\'', ..] => (literal_length(rest), true),
                _ => (rest.iter().position(|&byte| !is_word_byte(byte)).unwrap_or(rest.len()).max(1), true),
            };
            self.offset += length;
            if is_token {
                return self.text.get(self.offset - length..self.offset);
            }
        }
    }
}

pub fn is_word(token: &str) -> bool {
    token.bytes().next().is_some_and(is_word_byte)
}
