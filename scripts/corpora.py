"""Real code that ships with the toolchains, for the benchmark and the corpus check."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent


def release_binary() -> Path:
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=REPOSITORY, check=True)
    return REPOSITORY / "target/release/refactor"


def java_home() -> Path:
    home = Path(os.environ.get("JAVA_HOME", ""))
    if not (home / "lib/src.zip").is_file():
        raise SystemExit("set JAVA_HOME to a JDK 25 that has lib/src.zip")
    return home


def go_root() -> Path:
    return Path(subprocess.check_output(["go", "env", "GOROOT"], text=True).strip())


def unpack_jdk(folder: Path, module: str = "") -> Path:
    """Unpacks one module of the JDK's source, or all of them."""
    with zipfile.ZipFile(java_home() / "lib/src.zip") as archive:
        members = [name for name in archive.namelist() if not module or name.partition("/")[0] == module]
        if not members:
            raise SystemExit(f"the JDK has no module {module}")
        archive.extractall(folder, members)
    return folder / module


def copy_go(folder: Path) -> Path:
    """Copies the whole Go installation, so that its own `go` builds the copy's source."""
    return Path(shutil.copytree(go_root(), folder / "go", ignore_dangling_symlinks=True))
