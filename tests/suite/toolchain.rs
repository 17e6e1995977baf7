//! Compiles and runs programs with the real `go` and `javac`.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use rayon::prelude::*;

use crate::sandbox::{Run, Sandbox, repository_path};

pub struct Program {
    pub sandbox: Sandbox,
    pub java_release: String,
    pub libraries: String,
    pub go_tags: String,
}

/// What each program prints, or why it does not.
pub fn run_all(programs: &[Program]) -> Vec<Result<String, String>> {
    let is_go = |program: &Program| program.sandbox.files().keys().any(|path| path.ends_with(".go"));
    compile_java(programs.iter().filter(|program| !is_go(program)));
    programs.par_iter().map(|program| if is_go(program) { run_go(program) } else { run_java(program) }).collect()
}

pub fn is_formatted(sandbox: &Sandbox) -> bool {
    Run::of(sandbox.program("gofmt").args(["-l", "."]), "").stdout.is_empty()
}

fn output_of(command: &mut Command) -> Result<String, String> {
    let run = Run::of(command, "");
    if run.code == Some(0) { Ok(run.stdout) } else { Err(run.stderr + &run.stdout) }
}

fn run_go(Program { sandbox, go_tags, .. }: &Program) -> Result<String, String> {
    let go = |arguments: &[&str]| {
        output_of(
            sandbox
                .program("go")
                .args(arguments)
                .env("GOFLAGS", "-trimpath -buildvcs=false")
                .env("GOTOOLCHAIN", "local")
                .env("GOPROXY", "off"),
        )
    };
    let files = sandbox.files();
    if !go_tags.is_empty() {
        go(&["build", "-tags", go_tags, "./..."])?;
    }
    if files.keys().any(|path| path.contains('/') || path.ends_with("_test.go")) {
        go(&["test", "-vet=off", "./..."])?;
    }
    go(&["run", "."])
}

/// From `JAVA_HOME`, which must be a JDK 25 or later.
fn java() -> PathBuf {
    env::var_os("JAVA_HOME").map_or("java".into(), |home| PathBuf::from(home).join("bin/java"))
}

fn class_path(program: &Program) -> String {
    static LIBRARIES: LazyLock<String> = LazyLock::new(|| {
        let sandbox = Sandbox::new([("pom.xml", fs::read(repository_path("tests/toolchain/pom.xml")).unwrap())]);
        output_of(sandbox.program("mvn").args([
            "-q",
            "-B",
            "dependency:build-classpath",
            "-Dmdep.outputFile=class-path",
        ]))
        .unwrap();
        sandbox.read("class-path")
    });
    let mut entries = vec![program.sandbox.path("classes"), program.sandbox.root().to_owned()];
    if !program.libraries.is_empty() {
        entries.extend(env::split_paths(&*LIBRARIES));
    }
    env::join_paths(entries).unwrap().into_string().unwrap()
}

fn compile_java<'a>(programs: impl Iterator<Item = &'a Program>) {
    let write_arguments = |program: &Program| {
        let Program { sandbox, java_release, libraries, .. } = program;
        let processors = if libraries.contains("lombok") { "-proc:full" } else { "-proc:none" };
        let (class_path, classes) = (class_path(program), sandbox.path("classes"));
        let options = [
            "--release",
            java_release,
            processors,
            "-parameters",
            "-encoding",
            "UTF-8",
            "-cp",
            &class_path,
            "-d",
            classes.to_str().unwrap(),
        ];
        let sources = sandbox
            .files()
            .into_keys()
            .filter(|path| path.ends_with(".java"))
            .map(|path| sandbox.path(&path).display().to_string());
        sandbox.write("javac", options.map(String::from).into_iter().chain(sources).collect::<Vec<_>>().join("\n"));
        sandbox.path("javac")
    };
    let argument_files: Vec<PathBuf> = programs.map(write_arguments).collect();
    if !argument_files.is_empty() {
        output_of(
            Command::new(java())
                .arg("-XX:TieredStopAtLevel=1")
                .arg(repository_path("tests/toolchain/CompileAll.java"))
                .args(argument_files),
        )
        .unwrap();
    }
}

fn run_java(program: &Program) -> Result<String, String> {
    if let Ok(errors) = fs::read_to_string(program.sandbox.path("javac.errors")) {
        return Err(errors);
    }
    let classes = program
        .sandbox
        .files()
        .into_keys()
        .filter_map(|path| Some(path.strip_prefix("classes/")?.strip_suffix(".class")?.replace('/', ".")));
    let main =
        classes.into_iter().find(|class| class.rsplit('.').next() == Some("Main")).ok_or("there is no class Main")?;
    output_of(program.sandbox.program(java()).args([
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-Dstdout.encoding=UTF-8",
        "-cp",
        &class_path(program),
        &main,
    ]))
}
