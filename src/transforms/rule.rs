//! A user's own rule: a query, a replacement with captures, and imports.

use std::ops::Range;

use tree_sitter::{Query, QueryError, QueryErrorKind};

use super::Match;
use crate::change::{Change, Decision, Edit, Import, Refusal};
use crate::source::Language;

pub mod reasons {
    crate::change::reasons! {
        DROPS_COMMENT = "drops-comment": "The match holds a comment outside the captures that the replacement uses, \
            so the rule would delete it. Move the comment, or capture the code around it.";
    }
}

pub struct Rule {
    pub name: String,
    pub title: String,
    pub language: Language,
    pub query: String,
    replacement: Vec<Piece>,
    imports: Vec<String>,
}

enum Piece {
    Text(String),
    Capture(String),
}

/// A mistake in a rule, at a byte offset of its query or its replacement.
pub struct RuleError {
    pub in_query: bool,
    pub offset: usize,
    pub message: String,
    /// A misspelt name, and the names that it could have meant.
    pub misspelt: Option<(String, Vec<String>)>,
}

impl Rule {
    pub fn new(
        name: String,
        title: String,
        language: Language,
        query: String,
        replacement: &str,
        imports: Vec<String>,
    ) -> Result<Rule, RuleError> {
        let compiled = compile(language, &query)?;
        let replacement = pieces(replacement, compiled.capture_names())?;
        Ok(Rule { name, title, language, query, replacement, imports })
    }

    pub(super) fn decide(&self, found: &Match<'_>) -> Decision {
        let (node, tree) = (found.node, found.node.tree());
        let replaced = captured_range(found, "match").unwrap_or(node.range());
        let mut kept = Vec::new();
        let mut text = String::new();
        for piece in &self.replacement {
            match piece {
                Piece::Text(written) => text += &indented(written, tree.indentation_at(node.start())),
                Piece::Capture(name) => {
                    let range = captured_range(found, name).unwrap_or_default();
                    text += &tree.text()[range.clone()];
                    kept.push(range);
                }
            }
        }
        if text == tree.text()[replaced.clone()] {
            return Err(Refusal::NotACandidate);
        }
        let matched = found.captures.iter().filter(|(name, _)| *name == "match").map(|(_, node)| *node);
        let mut comments = matched.flat_map(|node| node.descendants().skip(1)).filter(|node| node.is_comment());
        if let Some(lost) = comments.find(|comment| !kept.iter().any(|range| range.contains(&comment.start()))) {
            return Err(reasons::DROPS_COMMENT.skip("the replacement would delete a comment").because_of(lost).into());
        }
        Ok(Change {
            imports: self
                .imports
                .iter()
                .map(|path| Import { file: tree.file(), path: path.clone(), alias: None })
                .collect(),
            reserved: kept.into_iter().filter(|range| !range.is_empty()).map(|range| tree.span(range)).collect(),
            ..Change::new(&self.title, vec![Edit::replace(tree.span(replaced), text)])
        })
    }
}

/// A repeated capture reaches from its first node to its last.
fn captured_range(found: &Match<'_>, name: &str) -> Option<Range<usize>> {
    let ranges = found.captures.iter().filter(|(captured, _)| *captured == name).map(|(_, node)| node.range());
    ranges.reduce(|whole, next| whole.start.min(next.start)..whole.end.max(next.end))
}

fn indented(text: &str, indentation: &str) -> String {
    let mut letters = text.chars().peekable();
    let mut result = String::new();
    while let Some(letter) = letters.next() {
        result.push(letter);
        if letter == '\n' && letters.peek() != Some(&'\n') {
            result += indentation;
        }
    }
    result
}

fn compile(language: Language, source: &str) -> Result<Query, RuleError> {
    let query = Query::new(language.tree_sitter(), source).map_err(|error| describe(error, language, source))?;
    let fault = |offset, message: String| Err(RuleError { in_query: true, offset, message, misspelt: None });
    let Some(whole) = query.capture_index_for_name("match") else {
        return fault(0, "the query must capture what it replaces as `@match`".into());
    };
    for pattern in 0..query.pattern_count() {
        let start = query.start_byte_for_pattern(pattern);
        if query
            .capture_quantifiers(pattern)
            .get(whole as usize)
            .is_none_or(|count| *count == tree_sitter::CaptureQuantifier::Zero)
        {
            return fault(start, "this pattern captures no `@match`".into());
        }
        // Tree-sitter leaves these to its caller, and to ignore one would match too much.
        let unknown = query.general_predicates(pattern).first().map(|predicate| &*predicate.operator);
        if let Some(operator) = unknown.or(query.property_predicates(pattern).first().map(|_| "is")) {
            let known = ["eq?", "not-eq?", "match?", "not-match?", "any-of?", "not-any-of?"].map(String::from);
            return Err(RuleError {
                in_query: true,
                offset: start + source[start..].find(&format!("#{operator}")).unwrap_or(0),
                message: format!("unknown predicate `#{operator}`"),
                misspelt: Some((operator.to_owned(), known.to_vec())),
            });
        }
    }
    Ok(query)
}

fn describe(error: QueryError, language: Language, source: &str) -> RuleError {
    let grammar = language.tree_sitter();
    let name = error.message.trim_matches('"').to_owned();
    let (message, known): (String, Vec<&str>) = match error.kind {
        QueryErrorKind::NodeType => {
            let visible = (0..grammar.node_kind_count() as u16).filter(|&id| grammar.node_kind_is_visible(id));
            (
                format!("{} has no node `{name}`", language.name()),
                visible.filter_map(|id| grammar.node_kind_for_id(id)).collect(),
            )
        }
        QueryErrorKind::Field => (
            format!("{} has no field `{name}`", language.name()),
            (1..=grammar.field_count() as u16).filter_map(|id| grammar.field_name_for_id(id)).collect(),
        ),
        QueryErrorKind::Capture => {
            let written = source[..error.offset.min(source.len())].split('@').skip(1);
            (
                format!("unknown capture `@{name}`"),
                written
                    .filter_map(|rest| rest.split([' ', ')', '\n']).next())
                    .filter(|known| !known.is_empty())
                    .collect(),
            )
        }
        QueryErrorKind::Structure => ("the grammar never produces this pattern".into(), Vec::new()),
        QueryErrorKind::Predicate => (format!("wrong predicate: {}", error.message), Vec::new()),
        _ => ("syntax error in the query".into(), Vec::new()),
    };
    // An error in a predicate comes with a row only.
    let offset = error.offset.max(source.split_inclusive('\n').take(error.row).map(str::len).sum());
    let misspelt = (!known.is_empty()).then(|| (name, known.into_iter().map(String::from).collect()));
    RuleError { in_query: true, offset, message, misspelt }
}

/// `${name}` is a capture, and `$${` a literal `${`.
fn pieces(replacement: &str, captures: &[&str]) -> Result<Vec<Piece>, RuleError> {
    let mut pieces = Vec::new();
    let mut rest = replacement;
    while let Some((text, tail)) = rest.split_once("${") {
        if let Some(text) = text.strip_suffix('$') {
            pieces.push(Piece::Text(format!("{text}${{")));
            rest = tail;
            continue;
        }
        let offset = replacement.len() - tail.len() - "${".len();
        let fault = |message, misspelt| Err(RuleError { in_query: false, offset, message, misspelt });
        let Some((name, tail)) = tail.split_once('}') else {
            return fault("`${` is never closed".into(), None);
        };
        if !captures.contains(&name) {
            let known = captures.iter().map(|&known| known.to_owned()).collect();
            return fault(format!("unknown capture `{name}`"), Some((name.to_owned(), known)));
        }
        pieces.extend([Piece::Text(text.to_owned()), Piece::Capture(name.to_owned())]);
        rest = tail;
    }
    pieces.push(Piece::Text(rest.to_owned()));
    Ok(pieces)
}
