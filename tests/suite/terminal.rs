//! The review on a real pseudo-terminal.

use rexpect::session::{PtySession, spawn_command};

use crate::sandbox::{BINARY, Sandbox, go_file};

const PROMPT: &str = "Accept?";

/// Prints the exit code, and whether the terminal's settings are as they were.
fn start(sandbox: &Sandbox) -> PtySession {
    let script = r#"stty rows 24 cols 80; before=$(stty -g); trap : INT; "$0"; echo "exit $?"; [ "$(stty -g)" = "$before" ] && echo intact"#;
    let mut shell = sandbox.program("sh");
    shell.args(["-c", script, BINARY]);
    spawn_command(shell, Some(60_000)).unwrap()
}

/// Returns what was shown before the prompt.
fn answer(session: &mut PtySession, key: &str) -> String {
    let shown = session.exp_string(PROMPT).unwrap();
    session.send(key).and_then(|_| session.flush()).unwrap();
    shown
}

#[test]
fn review_is_the_default_and_takes_single_keys() {
    let sandbox = Sandbox::with_chains(["a", "b", "c"]);
    let mut session = start(&sandbox);
    let shown = answer(&mut session, "\r");
    assert!(shown.contains("1 of 3") && shown.contains("\x1b[7mswitch"), "{shown:?}");
    for key in ["n", "y", "n"] {
        assert!(sandbox.switched().is_empty());
        answer(&mut session, key);
    }
    session.exp_regex(r"exit 0\s+intact").unwrap();
    assert_eq!(sandbox.switched(), ["b"]);
}

#[test]
fn ctrl_c_writes_nothing_and_leaves_the_terminal_as_it_was() {
    let sandbox = Sandbox::with_chains(["a", "b"]);
    let mut session = start(&sandbox);
    answer(&mut session, "y");
    answer(&mut session, "\x03");
    session.exp_regex(r"exit 130\s+intact").unwrap();
    assert!(sandbox.switched().is_empty() && !sandbox.path(".refactor").exists());
}

#[test]
fn a_long_change_is_paged() {
    let branches: String = (3..15).map(|n| format!("\t}} else if n == {n} {{\n\t\treturn \"word{n}\"\n")).collect();
    let sandbox = Sandbox::new([("a.go", go_file("count").replace("\t} else {", &(branches + "\t} else {")))]);
    let mut session = start(&sandbox);
    let first = answer(&mut session, " ");
    assert!(first.contains("lines more") && first.lines().count() <= 24 && !first.contains("word14"), "{first}");
    let rest = answer(&mut session, " ") + &answer(&mut session, "y");
    assert!(rest.contains("word14"));
    session.exp_string("exit 0").unwrap();
    assert_eq!(sandbox.switched(), ["a"]);
}
