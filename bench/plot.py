"""The plot of cases closed against time."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from bench.records import Row
from bench.tables import by_solver


def plot_closed(rows: Sequence[Row], path: Path) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    limit = max(row.settings.time_limit for row in rows)
    start = min(row.seconds for row in rows) / 2
    for name, cases in by_solver(rows).items():
        times = sorted(row.seconds for row in cases.values() if row.closed)
        counts = [*range(len(times) + 1), len(times)]
        axes.step([start, *times, limit], counts, where="post", label=f"{name}: {len(times)}")
    total = len({row.case for row in rows})
    axes.set(xscale="log", xlim=(start, limit), ylim=(0, total), xlabel="Seconds", ylabel=f"Closed, of {total}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, loc="upper left")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "infimum"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
