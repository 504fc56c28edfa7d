"""Markdown tables of benchmark rows. A ratio is a solver's time over the first solver's, on the cases both ran."""

import itertools
import math
from collections.abc import Iterable, Sequence
from statistics import fmean, median

from bench.records import Row

# Two closed cases disagree beyond this many gaps, which leaves room for the gain from a feasibility tolerance.
GAPS_APART = 10
LEAST_DISAGREEMENT = 1e-4


def markdown(headings: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    rule = ["---", *["---:"] * (len(headings) - 1)]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in [headings, rule, *lines])


def figure(value: float) -> str:
    """Three digits, with no exponent."""
    return f"{value:,.{max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0}f}"


def duration(seconds: float) -> str:
    return f"{figure(seconds * 1000)} ms" if seconds < 1 else f"{figure(seconds)} s"


def mean_time(rows: Iterable[Row], shift: float = 0) -> float:
    """The geometric mean; the shift, in seconds, keeps the very quick cases from deciding it."""
    return math.exp(fmean(math.log(row.seconds + shift) for row in rows)) - shift


def by_solver(rows: Iterable[Row]) -> dict[str, dict[str, Row]]:
    solvers: dict[str, dict[str, Row]] = {}
    for row in rows:
        solvers.setdefault(row.solver, {})[row.case] = row
    return solvers


def ratio(theirs: dict[str, Row], ours: dict[str, Row], shift: float = 0) -> str:
    shared = theirs.keys() & ours.keys()
    if not shared:
        return ""
    return figure(mean_time((theirs[c] for c in shared), shift) / mean_time((ours[c] for c in shared), shift))


def summary_table(rows: Sequence[Row], shift: float = 0) -> str:
    solvers = by_solver(rows)
    first = next(iter(solvers.values()))
    lines = [
        [
            name,
            len(cases),
            sum(row.closed for row in cases.values()),
            sum(row.closed and row.answer.rigorous for row in cases.values()),
            sum(row.answer.objective is not None for row in cases.values()),
            sum(row.answer.status in ("failed", "overran") for row in cases.values()),
            duration(median(row.seconds for row in cases.values())),
            duration(mean_time(cases.values(), shift)),
            ratio(cases, first, shift),
        ]
        for name, cases in solvers.items()
    ]
    headings = ["Cases", "Closed", "Rigorously", "With a point", "Failed or overran", "Median", "Geometric mean"]
    return markdown(["Solver", *headings, "Ratio"], lines)


def class_table(rows: Sequence[Row], shift: float = 0) -> str:
    names = list(by_solver(rows))
    lines = []
    for group in sorted({row.group for row in rows}, key=lambda name: (name.startswith("MI"), name)):
        members = [row for row in rows if row.group == group]
        columns = [by_solver(members).get(name, {}) for name in names]
        closed = [sum(row.closed for row in cases.values()) for cases in columns]
        ratios = [ratio(cases, columns[0], shift) for cases in columns[1:]]
        lines.append([group, len({row.case for row in members}), *closed, *ratios])
    headings = [f"{name} closed" for name in names] + [f"{name} ratio" for name in names[1:]]
    return markdown(["Class", "Cases", *headings], lines)


def case_table(rows: Sequence[Row]) -> str:
    def cell(row: Row | None) -> str:
        if row is None:
            return ""
        return duration(row.seconds) if row.closed else "failed" if row.answer.status == "failed" else "open"

    solvers = by_solver(rows)
    cases = dict.fromkeys(row.case for row in rows)
    return markdown(["Case", *solvers], ([case, *(cell(own.get(case)) for own in solvers.values())] for case in cases))


def disagree(one: Row, other: Row) -> bool:
    a, b = one.answer.objective, other.answer.objective
    if one.answer.status == "infeasible" or other.answer.status == "infeasible":
        return a is not None or b is not None
    if a is None or b is None or not one.answer.status == other.answer.status == "optimal":
        return False
    size = max(abs(a), abs(b))
    gap = max(one.settings.abs_gap, one.settings.rel_gap * size)
    return abs(a - b) > max(GAPS_APART * gap, LEAST_DISAGREEMENT * max(size, 1))


def disagreements(rows: Sequence[Row]) -> list[str]:
    """Where two solvers given the same file cannot both be right."""
    lines = []
    for _, same in itertools.groupby(sorted(rows, key=lambda row: row.model), key=lambda row: (row.case, row.model)):
        answers = list(same)
        if any(disagree(*pair) for pair in itertools.combinations(answers, 2)):
            claims = ", ".join(f"{row.solver} {row.answer.status} {row.answer.objective}" for row in answers)
            lines.append(f"{answers[0].case}: {claims}")
    return lines
