//! A diff for people: coloured, with the changed words marked.

use console::Style;
use similar::{Algorithm, DiffTag};

use super::diff::{FileDiff, header_path, hunk_header};
use super::printable;
use crate::source::SourceFile;

/// Above this many words a block is rewritten rather than changed, and marks would be noise.
const MAX_MARKED_WORDS: usize = 3_000;

/// The lines of one file's diff, without line ends.
pub fn file_lines(old: &SourceFile, new: &SourceFile, colored: bool) -> Vec<String> {
    let style = Style::new().force_styling(colored);
    let diff = FileDiff::new(old.bytes(), new.bytes());
    let header =
        |sign, side| style.clone().bold().apply_to(format!("{sign} {}", header_path(side, &old.path))).to_string();
    let mut lines = vec![header("---", "a"), header("+++", "b")];
    for hunk in &diff.hunks {
        lines.push(style.clone().cyan().apply_to(hunk_header(hunk)).to_string());
        for operation in hunk {
            let (removed, added) = (shown(&diff.old[operation.old_range()]), shown(&diff.new[operation.new_range()]));
            if operation.tag() == DiffTag::Equal {
                lines.extend(removed.iter().map(|line| format!(" {line}")));
                continue;
            }
            let (removed_words, added_words) = changed_words(&removed, &added);
            lines.extend(painted('-', &removed, removed_words, &style.clone().red()));
            lines.extend(painted('+', &added, added_words, &style.clone().green()));
        }
    }
    lines
}

fn shown(lines: &[&[u8]]) -> Vec<String> {
    lines.iter().map(|line| printable(String::from_utf8_lossy(line).trim_end_matches(['\r', '\n']))).collect()
}

/// Words, runs of blanks and single signs, which together make up the line.
fn tokens(line: &str) -> impl Iterator<Item = &str> {
    let class = |letter: char| (letter.is_alphanumeric() || letter == '_', letter.is_whitespace());
    let mut rest = line;
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let length = if class(first) == (false, false) {
            first.len_utf8()
        } else {
            rest.find(|letter| class(letter) != class(first)).unwrap_or(rest.len())
        };
        let (token, tail) = rest.split_at(length);
        rest = tail;
        Some(token)
    })
}

fn words(lines: &[String]) -> Vec<&str> {
    lines.iter().flat_map(|line| tokens(line)).filter(|token| !token.trim().is_empty()).collect()
}

/// For each word of either side, whether it changed. Blanks don't count, so indenting marks nothing.
fn changed_words(removed: &[String], added: &[String]) -> (Vec<bool>, Vec<bool>) {
    let (old, new) = (words(removed), words(added));
    let (mut old_marks, mut new_marks) = (vec![false; old.len()], vec![false; new.len()]);
    if !old.is_empty() && !new.is_empty() && old.len() + new.len() <= MAX_MARKED_WORDS {
        for operation in similar::capture_diff_slices(Algorithm::Myers, &old, &new)
            .iter()
            .filter(|operation| operation.tag() != DiffTag::Equal)
        {
            old_marks[operation.old_range()].fill(true);
            new_marks[operation.new_range()].fill(true);
        }
    }
    (old_marks, new_marks)
}

fn painted(sign: char, lines: &[String], marks: Vec<bool>, style: &Style) -> Vec<String> {
    let marked_style = style.clone().reverse();
    let mut marks = marks.into_iter().peekable();
    let paint = |line: &String| {
        let mut runs = vec![(false, sign.to_string())];
        for token in tokens(line) {
            let follows_mark = runs.last().is_some_and(|run| run.0);
            let is_marked = if token.trim().is_empty() {
                follows_mark && marks.peek() == Some(&true)
            } else {
                marks.next() == Some(true)
            };
            match runs.last_mut() {
                Some((run_is_marked, text)) if *run_is_marked == is_marked => *text += token,
                _ => runs.push((is_marked, token.to_owned())),
            }
        }
        runs.iter()
            .map(|(is_marked, text)| if *is_marked { &marked_style } else { style }.apply_to(text).to_string())
            .collect()
    };
    lines.iter().map(paint).collect()
}
