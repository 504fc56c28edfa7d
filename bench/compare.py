"""Solves folders of .mod and .nl models with Infimum and its peers, and prints the comparison as Markdown."""

import argparse
from pathlib import Path

from bench import tables
from bench.harness import INFIMUM, MAINGO, SCIP, Case, run_all
from bench.records import Row, Settings, load_rows

SOLVERS = {solver.engine: solver for solver in (INFIMUM, SCIP, MAINGO)}
MOST_CASES_LISTED = 40


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.compare", description=__doc__)
    add = parser.add_argument
    add("models", type=Path, nargs="+", help="folders or files")
    add("--solvers", nargs="*", choices=SOLVERS, default=list(SOLVERS), help="those to run; none only reports")
    add("--rel-gap", type=float, default=Settings.rel_gap)
    add("--abs-gap", type=float, default=Settings.abs_gap)
    add("--time-limit", type=float, default=Settings.time_limit, metavar="S")
    add("--results", type=Path, metavar="FILE", help="keep the rows here; those already there are not run again")
    add("--redo", action="store_true", help="run the chosen solvers again even so")
    add("--jobs", type=int, default=1, help="runs at once")
    add("--repeats", type=int, default=1, help="take the median of this many runs, where one is under a second")
    add("--shift", type=float, default=0, metavar="S", help="of the geometric mean")
    add("--plot", type=Path, metavar="FILE", help="draw the cases closed against time, as .svg or .png")
    return parser.parse_args()


def find_cases(places: list[Path], settings: Settings) -> list[Case]:
    paths = [path for place in places for path in (sorted(place.iterdir()) if place.is_dir() else [place])]
    if missing := [path for path in paths if not path.exists()]:
        raise SystemExit(f"{missing[0]}: no such file or folder")
    return [Case(path.name, path, settings) for path in paths if path.suffix in (".mod", ".nl")]


def report(rows: list[Row], shift: float) -> str:
    parts = [tables.summary_table(rows, shift), tables.class_table(rows, shift)]
    if len({row.case for row in rows}) <= MOST_CASES_LISTED:
        parts.insert(0, tables.case_table(rows))
    if lines := tables.disagreements(rows):
        parts.append("The solvers disagree on:\n\n" + "\n".join(f"- {line}" for line in lines))
    return "\n\n".join(parts)


def main() -> None:
    arguments = parse_arguments()
    settings = Settings(arguments.rel_gap, arguments.abs_gap, arguments.time_limit)
    cases = find_cases(arguments.models, settings)
    solvers = [SOLVERS[name] for name in arguments.solvers]
    rows = run_all(
        cases, solvers, arguments.results, jobs=arguments.jobs, repeats=arguments.repeats, redo=arguments.redo
    )
    if arguments.results:
        names = {case.name for case in cases}
        rows = [row for row in load_rows(arguments.results) if row.case in names and row.settings == settings]
    if not rows:
        raise SystemExit("nothing to report: no .mod or .nl file was solved with these settings")
    order = [solver.name for solver in SOLVERS.values()]
    rows.sort(key=lambda row: (order.index(row.solver), row.case))

    print(
        f"Relative gap {settings.rel_gap:g}, absolute gap {settings.abs_gap:g}, one thread. An open case counts"
        f" the limit of {settings.time_limit:g} s. Means are shifted by {arguments.shift:g} s.\n"
    )
    print(report(rows, arguments.shift))
    if arguments.plot:
        from bench.plot import plot_closed  # Only this needs Matplotlib.

        plot_closed(rows, arguments.plot)


if __name__ == "__main__":
    main()
