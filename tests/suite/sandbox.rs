//! A throwaway project to run the binary in.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use tempfile::TempDir;

pub type Files = BTreeMap<String, Vec<u8>>;

pub const BINARY: &str = env!("CARGO_BIN_EXE_refactor");
pub const GO_MOD: &str = "module example.com/app\n\ngo 1.22\n";

/// A Go function with one chain, which `if-to-switch` takes.
pub fn go_function(name: &str) -> String {
    format!(
        "\nfunc {name}(n int) string {{\n\tif n == 1 {{\n\t\treturn \"one\"\n\t}} else if n == 2 {{\n\t\treturn \"two\"\n\t}} else {{\n\t\treturn \"many\"\n\t}}\n}}\n"
    )
}

pub fn go_file(name: &str) -> String {
    format!("package app\n{}", go_function(name))
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 50, ..Config::default() }
}

pub fn repository_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new<P: AsRef<str>, C: AsRef<[u8]>>(files: impl IntoIterator<Item = (P, C)>) -> Sandbox {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        files.into_iter().for_each(|(path, content)| sandbox.write(path.as_ref(), content));
        sandbox
    }

    /// A Go module with one chain in each of these files, named without `.go`.
    pub fn with_chains<N: AsRef<str>>(names: impl IntoIterator<Item = N>) -> Sandbox {
        let sandbox = Sandbox::new([("go.mod", GO_MOD)]);
        for (index, name) in names.into_iter().enumerate() {
            sandbox.write(&format!("{}.go", name.as_ref()), go_file(&format!("count{index}")));
        }
        sandbox
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.root().join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), content).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    pub fn files(&self) -> Files {
        read_folder(self.root())
    }

    /// The Go files whose chain has become a switch, named without `.go`.
    pub fn switched(&self) -> Vec<String> {
        let files = self.files().into_iter().filter(|(_, bytes)| String::from_utf8_lossy(bytes).contains("switch n {"));
        files.filter_map(|(path, _)| path.strip_suffix(".go").map(String::from)).collect()
    }

    /// `arguments` are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    /// Runs in the root, out of reach of the developer's own settings.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.root()).env_remove("VISUAL").env_remove("NO_COLOR").env("TERM", "xterm");
        command.env("GIT_CONFIG_GLOBAL", self.path(".no-settings")).env("GIT_CONFIG_NOSYSTEM", "1");
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments), "")
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> Run {
        self.run(arguments).exits(0)
    }

    /// Checks that the run exits 2 with `message`, and changes nothing.
    #[track_caller]
    pub fn refuse(&self, arguments: &str, message: &str) {
        let before = self.files();
        self.run(arguments).exits(2).says(message);
        assert!(self.files() == before, "`{arguments}` changed files");
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.succeed(&format!("--format json {arguments}")).stdout).unwrap()
    }

    /// One field of each change that a dry run lists.
    #[track_caller]
    pub fn listed(&self, field: &str, arguments: &str) -> Vec<String> {
        let report = self.json(arguments);
        report["changes"].as_array().unwrap().iter().map(|change| change[field].as_str().unwrap().to_owned()).collect()
    }

    #[track_caller]
    pub fn git(&self, arguments: &str) -> String {
        Run::of(self.program("git").args(shlex::split(arguments).unwrap()), "").exits(0).stdout
    }

    pub fn committed(self) -> Sandbox {
        for arguments in
            ["init -q", "config user.name Test", "config user.email test@example.com", "add -A", "commit -qm Start"]
        {
            self.git(arguments);
        }
        self
    }
}

/// Every regular file below `root`, without those of git and the journal.
pub fn read_folder(root: &Path) -> Files {
    let walk = ignore::WalkBuilder::new(root)
        .standard_filters(false)
        .filter_entry(|entry| entry.file_name() != ".git" && entry.file_name() != ".refactor")
        .build();
    let files = walk.map(Result::unwrap).filter(|entry| entry.file_type().unwrap().is_file());
    files
        .map(|file| {
            (
                file.path().strip_prefix(root).unwrap().to_string_lossy().replace('\\', "/"),
                fs::read(file.path()).unwrap(),
            )
        })
        .collect()
}

impl Run {
    pub fn of(command: &mut Command, input: &str) -> Run {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
        let output = command.stdin(stdin).output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        Run::from(output)
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, message: &str) -> Run {
        assert!(self.stderr.contains(message), "{message:?} is not in:\n{}", self.stderr);
        self
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Run {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let run = Run { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) };
        assert!(!run.stderr.contains("bug in refactor") && !run.stderr.contains("panicked"), "{}", run.stderr);
        run
    }
}
