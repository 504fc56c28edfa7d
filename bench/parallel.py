"""Long solves on more than one core. Each part prints a Markdown table.

speed-up  two threads and two ranks beside one thread, and beside two lone solves at once
simulate  the estimated speed-up on many ranks; needs the CMake target `simulate`
"""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean, geometric_mean, median
from typing import Any

from bench import tables
from bench.harness import COMMAND, ROOT
from bench.posynomials import RandomProducts, Size
from bench.ratio_models import generate

Result = dict[str, Any]


def long_models(folder: Path) -> list[Path]:
    """One or two for each method that searches a tree."""
    texts = {
        "ratios_5_50_500": generate("ratios_5_50_500_1").as_written(),
        "ratios_17_20_50": generate("ratios_17_20_50_1").as_written(),
        "products_28-3-3-6": RandomProducts(Size(28, 3, 3, 6), 1).as_written(),
    }
    for name, text in texts.items():
        (folder / f"{name}.mod").write_text(text)
    return [*sorted((ROOT / "bench" / "models").glob("*.mod")), *(folder / f"{name}.mod" for name in texts)]


def solve(path: Path, flags: list[str], threads: int = 1, ranks: int = 0) -> Result:
    program = ["mpirun", "-n", str(ranks), str(COMMAND.with_name("infimum-mpi"))] if ranks else [str(COMMAND)]
    words = [*program, "solve", str(path), "--json", "--quiet", f"--threads={threads}", *flags]
    process = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if process.returncode != 0:
        raise SystemExit(f"{' '.join(words)} did not close: {process.stdout[:200]}{process.stderr}")
    result: Result = json.loads(process.stdout)
    return result


def compare(path: Path, flags: list[str], repeats: int) -> tuple[list[object], list[float]]:
    """The cells of a row, and its speed-ups. The runs take turns, and each time is a median."""
    rounds = [[solve(path, flags), solve(path, flags, threads=2), solve(path, flags, ranks=2)] for _ in range(repeats)]
    alone, *shared = (median(result["seconds"] for result in runs) for runs in zip(*rounds, strict=True))
    one, two, _ = rounds[0]
    cells = [path.stem, one["method"], tables.duration(alone), f"{one['nodes']:,}", f"{two['nodes']:,}"]
    return cells, [alone / seconds for seconds in shared]


def ceiling(path: Path, flags: list[str]) -> float:
    """What the machine itself allows: the throughput of two solves that share nothing."""
    alone = solve(path, flags)["seconds"]
    with ThreadPoolExecutor(2) as pool:
        together = fmean(result["seconds"] for result in pool.map(lambda _: solve(path, flags), range(2)))
    return float(2 * alone / together)


def speed_up(paths: list[Path], flags: list[str], repeats: int) -> str:
    lines, gains = [], []
    for path in paths:
        cells, gain = compare(path, flags, repeats)
        gains.append(gain)
        lines.append([*cells, *(f"{value:.2f}" for value in gain)])
        print(*lines[-1], file=sys.stderr)
    lines.append(
        ["Geometric mean", "", "", "", "", *(f"{geometric_mean(all):.2f}" for all in zip(*gains, strict=True))]
    )
    table = tables.markdown(["Case", "Method", "One thread", "Nodes", "On two", "Two threads", "Two ranks"], lines)
    return f"{table}\n\nTwo lone solves of {paths[0].stem} at once give {ceiling(paths[0], flags):.2f}."


def simulate(paths: list[Path], ranks: list[int]) -> None:
    headings = ["Case", "One thread", "Ranks", "Simulated speed-up", "Nodes, times", "Task", "Its messages"]
    print(tables.markdown([*headings, "Rank 0 alone", "Rank 0 dispatching", "Helpers busy"], []), flush=True)
    for path in paths:
        subprocess.run([COMMAND.with_name("simulate"), path, *map(str, ranks)], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m bench.parallel", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=["speed-up", "simulate"])
    parser.add_argument("models", type=Path, nargs="*", help="in place of the built-in ones")
    parser.add_argument("--rel-gap", metavar="X", help="for speed-up")
    parser.add_argument("--repeats", type=int, default=1, help="for speed-up")
    parser.add_argument("--ranks", type=int, nargs="+", default=[16, 128, 1024], help="for simulate")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        paths = arguments.models or long_models(Path(folder))
        if arguments.part == "simulate":
            simulate(paths, arguments.ranks)
        else:
            print(speed_up(paths, [f"--rel-gap={arguments.rel_gap}"] if arguments.rel_gap else [], arguments.repeats))


if __name__ == "__main__":
    main()
