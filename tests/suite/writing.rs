//! The transaction: stale files, failed writes, kills, two runs at once, and links.

use std::fs::{self, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};

use crate::sandbox::{BINARY, Run, Sandbox, go_file};

/// A review that has read the files and waits for its first key.
struct Waiting(Child);

impl Waiting {
    fn start(sandbox: &Sandbox) -> Waiting {
        let mut child =
            sandbox.command("-i").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut shown = Vec::new();
        while !shown.ends_with(b"Accept?") {
            shown.push(0);
            child.stderr.as_mut().unwrap().read_exact(std::slice::from_mut(shown.last_mut().unwrap())).unwrap();
        }
        Waiting(child)
    }

    fn accept_all(mut self) -> Run {
        self.0.stdin.take().unwrap().write_all(b"a\n").unwrap();
        self.0.wait_with_output().unwrap().into()
    }
}

fn set_mode(sandbox: &Sandbox, path: &str, mode: u32) {
    fs::set_permissions(sandbox.path(path), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn modes_are_kept_and_the_journal_ignores_itself() {
    let sandbox = Sandbox::with_chains(["a"]);
    set_mode(&sandbox, "a.go", 0o750);
    for arguments in ["--apply", "--undo"] {
        sandbox.succeed(arguments);
        assert_eq!(sandbox.path("a.go").metadata().unwrap().mode() & 0o777, 0o750);
    }
    assert_eq!(sandbox.read(".refactor/.gitignore"), "*\n");
}

#[test]
fn a_file_changed_meanwhile_stays_and_its_changes_are_named() {
    let sandbox = Sandbox::with_chains(["a", "b", "c"]);
    let review = Waiting::start(&sandbox);
    sandbox.write("b.go", go_file("newer"));
    fs::remove_file(sandbox.path("c.go")).unwrap();
    review.accept_all().exits(0).says("left out: b.go changed on disk").says("left out: c.go").says("1 change written");
    assert_eq!((sandbox.switched(), sandbox.read("b.go")), (vec!["a".to_owned()], go_file("newer")));
}

#[test]
fn a_second_run_does_not_write_while_the_first_may() {
    let sandbox = Sandbox::with_chains(["a"]);
    let review = Waiting::start(&sandbox);
    sandbox.refuse("--apply", "another run");
    sandbox.refuse("--undo", "another run");
    sandbox.succeed("--dry-run");
    review.accept_all().exits(0);
}

#[test]
fn a_write_that_fails_half_way_puts_everything_back() {
    const NOBODY: u32 = 65534;
    let sandbox = Sandbox::with_chains(["a", "b", "m/locked", "z"]);
    let before = sandbox.files();
    let tools = Sandbox::new([("refactor", "")]);
    let mut command = sandbox.command("--apply");
    if sandbox.root().metadata().unwrap().uid() == 0 {
        // In a sticky folder another user can draft the file but not replace it, so the failure
        // comes after `a.go` and `b.go` are replaced.
        assert!(Run::of(tools.program("cp").args(["-p", BINARY, "refactor"]), "").code == Some(0));
        set_mode(&tools, ".", 0o755);
        ["", "a.go", "b.go", "z.go"].iter().for_each(|path| chown(sandbox.path(path), Some(NOBODY), None).unwrap());
        set_mode(&sandbox, "m", 0o1777);
        set_mode(&sandbox, "m/locked.go", 0o666);
        command = sandbox.program(tools.path("refactor"));
        command.arg("--apply").uid(NOBODY).gid(NOBODY);
    } else {
        set_mode(&sandbox, "m", 0o555);
    }
    Run::of(&mut command, "").exits(2).says("cannot write m/locked.go");
    set_mode(&sandbox, "m", 0o755);
    assert_eq!(sandbox.files(), before);
    sandbox.refuse("--undo", "nothing to undo");
}

#[test]
fn without_room_for_the_journal_nothing_is_written() {
    let sandbox = Sandbox::with_chains((0..30).map(|index| format!("f{index}")));
    let before = sandbox.files();
    Run::of(sandbox.program("sh").args(["-c", "trap '' XFSZ; ulimit -f 2; exec \"$0\" --apply", BINARY]), "")
        .exits(2)
        .says("cannot write the journal");
    assert_eq!(sandbox.files(), before);
}

#[test]
fn after_a_kill_at_any_point_undo_restores_every_byte() {
    let sandbox = Sandbox::with_chains((0..1000).map(|index| format!("p{}/f{index:03}", index / 100)));
    let before = sandbox.files();
    let is_written = |path: &str| sandbox.read(path).contains("switch");
    let moments: [&dyn Fn() -> bool; 5] = [
        &|| sandbox.path(".refactor/journal.pending").exists(),
        &|| fs::read_dir(sandbox.path("p3")).unwrap().count() > 100,
        &|| is_written("p0/f000.go"),
        &|| is_written("p5/f500.go"),
        &|| is_written("p9/f999.go"),
    ];
    for has_come in moments {
        // The command keeps the run unfinished, however late the kill comes.
        let linger = "while grep -q switch p9/f999.go; do sleep 0.1; done";
        let mut child = sandbox.command(&format!("--apply -q --verify '{linger}'")).process_group(0).spawn().unwrap();
        while !has_come() && !is_written("p9/f999.go") {
            assert!(child.try_wait().unwrap().is_none());
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        sandbox.refuse("--apply", "Run `refactor --undo`");
        sandbox.succeed("--undo");
        assert!(sandbox.files() == before);
    }
}

#[test]
fn links_are_neither_followed_nor_replaced() {
    let (sandbox, outside) = (Sandbox::with_chains(["a"]), Sandbox::with_chains(["b"]));
    symlink(outside.path("b.go"), sandbox.path("b.go")).unwrap();
    symlink(outside.root(), sandbox.path("folder")).unwrap();
    symlink("a.go", sandbox.path("twin.go")).unwrap();
    sandbox.succeed("--apply").says("1 change written");
    assert!(outside.switched().is_empty() && sandbox.path("b.go").is_symlink() && sandbox.path("twin.go").is_symlink());
}

#[test]
fn the_journal_is_never_written_or_undone_through_a_link() {
    let (sandbox, outside) = (Sandbox::with_chains(["sub/a"]), Sandbox::with_chains(["b"]));
    symlink(outside.root(), sandbox.path(".refactor")).unwrap();
    sandbox.refuse("--apply", "must be a folder");
    fs::remove_file(sandbox.path(".refactor")).unwrap();
    sandbox.succeed("--apply");
    fs::rename(sandbox.path("sub"), outside.path("sub")).unwrap();
    symlink(outside.path("sub"), sandbox.path("sub")).unwrap();
    sandbox.refuse("--undo", "symbolic link");
    assert_eq!(outside.switched(), ["sub/a"]);
}
