//! The review's keys, read from standard input.

use crate::rules::call_rule;
use crate::sandbox::{GO_MOD, Run, Sandbox};

const FLAG: &str = "package app\n\nfunc pad(s string, wide bool) string {\n\tif wide {\n\t\treturn s + s\n\t}\n\treturn s\n}\n\nvar padded = pad(\"a\", true)\n";

fn review(sandbox: &Sandbox, keys: &str) -> Run {
    Run::of(&mut sandbox.command("-i"), &keys.replace(' ', "\n")).exits(0)
}

#[test]
fn keys_choose_changes() {
    for (keys, accepted) in [
        ("y n y", &["a", "c"][..]),
        ("n a", &["b", "c"]),
        ("y s y", &["a"]),
        ("y q y", &["a"]),
        ("n y", &["b"]),
        ("", &[]),
        ("  x ? b y", &["a"]),
        ("y y b b n y n", &["b"]),
        ("y b q", &[]),
    ] {
        let sandbox = Sandbox::with_chains(["a", "b", "c"]);
        review(&sandbox, keys);
        assert_eq!(sandbox.switched(), accepted, "{keys:?}");
    }
}

#[test]
fn a_change_is_shown_with_its_place_in_the_queue_and_its_tags() {
    let sandbox = Sandbox::with_chains(["a"]);
    sandbox.write("pad.go", FLAG.replace("pad(", "Pad("));
    review(&sandbox, "? r n")
        .says("1 of 2 · if-to-switch")
        .says("+    switch n {")
        .says("go back one change")
        .says("brings no name")
        .says("api: code outside the root");
}

#[test]
fn a_and_s_stop_at_the_next_transform_and_b_takes_them_back() {
    for (keys, accepted, has_enum) in [("a n", 2, false), ("s y", 0, true), ("a b n y y", 1, true)] {
        let sandbox = Sandbox::with_chains(["a", "b"]);
        sandbox.write("pad.go", FLAG);
        review(&sandbox, keys);
        assert_eq!((sandbox.switched().len(), sandbox.read("pad.go") != FLAG), (accepted, has_enum), "{keys}");
    }
}

#[test]
fn r_renames() {
    let sandbox = Sandbox::new([("go.mod", GO_MOD), ("pad.go", FLAG)]);
    review(&sandbox, "r 1x r padded r width:narrow,double y").says("`1x` is not a type's name").says("[name-clash]");
    assert!(sandbox.read("pad.go").contains("wide width") && sandbox.read("pad.go").contains("pad(\"a\", double)"));
}

#[test]
fn changes_that_arise_are_offered_and_rejected_ones_are_not_offered_again() {
    let rules = call_rule("old", "middle${args}") + &call_rule("middle", "fresh${args}");
    let sandbox =
        Sandbox::new([("refactor.toml", rules.as_str()), ("a.go", "package app\n\nvar x, y = old(1), old(2)\n")]);
    review(&sandbox, "y n y y y").says("3 of 3 · middle");
    assert!(sandbox.read("a.go").contains("fresh(1), old(2)"));
}

#[test]
#[cfg(unix)]
fn e_gives_a_syntax_error_back_with_the_text_kept() {
    let sandbox = Sandbox::with_chains(["a", "b"]);
    sandbox.write("a.go", sandbox.read("a.go").replace('\n', "\r\n"));
    let editor = r#"if grep -q oops "$1"; then edit='s/oops(//'; else edit='s/"two"/oops("pair"/'; fi; sed "$edit" "$1" > "$1.new"; mv "$1.new" "$1""#;
    sandbox.write("editor", editor);
    Run::of(sandbox.command("-i").env("EDITOR", "sh editor"), "e\ne\nn\n")
        .exits(0)
        .says("a.go:8: syntax error")
        .says("Your text is kept");
    assert_eq!(sandbox.switched(), ["a"]);
    assert!(sandbox.read("a.go").contains("\t\treturn \"pair\"\r\n"));
}

#[test]
#[cfg(unix)]
fn an_edit_survives_when_another_change_is_taken_back() {
    let sandbox = Sandbox::with_chains(["a", "b"]);
    sandbox.write("editor", r#"echo '// Mine.' >> "$1""#);
    Run::of(sandbox.command("-i --verify '! grep -q switch a.go'").env("EDITOR", "sh editor"), "y\ne\n").exits(1);
    assert_eq!(sandbox.switched(), ["b"]);
    assert!(sandbox.read("b.go").ends_with("// Mine.\n"));
}

#[test]
fn an_editor_that_fails_loses_no_answer() {
    let sandbox = Sandbox::with_chains(["a", "b"]);
    Run::of(sandbox.command("-i").env("EDITOR", "no-such-editor"), "y\ne\ny\n").exits(0).says("cannot run the editor");
    assert_eq!(sandbox.switched(), ["a", "b"]);
}
