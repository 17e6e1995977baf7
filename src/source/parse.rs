//! Turns a file's text into a tree, or into the reason why it has none.

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};

use tree_sitter::{ParseOptions, ParseState, Parser};

use super::abridge::{Abridged, frame_of};
use super::flatten::flatten;
use super::lexer::{Region, regions};
use super::tree::Slot;
use super::{Language, Node, SourceFile, Text, Tree, Unreadable, repair};

/// Five times the largest file in Go's own source.
const MAX_BYTES: usize = 16 << 20;

/// A smaller file is parsed whole, which costs little and finds its syntax errors at once.
const MIN_ABRIDGED_BYTES: usize = 2_000;

pub(super) struct Parsed {
    pub original: tree_sitter::Tree,
    pub abridged: Abridged,
}

/// Parses the outline, and the bodies that the sorted ranges `wanted` reach into.
pub(super) fn parse(file: &SourceFile, wanted: &[Range<usize>]) -> Result<(Tree, Parsed), Unreadable> {
    let language = file.language().ok_or_else(|| Unreadable::whole("is neither Java nor Go"))?;
    let text = file.text().map_err(Clone::clone)?;
    refuse_unfit_text(text, language)?;
    let source = text.as_str();
    let attempt = |abridged| {
        let parsed = parse_abridged(abridged, text, language)?;
        let slots = flatten(parsed.original.root_node(), &parsed.abridged, text, language)?;
        Ok((slots, parsed))
    };
    let is_abridged = source.len() >= MIN_ABRIDGED_BYTES && !wanted.contains(&(0..source.len()));
    let outline = is_abridged.then(|| attempt(Abridged::outline(source, language, wanted)).ok()).flatten();
    let can_be_completed = |(slots, parsed): &(Vec<Slot>, Parsed)| {
        let kinds = slots
            .iter()
            .filter(|slot| slot.body.is_some())
            .map(|slot| &language.grammar().kinds[usize::from(slot.kind)].name);
        kinds.filter_map(|kind| frame_of(language, kind)).count() == parsed.abridged.bodies.len()
    };
    let (slots, parsed) = outline.filter(can_be_completed).map_or_else(|| attempt(Abridged::whole(source)), Ok)?;
    Ok((Tree::new(file, language, text.clone(), slots), parsed))
}

/// The slots of a body that its outline left out.
pub(super) fn parse_body(body: Node<'_>) -> Result<Vec<Slot>, Unreadable> {
    let (text, language) = (&body.tree().text, body.tree().language());
    let (before, after) = frame_of(language, body.kind()).ok_or_else(|| syntax_error(text, body.start()))?;
    let Parsed { original, abridged } =
        parse_abridged(Abridged::body(text.as_str(), body.range(), (before, after)), text, language)?;
    let found = original.root_node().descendant_for_byte_range(before.len(), abridged.text.len() - after.len());
    flatten(
        found.filter(|node| node.kind() == body.kind()).ok_or_else(|| syntax_error(text, body.start()))?,
        &abridged,
        text,
        language,
    )
}

fn parse_abridged(abridged: Abridged, text: &Text, language: Language) -> Result<Parsed, Unreadable> {
    let original = parse_valid(&abridged.text, language).or_else(|offset| {
        let masked =
            repair::mask_unsupported_syntax(&abridged.text, language, |piece| parse_valid(piece, language).is_ok());
        if masked == abridged.text { Err(offset) } else { parse_valid(&masked, language) }
    });
    Ok(Parsed { original: original.map_err(|offset| syntax_error(text, abridged.file_offset(offset)))?, abridged })
}

fn syntax_error(text: &Text, offset: usize) -> Unreadable {
    Unreadable { line: text.line_of(offset.min(text.as_str().len() - 1)), message: "syntax error".into() }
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

#[cfg(test)]
mod tests {
    use super::*;

    const JAVA: &str = r#"
/** A comment with a { brace. */
@Names(all = {"a fairly long name", "another fairly long name }"})
class A {
    static final int[] TABLE = {1000000, 2000000, 3000000, 4000000, 5000000};
    static { System.out.println("the class is being loaded {"); } // é
    int size = switch (TABLE.length) { case 1 -> 1000000; default -> '}' + 2000 + 30 + 4; };
    Runnable task = new Runnable() { public void run() { /* nothing */ task.run(); } };
    record P(int x) { P { if (x < 0) throw new IllegalArgumentException(); } }
    A() { this(1000000, 2000000, 3000000, 4000000, 5000000); }
    void f(Object o) throws Error { if (o instanceof A.P(int x)) { f(x / 2); } else { f("""
        }"""); } }
}
"#;

    const GO: &str = r#"
type t struct{ aFairlyLongName, anotherFairlyLongName interface{ m() } }

var table = []struct{ s string }{{`a raw } string`}, {"and another"}, /* { */}

func (r t) f() interface{ m() } {
	p := new(1 + 2) // A comment with a { brace.
	return func() { _ = *p / '}' }
}
"#;

    fn everything(tree: &Tree) -> Vec<String> {
        let describe = |node: Node<'_>| {
            let around =
                [node.parent(), node.previous_sibling(), node.next_sibling(), Some(tree.node_at(node.start()))];
            let children: Vec<_> = node.all_children().map(Node::range).collect();
            assert!(node.ancestors().all(|ancestor| ancestor.contains(node) && ancestor < node));
            let within =
                tree.root().descendants().filter(|other| node.start() <= other.start() && other.end() <= node.end());
            assert!(within.eq(tree.root().descendants_within(node.range())));
            let is_no_operator = |outer: &Node<'_>| outer.kind() != "binary_expression";
            assert!(node.ancestors().filter(is_no_operator).eq(node.ancestors_past_operators().filter(is_no_operator)));
            assert_eq!(tree.id_of(node.range(), node.slot().kind), Some(node.id));
            format!(
                "{node:?} {} {:?} {children:?} {}",
                node.field_name(),
                around.map(|other| other.map(Node::range)),
                node.descendants().count()
            )
        };
        tree.root().descendants().map(describe).collect()
    }

    #[test]
    fn an_outline_with_its_bodies_is_the_whole_tree() {
        for (language, source, bodies) in [(Language::Java, JAVA, 8), (Language::Go, GO, 2)] {
            let file = SourceFile::detached(language, "sample", source.repeat(10));
            let (outline, parsed) = parse(&file, &[]).unwrap();
            assert_eq!(parsed.abridged.bodies.len(), bodies * 10);
            assert_eq!(
                everything(&outline),
                everything(&parse(&file, &Vec::from_iter(Some(0..source.len() * 10))).unwrap().0)
            );
        }
    }
}
