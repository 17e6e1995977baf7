//! Unified diffs, as bytes: `similar`'s own writer would mangle text that is not UTF-8.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use similar::{Algorithm, DiffOp, DiffTag};

use crate::source::{Project, SourceFile};

const CONTEXT_LINES: usize = 3;

pub(super) struct FileDiff<'a> {
    pub old: Vec<&'a [u8]>,
    pub new: Vec<&'a [u8]>,
    pub hunks: Vec<Vec<DiffOp>>,
}

impl<'a> FileDiff<'a> {
    pub fn new(old: &'a [u8], new: &'a [u8]) -> FileDiff<'a> {
        let lines = |bytes: &'a [u8]| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>();
        let (old, new) = (lines(old), lines(new));
        let hunks = similar::group_diff_ops(similar::capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT_LINES);
        FileDiff { old, new, hunks }
    }
}

pub(super) fn write(before: &Project, after: &Project, colored: bool, out: &mut impl Write) -> io::Result<()> {
    let render = |(old, new): (&SourceFile, &SourceFile)| {
        if colored {
            super::highlight::file_lines(old, new, true)
                .into_iter()
                .flat_map(|line| (line + "\n").into_bytes())
                .collect()
        } else {
            unified(&old.path, old.bytes(), new.bytes())
        }
    };
    let diffs: Vec<Vec<u8>> = before.differences(after).into_par_iter().map(render).collect();
    diffs.iter().try_for_each(|diff| out.write_all(diff))
}

fn unified(path: &str, old: &[u8], new: &[u8]) -> Vec<u8> {
    let diff = FileDiff::new(old, new);
    let mut out = format!("--- {}\n+++ {}\n", header_path("a", path), header_path("b", path)).into_bytes();
    let write_lines = |out: &mut Vec<u8>, sign: u8, lines: &[&[u8]]| {
        for line in lines {
            out.push(sign);
            out.extend(*line);
            if !line.ends_with(b"\n") {
                out.extend(b"\n\\ No newline at end of file\n");
            }
        }
    };
    for hunk in &diff.hunks {
        out.extend(hunk_header(hunk).bytes().chain(*b"\n"));
        for operation in hunk {
            if operation.tag() == DiffTag::Equal {
                write_lines(&mut out, b' ', &diff.old[operation.old_range()]);
            } else {
                write_lines(&mut out, b'-', &diff.old[operation.old_range()]);
                write_lines(&mut out, b'+', &diff.new[operation.new_range()]);
            }
        }
    }
    out
}

pub(super) fn hunk_header(hunk: &[DiffOp]) -> String {
    let side = |range_of: fn(&DiffOp) -> Range<usize>| {
        let mut ranges = hunk.iter().map(range_of).filter(|range| !range.is_empty()).peekable();
        let first = ranges.peek().map_or(0, |range| range.start + 1);
        format!("{first},{}", ranges.map(|range| range.len()).sum::<usize>())
    };
    format!("@@ -{} +{} @@", side(DiffOp::old_range), side(DiffOp::new_range))
}

/// As git writes it: quoted if it has special characters, and ended by a tab if it has a space.
pub(super) fn header_path(side: &str, path: &str) -> String {
    let is_special = |letter: char| letter.is_ascii_control() || matches!(letter, '"' | '\\');
    if path.contains(is_special) {
        let escaped =
            |letter: char| if is_special(letter) { format!("\\{:03o}", u32::from(letter)) } else { letter.into() };
        format!("\"{side}/{}\"", path.chars().map(escaped).collect::<String>())
    } else {
        format!("{side}/{path}{}", if path.contains(' ') { "\t" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::process::Command;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn content() -> impl Strategy<Value = Vec<u8>> {
        let piece = prop_oneof![
            4 => prop::sample::select(vec![&b"\n"[..], b"\r\n", b"\r", b"a\n", b"b\n", b"-- ", b"\\ ", b"\xef\xbb\xbf"]).prop_map(<[u8]>::to_vec),
            1 => prop::collection::vec(any::<u8>(), 1..4),
        ];
        prop::collection::vec(piece, 1..40).prop_map(|pieces| pieces.concat())
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        #[ignore = "needs git"]
        fn git_apply_gives_the_new_bytes(old in content(), new in content(), name in "[a é订\"\\\\\t-]{1,4}\\.go") {
            prop_assume!(old != new);
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join(&name), &old).unwrap();
            fs::write(folder.path().join("patch"), super::unified(&name, &old, &new)).unwrap();
            let run = Command::new("git").args(["apply", "patch"]).current_dir(&folder).output().unwrap();
            prop_assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
            prop_assert_eq!(fs::read(folder.path().join(&name)).unwrap(), new);
        }
    }
}
