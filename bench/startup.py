"""Times the whole `infimum` process on a tiny model beside an empty C++ program, in turns."""

import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from bench.harness import COMMAND, ROOT
from bench.tables import duration, markdown

RUNS = 300
EMPTY_PROGRAMS = {
    "An empty C++ program": "int main() {}",
    "The same with `<iostream>`": "#include <iostream>\nint main() {}",
}


def compiled(source: str, path: Path) -> list[str]:
    compiler = os.environ.get("CXX", "c++")
    subprocess.run([compiler, "-O2", "-x", "c++", "-", "-o", path], input=source, text=True, check=True)
    return [str(path)]


def seconds_of(command: list[str]) -> float:
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    _, status = os.waitpid(os.posix_spawn(command[0], command, {}, file_actions=silence), 0)
    seconds = time.perf_counter() - start
    if status != 0:
        raise SystemExit(f"{command[0]} failed")
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            name: compiled(source, Path(folder, str(k))) for k, (name, source) in enumerate(EMPTY_PROGRAMS.items())
        }
        commands["`infimum --version`"] = [str(COMMAND), "--version"]
        commands["`infimum solve jiao_1.mod`"] = [str(COMMAND), "solve", str(ROOT / "examples/ratios/jiao_1.mod")]
        rounds = [[seconds_of(command) for command in commands.values()] for _ in range(RUNS)]
    medians = [median(times) for times in zip(*rounds, strict=True)]
    lines = [[name, duration(m), f"{m / medians[0]:.2f}"] for name, m in zip(commands, medians, strict=True)]
    print(markdown(["Process", f"Median of {RUNS}", "Ratio"], lines))


if __name__ == "__main__":
    main()
