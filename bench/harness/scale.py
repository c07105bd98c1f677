"""How the solver's time and memory grow: with size, with sparsity and with threads."""

import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from . import drivers
from .cases import PAPER_RATIO, Cases, draw_responses, simulate
from .gap import worst_gap
from .problem import with_grid
from .report import MEBIBYTE, figure, table

SIGNAL_COLUMNS = 20


def large_sparse(*, quick: bool) -> str:
    """A 100,000 by 1,000,000 matrix with 10 million entries and 10 classes, to 0.05 λ max."""
    n, p, per_row = (2_000, 20_000, 100) if quick else (100_000, 1_000_000, 100)
    random = np.random.default_rng(0)
    # Each row has an entry in each of 100 bands of columns. The first band is narrow, so that its
    # columns are frequent enough to learn from, and it alone decides the class.
    edges = np.append(0, np.linspace(SIGNAL_COLUMNS, p, per_row).astype(int))
    columns = random.integers(edges[:-1], edges[1:], (n, per_row)).ravel()
    starts = np.arange(n + 1) * per_row
    x = sparse.csr_matrix((random.exponential(size=n * per_row), columns, starts), (n, p)).tocsc()
    link = x[:, :SIGNAL_COLUMNS] @ random.normal(0, 2, (SIGNAL_COLUMNS, 10))
    y = draw_responses(link, random, multinomial=True)
    problem = with_grid(x, y, PAPER_RATIO, multinomial=True, ungrouped=False)

    figures, path = drivers.fit(problem)
    gap = worst_gap(problem.standardized, [problem.standardize_point(point) for point in path])
    row = [f"{n:,} × {p:,} × 10", f"{x.nnz:,}", figure(float(figures["seconds"])), f"{gap:.1e}"]
    row += [f"{int(figures['support']):,}", figure(int(figures["peak_bytes"]) / MEBIBYTE)]
    header = ["n × p × M", "entries", "seconds", "worst gap", "last support"]
    return table([*header, "peak MiB, with data and path"], [row])


def kernels(*, quick: bool) -> str:
    """The products with Z, against this core's own limits."""
    program = drivers.program("grouppath_bench_kernels", folder="bench/kernels")
    return subprocess.check_output([program, *(["--quick"] if quick else [])], text=True)


def two_against_one(one: dict[str, str], two: dict[str, str], digest: str) -> list[str]:
    """Both times, their ratio, and whether the results have the same bits."""
    first, second = float(one["seconds"]), float(two["seconds"])
    same = "yes" if one[digest] == two[digest] else "NO"
    return [figure(first), figure(second), f"{first / second:.2f}×", same]


def large_simulations(*, quick: bool) -> Cases:
    shapes = [(200, 2000, 10)] if quick else [(200, 10000, 10), (1000, 20000, 10), (50000, 200, 10)]
    return {
        f"{model}-{'x'.join(map(str, shape))}": partial(simulate, shape, 0.2, model)
        for shape in shapes
        for model in ("grouped", "gaussian")
    }


def threads(cases: Cases) -> str:
    """Two threads against one within a fit, beside what two separate fits gain."""
    rows = []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        case = Path(folder, "case")

        def run(count: int) -> dict[str, str]:
            return drivers.run(drivers.FIT, case, threads=count, repeats=5, budget=3)

        for name, make in cases.items():
            make().write(case)
            one, two = run(1), run(2)
            together = max(float(figures["seconds"]) for figures in pool.map(run, (1, 1)))
            gain = 2 * float(one["seconds"]) / together
            share = float(one["seconds"]) / float(two["seconds"]) / gain
            rows.append(
                [name, *two_against_one(one, two, "digest"), f"{gain:.2f}×", f"{share:.0%}"]
            )
    header = ["case", "seconds, 1 thread", "2 threads", "speed-up", "same bits"]
    return table([*header, "two separate fits", "share of that"], rows)


def scaling(*, quick: bool) -> str:
    """Ten times n, p or M. The support grows too, and the work with it."""
    n, p, m = (50, 200, 3) if quick else (200, 2000, 5)
    rows = []
    for model in ("grouped", "gaussian"):
        base = None
        for shape in [(n, p, m), (10 * n, p, m), (n, 10 * p, m), (n, p, 10 * m)]:
            figures, path = drivers.fit(simulate(shape, 0.2, model), repeats=5, budget=3)
            support = np.mean([len(point.support) for point in path])
            values = np.array(
                [float(figures["seconds"]), int(figures["peak_bytes"]) / MEBIBYTE, support]
            )
            base = values if base is None else base
            cells = [f"{figure(v)} ({v / b:.1f}×)" for v, b in zip(values, base, strict=True)]
            rows.append([f"{model}-{'x'.join(map(str, shape))}", *cells, figures["iterations"]])
    return table(["case", "seconds", "peak MiB", "mean support", "iterations"], rows)
