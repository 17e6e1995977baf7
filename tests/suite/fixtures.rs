//! Every fixture: its snapshot, its expectations, and that a second run proposes nothing.

use rayon::prelude::*;
use regex::RegexBuilder;

use crate::fixture::Fixture;
use crate::sandbox::{Sandbox, repository_path};
use crate::toolchain::{self, Program};

#[test]
fn each_gives_its_snapshot_and_settles_in_one_run() {
    let fixtures = Fixture::all(|_| true);
    let snapshots: Vec<String> = fixtures.par_iter().map(check).collect();
    let folder = repository_path("snapshots");
    for (fixture, snapshot) in fixtures.iter().zip(snapshots) {
        insta::with_settings!({snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(fixture.name.replace('/', "__"), snapshot);
        });
    }
}

/// Returns the skips and the diff.
fn check(fixture: &Fixture) -> String {
    let (name, before, arguments) = (&fixture.name, fixture.files(), fixture.arguments());
    let sandbox = Sandbox::new(&before);
    // The result must not depend on whether Go is installed.
    let run = |mode: &str| {
        crate::sandbox::Run::of(
            sandbox.command(&format!("{mode} {arguments}")).env("PATH", "").env_remove("GOROOT"),
            "",
        )
        .exits(0)
    };
    let applied = run("--apply --quiet --show-skipped");
    assert_eq!(run("--dry-run").stdout, "", "{name}: a second run proposes more");
    let after = sandbox.files();
    match fixture.header("expect") {
        "change" => assert!(after != before, "{name}: nothing changed\n{}", applied.stderr),
        "skip" => assert!(after == before && applied.stderr.contains(" skipped ["), "{name}: not skipped"),
        "leave" => assert!(after == before, "{name}: changed"),
        other => assert_eq!(other, "either", "{name}"),
    }
    for (key, is_wanted) in [("has", true), ("lacks", false)].into_iter().filter(|_| after != before) {
        for (path, pattern) in fixture.headers(key).map(|rule| rule.split_once(' ').unwrap()) {
            let is_found = RegexBuilder::new(pattern)
                .multi_line(true)
                .build()
                .unwrap()
                .is_match(&String::from_utf8_lossy(&after[path]));
            assert_eq!(is_found, is_wanted, "{name}: {key} {path} {pattern}");
        }
    }
    applied.stderr + &applied.stdout
}

fn check_changed_programs(is_wanted: impl Fn(&Fixture) -> bool) {
    let fixtures: Vec<Fixture> = Fixture::all(|_| true).into_iter().filter(is_wanted).collect();
    let changed = fixtures
        .par_iter()
        .map(|fixture| (fixture, fixture.applied_to(&fixture.files())))
        .filter(|(fixture, sandbox)| sandbox.files() != fixture.files());
    let (fixtures, programs): (Vec<&Fixture>, Vec<Program>) = changed
        .map(|(fixture, sandbox)| {
            let stays_formatted =
                || toolchain::is_formatted(&sandbox) || !toolchain::is_formatted(&Sandbox::new(fixture.files()));
            assert!(!fixture.is_go() || stays_formatted(), "{}: gofmt would change it", fixture.name);
            fixture.hidden_files().iter().for_each(|(path, bytes)| sandbox.write(path, bytes));
            (
                fixture,
                Program {
                    sandbox,
                    java_release: fixture.java_release().into(),
                    libraries: fixture.header("libs").into(),
                    go_tags: fixture.header("tags").into(),
                },
            )
        })
        .unzip();
    assert!(!programs.is_empty());
    let outputs = toolchain::run_all(&programs);
    let wrong =
        fixtures.iter().zip(outputs).filter(|(fixture, output)| output.as_ref() != Ok(&fixture.expected_output()));
    let wrong: Vec<String> = wrong.map(|(fixture, output)| format!("{}: {output:?}", fixture.name)).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[ignore = "needs Go"]
fn changed_go_is_formatted_and_prints_what_it_should() {
    check_changed_programs(Fixture::is_go);
}

#[test]
#[ignore = "needs a JDK"]
fn changed_java_prints_what_it_should() {
    check_changed_programs(|fixture| !fixture.is_go() && fixture.header("libs").is_empty());
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn changed_java_starts_in_spring_guice_and_weld() {
    check_changed_programs(|fixture| !fixture.header("libs").is_empty());
}
