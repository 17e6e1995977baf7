//! `--undo`, and the journal that it reads.

use proptest::prelude::*;

use crate::sandbox::{Sandbox, go_file, seeded};

/// A version 1 journal, as released: every later release must undo it.
fn journal_naming(path: &str) -> String {
    let files = serde_json::json!([{"path": path, "original": 12, "written": [12]}]);
    format!(
        "{{\"version\":1,\"sha256\":\"79da9e28ce2617643f294b221b4fa475231dbc2d317e5f3834624b6a3938b94f\",\"files\":{files}}}\npackage old\npackage new\n"
    )
}

#[test]
fn it_takes_back_the_last_run_that_wrote() {
    let sandbox = Sandbox::with_chains(["a", "b"]);
    sandbox.refuse("--undo", "nothing to undo");
    for arguments in ["--apply a.go", "--apply b.go", "--apply", "--undo"] {
        sandbox.succeed(arguments);
    }
    assert_eq!(sandbox.switched(), ["a"]);
    sandbox.refuse("--undo", "nothing to undo");
}

#[test]
fn it_undoes_around_a_later_edit() {
    let sandbox = Sandbox::with_chains(["a"]);
    let later = "\n// Later work.\n";
    let expected = sandbox.read("a.go") + later;
    sandbox.succeed("--apply");
    sandbox.write("a.go", sandbox.read("a.go") + later);
    sandbox.succeed("--undo").says("a.go was edited since");
    assert_eq!(sandbox.read("a.go"), expected);
}

#[test]
fn it_stops_at_a_later_edit_of_its_own_lines() {
    let sandbox = Sandbox::with_chains(["a", "b"]);
    sandbox.succeed("--apply");
    sandbox.write("b.go", sandbox.read("b.go").replace("case 2:", "case 2, 3:"));
    sandbox.refuse("--undo", "b.go: it was edited since");
}

#[test]
fn a_version_1_journal_is_read() {
    let sandbox = Sandbox::new([("a.go", "package new\n"), (".refactor/journal", &journal_naming("a.go"))]);
    sandbox.succeed("--undo");
    assert_eq!(sandbox.read("a.go"), "package old\n");
}

#[test]
fn a_journal_from_a_clone_reaches_only_source_under_the_root() {
    let sandbox =
        Sandbox::new(["outside.go", "root/.git/hook.go", "root/Makefile"].map(|path| (path, "package new\n")));
    for path in [
        "../outside.go",
        sandbox.path("outside.go").to_str().unwrap(),
        "x/../../outside.go",
        ".git/hook.go",
        "Makefile",
    ] {
        sandbox.write("root/.refactor/journal", journal_naming(path));
        sandbox.refuse("--undo --root root", "not a source file under the root");
    }
}

#[test]
fn a_damaged_or_newer_journal_is_refused() {
    let whole = journal_naming("a.go");
    for (journal, message) in [
        (&whole[..whole.len() - 3], "cut short"),
        (&whole.replace("old", "odd"), "checksum"),
        (&whole.replace("\"version\":1", "\"version\":9"), "upgrade refactor"),
        ("", "damaged"),
    ] {
        Sandbox::new([("a.go", "package new\n"), (".refactor/journal", journal)]).refuse("--undo", message);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn apply_then_undo_is_the_identity(noise in prop::collection::vec(11..=255_u8, 0..30), crlf in prop::collection::vec(any::<bool>(), 12), final_newline: bool) {
        let mut bytes = [b"// ", noise.as_slice(), b"\n"].concat();
        for (line, crlf) in go_file("count").lines().zip(crlf) {
            bytes.extend(format!("{line}{}", if crlf { "\r\n" } else { "\n" }).bytes());
        }
        let sandbox = Sandbox::new([("a.go", if final_newline { &bytes } else { bytes.trim_ascii_end() })]);
        let before = sandbox.files();
        sandbox.succeed("--apply");
        prop_assert_eq!(sandbox.switched(), ["a"]);
        sandbox.succeed("--undo");
        prop_assert_eq!(sandbox.files(), before);
    }
}
