"""What Python costs: building a dense model from NumPy, and a small solve beside the same from C++."""

import json
import subprocess
import timeit
from collections.abc import Callable
from statistics import median

import infimum
import numpy as np

from bench.harness import COMMAND, ROOT
from bench.tables import duration, markdown

ROWS, COLUMNS = 1000, 2000
# Many short rounds in turns, so that a drift in the machine's speed meets both sides alike.
ROUNDS = 41


def seconds_of(job: Callable[[], object], calls: int) -> float:
    return timeit.timeit(job, number=calls) / calls


def cpp_seconds() -> float:
    flags = ["--benchmark_filter=solve_jiao_1", "--benchmark_format=json", "--benchmark_min_time=0.05"]
    output = subprocess.run([COMMAND.with_name("microbench"), *flags], capture_output=True, check=True).stdout
    return float(json.loads(output)["benchmarks"][0]["real_time"]) * 1e-9


def main() -> None:
    random = np.random.default_rng(1)
    A, b, c = random.normal(size=(ROWS, COLUMNS)), random.normal(size=ROWS), random.normal(size=COLUMNS)

    def build() -> None:
        model = infimum.Model()
        x = model.variables(COLUMNS, 0, 1, name="x")
        model.subject_to(A @ x <= b)
        model.minimize(c @ x)

    small = infimum.read(ROOT / "examples/ratios/jiao_1.mod")
    rounds = [(cpp_seconds(), seconds_of(small.solve, 100)) for _ in range(ROUNDS)]
    building = median(seconds_of(build, 1) for _ in range(ROUNDS))
    difference = median(python - cpp for cpp, python in rounds)
    from_cpp, from_python = (median(times) for times in zip(*rounds, strict=True))
    lines = [
        [f"Building a dense {ROWS:,} x {COLUMNS:,} model from NumPy", duration(building)],
        ["Solving `jiao_1.mod` from C++", duration(from_cpp)],
        ["The same from Python", duration(from_python)],
        ["The difference within a round", f"{difference * 1000:.3f} ms"],
    ]
    print(markdown(["Job", f"Median of {ROUNDS}"], lines))


if __name__ == "__main__":
    main()
