"""Solves the three worked examples and draws the pictures of docs/for-all.md. Run it from the project's root."""

import itertools
import json
import subprocess
from collections.abc import Callable
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

Point = dict[str, float]
DESIGN, FORBIDDEN = "#1f6fb4", "#f3d3cd"


def solve(name: str) -> Point:
    command = ["build/infimum", "solve", str(Path(__file__).with_name(f"{name}.mod")), "--json", "--quiet"]
    point: Point = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["x"]
    return point


def isolator(axes: Axes, x: Point) -> None:
    w = np.linspace(0, 100, 401)

    def transmissibility(mass: float, spring: float) -> np.ndarray:
        damping = 1j * x["c"] * w
        return np.asarray(abs((spring * x["k"] + damping) / (spring * x["k"] - mass * w**2 + damping)))

    curves = [transmissibility(*pair) for pair in itertools.product(np.linspace(8, 12, 21), (0.9, 1, 1.1))]
    axes.fill_between([0, 60, 60, 100], [3, 3, 0.25, 0.25], 5, color=FORBIDDEN, lw=0, label="forbidden")
    axes.fill_between(w, np.min(curves, 0), np.max(curves, 0), color=DESIGN, alpha=0.3, lw=0, label="all tolerances")
    axes.plot(w, transmissibility(10, 1), color=DESIGN, label="nominal")
    axes.set(yscale="log", xlim=(0, 100), ylim=(0.05, 5), xlabel="Frequency w, rad/s", ylabel="Transmissibility")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend(frameon=False, loc="lower left")


def centring(axes: Axes, x: Point) -> None:
    v = np.linspace(-1, 1, 101)
    axes.set_facecolor(FORBIDDEN)
    axes.fill([*-(v**2), 7], [*v, -1], color="white")
    axes.add_patch(Circle((x["a"], x["b"]), x["r"], color=DESIGN, alpha=0.3, lw=0))
    axes.plot(x["a"], x["b"], "+", color=DESIGN)
    axes.set(aspect="equal", xlim=(-1.5, 5), ylim=(-1.3, 1.3), xlabel="u", ylabel="v")


def lowpass(axes: Axes, x: Point) -> None:
    ripple = x.pop("ripple")
    for low, high, target in ((0, 1, 1), (1.35, np.pi, 0)):
        w = np.linspace(low, high, 400)
        axes.plot(w, sum(h * np.cos(k * w) for k, h in enumerate(x.values())) - target, color=DESIGN)
        for sign in (-1, 1):
            axes.fill_between([low, high], sign * ripple, sign * 1.3 * ripple, color=FORBIDDEN, lw=0)
    axes.set(xlim=(0, np.pi), ylim=(-1.3 * ripple, 1.3 * ripple), xlabel="Frequency w", ylabel="Error")


def draw(picture: Callable[[Axes, Point], None]) -> None:
    figure = Figure(figsize=(7, 3), layout="constrained")
    picture(figure.subplots(), solve(picture.__name__))
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "infimum"}):
        figure.savefig(f"docs/for-all-{picture.__name__}.svg", metadata={"Date": None})


if __name__ == "__main__":
    for example in (isolator, centring, lowpass):
        draw(example)
