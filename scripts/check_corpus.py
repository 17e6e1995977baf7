#!/usr/bin/env python3
"""Refactors a copy of the toolchains' own source, and has the real compiler judge the result.

A corpus is `go-std`, `go-cmd`, or a module of the JDK, such as `java.base`. Needs `go`, or JAVA_HOME set
to a JDK 25. Prints a row of a Markdown table for each corpus, and exits 1 at the first broken result.
"""

import argparse
import json
import os
import random
import shlex
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from corpora import copy_go, java_home, release_binary, unpack_jdk

# The runtime and its imports may not allocate or import freely, which no source says.
LEFT_ALONE_IN_STD = ["cmd", "internal", "iter", "runtime", "sync", "syscall"]
TESTED_IN_STD = [
    "bufio",
    "bytes",
    "encoding/...",
    "fmt",
    "go/parser",
    "go/printer",
    "regexp/...",
    "strings",
    "text/...",
]


def output_of(folder: Path, *command: str | Path) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "GOROOT"} | {"GOTOOLCHAIN": "local"}
    done = subprocess.run(
        command, check=False, cwd=folder, env=environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        raise SystemExit(f"{(done.stdout + done.stderr)[-5000:]}\n{command[0]} exits {done.returncode}")
    return done.stdout


class Corpus:
    def __init__(self, name: str, scratch: Path) -> None:
        self.name, self.scratch = name, scratch
        if name == "go-std":
            self.root, self.flags = copy_go(scratch) / "src", [f"--exclude=/{folder}/" for folder in LEFT_ALONE_IN_STD]
        elif name == "go-cmd":
            self.root, self.flags = copy_go(scratch) / "src/cmd", []
        else:
            self.root, self.flags = unpack_jdk(scratch, name), ["--java-version=25"]

    def compile(self) -> None:
        if self.name.startswith("go-"):
            go = self.scratch / "go/bin/go"
            output_of(self.root, go, "vet", "-trimpath", "-bools", self.name.removeprefix("go-"))
            if self.name == "go-std":
                output_of(self.root, go, "test", "-short", "-vet=off", *TESTED_IN_STD)
            return
        sources = [str(path) for path in self.root.rglob("*.java") if path.name != "module-info.java"]
        (self.scratch / "sources").write_text("\n".join(sources))
        options = ["-J-Xmx4g", "-proc:none", "-XDstringConcat=inline", f"--patch-module={self.name}={self.root}"]
        output_of(self.scratch, java_home() / "bin/javac", *options, "-d", "classes", "@sources")


def check(corpus: Corpus, refactor: list[str], half: int | None) -> str:
    command = [*refactor, "--root", ".", *corpus.flags]
    report = json.loads(output_of(corpus.root, *command, "--dry-run", "--format", "json"))
    changes = report["changes"]
    if half is not None:
        independent = [change for change in changes if change["pass"] == 1]
        changes = random.Random(half).sample(independent, len(independent) // 2)
        command += [f"--only={change['id']}" for change in changes]
    output_of(corpus.root, *command, "--apply")
    corpus.compile()
    if half is None and output_of(corpus.root, *command, "--dry-run"):
        raise SystemExit(f"{corpus.name}: a second run proposes more")
    counts = Counter(change["transform"] for change in changes)
    summary = ", ".join(f"{name} {count}" for name, count in sorted(counts.items()))
    return f"| `{corpus.name}` | {summary} | {len(report['skipped'])} skipped |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="+")
    parser.add_argument("--flags", default="", help="more flags for refactor, as in --flags='-t if-to-switch'")
    parser.add_argument("--half", type=int, metavar="SEED", help="make only a random half of the changes")
    parser.add_argument("--binary", type=Path, help="default: build the release binary")
    options = parser.parse_args()
    refactor = [str((options.binary or release_binary()).resolve()), *shlex.split(options.flags)]
    for name in options.corpus:
        with tempfile.TemporaryDirectory() as scratch:
            print(check(Corpus(name, Path(scratch)), refactor, options.half), flush=True)


if __name__ == "__main__":
    main()
