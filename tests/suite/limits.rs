//! Huge, deep, cyclic and damaged input. Every run is also checked for panics.

use proptest::prelude::*;

use crate::fixture::Fixture;
use crate::sandbox::{Sandbox, go_file, seeded};

#[test]
fn a_chain_of_5000_branches_is_converted() {
    let branches = |condition: fn(usize) -> String| {
        (1..5000).map(|n| format!("\t}} else if {} {{\n\t\treturn {n};\n", condition(n))).collect::<String>()
    };
    let go = format!(
        "package app\n\nfunc f(n int) int {{\n\tif n == 0 {{\n\t\treturn 0\n{}\t}}\n\treturn -1\n}}\n",
        branches(|n| format!("n == {n}"))
    );
    let java = format!(
        "class A {{\nint f(int n) {{\n\tif (n == 0) {{\n\t\treturn 0;\n{}\t}}\n\treturn -1;\n}}\n}}\n",
        branches(|n| format!("(n == {n})"))
    );
    assert_eq!(Sandbox::new([("a.go", go), ("A.java", java)]).listed("file", ""), ["A.java", "a.go"]);
}

#[test]
fn a_sum_of_20000_terms_is_read() {
    let sum = format!("0{}", " + 1".repeat(20_000));
    let go = go_file("count").replace("n == 2", "n == big") + &format!("\nconst big = {sum}\n");
    let java = format!(
        "class A {{ static final int BIG = {sum}; int f(int n) {{ if (n == BIG) return 1; else if (n == 2) return 2; else return 3; }} }}\n"
    );
    let report = Sandbox::new([("a.go", go), ("A.java", java)]).json("");
    assert_eq!(report["errors"].as_array().unwrap().len(), 0);
    assert_eq!(report["summary"]["changes"].as_u64().unwrap() + report["summary"]["skipped"].as_u64().unwrap(), 2);
}

#[test]
fn a_sum_of_10000_calls_is_followed() {
    let sum = |term: &str| format!("0{}", term.repeat(10_000));
    let go = format!(
        "package app\n\ntype T struct{{ s []int }}\n\nfunc (t *T) S() []int {{ return t.s }}\n\nfunc f(t *T) int {{\n\treturn {}\n}}\n",
        sum(" + len(t.S())")
    );
    let java = format!(
        "class A {{ private int[] s = {{1}}; int[] s() {{ return s; }} int f() {{ return {}; }} }}\n",
        sum(" + s().length")
    );
    assert_eq!(Sandbox::new([("a.go", go), ("A.java", java)]).listed("file", ""), ["A.java", "a.go"]);
}

#[test]
fn a_function_of_6000_statements_is_followed() {
    let holders: String = (0..3000).map(|n| format!("\tv{n} := t.S()\n\tuse(v{n}[0])\n")).collect();
    let getter = format!(
        "package a\n\ntype T struct{{ s []int }}\n\nfunc (t *T) S() []int {{ return t.s }}\nfunc use(int) {{}}\nfunc f(t *T) {{\n{holders}}}\n"
    );
    let reads = "\tuse(t.n)\n".repeat(6000);
    let receiver = format!(
        "package b\n\ntype T struct{{ n int }}\n\nfunc (t *T) Set() {{ t.n = 1 }}\nfunc use(int) {{}}\nfunc (t T) Show() {{\n{reads}}}\n"
    );
    assert_eq!(Sandbox::new([("a/a.go", getter), ("b/b.go", receiver)]).listed("file", ""), ["a/a.go", "b/b.go"]);
}

#[test]
fn past_the_limits_a_file_is_a_warning_and_blocks_what_it_mentions() {
    let flag = "package app\n\nfunc pad(wide bool) int {\n\tif wide {\n\t\treturn 2\n\t}\n\treturn 1\n}\n";
    let deep = format!("{}1{}", "(".repeat(30_000), ")".repeat(30_000));
    for (rest, message) in [
        (format!("+ {deep}"), "nests deeper than the limit"),
        (format!("// {}", "x".repeat(17 << 20)), "is larger than the limit"),
    ] {
        let sandbox = Sandbox::new([("a.go", flag), ("b.go", &format!("package app\n\nvar x = pad(true) {rest}\n"))]);
        assert_eq!(sandbox.succeed("-n").says(message).says("1 skipped").stdout, "");
    }
}

#[test]
fn cycles_end() {
    let java = "import java.util.List;\nclass A extends B { static final int X = B.Y; private List<A> all; List<A> all() { return all; }\n  int f(boolean wide) { if (n == X) return 1; else if (n == Y) return 2; else return wide ? g().f(true) : 0; } }\nclass B extends A { static final int Y = A.X; <T extends U, U extends T> void h(T t) { t.f(false); t.all().clear(); } }\n";
    let go = go_file("count").replace("n == 2", "n == x")
        + "\nconst x, y = y, x\n\ntype p = q\ntype q = p\ntype r struct {\n\tr\n\tp\n}\ntype i interface{ i }\n\nvar v = w.f(true)\nvar w = v\n\nfunc (s r) f(wide bool) {\n\tif wide {\n\t\ts.n = i(s)\n\t}\n}\n";
    assert_eq!(
        Sandbox::new([("A.java", java), ("a.go", &go)]).json("--set pointer-receiver.when=all")["summary"]["files_scanned"],
        2
    );
}

#[test]
fn empty_and_binary_files_do_not_stop_a_run() {
    let sandbox = Sandbox::with_chains(["a"]);
    sandbox.write("Empty.java", "");
    sandbox.write("empty.go", "");
    sandbox
        .write("binary.go", (0..200_000_u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8).collect::<Vec<u8>>());
    sandbox.succeed("--apply").says("warning: binary.go:");
    assert_eq!(sandbox.switched(), ["a"]);
}

#[test]
#[cfg(unix)]
fn a_named_pipe_is_not_read() {
    let sandbox = Sandbox::with_chains(["a"]);
    crate::sandbox::Run::of(sandbox.program("mkfifo").args(["pipe.go", "pom.xml", "refactor.toml"]), "").exits(0);
    assert_eq!(sandbox.listed("file", ""), ["a.go"]);
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Whole words and lines are moved, so that many results still parse and reach the models.
    #[test]
    fn mutated_and_truncated_fixtures_never_panic(pick: prop::sample::Index, mutations in prop::collection::vec(any::<(u8, [prop::sample::Index; 3])>(), 1..6)) {
        static FIXTURES: std::sync::LazyLock<Vec<Fixture>> = std::sync::LazyLock::new(|| Fixture::all(|_| true));
        let mut files: Vec<_> = pick.get(&FIXTURES).files().into_iter().collect();
        for (kind, [file, from, to]) in mutations {
            let bytes = &mut file.get_mut(&mut files).1;
            let pieces = regex::bytes::Regex::new(if kind % 2 == 0 { r"\w+" } else { r"(?m)^[^{}\n]*\n" }).unwrap();
            let ranges: Vec<_> = pieces.find_iter(bytes).map(|found| found.range()).collect();
            match kind {
                0..8 => bytes.truncate(to.index(bytes.len() + 1)),
                _ if ranges.is_empty() => {}
                _ => drop(bytes.splice(to.get(&ranges).clone(), bytes[from.get(&ranges).clone()].to_vec()).collect::<Vec<u8>>()),
            }
        }
        prop_assert_eq!(Sandbox::new(files).run("--dry-run --root . --no-config").code, Some(0));
    }
}
