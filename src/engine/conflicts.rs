//! Which changes can be made together.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::change::{Change, Edit, FileId, NewName, Span};

/// What the changes admitted so far lay claim to.
#[derive(Default)]
pub(super) struct Claims<'c> {
    edits: FxHashMap<FileId, Vec<&'c Edit>>,
    reserved: FxHashMap<FileId, Vec<&'c Span>>,
    names: FxHashMap<(&'c str, &'c str), &'c NewName>,
}

impl<'c> Claims<'c> {
    /// Takes the change unless it conflicts with one that was taken.
    pub fn admit(&mut self, change: &'c Change) -> bool {
        if self.conflicts_with(change) {
            return false;
        }
        for edit in &change.edits {
            self.edits.entry(edit.span.file).or_default().push(edit);
        }
        for span in &change.reserved {
            self.reserved.entry(span.file).or_default().push(span);
        }
        self.names.extend(change.new_names.iter().map(|new| ((new.scope.as_str(), new.name.as_str()), new)));
        true
    }

    fn conflicts_with(&self, change: &Change) -> bool {
        let edits_in = |file| self.edits.get(&file).into_iter().flatten();
        let edit_collides = |edit: &Edit| {
            let is_taken_already = edit.shared && edits_in(edit.span.file).any(|&taken| taken == edit);
            let mut reserved = self.reserved.get(&edit.span.file).into_iter().flatten();
            !is_taken_already
                && (edits_in(edit.span.file).any(|taken| collide(&taken.span.range, &edit.span.range))
                    || reserved.any(|span| collide(&span.range, &edit.span.range)))
        };
        let is_edited = |span: &Span| {
            edits_in(span.file).any(|&taken| {
                collide(&taken.span.range, &span.range) && !(taken.shared && change.edits.contains(taken))
            })
        };
        let name_collides = |new: &NewName| {
            let taken = self.names.get(&(new.scope.as_str(), new.name.as_str()));
            taken.is_some_and(|taken| new.meaning.is_none() || taken.meaning != new.meaning)
        };
        change.new_names.iter().any(name_collides)
            || change.reserved.iter().any(is_edited)
            || change.edits.iter().any(edit_collides)
    }
}

/// The sorted edits of changes that go together.
pub(super) fn merged_edits<'c>(changes: impl IntoIterator<Item = &'c Change>) -> Vec<Edit> {
    let mut shared = FxHashSet::default();
    let all = changes.into_iter().flat_map(|change| &change.edits);
    let mut edits: Vec<Edit> = all.filter(|&edit| !edit.shared || shared.insert(edit)).cloned().collect();
    super::splice::sort(&mut edits);
    edits
}

/// An insertion at the edge of another edit has no one right side of it.
fn collide(left: &Range<usize>, right: &Range<usize>) -> bool {
    if left.is_empty() || right.is_empty() {
        left.start <= right.end && right.start <= left.end
    } else {
        left.start < right.end && right.start < left.end
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn change(range: Range<usize>, text: &str) -> Change {
        Change::new("", vec![Edit::replace(Span { file: FileId(0), range }, text)])
    }

    fn go_together(first: &Change, second: &Change) -> bool {
        let mut claims = Claims::default();
        claims.admit(first) && claims.admit(second)
    }

    #[test]
    fn a_name_is_shared_only_with_the_same_meaning() {
        let naming = |offset, meaning: Option<&str>| Change {
            new_names: vec![NewName { scope: "p".into(), name: "Mode".into(), meaning: meaning.map(String::from) }],
            ..change(offset..offset + 1, "x")
        };
        assert!(go_together(&naming(0, Some("a")), &naming(5, Some("a"))));
        assert!(!go_together(&naming(0, Some("a")), &naming(5, Some("b"))));
        assert!(!go_together(&naming(0, None), &naming(5, None)));
    }

    #[test]
    fn a_shared_edit_lands_once() {
        let shared = Change::new("", vec![Edit::insert(FileId(0), 3, "enum").shared()]);
        assert!(go_together(&shared, &shared));
        assert_eq!(merged_edits([&shared, &shared]), shared.edits);
        assert!(!go_together(&change(3..3, "enum"), &change(3..3, "enum")));
    }

    #[test]
    fn reserved_text_keeps_other_edits_out_in_either_order() {
        let outer = Change { reserved: vec![Span { file: FileId(0), range: 0..20 }], ..change(0..2, "x") };
        assert!(!go_together(&outer, &change(9..10, "y")) && !go_together(&change(9..10, "y"), &outer));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn merged_edits_do_not_depend_on_order(
            (parts, shuffled) in prop::collection::vec((0..60_usize, 0..4_usize, "[a-z]{0,3}"), 0..10)
                .prop_flat_map(|parts| (Just(parts.clone()), Just((0..parts.len()).collect::<Vec<_>>()).prop_shuffle()))
        ) {
            let changes: Vec<Change> = parts.iter().map(|(start, length, text)| change(*start..start + length, text)).collect();
            let (mut in_order, mut out_of_order) = (Claims::default(), Claims::default());
            let admitted: Vec<bool> = changes.iter().map(|change| in_order.admit(change)).collect();
            let reordered: Vec<&Change> = shuffled.iter().filter(|&&index| admitted[index]).map(|&index| &changes[index]).collect();
            prop_assert!(reordered.iter().all(|change| out_of_order.admit(change)));
            let merged = merged_edits(changes.iter().zip(admitted).filter_map(|(change, admitted)| admitted.then_some(change)));
            prop_assert!(crate::engine::splice::fit(&" ".repeat(64), &merged));
            prop_assert_eq!(merged, merged_edits(reordered));
        }
    }
}
