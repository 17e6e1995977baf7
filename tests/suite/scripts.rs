//! Migrations in steps.

use crate::rules::call_rule;
use crate::sandbox::{Run, Sandbox, go_file};

fn with_script(script: &str) -> Sandbox {
    let sandbox = Sandbox::with_chains(["one/a", "two/b", "three/c"]);
    sandbox.write("migrate.toml", script);
    sandbox
}

fn chained_steps() -> Sandbox {
    let rules = call_rule("old", "middle${args}") + &call_rule("middle", "fresh${args}");
    let sandbox =
        with_script(&format!("[[step]]\ntransforms = ['old']\n\n[[step]]\ntransforms = ['middle']\n\n{rules}"));
    sandbox.write("d.go", "package app\n\nvar x = old(1)\n");
    sandbox
}

#[test]
fn each_step_sees_those_before_it_and_undo_takes_back_all() {
    let sandbox = chained_steps();
    let before = sandbox.files();
    let diff = sandbox.succeed("--dry-run --script migrate.toml").stdout;
    assert!(diff.ends_with("-var x = old(1)\n+var x = fresh(1)\n"));
    assert_eq!(sandbox.succeed("--apply --script migrate.toml").stdout, diff);
    assert!(sandbox.read("d.go").contains("fresh(1)"));
    sandbox.succeed("--undo");
    assert_eq!(sandbox.files(), before);
}

#[test]
fn steps_can_be_reviewed() {
    let sandbox = chained_steps();
    Run::of(&mut sandbox.command("-i --script migrate.toml"), "y\nn\n").exits(0).says("Step 2 of 2, 1 of 1");
    assert!(sandbox.read("d.go").contains("middle(1)"));
}

#[test]
fn a_step_has_its_own_paths_and_options() {
    let sandbox = with_script(
        "[[step]]\npaths = ['one']\nif-to-switch = { min-branches = 4 }\n\n[[step]]\nexclude = ['/one', 'c.go']\n",
    );
    assert_eq!(sandbox.listed("file", "--script migrate.toml"), ["two/b.go"]);
}

#[test]
fn a_failed_step_stops_the_script_and_a_second_run_carries_on() {
    let sandbox = with_script(
        "[[step]]\npaths = ['one']\n\n[[step]]\nname = 'Two'\npaths = ['two']\nverify = 'test -e mended'\n\n[[step]]\n",
    );
    sandbox.succeed("--dry-run --script migrate.toml");
    sandbox
        .run("--apply --script migrate.toml")
        .exits(2)
        .says("done     Step 1")
        .says("failed   Step 2 of 3 (Two)")
        .says("not run  Step 3");
    assert_eq!(sandbox.switched(), ["one/a"]);
    sandbox.write("mended", "");
    sandbox.succeed("--apply --script migrate.toml").says("Step 1 of 3: nothing to do");
    assert_eq!(sandbox.switched().len(), 3);
}

#[test]
fn a_mistake_in_a_late_step_is_found_before_any_write() {
    for (line, message) in [
        ("verfy = 'true'", "migrate.toml:3:1: unknown key `verfy`; did you mean `verify`?"),
        ("transforms = ['if-to-swich']", "migrate.toml:3:15: unknown transform"),
        ("paths = ['thre']", "three`?"),
        ("paths = ['..']", "outside the root"),
        ("paths = 'one'", "migrate.toml:3:9: invalid type"),
        ("commit = ''", "not empty"),
    ] {
        with_script(&format!("[[step]]\n[[step]]\n{line}\n")).refuse("--apply --script migrate.toml", message);
    }
}

#[test]
#[ignore = "needs git"]
fn a_commit_holds_only_its_steps_edits() {
    let sandbox = with_script(
        "[[step]]\npaths = ['one']\ncommit = '--amend $(touch ran)'\n\n[[step]]\npaths = ['two']\ncommit = '# Two'\n",
    )
    .committed();
    sandbox.write("staged.txt", "mine");
    sandbox.git("add staged.txt");
    sandbox.write("three/c.go", go_file("unstaged"));
    sandbox.succeed("--apply --script migrate.toml");
    assert_eq!(sandbox.git("log -2 --format=%s --name-only"), "# Two\n\ntwo/b.go\n--amend $(touch ran)\n\none/a.go\n");
    assert_eq!(sandbox.git("status --porcelain"), "A  staged.txt\n M three/c.go\n");
    sandbox.succeed("--undo");
    assert!(sandbox.switched().is_empty());
    assert_eq!(sandbox.git("rev-list --count HEAD"), "3\n");
}

#[test]
#[ignore = "needs git"]
fn a_file_with_the_users_own_work_is_refused_before_any_write() {
    let sandbox = with_script("[[step]]\npaths = ['one']\n\n[[step]]\npaths = ['two']\ncommit = 'Two'\n").committed();
    sandbox.write("two/b.go", go_file("mine"));
    sandbox.refuse("--apply --script migrate.toml", "your own work in two/b.go");
    sandbox.git("add two");
    sandbox.refuse("--apply --script migrate.toml", "your own work in two/b.go");
}

#[test]
#[ignore = "needs git"]
fn a_step_that_commits_lands_whole_or_not_at_all() {
    let sandbox = with_script("[[step]]\nverify = '! grep -q switch two/b.go'\ncommit = 'All'\n").committed();
    sandbox.run("--apply --script migrate.toml").exits(1).says("two/b.go:4:2");
    assert_eq!(sandbox.git("status --porcelain"), "");
    sandbox.write("migrate.toml", "[[step]]\ncommit = 'All'\n");
    sandbox.git("config user.name ''");
    sandbox.refuse("--apply --script migrate.toml", "git could not commit");
    assert_eq!(sandbox.git("status --porcelain"), " M migrate.toml\n");
}
