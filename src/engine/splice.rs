//! Arithmetic on lists of edits. Every list is of one file, sorted and disjoint.

use std::ops::Range;

use crate::change::Edit;
use crate::source::ByteEdit;

pub fn sort(edits: &mut [Edit]) {
    edits.sort_by_key(|edit| (edit.span.file, edit.span.range.start, edit.span.range.end));
}

/// Whether sorted edits are disjoint and cut `text` between characters.
pub fn fit(text: &str, edits: &[Edit]) -> bool {
    edits.iter().all(|edit| text.get(edit.span.range.clone()).is_some())
        && edits.windows(2).all(|pair| pair[0].span.range.end <= pair[1].span.range.start)
}

/// The edited text of `window`, which holds all the edits.
pub fn edit_text(text: &str, window: Range<usize>, edits: &[Edit]) -> String {
    let mut result = String::with_capacity(window.len());
    let mut copied = window.start;
    for edit in edits {
        result += &text[copied..edit.span.range.start];
        result += &edit.text;
        copied = edit.span.range.end;
    }
    result + &text[copied..window.end]
}

pub fn edit_bytes(bytes: &[u8], edits: &[ByteEdit]) -> Vec<u8> {
    let mut result = Vec::with_capacity(bytes.len());
    let mut copied = 0;
    for edit in edits {
        result.extend(&bytes[copied..edit.range.start]);
        result.extend(&edit.bytes);
        copied = edit.range.end;
    }
    result.extend(&bytes[copied..]);
    result
}

/// Where each edit's text lies in the result.
pub fn written_ranges(edits: &[Edit]) -> Vec<Range<usize>> {
    let (mut added, mut removed) = (0, 0);
    let place = |edit: &Edit| {
        let start = edit.span.range.start + added - removed;
        added += edit.text.len();
        removed += edit.span.range.len();
        start..start + edit.text.len()
    };
    edits.iter().map(place).collect()
}

/// One list that does what `first` and then `second` do; `between` is the text after `first`.
pub fn compose(first: &[Edit], between: &str, second: &[Edit]) -> Vec<Edit> {
    let written = written_ranges(first);
    let (mut firsts, mut seconds) = (0, 0);
    // An offset of `between` that no edit of `first` covers, after the first `count` of them.
    let original = |offset: usize, count: usize| {
        count.checked_sub(1).map_or(offset, |last| offset - written[last].end + first[last].span.range.end)
    };
    let mut composed = Vec::new();
    while let Some(file) = first.get(firsts).or(second.get(seconds)).map(|edit| edit.span.file) {
        let starts = written.get(firsts).into_iter().chain(second.get(seconds).map(|edit| &edit.span.range));
        let start = starts.map(|range| range.start).min().unwrap_or_default();
        let (mut end, firsts_before, seconds_before) = (start, firsts, seconds);
        loop {
            if let Some(range) = written.get(firsts).filter(|range| range.start <= end) {
                (end, firsts) = (end.max(range.end), firsts + 1);
            } else if let Some(edit) = second.get(seconds).filter(|edit| edit.span.range.start <= end) {
                (end, seconds) = (end.max(edit.span.range.end), seconds + 1);
            } else {
                break;
            }
        }
        let span = crate::change::Span { file, range: original(start, firsts_before)..original(end, firsts) };
        composed.push(Edit::replace(span, edit_text(between, start..end, &second[seconds_before..seconds])));
    }
    composed
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::change::{FileId, Span};

    type Recipe = Vec<(usize, usize, String)>;

    fn recipe() -> impl Strategy<Value = Recipe> {
        prop::collection::vec((0..5_usize, 0..4_usize, "[A-Z]{0,4}"), 0..6)
    }

    fn edits_of(text: &str, recipe: Recipe) -> Vec<Edit> {
        let mut end = 0;
        let edit = |(gap, length, written)| {
            let start = text.len().min(end + gap);
            end = text.len().min(start + length);
            Edit::replace(Span { file: FileId(0), range: start..end }, written)
        };
        recipe.into_iter().map(edit).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn composed_edits_do_what_both_lists_do(text in "[a-z]{0,24}", first in recipe(), second in recipe()) {
            let first = edits_of(&text, first);
            let between = edit_text(&text, 0..text.len(), &first);
            let second = edits_of(&between, second);
            let composed = compose(&first, &between, &second);
            prop_assert!(fit(&text, &composed));
            prop_assert_eq!(edit_text(&text, 0..text.len(), &composed), edit_text(&between, 0..between.len(), &second));
        }
    }
}
