//! JSON, SARIF and GitHub annotations.

use serde_json::{Value, json};

use crate::fixture::Fixture;
use crate::sandbox::{Files, Sandbox};

fn with_edits(mut files: Files, edits: &[Value]) -> Files {
    for edit in edits.iter().rev() {
        let offset = |key: &str| edit[key].as_u64().unwrap() as usize;
        files
            .get_mut(edit["file"].as_str().unwrap())
            .unwrap()
            .splice(offset("start")..offset("end"), edit["replacement"].as_str().unwrap().bytes());
    }
    files
}

#[test]
fn json_has_its_documented_fields() {
    let sandbox = Sandbox::with_chains(["a"]);
    sandbox.write("b.go", "package app\n\nfunc {\n");
    let mut report = sandbox.json("");
    report["changes"][0].as_object_mut().unwrap().retain(|key, _| key != "edits" && key != "title");
    let change = json!({"id": "df0b98e8a936", "transform": "if-to-switch", "language": "go", "file": "a.go", "line": 4, "column": 2, "tags": [], "pass": 1});
    let errors = json!([{"file": "b.go", "line": 3, "message": "syntax error"}]);
    let summary = json!({"files_scanned": 2, "files_changed": 1, "changes": 1, "skipped": 0});
    assert_eq!(report, json!({"version": 1, "changes": [change], "skipped": [], "errors": errors, "summary": summary}));
}

#[test]
fn the_listed_edits_are_what_a_change_makes_alone() {
    for fixture in Fixture::all(|folder| folder == "together") {
        let files: Files = fixture
            .files()
            .into_iter()
            .map(|(path, bytes)| (path, String::from_utf8(bytes).unwrap().replace('\n', "\r\n").into()))
            .collect();
        let applying = |ids: &[&Value]| {
            let sandbox = Sandbox::new(&files);
            if !ids.is_empty() {
                let ids: Vec<&str> = ids.iter().map(|id| id.as_str().unwrap()).collect();
                sandbox.succeed(&format!("--apply {} --only {}", fixture.arguments(), ids.join(",")));
            }
            sandbox.files()
        };
        for change in Sandbox::new(&files).json(&fixture.arguments())["changes"].as_array().unwrap() {
            let mut ids: Vec<&Value> = change["after"].as_array().into_iter().flatten().collect();
            let expected = with_edits(applying(&ids), change["edits"].as_array().unwrap());
            ids.push(&change["id"]);
            assert!(applying(&ids) == expected, "{}: {}", fixture.name, change["title"]);
        }
    }
}

#[test]
fn sarif_has_a_result_and_a_fix_for_each_change() {
    let sandbox = Sandbox::with_chains(["my app/é"]);
    let log: Value = serde_json::from_str(&sandbox.run("--check --format sarif").exits(1).stdout).unwrap();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], result["ruleId"]);
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "my%20app/%C3%A9.go");
    let as_edit = |replacement: &Value| {
        let region = |key: &str| replacement["deletedRegion"][key].as_u64().unwrap();
        json!({"file": "my app/é.go", "start": region("byteOffset"), "end": region("byteOffset") + region("byteLength"), "replacement": replacement["insertedContent"]["text"]})
    };
    let edits: Vec<Value> =
        result["fixes"][0]["artifactChanges"][0]["replacements"].as_array().unwrap().iter().map(as_edit).collect();
    let fixed = with_edits(sandbox.files(), &edits);
    sandbox.succeed("--apply");
    assert_eq!(sandbox.files(), fixed);
}

#[test]
fn annotations_keep_users_text_as_text() {
    let sandbox = Sandbox::with_chains(["a,b%"]);
    sandbox.write("rule.toml", "[[rule]]\nname = 'two'\nlanguage = 'go'\ntitle = \"100%\\n::error::no\"\nquery = '((int_literal) @match (#eq? @match \"2\"))'\nreplace = '3'\n");
    let printed = sandbox.succeed("--format github --rule rule.toml -t two").stdout;
    assert_eq!(printed, "::warning file=a%2Cb%25.go,line=6,col=17,title=refactor (two)::100%25%0A::error::no\n");
}
