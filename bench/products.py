"""Products of posynomials: beside SCIP, beside the counts of Yang, Shen and Pei (2014), and against size."""

import argparse
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from bench import tables
from bench.harness import INFIMUM, ROOT, SCIP, Case, Solver, run
from bench.posynomials import RandomProducts, Size, affine_factors, gate_sizing
from bench.records import Row, Settings

GAP = 1e-6
PAPER_GAP = 1e-5
# Table 5 of the paper: the mean iterations on its own draws.
PAPER_SIZES = {
    Size(2, 3, 3, 6): 2811,
    Size(2, 3, 3, 8): 12342,
    Size(2, 5, 3, 6): 3954,
    Size(2, 3, 5, 6): 5832,
    Size(4, 3, 3, 6): 6346,
    Size(4, 5, 3, 8): 38043,
    Size(4, 5, 3, 6): 8739,
    Size(4, 3, 5, 6): 11969,
}
MIXED_SIZES = (Size(2, 3, 3, 6, True), Size(4, 5, 3, 8, True), Size(3, 10, 4, 20, True))
# Tables 1 to 4 of the paper: the strategies, and the iterations by example.
PAPER_RUNS = {
    "Neither": (("--boundary-moves=off", "--reduction-cuts=off"), {12: 300, 13: 1596, 14: 83, 15: 471}),
    "Moves": (("--reduction-cuts=off",), {12: 300, 13: 1596, 14: 52, 15: 457}),
    "Moves and cuts": ((), {12: 139, 13: 145, 14: 68, 15: 64}),
    "Both, ratio 0.35": (("--bisection-ratio=0.35",), {10: 105, 11: 113, 12: 5, 13: 8, 14: 1, 15: 1, 16: 25}),
}
BASE_SIZE = Size(2, 3, 3, 6)
GROWTH = {"variables": (6, 8, 16, 32, 80), "factors": (4, 6, 8, 12, 20, 40), "terms": (5, 8, 12, 20, 50)}


def paper_method(*flags: str) -> Solver:
    return Solver("reverse-convex", "infimum", ("--method=reverse-convex", *flags))


def iterations(row: Row) -> str:
    return f"{row.answer.iterations:,}" if row.closed else "open"


def seconds(row: Row) -> str:
    return tables.duration(row.seconds) if row.closed else "open"


class Benchmark:
    def __init__(self, folder: Path, time_limit: float, seed: int) -> None:
        self.folder, self.time_limit, self.seed = folder, time_limit, seed

    def case(self, name: str, text: str, gap: float = GAP) -> Case:
        path = self.folder / f"{name}.mod"
        path.write_text(text)
        return Case(name, path, Settings(gap, 0, self.time_limit), group="products")

    def beside_scip(self) -> str:
        """SCIP minimizes the logarithm, so the same gap is an absolute one there."""
        rows, lines = [], []
        for size in (*PAPER_SIZES, *MIXED_SIZES):
            model = RandomProducts(size, self.seed)
            expert = self.case("expert", model.for_a_general_solver()).path
            ours = run(self.case(size.name, model.as_written()), INFIMUM, repeats=3)
            theirs = run(Case(size.name, expert, Settings(0, GAP, self.time_limit), group="products"), SCIP)
            rows += [ours, theirs]
            lines.append([size.name, f"{ours.answer.nodes:,}", seconds(ours), seconds(theirs)])
        return tables.markdown(["Size", "Nodes", "Infimum", "SCIP"], lines) + "\n\n" + tables.summary_table(rows)

    def strategies(self) -> str:
        lines = []
        for number in range(10, 17):
            case = self.case("example", (ROOT / "examples" / "products" / f"yang_{number}.mod").read_text(), PAPER_GAP)
            cells = (
                iterations(run(case, paper_method(*flags))) + (f" ({counts[number]:,})" if number in counts else "")
                for flags, counts in PAPER_RUNS.values()
            )
            lines.append([number, *cells])
        return tables.markdown(["Example", *PAPER_RUNS], lines)

    def paper_sizes(self) -> str:
        lines = []
        for size, count in PAPER_SIZES.items():
            row = run(self.case(size.name, RandomProducts(size, self.seed).as_written()), paper_method())
            lines.append([size.name, iterations(row), f"{count:,}", seconds(row)])
        return tables.markdown(["Size", "Iterations", "Paper", "Time"], lines)

    def until_open(self, label: str, models: Iterable[tuple[str, str]]) -> list[list[str]]:
        lines = []
        for name, text in models:
            row = run(self.case(name, text), INFIMUM)
            lines.append([label, name, row.answer.status, f"{row.answer.nodes:,}", seconds(row)])
            if not row.closed:
                break
        return lines

    def growth(self) -> str:
        lines = []
        for field, values in GROWTH.items():
            sizes = (BASE_SIZE._replace(**{field: value}) for value in values)  # type: ignore[arg-type]
            lines += self.until_open(field, ((s.name, RandomProducts(s, self.seed).as_written()) for s in sizes))
        circuits = ((f"{2 * gates} variables", gate_sizing(gates, self.seed)) for gates in (50, 500, 5000))
        lines += self.until_open("geometric program", circuits)
        products = ((f"{k} in {n} variables", affine_factors(k, 20, n, self.seed)) for k, n in ((3, 1000), (6, 100)))
        lines += self.until_open("affine factors", products)
        return tables.markdown(["Growing", "Size", "Status", "Nodes", "Time"], lines)


PARTS: dict[str, Callable[[Benchmark], str]] = {
    "scip": Benchmark.beside_scip,
    "strategies": Benchmark.strategies,
    "paper-sizes": Benchmark.paper_sizes,
    "growth": Benchmark.growth,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.products", description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--time-limit", type=float, default=60, metavar="S")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print("One thread. A size is factors-convex constraints-terms-variables.\n")
    with tempfile.TemporaryDirectory() as folder:
        print(PARTS[arguments.part](Benchmark(Path(folder), arguments.time_limit, arguments.seed)))


if __name__ == "__main__":
    main()
