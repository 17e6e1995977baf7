//! Turns a file's text into a tree, or into the reason why it has none.

use std::cell::RefCell;
use std::ops::ControlFlow;

use tree_sitter::{ParseOptions, ParseState, Parser};

use super::lexer::{Region, regions};
use super::tree::Slot;
use super::{Language, SourceFile, Text, Tree, Unreadable, repair};

/// Five times the largest file in Go's own source.
const MAX_BYTES: usize = 16 << 20;

/// The JDK's deepest file nests 1,969 levels. Each `else if` and each term of a sum is a level.
const MAX_DEPTH: usize = 25_000;

pub(super) struct Parsed {
    pub full: tree_sitter::Tree,
    pub compact: Tree,
}

pub(super) fn parse(file: &SourceFile) -> Result<Parsed, Unreadable> {
    let language = file.language().ok_or_else(|| Unreadable::whole("is neither Java nor Go"))?;
    let text = file.text().map_err(Clone::clone)?;
    refuse_unfit_text(text, language)?;
    let full = parse_valid(text.as_str(), language).or_else(|offset| {
        let masked = repair::mask_unsupported_syntax(text.as_str(), language);
        if masked == text.as_str() { Err(offset) } else { parse_valid(&masked, language) }
    });
    let full = full.map_err(|offset| Unreadable {
        line: text.line_of(offset.min(text.as_str().len() - 1)),
        message: "syntax error".into(),
    })?;
    let slots = flatten(&full).map_err(|offset| Unreadable {
        line: text.line_of(offset),
        message: format!("nests deeper than the limit of {MAX_DEPTH} levels"),
    })?;
    Ok(Parsed { full, compact: Tree::new(file.id, file.path.clone(), language, text.clone(), slots) })
}

pub(super) fn looks_broken(text: &Text) -> bool {
    let surplus = |code: &str| {
        let count = |brace| memchr::memchr_iter(brace, code.as_bytes()).count() as isize;
        count(b'{') - count(b'}')
    };
    let source = text.as_str();
    let code = regions(source).filter(|(region, _)| *region == Region::Code);
    text.bytes().len() > MAX_BYTES
        || text.is_utf16()
        || surplus(source) != 0 && code.map(|(_, range)| surplus(&source[range])).sum::<isize>() != 0
}

/// Text past the limits, and text that the grammar would read otherwise than the compiler does.
fn refuse_unfit_text(text: &Text, language: Language) -> Result<(), Unreadable> {
    if text.bytes().len() > MAX_BYTES {
        return Err(Unreadable::whole(format!("is larger than the limit of {} MiB", MAX_BYTES >> 20)));
    }
    if text.is_utf16() {
        return Err(Unreadable::whole("is UTF-16; save it as UTF-8 to have it refactored"));
    }
    let source = text.as_str();
    if language == Language::Java && memchr::memmem::find(source.as_bytes(), br"\u000").is_some() {
        let ends_early = |comment: &str| {
            let comment = comment.to_ascii_lowercase().replace(r"\\", "");
            comment.starts_with("//") && (comment.contains(r"\u000a") || comment.contains(r"\u000d"))
        };
        if let Some((_, range)) =
            regions(source).find(|(region, range)| *region == Region::Comment && ends_early(&source[range.clone()]))
        {
            return Err(Unreadable {
                line: text.line_of(range.start),
                message: "a Unicode escape ends a `//` comment early".into(),
            });
        }
    }
    Ok(())
}

/// On failure, gives the offset of the first syntax error.
fn parse_valid(text: &str, language: Language) -> Result<tree_sitter::Tree, usize> {
    /// Recovery is slow on garbage, and only has to go far enough to place the error.
    const STEPS_OF_RECOVERY: u32 = 2_000;
    thread_local!(static PARSER: RefCell<Parser> = RefCell::new(Parser::new()));
    PARSER.with_borrow_mut(|parser| {
        parser.set_language(language.tree_sitter()).map_err(|_| 0_usize)?;
        let (mut steps_in_error, mut last_good_offset) = (0, 0);
        let mut progress = |state: &ParseState| {
            if state.has_error() {
                steps_in_error += 1;
            } else if steps_in_error == 0 {
                last_good_offset = state.current_byte_offset();
            }
            if steps_in_error > STEPS_OF_RECOVERY { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
        match parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut progress))) {
            Some(tree) if tree.root_node().has_error() => Err(first_error(&tree)),
            Some(tree) => Ok(tree),
            None => {
                parser.reset();
                Err(last_good_offset)
            }
        }
    })
}

fn first_error(tree: &tree_sitter::Tree) -> usize {
    let mut cursor = tree.walk();
    loop {
        let node = cursor.node();
        if !cursor.goto_first_child() {
            return node.start_byte();
        }
        while !cursor.node().has_error() {
            if !cursor.goto_next_sibling() {
                // An error node that wraps well-formed pieces fails at the last of them.
                let wraps_lines = node.is_error() && node.start_position().row + 1 < node.end_position().row;
                return if wraps_lines { cursor.node().start_byte() } else { node.start_byte() };
            }
        }
    }
}

/// On failure, gives the offset of a node that lies too deep.
fn flatten(tree: &tree_sitter::Tree) -> Result<Vec<Slot>, usize> {
    let mut slots: Vec<Slot> = Vec::with_capacity(tree.root_node().descendant_count());
    let mut cursor = tree.walk();
    let (mut parent, mut depth) = (0, 0);
    loop {
        let (node, index) = (cursor.node(), slots.len() as u32);
        let field = cursor.field_id().map_or(0, u16::from);
        slots.push(Slot {
            start: node.start_byte() as u32,
            end: node.end_byte() as u32,
            parent,
            after: index + 1,
            kind: node.kind_id(),
            field,
        });
        if cursor.goto_first_child() {
            (parent, depth) = (index, depth + 1);
            if depth > MAX_DEPTH {
                return Err(node.start_byte());
            }
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return Ok(slots);
            }
            slots[parent as usize].after = slots.len() as u32;
            (parent, depth) = (slots[parent as usize].parent, depth - 1);
        }
    }
}
