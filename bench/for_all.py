"""For-all constraints: Infimum's two methods beside the algorithm of Mitsos and Tsoukalas (2015) run on SCIP."""

import argparse
import sys
from pathlib import Path

from bench import tables
from bench.harness import INFIMUM, ROOT, Case, Solver, run
from bench.records import Row, Settings
from bench.restriction import Restriction

RESTRICTION = Solver("Infimum, restriction", "infimum", ("--method=restriction",))
PEER = "Restriction on SCIP"
# Table 1 of the paper, at a gap of 0.01.
PAPER_ITERATIONS = (9, 23, 40, 9, 2, 2, 10, 1, 8, 8, 9, 9, 8, 12, 12, 1)
PAPER_CASES = {f"mitsos_{number:02}.mod": count for number, count in enumerate(PAPER_ITERATIONS, start=1)}


def run_case(case: Case) -> list[Row]:
    ours = [run(case, solver, repeats=3) for solver in (INFIMUM, RESTRICTION)]
    answer = Restriction(case.path, case.settings).run()
    print(f"{case.name:32} {PEER} {answer.status:11} {answer.seconds:9.4f} s  {answer.objective}", file=sys.stderr)
    return [*ours, Row(case.name, ours[0].group, PEER, case.path.name, case.settings, answer)]


def iteration_table(rows: list[Row]) -> str:
    solvers = tables.by_solver(rows)
    lines = (
        [name, count, *(cases[name].answer.iterations for cases in solvers.values())]
        for name, count in PAPER_CASES.items()
        if name in solvers[PEER]
    )
    return tables.markdown(["Iterations", "Paper", *solvers], lines)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.for_all", description=__doc__)
    parser.add_argument("models", type=Path, nargs="*", help="scalar .mod files; by default the paper's 16")
    parser.add_argument("--gap", type=float, default=1e-2, help="absolute")
    parser.add_argument("--time-limit", type=float, default=30, metavar="S")
    arguments = parser.parse_args()
    paths = arguments.models or [ROOT / "examples" / "semi-infinite" / name for name in PAPER_CASES]
    settings = Settings(0, arguments.gap, arguments.time_limit)
    rows = [row for path in paths for row in run_case(Case(path.name, path, settings, group="for-all"))]

    print(f"Absolute gap {settings.abs_gap:g}, one thread. An open case counts the limit of {settings.time_limit:g} s.")
    totals = ((name, sum(row.seconds for row in cases.values())) for name, cases in tables.by_solver(rows).items())
    total_table = tables.markdown(["Solver", "All cases"], ([name, tables.duration(total)] for name, total in totals))
    for part in (tables.case_table(rows), tables.summary_table(rows), total_table, iteration_table(rows)):
        print(f"\n{part}")
    for line in tables.disagreements(rows):
        print(f"\nThe solvers disagree on {line}")


if __name__ == "__main__":
    main()
