"""Lints or formats the project's files, or those named. `./dev lint` and `./dev format` run it."""

import argparse
import subprocess
import sys
from pathlib import Path

import clang_tidy

ROOT = Path(__file__).resolve().parent.parent
RELEASED_API = Path("proto/released.binpb")
DASHBOARD = Path("dashboard")
R_PACKAGE = Path("client/r")


def project_files() -> list[Path]:
    listing = subprocess.check_output(
        ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], cwd=ROOT, text=True
    )
    return sorted({Path(name) for name in listing.split("\0") if (ROOT / name).is_file()})


def select(names: list[Path]) -> list[Path]:
    """The project's files that are, or are inside, any of `names`; all if there are none."""
    files = project_files()
    chosen: set[Path] = set()
    for name in names:
        inside = {file for file in files if (ROOT / file).is_relative_to(name.resolve())}
        if not inside:
            sys.exit(f"{name} is not a file or folder of the project")
        chosen |= inside
    return sorted(chosen) if names else files


def language(file: Path) -> str:
    """A file's suffix or, for a script without one, the suffix that it would have."""
    if file.suffix:
        return file.suffix
    with (ROOT / file).open("rb") as stream:
        first_line = stream.readline().strip()
    if not first_line.startswith(b"#!"):
        return ""
    return ".py" if b"python" in first_line else ".sh"


def run(command: list[str], files: list[Path]) -> bool:
    return not files or subprocess.run([*command, *files], cwd=ROOT).returncode == 0


def check_types(files: list[Path], cache: Path) -> bool:
    """Runs mypy on each top folder that holds one of `files`. Tests need no annotations."""
    # Generated modules are found through their stubs.
    sources = [f for f in project_files() if language(f) == ".py" and not f.stem.endswith("_pb2")]
    command = ["mypy", "--config-file=tools/mypy.ini", "--scripts-are-modules"]
    command += ["--no-error-summary", f"--cache-dir={cache / 'mypy'}"]
    folders = sorted({file.parts[0] for file in files} - {"tests"})
    passed = [run(command, [file for file in sources if file.parts[0] == top]) for top in folders]
    return all(passed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["lint", "format"])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_intermixed_args()

    files = select(args.files)
    cpp, proto, python, shell, go = (
        [file for file in files if language(file) in suffixes]
        for suffixes in ([".cc", ".h"], [".proto"], [".py"], [".sh"], [".go"])
    )
    r = [f for f in files if f.is_relative_to(R_PACKAGE) and f.suffix in (".R", ".Rmd")]
    if args.action == "format":
        passed = {
            "clang-format": run(["clang-format-22", "-i"], cpp),
            "buf format": not proto or run(["buf", "format", "--write"], [Path("proto")]),
            "gofmt": run(["gofmt", "-w"], go),
            "import order": run(["ruff", "check", "--quiet", "--select=I", "--fix"], python),
            "ruff format": run(["ruff", "format", "--quiet"], python),
        }
    else:
        module = [Path("proto")] if proto or {RELEASED_API, Path("buf.yaml")} & {*files} else []
        passed = {
            "clang-format": run(["clang-format-22", "--dry-run", "--Werror"], cpp),
            "buf format": run(["buf", "format", "--diff", "--exit-code"], module),
            "buf lint": run(["buf", "lint"], module),
            "buf breaking": run(["buf", "breaking", "--against", str(RELEASED_API)], module),
            "gofmt": run(["sh", "-c", '! gofmt -d "$@" 2>&1 | grep .', "gofmt"], go),
            "shellcheck": run(["shellcheck", "--external-sources"], shell),
            "lintr": run(["tools/lint_r"], r),
            "ruff format": run(["ruff", "format", "--quiet", "--diff"], python),
            "ruff": run(["ruff", "check", "--quiet"], python),
            "mypy": check_types(python, args.cache),
            "clang-tidy": not cpp or clang_tidy.check(ROOT, cpp, args.cache, args.jobs),
        }
    # Its tools take the whole folder, in a second or two.
    if dashboard := [file for file in files if file.is_relative_to(DASHBOARD)]:
        tool = subprocess.run([ROOT / "tools" / "dashboard", args.action])
        passed["dashboard"] = tool.returncode == 0
    failed = [name for name, ok in passed.items() if not ok]
    count = len(cpp + proto + python + shell + go + r + dashboard)
    print(
        f"{args.action}: {count} files, " + (f"failed {', '.join(failed)}" if failed else "clean")
    )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
