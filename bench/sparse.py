"""Time and memory on a large sparse nonconvex model: to the end of the root, and in a run with a time limit."""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from bench import tables
from bench.harness import COMMAND, ONE_THREAD

NEIGHBOURHOOD = 20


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


def measure(path: Path, *flags: str) -> list[str]:
    words = [str(COMMAND), "solve", str(path), "--json", "--quiet", "--threads=1", *flags]
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(words, stdout=output, env=os.environ | ONE_THREAD)
        _, _, usage = os.wait4(process.pid, 0)
        output.seek(0)
        result = json.load(output)
    values = [f"{result[name]:.1f}" if result[name] is not None else "none" for name in ("objective", "bound")]
    return [f"{result['nodes']:,}", tables.duration(result["seconds"]), *values, f"{usage.ru_maxrss / 1024:.0f} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.sparse", description=__doc__)
    parser.add_argument("sizes", type=int, nargs="*", default=[1000, 3000, 10000])
    parser.add_argument("--time-limit", type=float, default=60, metavar="S")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    limit = f"--time-limit={arguments.time_limit}"
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sparse.mod")
        for size in arguments.sizes:
            path.write_text(sparse_model(size, arguments.seed))
            lines.append([f"{size:,}, the root", *measure(path, limit, "--node-limit=1")])
        lines.append([f"{arguments.sizes[-1]:,}, to the limit", *measure(path, limit)])
    print(tables.markdown(["Variables", "Nodes", "Time", "Objective", "Bound", "Peak memory"], lines))


if __name__ == "__main__":
    main()
