#!/usr/bin/env python3
"""Measures dry runs beside ast-grep, in alternating runs, and prints the ratios as Markdown tables.

Needs Linux, `go`, `ast-grep` (pip install ast-grep-cli), and JAVA_HOME set to a JDK 25.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from corpora import go_root, release_binary, unpack_jdk

ELSE_IF_RULE = """\
id: else-if
language: {}
rule:
  kind: if_statement
  has: {{ field: alternative, kind: if_statement }}
"""
SCALED_MODULE = "jdk.compiler"
SINGLE_FILE = "java.base/java/util/regex/Pattern.java"

Command = list[str | Path]


@dataclass
class Cost:
    cpu: float
    wall: float
    megabytes: float


def measure(command: Command) -> Cost:
    started = time.monotonic()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{command} exits {process.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - started, usage.ru_maxrss / 1024)


def alternate(rounds: int, *commands: Command) -> list[Cost]:
    """The median cost of each command. They take turns, so that a busy moment hurts all alike."""
    runs = zip(*([measure(command) for command in commands] for _ in range(rounds)), strict=True)
    return [
        Cost(median(c.cpu for c in costs), median(c.wall for c in costs), max(c.megabytes for c in costs))
        for costs in runs
    ]


def renamed_copies(module: Path, folder: Path, count: int) -> Path:
    for copy in range(count):
        for source in module.rglob("*.java"):
            target = folder / f"copy{copy}" / source.relative_to(module)
            target.parent.mkdir(parents=True, exist_ok=True)
            text = source.read_bytes()
            for package in (b"com.sun.", b"javax.tools", b"jdk.internal.", b"sun.tools."):
                text = text.replace(b" " + package, b" copy%d.%s" % (copy, package))
            target.write_bytes(text)
    return folder


def ratio(part: float, whole: float) -> str:
    return f"{part / whole:.2f} ({part:.1f} s / {whole:.1f} s)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--binary", type=Path, help="default: build the release binary")
    options = parser.parse_args()
    if not shutil.which("ast-grep"):
        raise SystemExit("ast-grep is not on PATH: pip install ast-grep-cli")
    binary = options.binary or release_binary()

    def refactor(root: Path, *more: str | Path) -> Command:
        return [binary, "--dry-run", "--java-version", "25", "--jobs", "2", "--root", root, *more]

    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        jdk = unpack_jdk(scratch / "jdk")
        print("| Corpus | `-t if-to-switch` / ast-grep | All five / ast-grep | Peak memory | 2 jobs / 1 job |")
        print("| --- | --- | --- | --- | --- |")
        for name, root, language in (("JDK", jdk, "java"), ("Go", go_root() / "src", "go")):
            ast_grep: Command = ["ast-grep", "scan", "-j2", "--inline-rules", ELSE_IF_RULE.format(language), root]
            peer, one, five, serial = alternate(
                options.rounds,
                [*ast_grep, "--report-style", "short"],
                refactor(root, "-t", "if-to-switch"),
                refactor(root),
                refactor(root, "--jobs", "1"),
            )
            cells = [ratio(one.cpu, peer.cpu), ratio(five.cpu, peer.cpu), f"{five.megabytes:.0f} MB"]
            print(f"| {name} | {' | '.join(cells)} | {ratio(five.wall, serial.wall)} |", flush=True)
        single, tenfold, file, tree = alternate(
            options.rounds,
            refactor(renamed_copies(jdk / SCALED_MODULE, scratch / "one", 1)),
            refactor(renamed_copies(jdk / SCALED_MODULE, scratch / "ten", 10)),
            refactor(jdk, "-t", "if-to-switch", jdk / SINGLE_FILE),
            refactor(jdk, "-t", "if-to-switch"),
        )
        print("\n| Scaling | CPU time |\n| --- | --- |")
        print(f"| Ten copies of `{SCALED_MODULE}` / one, all five | {ratio(tenfold.cpu, single.cpu)} |")
        print(f"| `{Path(SINGLE_FILE).name}` / the whole JDK, `-t if-to-switch` | {ratio(file.cpu, tree.cpu)} |")


if __name__ == "__main__":
    main()
