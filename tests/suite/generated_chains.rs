//! Random chains print the same before and after, under the real compilers.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::sandbox::{GO_MOD, Run, Sandbox, seeded};
use crate::toolchain::{self, Program};

const FUNCTIONS: usize = 150;

#[derive(Clone, Debug)]
enum Statement {
    Simple(usize),
    Chain { subject: usize, branches: Vec<(Vec<(usize, usize)>, Block)>, otherwise: Option<Block> },
}

/// Statements, and then perhaps one that leaves.
type Block = (Vec<Statement>, usize);

/// The spellings of one language. In a test, `S` is the subject and `N` a small number.
struct Dialect {
    subjects: &'static [(&'static str, &'static [&'static str])],
    simple: &'static [&'static str],
    exits: &'static [&'static str],
    condition: fn(&str) -> String,
}

const JAVA: Dialect = Dialect {
    subjects: &[
        ("n", &["S == N", "N == S", "S == K + N", "S == N"]),
        ("i", &["S == N"]),
        ("s", &["S.equals(\"N\")", "\"N\".equals(S)", "java.util.Objects.equals(S, \"N\")"]),
        ("e", &["S == E.CN", "E.CN == S", "S.equals(E.CN)"]),
        ("o", &["S instanceof TN"]),
    ],
    simple: &["log += \"a\";", "n++;", "log = \"b\" + n;", "if (i == 1) break;", "if (n == 2) continue;", "s = null;"],
    exits: &["if (i >= 0) break;", "if (i >= 0) return log;"],
    condition: |tests| format!("({tests})"),
};

const GO: Dialect = Dialect {
    subjects: &[
        ("n", &["S == N", "N == S", "S == k+N"]),
        ("i", &["S == N", "S > N"]),
        ("next(&n)", &["S == N"]),
        ("o", &["S == N", "S == \"N\"", "S == nil"]),
    ],
    simple: &[
        "log += \"a\"",
        "n++",
        "log = fmt.Sprint(n)",
        "if i == 1 {\nbreak\n}",
        "if n == 2 {\ncontinue\n}",
        "o = nil",
    ],
    exits: &["break", "return log", "continue"],
    condition: str::to_owned,
};

fn chain() -> impl Strategy<Value = Statement> {
    fn over(statement: BoxedStrategy<Statement>) -> impl Strategy<Value = Statement> {
        let block = (prop::collection::vec(statement, 0..3), 0..8_usize);
        let tests = prop::collection::vec((0..12_usize, 0..12_usize), 1..3);
        (0..20_usize, prop::collection::vec((tests, block.clone()), 2..4), prop::option::of(block))
            .prop_map(|(subject, branches, otherwise)| Statement::Chain { subject, branches, otherwise })
    }
    let simple = (0..6_usize).prop_map(Statement::Simple).boxed();
    over(prop_oneof![5 => simple.clone(), 1 => over(simple)].boxed())
}

impl Dialect {
    fn block(&self, (statements, exit): &Block) -> String {
        let lines = statements
            .iter()
            .map(|statement| self.statement(statement))
            .chain(self.exits.get(*exit).map(|&exit| exit.into()));
        format!("{{\n{}}}", lines.map(|line| line + "\n").collect::<String>())
    }

    fn statement(&self, statement: &Statement) -> String {
        let (subject, branches, otherwise) = match statement {
            Statement::Simple(index) => return self.simple[*index].into(),
            Statement::Chain { subject, branches, otherwise } => (subject, branches, otherwise),
        };
        let (subject, forms) = self.subjects[subject % self.subjects.len()];
        let test = |&(form, number): &(usize, usize)| {
            forms[form % forms.len()].replace('N', &number.to_string()).replace('S', subject)
        };
        let branch = |(tests, block): &(Vec<_>, Block)| {
            format!(
                "if {} {}",
                (self.condition)(&tests.iter().map(test).collect::<Vec<_>>().join(" || ")),
                self.block(block)
            )
        };
        branches
            .iter()
            .map(branch)
            .chain(otherwise.iter().map(|block| self.block(block)))
            .collect::<Vec<_>>()
            .join(" else ")
    }

    fn bodies(&self) -> impl Iterator<Item = (usize, String)> {
        let mut runner = TestRunner::new(seeded(1));
        (0..FUNCTIONS).map(move |index| (index, self.statement(&chain().new_tree(&mut runner).unwrap().current())))
    }
}

fn check_output_is_kept(before: Sandbox, java_release: &str) {
    let after = Sandbox::new(before.files());
    let changes = after.json(&format!("--apply -t if-to-switch --java-version {java_release}"))["summary"]["changes"]
        .as_u64()
        .unwrap();
    assert!(changes as usize > FUNCTIONS / 5, "only {changes} changes");
    assert!(!after.path("go.mod").exists() || toolchain::is_formatted(&after));
    let programs = [before, after].map(|sandbox| Program {
        sandbox,
        java_release: java_release.into(),
        libraries: String::new(),
        go_tags: String::new(),
    });
    let outputs: Vec<String> = toolchain::run_all(&programs).into_iter().map(Result::unwrap).collect();
    assert_eq!(outputs[0].lines().count(), FUNCTIONS * 13);
    outputs[0].lines().zip(outputs[1].lines()).for_each(|(before, after)| assert_eq!(before, after));
    assert_eq!(outputs[0].len(), outputs[1].len());
}

#[test]
#[ignore = "needs a JDK"]
fn java_chains_print_the_same() {
    let each =
        |count: usize, text: &str| (0..count).map(|index| text.replace('#', &index.to_string())).collect::<String>();
    let function = |(index, body)| {
        format!(
            "static String f{index}(int n, String s, E e, Object o) {{\nString log = \"\";\nfor (int i = 0; i < 3; i++) {{\n{body}\nlog += i;\n}}\nreturn log + n;\n}}\n"
        )
    };
    let call = "try { System.out.println(\"f# \" + f#(n, n < 12 ? \"\" + n : null, n < 12 ? E.values()[n] : null, objects[n])); } catch (NullPointerException e) { System.out.println(\"f# null\"); }\n";
    let declarations = format!(
        "static final int K = 1;\nenum E {{ {} }}\n{}static Object[] objects = {{ {}null }};\n",
        each(12, "C#, "),
        each(12, "static class T# {}\n").replace("T3 ", "T3 extends T4 "),
        each(12, "new T#(), ")
    );
    let source = format!(
        "public class Main {{\n{declarations}{}public static void main(String[] arguments) {{\nfor (int n = 0; n < 13; n++) {{\n{}}}\n}}\n}}\n",
        JAVA.bodies().map(function).collect::<String>(),
        each(FUNCTIONS, call)
    );
    for release in ["8", "17", "21"] {
        check_output_is_kept(Sandbox::new([("Main.java", &source)]), release);
    }
}

#[test]
#[ignore = "needs Go"]
fn go_chains_print_the_same() {
    let function = |(index, body)| {
        format!(
            "func f{index}(n int, o any) string {{\nlog := \"\"\nfor i := 0; i < 3; i++ {{\n{body}\nlog += fmt.Sprint(i)\n}}\nreturn fmt.Sprint(log, n)\n}}\n\n"
        )
    };
    let calls: String = (0..FUNCTIONS).map(|index| format!("fmt.Println({index}, f{index}(n, o))\n")).collect();
    let head = "package main\n\nimport \"fmt\"\n\nconst k = 1\n\nfunc next(n *int) int {\n*n++\nreturn *n\n}\n\n";
    let main = format!(
        "func main() {{\nfor n, o := range []any{{0, \"1\", 2, \"3\", 4, 5, \"6\", 7, 8.0, 9, 10, \"11\", nil}} {{\n{calls}}}\n}}\n"
    );
    let sandbox = Sandbox::new([
        ("go.mod", GO_MOD),
        ("main.go", &format!("{head}{}{main}", GO.bodies().map(function).collect::<String>())),
    ]);
    Run::of(sandbox.program("gofmt").args(["-w", "."]), "").exits(0);
    check_output_is_kept(sandbox, "17");
}
