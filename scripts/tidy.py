"""Runs clang-tidy on the given files, with the flags that a build compiles them with.

Three quarters of its time on a file goes to the standard headers, so files with the same flags are checked as
one. If they do not compile as one, they are checked one by one.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import NamedTemporaryFile

ROOT = Path(__file__).resolve().parent.parent
LARGEST_BATCH = 16
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", "--extra-arg=-fno-caret-diagnostics"]
UNNAMED_NAMESPACE = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.DOTALL | re.MULTILINE)
# What an unindented line declares: the word before an opening bracket, an equals sign or a list of bases.
DECLARED = re.compile(r"^(?=[\w\[])[^(){=\n]*?(\w+)(?:\(| ?\{| =| :| final\b|;)", re.MULTILINE)
CONSTANT = re.compile(r"\b(k[A-Z]\w*) =")


@dataclass
class Batch:
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    private_names: set[str] = field(default_factory=set)


def private_names(path: Path) -> set[str]:
    """Two files that share one of these cannot be compiled as one."""
    text = "".join(UNNAMED_NAMESPACE.findall(path.read_text()))
    return {*DECLARED.findall(text), *CONSTANT.findall(text)}


def make_batches(build: Path, wanted: set[Path]) -> list[Batch]:
    batches: list[Batch] = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = Path(entry["file"]).resolve()
        if path not in wanted:
            continue
        wanted.remove(path)
        words = shlex.split(entry["command"])
        flags = [word for word in words[1 : words.index("-o")] if not word.startswith("-mtls-dialect")]  # GCC's own.
        names = private_names(path)
        fitting = (b for b in batches if b.flags == flags and len(b.files) < LARGEST_BATCH)
        batch = next((b for b in fitting if not b.private_names & names), None)
        if batch is None:
            batches.append(batch := Batch(flags))
        batch.files.append(path)
        batch.private_names |= names
    if wanted:
        raise SystemExit(f"{build} does not compile {min(wanted)}; run make test first")
    return sorted(batches, key=lambda batch: -len(batch.files))


def findings(path: Path, flags: list[str], *options: str) -> str:
    process = subprocess.run([*TIDY, *options, path, "--", *flags], capture_output=True, text=True)
    return f"{process.stdout}{process.stderr}{path}: not clean\n" if process.returncode else ""


def check(batch: Batch) -> str:
    if len(batch.files) > 1:
        with NamedTemporaryFile("w", suffix=".cpp") as whole:
            whole.writelines(f'#include "{path}"  // NOLINT(bugprone-suspicious-include)\n' for path in batch.files)
            whole.flush()
            found = findings(Path(whole.name), batch.flags, f"--header-filter=^{re.escape(str(ROOT))}/")
        if "clang-diagnostic-error" not in found:
            return found
        print(f"Checking {len(batch.files)} files one by one, after: {found.splitlines()[0]}", flush=True)
    return "".join(findings(path, batch.flags) for path in batch.files)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    batches = make_batches(arguments.build, {path.resolve() for path in arguments.files})
    with ThreadPoolExecutor(arguments.jobs) as pool:
        failed = False
        for report in pool.map(check, batches):
            print(report, end="", flush=True)
            failed = failed or bool(report)
    if failed:
        sys.exit(1)
    print(f"clang-tidy found nothing in {len(arguments.files)} files")


if __name__ == "__main__":
    main()
