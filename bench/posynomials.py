"""Random products of posynomials, after Example 17 of Yang, Shen and Pei (2014), as .mod text."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Size(NamedTuple):
    factors: int
    convex: int  # Constraints; one more is reverse convex.
    terms: int
    variables: int
    mixed: bool = False  # Exponents of either sign.

    @property
    def name(self) -> str:
        return "-".join(map(str, self[:4])) + ("-mixed" if self.mixed else "")


@dataclass(frozen=True)
class Factor:
    power: float
    scales: list[float]
    exponents: Array  # A row for each term.

    def __str__(self) -> str:
        terms = (
            f"{scale:.6g}*" + "*".join(f"x{j}^{a}" for j, a in enumerate(row))
            for scale, row in zip(self.scales, self.exponents, strict=True)
        )
        return f"({' + '.join(terms)})^{self.power}"


class RandomProducts:
    """Minimizes the first product, with the last at least 1 and the others at most 1."""

    def __init__(self, size: Size, seed: int) -> None:
        self.size = size
        self.random = np.random.RandomState(seed)
        self.inside = self.draw(0.7, 3, size.variables)
        if size.mixed:
            self.bounds = np.array([[0.1, 10]] * size.variables)
        else:
            self.bounds = np.array([self.draw(0.0001, 1, size.variables), self.draw(10, 11, size.variables)]).T
        objective = self.product(1)
        self.products = [objective, *(self.product(0.5) for _ in range(size.convex)), self.product(1.01)]

    def draw(self, low: float, high: float, *shape: int) -> Array:
        return self.random.uniform(low, high, shape).round(4)

    def product(self, value_inside: float) -> list[Factor]:
        """With mixed exponents it is scaled to this value at a common point, which makes the model feasible."""
        factors, _, terms, variables, mixed = self.size
        powers, scales = self.draw(1, 2, factors), self.draw(0.1, 10.1, factors, terms)
        low, high = (-1, 1) if mixed else (0, 5)
        exponents = self.draw(low, high, factors, terms, variables)
        if mixed:
            sums = (scales * np.prod(self.inside**exponents, axis=2)).sum(axis=1, keepdims=True)
            scales = scales / sums * value_inside ** (1 / powers.sum())
        rounded = [[float(f"{scale:.6g}") for scale in row] for row in scales]
        return [Factor(*parts) for parts in zip(powers, rounded, exponents, strict=True)]

    def relation(self, product: int) -> str:
        return ">=" if product == len(self.products) - 1 else "<="

    def as_written(self) -> str:
        lines = [f"var x{j} >= {lower}, <= {upper};" for j, (lower, upper) in enumerate(self.bounds)]
        for i, product in enumerate(self.products):
            body = "*".join(map(str, product))
            lines.append(f"subject to c{i}: {body} {self.relation(i)} 1;" if i else f"minimize f: {body};")
        return "\n".join(lines)

    def for_a_general_solver(self) -> str:
        """In logarithms, with bounded variables for each factor and for each term's share of it."""
        box = np.log(self.bounds)
        lines = [f"var x{j} >= {lower}, <= {upper};" for j, (lower, upper) in enumerate(box)]
        rows = []
        for i, product in enumerate(self.products):
            for k, factor in enumerate(product):
                name = f"{i}_{k}"
                ends = np.log(factor.scales)[:, None] + np.sort(factor.exponents[:, :, None] * box).sum(axis=1)
                lower, upper = np.logaddexp.reduce(ends)
                lines.append(f"var u{name} >= {lower}, <= {upper};")
                for t, (scale, row) in enumerate(zip(factor.scales, factor.exponents, strict=True)):
                    log_term = f"{math.log(scale)} " + " ".join(f"{a:+}*x{j}" for j, a in enumerate(row))
                    lines.append(f"var z{name}_{t} >= {ends[t][0] - upper}, <= 0;")
                    rows.append(f"subject to is_z{name}_{t}: {log_term} - u{name} - z{name}_{t} = 0;")
                shares = " + ".join(f"exp(z{name}_{t})" for t in range(len(ends)))
                rows.append(f"subject to s{name}: {shares} {self.relation(i)} 1;")
            total = " + ".join(f"{factor.power}*u{i}_{k}" for k, factor in enumerate(product))
            rows.append(f"subject to c{i}: {total} {self.relation(i)} 0;" if i else f"minimize f: {total};")
        return "\n".join(lines + rows)


def gate_sizing(gates: int, seed: int) -> str:
    """A sparse geometric program with two variables a gate: the least area of a random circuit within a delay."""
    random = np.random.RandomState(seed)
    inputs = [sorted({int(k) for k in random.randint(max(0, g - 20), g, 2)}) if g else [] for g in range(gates)]
    loads: list[list[int]] = [[] for _ in range(gates)]
    depth = [1] * gates
    for gate, sources in enumerate(inputs):
        for source in sources:
            loads[source].append(gate)
            depth[gate] = max(depth[gate], depth[source] + 1)
    lines = [f"var w{g} >= 1, <= 100; var t{g} >= 0.01, <= {3 * max(depth)};" for g in range(gates)]
    lines.append("minimize area: " + " + ".join(f"{random.uniform(1, 2):.3f}*w{g}" for g in range(gates)) + ";")
    for gate, sources in enumerate(inputs):
        delay = "(1" + "".join(f" + w{load}" for load in loads[gate]) + f")/w{gate}"
        starts = [f"t{source} + " for source in sources] or [""]
        lines += [f"subject to c{gate}_{k}: {start}{delay} <= t{gate};" for k, start in enumerate(starts)]
    return "\n".join(lines)


def affine_factors(factors: int, rows: int, variables: int, seed: int) -> str:
    """The least product of affine factors over a polytope. They are positive on it, but not on its box."""
    random = np.random.RandomState(seed)

    def affine(low: float, high: float) -> str:
        return " ".join(f"{a:+.4f}*x{j}" for j, a in enumerate(random.uniform(low, high, variables)))

    lines = [f"var x{j} >= 0, <= 10;" for j in range(variables)]
    lines.append("minimize f: " + "*".join(f"({affine(-1, 1)} + 11)" for _ in range(factors)) + ";")
    lines.append("subject to total: " + " + ".join(f"x{j}" for j in range(variables)) + " <= 10;")
    lines += [f"subject to c{i}: {affine(-1, 1)} <= 1;" for i in range(rows)]
    return "\n".join(lines)
