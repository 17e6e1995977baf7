//! Users' own rules.

use crate::sandbox::{GO_MOD, Sandbox};

const CONTAINS: &str = r#"[[rule]]
name = "contains"
language = "go"
title = "Use strings.Contains"
query = '''
(binary_expression
  left: (call_expression function: (_) @fn arguments: (_) @args (#eq? @fn "bytes.Index"))
  operator: ">=" right: (int_literal) @zero (#eq? @zero "0")) @match
'''
replace = "strings.Contains${args}"
imports = ["strings"]
"#;

/// Rewrites a call of the function `from`.
pub fn call_rule(from: &str, replacement: &str) -> String {
    let query = format!("(call_expression function: (_) @fn arguments: (_) @args (#eq? @fn \"{from}\")) @match");
    format!("[[rule]]\nname = '{from}'\nlanguage = 'go'\nquery = '{query}'\nreplace = '{replacement}'\n")
}

fn with_code(rules: &str, code: &str) -> Sandbox {
    Sandbox::new([("go.mod", GO_MOD), ("rules.toml", rules), ("a.go", &format!("package app\n\n{code}\n"))])
}

#[test]
fn a_rule_replaces_its_match_and_sees_to_imports() {
    let sandbox = with_code(
        &format!("\u{feff}{}", CONTAINS.replace('\n', "\r\n")),
        "import \"bytes\"\n\nvar found = bytes.Index(a, b) >= 0",
    );
    assert_eq!(sandbox.listed("title", "--rule rules.toml"), ["Use strings.Contains"]);
    sandbox.succeed("--apply --rule rules.toml");
    assert_eq!(sandbox.read("a.go"), "package app\n\nimport \"strings\"\n\nvar found = strings.Contains(a, b)\n");
}

#[test]
fn nested_matches_and_matches_that_arise_land_in_one_run() {
    let sandbox = with_code("", "var x = old(old(1), old(2))");
    sandbox.write("refactor.toml", call_rule("old", "middle${args}") + &call_rule("middle", "fresh${args}"));
    let report = sandbox.json("");
    let later = report["changes"].as_array().unwrap().iter().find(|change| change["transform"] == "middle").unwrap();
    assert_eq!((&later["pass"], &later["line"]), (&3.into(), &3.into()));
    assert!(later["after"].as_array().unwrap().contains(&report["changes"][0]["id"]));
    sandbox.succeed("--apply");
    assert!(sandbox.read("a.go").contains("fresh(fresh(1), fresh(2))"));
}

#[test]
fn suppressed_matches_and_comments_stay() {
    let sandbox =
        with_code(&call_rule("old", "zero"), "var x = old(1) // refactor:ignore old\n\nvar y = old( /* why */ 2)");
    assert_eq!(
        sandbox.succeed("--rule rules.toml --show-skipped").says("a.go:5:9: old skipped [drops-comment]").stdout,
        ""
    );
}

#[test]
fn a_result_that_does_not_parse_is_dropped() {
    let sandbox =
        with_code(&(call_rule("old", "((") + &call_rule("fine", "good${args}")), "var x, y = old(1), fine(2)");
    sandbox.succeed("--apply --rule rules.toml").says("a.go:3: a change of the rule `old` was dropped");
    assert!(sandbox.read("a.go").contains("old(1), good(2)"));
}

#[test]
fn a_rule_that_never_settles_is_named() {
    for replacement in ["wrap(${match})", "pair(${match}, ${match})", "old(1 + ${args})"] {
        with_code(&call_rule("old", replacement), "var x = old(1)")
            .refuse("--apply --rule rules.toml", "the rule `old` never settles");
    }
}

#[test]
fn mistakes_point_at_their_line_and_column() {
    for (right, wrong, message) in [
        (
            "(int_literal)",
            "(int_litral)",
            "rules.toml:8:26: in the rule `contains`: Go has no node `int_litral`; did you mean `int_literal`?",
        ),
        ("left:", "lefd:", "rules.toml:7:3: in the rule `contains`: Go has no field `lefd`; did you mean `left`?"),
        ("${args}", "${arg}", "rules.toml:10:28: in the rule `contains`: unknown capture `arg`; did you mean `args`?"),
        (
            "#eq? @zero",
            "#eq? @zeor",
            "rules.toml:8:52: in the rule `contains`: unknown capture `@zeor`; did you mean `zero`?",
        ),
        (
            "#eq? @zero",
            "#eqq? @zero",
            "rules.toml:8:46: in the rule `contains`: unknown predicate `#eqq?`; did you mean `eq?`?",
        ),
        (" @match", "", "must capture what it replaces as `@match`"),
        ("\"go\"", "\"golang\"", "rules.toml:3:12: unknown value `golang`"),
        ("\"contains\"", "\"if-to-switch\"", "already a transform"),
        ("replace =", "replase =", "did you mean `replace`?"),
    ] {
        with_code(&CONTAINS.replace(right, wrong), "").refuse("--apply --rule rules.toml", message);
    }
}
