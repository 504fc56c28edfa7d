"""Time and memory on a large sparse nonconvex model, against its size."""

import argparse
import json
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from bench import tables
from bench.harness import COMMAND, ONE_THREAD

NEIGHBOURHOOD = 20
SECONDS_BETWEEN_LOOKS = 0.02


def sparse_model(variables: int, seed: int) -> str:
    """Products and waves of nearby variables, under half as many rows, which a hidden point satisfies."""
    random = np.random.RandomState(seed)
    hidden = random.uniform(0.2, 1.8, variables)

    def near(j: int, count: int) -> list[int]:
        return [int(k) % variables for k in j + 1 + random.choice(NEIGHBOURHOOD, count, replace=False)]

    lines = [f"var x{j} >= 0, <= 2;" for j in range(variables)]
    terms = [f"{random.uniform(-1, 1):+.3f}*x{j}*x{near(j, 1)[0]}" for j in range(variables)]
    terms += [f"+sin({random.uniform(1, 3):.3f}*x{j})" for j in range(0, variables, 4)]
    lines.append(f"minimize f: {' '.join(terms)};")
    for j in range(0, variables, 2):
        a, b, c = near(j, 3)
        value = hidden[j] * hidden[a] + hidden[b] - hidden[c]
        relation = f"= {value:.6f}" if j % 8 == 0 else f"<= {value + 0.1:.6f}"
        lines.append(f"subject to c{j}: x{j}*x{a} + x{b} - x{c} {relation};")
    return "\n".join(lines)


def peak_kilobytes(process: subprocess.Popen[bytes]) -> int:
    """Waits for it. What `wait` itself reports would include the memory of this process."""
    peak = 0
    while process.poll() is None:
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()):
            peak = int(found[1])
        time.sleep(SECONDS_BETWEEN_LOOKS)
    return peak


def measure(path: Path, *flags: str) -> list[str]:
    words = [str(COMMAND), "solve", str(path), "--json", "--quiet", "--threads=1", *flags]
    with tempfile.TemporaryFile() as output:
        peak = peak_kilobytes(subprocess.Popen(words, stdout=output, env=os.environ | ONE_THREAD))
        output.seek(0)
        result = json.load(output)
    values = [f"{result[name]:.1f}" if result[name] is not None else "none" for name in ("objective", "bound")]
    return [tables.duration(result["seconds"]), *values, f"{peak / 1024:.0f} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.sparse", description=__doc__)
    parser.add_argument("sizes", type=int, nargs="*", default=[1000, 3000, 10000])
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sparse.mod")
        for size in arguments.sizes:
            path.write_text(sparse_model(size, arguments.seed))
            lines.append([f"{size:,}", "The root, or 10 s", *measure(path, "--time-limit=10", "--node-limit=1")])
        lines.append([f"{arguments.sizes[-1]:,}", "60 s", *measure(path, "--time-limit=60")])
    print(tables.markdown(["Variables", "Limit", "Time", "Objective", "Bound", "Peak memory"], lines))


if __name__ == "__main__":
    main()
