"""Random sums of ratios, each as a person writes it and as an expert would rewrite it for a general solver."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

Array = NDArray[np.float64]
# The expert's ranges are widened by an LP's tolerance.
MARGIN = 1e-7


def terms(weights: Array) -> str:
    return " ".join(f"{weight:+}*x{j}" for j, weight in enumerate(weights.tolist(), 1) if weight)


@dataclass(frozen=True)
class Polytope:
    """matrix x = sides, or <= sides, with 0 <= x <= upper."""

    matrix: Array
    sides: Array
    has_equations: bool
    upper: float | None

    def least(self, costs: Array) -> float:
        kind = "eq" if self.has_equations else "ub"
        rows: dict[str, Any] = {f"A_{kind}": self.matrix, f"b_{kind}": self.sides}
        return float(linprog(costs, bounds=(0, self.upper), method="highs-ipm", **rows).fun)

    def lift(self, weights: Array) -> float:
        """The whole number that puts the least value of weights . x in [1, 2)."""
        return 1.0 + math.ceil(-self.least(weights))

    def lines(self) -> list[str]:
        bound = "" if self.upper is None else f", <= {self.upper}"
        relation = "=" if self.has_equations else "<="
        rows = enumerate(zip(self.matrix, self.sides.tolist(), strict=True), 1)
        return [f"var x{j} >= 0{bound};" for j in range(1, self.matrix.shape[1] + 1)] + [
            f"subject to c{i}: {terms(row)} {relation} {side};" for i, (row, side) in rows
        ]


@dataclass(frozen=True)
class Affine:
    weights: Array
    constant: float

    def __str__(self) -> str:
        return f"({terms(self.weights)} {self.constant:+})"


@dataclass(frozen=True)
class SumOfRatios:
    polytope: Polytope
    ratios: list[tuple[Affine, Affine]]
    linear: Array

    def as_written(self) -> str:
        total = " + ".join(f"{top}/{bottom}" for top, bottom in self.ratios)
        return "\n".join([*self.polytope.lines(), f"minimize f: {total} {terms(self.linear)};\n"])

    def as_rewritten(self) -> str:
        """Each ratio is t in t * d = n, where n and d are variables with their exact ranges."""
        lines = self.polytope.lines()
        for k, ratio in enumerate(self.ratios):
            for name, part in zip((f"n{k}", f"d{k}"), ratio, strict=True):
                lower = part.constant + self.polytope.least(part.weights) - MARGIN
                upper = part.constant - self.polytope.least(-part.weights) + MARGIN
                lines.append(f"var {name} >= {lower}, <= {upper};")
                lines.append(f"subject to is_{name}: {terms(part.weights)} - {name} = {-part.constant};")
            lines += [f"var t{k};", f"subject to is_t{k}: t{k}*d{k} - n{k} = 0;"]
        total = " + ".join(f"t{k}" for k in range(len(self.ratios)))
        return "\n".join([*lines, f"minimize f: {total} {terms(self.linear)};\n"])


def draw(random: np.random.RandomState, low: float, high: float, *shape: int) -> Array:
    return random.uniform(low, high, shape).round(4)


def two_ratio(columns: int, seed: int, spread: int, *, is_fair: bool = False) -> SumOfRatios:
    """Xia and Wang's kind: a ratio plus a linear term, which in the fair case is the denominator's."""
    random = np.random.RandomState(seed)
    top, bottom, line = draw(random, -spread, spread, 3, columns)
    matrix = draw(random, -spread, spread, columns // 2, columns)
    polytope = Polytope(matrix, (matrix @ draw(random, 0, 2, columns)).round(8), has_equations=True, upper=2)
    ratio = Affine(top, float(draw(random, -spread, spread, 1)[0])), Affine(bottom, polytope.lift(bottom))
    return SumOfRatios(polytope, [ratio], bottom if is_fair else line)


def ratios(count: int, rows: int, columns: int, seed: int) -> SumOfRatios:
    """Ratios of either sign under dense packing constraints."""
    random = np.random.RandomState(seed)
    polytope = Polytope(draw(random, 0.01, 1, rows, columns), np.full(rows, 10.0), has_equations=False, upper=None)
    parts = [
        (Affine(top, float(draw(random, -1, 1, 1)[0])), Affine(bottom, 4 + polytope.lift(bottom)))
        for top, bottom in draw(random, -1, 1, count, 2, columns)
    ]
    return SumOfRatios(polytope, parts, np.zeros(columns))


def generate(name: str) -> SumOfRatios:
    """From `two-ratio_COLUMNS_SEED_SPREAD`, the same for `two-ratio-fair`, or `ratios_COUNT_ROWS_COLUMNS_SEED`."""
    family, *words = name.split("_")
    sizes = [int(word) for word in words]
    return ratios(*sizes) if family == "ratios" else two_ratio(*sizes, is_fair=family == "two-ratio-fair")
