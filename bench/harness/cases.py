"""The benchmark's cases: the paper's simulation, and real data."""

import gzip
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import mmread
from scipy.special import softmax
from sklearn.datasets import load_digits

from .problem import Array, Problem, with_grid

Cases = dict[str, Callable[[], Problem]]

# n, p and M of Table 1 in Simon, Friedman and Hastie (2013), and where its paths end.
TABLE_1 = [(50, 100, 5), (100, 1000, 5), (100, 5000, 10), (200, 10000, 10)]
PAPER_RATIO = 0.05
REAL_DATA_RATIO = 0.01


def draw_responses(link: Array, random: np.random.Generator, *, multinomial: bool) -> Array:
    if not multinomial:
        return np.asarray(link + random.standard_normal(link.shape))
    return np.asarray(random.multinomial(1, softmax(link, axis=1)), dtype=float)


def simulate(shape: tuple[int, int, int], rho: float, model: str) -> Problem:
    """The paper's design: equicorrelated features, of which the first three matter.

    `model` is grouped or ungrouped, both multinomial, or gaussian.
    """
    n, p, m = shape
    random = np.random.default_rng([n, p, m, round(100 * rho)])
    x = np.sqrt(1 - rho) * random.standard_normal((n, p))
    x += np.sqrt(rho) * random.standard_normal((n, 1))
    multinomial = model != "gaussian"
    y = draw_responses(x[:, :3] @ random.normal(0, 2 / m, (3, m)), random, multinomial=multinomial)
    return with_grid(x, y, PAPER_RATIO, multinomial=multinomial, ungrouped=model == "ungrouped")


def classes(
    x: Any, labels: Array, ratio: float = REAL_DATA_RATIO, *, ungrouped: bool = False
) -> Problem:
    y = (labels[:, None] == np.unique(labels)).astype(float)
    return with_grid(x, y, ratio, multinomial=True, ungrouped=ungrouped)


def responses(x: Any, y: Array, ratio: float = REAL_DATA_RATIO) -> Problem:
    return with_grid(x, y, ratio, multinomial=False, ungrouped=False)


@dataclass(frozen=True)
class Folder:
    """The user's folder of real data sets."""

    path: Path

    def table(self, name: str, dtype: type = float) -> Array:
        file = self.path / f"{name}.csv.gz"
        cells = np.loadtxt(file, dtype=str, delimiter=",", quotechar='"', skiprows=1)
        return (
            cells
            if dtype is str
            else np.where(np.isin(cells, ["", "NA"]), "nan", cells).astype(float)
        )

    def matrix(self, name: str) -> Any:
        with gzip.open(self.path / f"{name}.mtx.gz") as file:
            return mmread(file).tocsc().astype(float)


def _real_cases(folder: Folder) -> Cases:
    table = folder.table

    def labelled(name: str) -> Problem:
        cells = table(name, str)
        return classes(cells[:, 1:].astype(float), cells[:, 0])

    reviews = partial(folder.matrix, "we8there-x")
    return {
        "khan": lambda: labelled("khan-train"),
        "primary-cancers": lambda: labelled("primary-cancers"),
        "yeast": lambda: responses(table("yeast-x"), table("yeast-y")),
        "airline": lambda: responses(table("airline-x"), table("airline-y")),
        "we8there-gaussian": lambda: responses(reviews(), table("we8there-y")),
        "we8there-multinomial": lambda: classes(reviews(), table("we8there-y")[:, -1]),
    }


def all_cases(data: Path | None, *, quick: bool = False) -> Cases:
    """Each case by name, made when called. `quick` leaves out those on which peers are slowest."""
    simulated = [
        (shape, rho, model)
        for model in ("grouped", "ungrouped")
        for shape in TABLE_1
        for rho in (0, 0.2)
    ]
    simulated.append((TABLE_1[-1], 0.2, "gaussian"))
    if not quick:
        simulated += [((50000, 200, 10), 0.2, model) for model in ("gaussian", "grouped")]
    cases: Cases = {
        f"{model}-{'x'.join(map(str, shape))}-rho{rho}": partial(simulate, shape, rho, model)
        for shape, rho, model in simulated
    }
    cases["digits"] = lambda: classes(*load_digits(return_X_y=True))
    if data is not None:
        cases |= _real_cases(Folder(data))
    return {name: make for name, make in cases.items() if not (quick and "we8there" in name)}
