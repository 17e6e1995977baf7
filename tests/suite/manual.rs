//! The examples in the manual pages and the README are what the tool really does.

use std::fs;

use crate::sandbox::{GO_MOD, Sandbox, read_folder, repository_path};

/// Each `diff` block of a Markdown text, with the rest of its opening line.
fn diff_blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("```diff").skip(1).map(|block| block.split_once("```").unwrap().0.split_once('\n').unwrap())
}

fn side(diff: &str, other_sign: char) -> String {
    diff.lines()
        .filter(|line| !line.starts_with(other_sign))
        .map(|line| format!("{}\n", line.get(1..).unwrap_or_default()))
        .collect()
}

#[test]
fn each_transforms_page_shows_what_it_does() {
    let anywhere = Sandbox::new([("go.mod", GO_MOD)]);
    for line in anywhere.succeed("--list").stdout.lines() {
        let name = line.split(' ').next().unwrap();
        let page = anywhere.succeed(&format!("--explain {name}")).stdout;
        assert_eq!(diff_blocks(&page).count(), if line.contains("Java, Go") { 2 } else { 1 }, "{name}");
        for (file, diff) in diff_blocks(&page) {
            let sandbox = Sandbox::new([("go.mod", GO_MOD), (file.trim(), &side(diff, '+'))]);
            sandbox.succeed(&format!("--apply -t {name} --java-version 17"));
            assert_eq!(sandbox.read(file.trim()), side(diff, '-'), "{name}");
        }
    }
}

#[test]
fn the_readme_shows_a_diff_of_the_sample_project() {
    let readme = fs::read_to_string(repository_path("README.md")).unwrap();
    let sandbox = Sandbox::new(read_folder(&repository_path("sample")));
    assert!(sandbox.succeed("--dry-run").stdout.contains(diff_blocks(&readme).next().unwrap().1));
    let mut transforms = sandbox.listed("transform", "");
    transforms.dedup();
    assert_eq!(transforms.len(), 5);
}

#[test]
fn skip_reasons_are_explained() {
    let sandbox = Sandbox::new([("go.mod", GO_MOD)]);
    assert!(sandbox.succeed("--explain caller-mutates").stdout.contains("defensive-copy (Go)"));
    sandbox.refuse("--explain caller-mutate", "did you mean `caller-mutates`?");
}

#[test]
fn the_man_page_and_completions_know_the_flags() {
    let sandbox = Sandbox::new([("go.mod", GO_MOD)]);
    for kind in ["man", "complete-bash", "complete-zsh", "complete-fish", "complete-powershell"] {
        assert!(
            sandbox.succeed(&format!("--generate {kind}")).stdout.replace('\\', "").contains("show-skipped"),
            "{kind}"
        );
    }
}
