//! `--verify`.

use crate::sandbox::Sandbox;

#[test]
fn a_passing_command_runs_before_and_after() {
    let sandbox = Sandbox::with_chains(["a"]);
    sandbox.succeed("--apply --verify 'grep -c switch a.go >> runs; true'");
    assert_eq!(sandbox.read("runs"), "0\n1\n");
}

#[test]
fn a_dry_run_runs_no_command() {
    let sandbox = Sandbox::with_chains(["a"]);
    sandbox.succeed("--dry-run --verify 'touch ran'");
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn a_command_that_fails_already_changes_nothing() {
    Sandbox::with_chains(["a"]).refuse("--apply --verify 'echo broken before; exit 3'", "| broken before");
}

#[test]
fn only_the_change_that_breaks_it_is_taken_back() {
    let sandbox = Sandbox::with_chains((0..32).map(|index| format!("f{index:02}")));
    let before = sandbox.read("f00.go");
    let run = sandbox
        .run("--apply --format json --verify 'echo >> runs; ! grep -H switch f21.go'")
        .exits(1)
        .says("f21.go:4:2: ")
        .says("| f21.go:\tswitch n {");
    assert!(sandbox.switched().len() == 31 && !sandbox.switched().contains(&"f21".to_owned()));
    assert_eq!(sandbox.read("runs").len(), 8);
    let report: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((&report["summary"]["changes"], &report["left_out"][0]["reason"]), (&31.into(), &"verify".into()));
    sandbox.succeed("--undo");
    assert!(sandbox.switched().is_empty() && sandbox.read("f00.go") == before);
}

#[test]
fn an_interrupt_puts_the_files_back() {
    let sandbox = Sandbox::with_chains(["a", "b"]);
    sandbox.run("--apply --verify 'if grep -q switch a.go; then kill -INT $PPID; exec sleep 60; fi'").exits(130);
    assert!(sandbox.switched().is_empty());
    sandbox.succeed("--apply");
}

#[test]
fn an_edit_during_the_search_is_never_overwritten() {
    let sandbox = Sandbox::with_chains(["a", "b"]);
    sandbox
        .run("--apply --verify 'if grep -q switch b.go; then printf \"\\n// Mine.\\n\" >> b.go; exit 1; fi'")
        .exits(2)
        .says("b.go changed on disk");
    sandbox.succeed("--undo");
    assert!(sandbox.switched().is_empty() && sandbox.read("b.go").ends_with("// Mine.\n"));
}
