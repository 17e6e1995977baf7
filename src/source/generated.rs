//! Recognises files that a program wrote, whose edits the next build would throw away.

use std::sync::LazyLock;

use regex::Regex;

use super::Language;
use super::lexer::{Region, regions};

static HEADER: LazyLock<Regex> = LazyLock::new(|| {
    let phrases = [
        r"generated\b(?u:.)*\bdo not (edit|modify)",
        r"do not (edit|modify)\b(?u:.)*\bgenerated",
        r"(file|code|class) (is|was|has been) (auto-?|machine[- ]|\w+ly )?generated",
        r"^[ \t/*-]*(auto-?|automatically |machine[- ]|mechanically )generated",
        r"^[ \t/*-]*generated (automatically )?(by|from)\b",
        r"@generated\b",
    ];
    Regex::new(&format!("(?im-u){}", phrases.join("|"))).expect("a fixed pattern")
});

pub(super) fn is_generated(text: &str, language: Option<Language>) -> bool {
    let mut in_header = true;
    for (region, range) in regions(text) {
        let part = &text[range];
        match region {
            // Go's convention lets the line stand anywhere among the comments that open the file.
            Region::Comment if in_header && HEADER.is_match(part) => return true,
            Region::Comment if part.starts_with("// Code generated ") && part.ends_with("DO NOT EDIT.") => return true,
            Region::Code if language == Some(Language::Java) => {
                let head = part.split('{').next().unwrap_or_default();
                if has_generated_annotation(head) {
                    return true;
                }
                if head.len() < part.len() {
                    break;
                }
                in_header &= part.trim().is_empty();
            }
            Region::Code if part.contains(['(', '{', '=']) => break,
            Region::Code => in_header &= part.trim().is_empty(),
            _ => {}
        }
    }
    false
}

fn has_generated_annotation(code: &str) -> bool {
    code.split('@').skip(1).any(|annotation| {
        let name = annotation.split(|letter: char| !letter.is_alphanumeric() && letter != '.').next();
        name.and_then(|name| name.rsplit('.').next()) == Some("Generated")
    })
}
