//! Valid recent syntax that the grammars refuse is parsed from a masked copy of the same length.
//! Offsets hold, and a node's text is still the real one, so the models see:
//!
//! | Source | Tree |
//! | --- | --- |
//! | `case A.P(int x)` | a record pattern whose one identifier reads `A.P` |
//! | `case P _, Q _` | `case P _`; the other patterns have no node |
//! | `case final P p`, `String @N ... x` | no node for `final` or the annotation |
//! | `import module java.base;` | an import whose text starts with `import module` |
//! | `super(…)` or `this(…)` after a statement | a method call whose name reads `super` or `this` |
//! | Go's `new(expr)` and a shadowed `make` | ordinary calls; a type argument stays one |

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::Language;
use super::lexer::{Region, is_word_byte, regions};

enum Mask {
    Blank,
    JoinName,
    /// Turns a keyword into an identifier.
    Respell,
}

/// Each pattern's first group is masked.
static JAVA: LazyLock<Vec<(Regex, Mask)>> = LazyLock::new(|| {
    let compile = |(pattern, mask)| (Regex::new(&format!("(?-u){pattern}")).expect("a fixed pattern"), mask);
    [
        (r"\bimport\s+(module)\s+\w", Mask::Blank),
        (r"\bcase\s+(final)\b", Mask::Blank),
        (
            r"\bcase\s+[\w.<>?]+(?:\s+_|\([\w\s,.()<>?]*?\))((?:\s*,\s*[\w.<>?]+(?:\s+_|\([\w\s,.()<>?]*?\)))+)\s*(?:->|:|when\b)",
            Mask::Blank,
        ),
        (r"((?:@[\w.]+\s*)+)\.\.\.", Mask::Blank),
        (r"\b(?:case|instanceof)\s+([\w.]+(?:<[\w\s,.?]*>)?\([\w\s,.()<>?\[\]]*\))", Mask::JoinName),
        (r"[;}]\s*(super|this)\s*\(", Mask::Respell),
    ].into_iter().map(compile).collect()
});

/// `parses` tells whether the grammar takes a piece of source.
pub(super) fn mask_unsupported_syntax(text: &str, language: Language, parses: impl Fn(&str) -> bool) -> String {
    let mut code = text.as_bytes().to_vec();
    for (_, range) in regions(text).filter(|(region, _)| *region != Region::Code) {
        code[range].fill(b' ');
    }
    let mut masked = text.as_bytes().to_vec();
    match language {
        Language::Java => mask_java(&mut code, &mut masked),
        Language::Go => mask_go(&code, &mut masked, parses),
    }
    String::from_utf8(masked).unwrap_or_else(|_| text.to_owned())
}

fn mask_java(code: &mut [u8], masked: &mut [u8]) {
    for (pattern, mask) in JAVA.iter() {
        let ranges: Vec<_> = pattern.captures_iter(code).filter_map(|found| Some(found.get(1)?.range())).collect();
        for range in ranges {
            match mask {
                Mask::Blank => {
                    code[range.clone()].fill(b' ');
                    masked[range].fill(b' ');
                }
                Mask::JoinName => join_record_names(&code[range.clone()], &mut masked[range]),
                Mask::Respell => masked[range.start] = b'_',
            }
        }
    }
}

/// Respells each call of `new` or `make` that the grammar refuses by itself, inner ones first.
fn mask_go(code: &[u8], masked: &mut [u8], parses: impl Fn(&str) -> bool) {
    /// Nested calls are parsed once for each level.
    const MAX_DEPTH: usize = 32;
    let mut open = Vec::new();
    for parenthesis in memchr::memchr2_iter(b'(', b')', code) {
        if code[parenthesis] == b'(' {
            open.push(parenthesis);
        } else if let Some(start) = open.pop().filter(|_| open.len() < MAX_DEPTH) {
            let name = code[..start].rsplit(|&byte| !is_word_byte(byte)).next().unwrap_or_default();
            let call = start - name.len()..=parenthesis;
            if matches!(name, b"new" | b"make")
                && !parses(&format!("var a = {}\n", String::from_utf8_lossy(&masked[call.clone()])))
            {
                masked[*call.start()] = b'_';
            }
        }
    }
}

/// Joins each qualified name that a `(` follows.
fn join_record_names(code: &[u8], masked: &mut [u8]) {
    let mut in_record_name = false;
    for (offset, &byte) in code.iter().enumerate().rev() {
        match byte {
            b'(' => in_record_name = true,
            b'.' if in_record_name => masked[offset] = b'_',
            _ => in_record_name &= byte.is_ascii_alphanumeric() || byte == b'_',
        }
    }
}
