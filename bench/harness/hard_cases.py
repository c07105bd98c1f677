"""The hard suite: large supports, many responses and tall data."""

from functools import partial
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.signal import lfilter

from .cases import PAPER_RATIO, Cases, Folder, classes, responses
from .problem import Problem


def _sensors(seed: int) -> Problem:
    """300 sensors, 7,500 places of which ten are sources, and 100 moments in time."""
    random = np.random.default_rng([1, seed])
    neighbours = 0.95
    x = lfilter([np.sqrt(1 - neighbours**2)], [1, -neighbours], random.standard_normal((300, 7500)))
    courses = gaussian_filter(random.standard_normal((10, 100)), (0, 3))
    signal = x[:, random.choice(7500, 10, replace=False)] @ courses
    return responses(x, signal / signal.std() + random.standard_normal(signal.shape), 0.1)


def _tall(seed: int) -> Problem:
    """58,000 readings of nine correlated gauges, in three common states and four rare ones."""
    random = np.random.default_rng([2, seed])
    labels = random.choice(7, 58000, p=[0.78, 0.15, 0.06, 0.005, 0.003, 0.001, 0.001])
    hidden = random.normal(0, 2, (7, 9))[labels] + random.standard_t(5, (58000, 9))
    mixing = np.geomspace(1, 0.05, 9)[:, None] * random.standard_normal((9, 9))
    return classes(hidden @ mixing, labels, 1e-3)


def _many_classes(seed: int) -> Problem:
    """3,000 rows in 100 classes, which differ in a tenth of 1,000 features."""
    random = np.random.default_rng([3, seed])
    labels = np.arange(3000) % 100
    x = random.standard_normal((3000, 1000)) + 0.5 * random.standard_normal((3000, 1))
    x[:, :100] += random.normal(0, 0.5, (100, 100))[labels]
    return classes(x, labels)


def _images(seed: int) -> Problem:
    """5,000 pictures of 28 × 28 bytes: ten smooth shapes, each seen through smooth noise."""
    random = np.random.default_rng([4, seed])

    def smooth(count: int, width: float) -> np.ndarray:
        fields = gaussian_filter(random.standard_normal((count, 28, 28)), (0, width, width))
        return np.asarray(fields / fields.std()).reshape(count, -1)

    labels = np.arange(5000) % 10
    ink = 0.45 * smooth(10, 2)[labels] + smooth(5000, 1.5)
    return classes(np.round(255 * np.clip(ink - 0.3, 0, 1)), labels, ungrouped=True)


def _real_cases(folder: Folder) -> Cases:
    def mice() -> Problem:
        traits = folder.table("mice-y")
        scaled = (traits - np.nanmean(traits, axis=0)) / np.nanstd(traits, axis=0)
        return responses(folder.table("mice-x"), np.nan_to_num(scaled), PAPER_RATIO)

    def congress(*, ungrouped: bool) -> Problem:
        topics = folder.table("congress-y", str)
        return classes(folder.matrix("congress-x"), topics, ungrouped=ungrouped)

    return {
        "eqtl": lambda: responses(folder.table("eqtl-x"), folder.table("eqtl-y")),
        "wheat": lambda: responses(folder.table("wheat-x"), folder.table("wheat-y")),
        "mice": mice,
        "congress-grouped": partial(congress, ungrouped=False),
        "congress-ungrouped": partial(congress, ungrouped=True),
    }


def hard_cases(data: Path | None, seed: int = 0) -> Cases:
    """Each case by name, made when called. Another `seed` gives other data of the same kinds."""
    simulated = {
        "sensors": _sensors,
        "tall-classes": _tall,
        "100-classes": _many_classes,
        "images-ungrouped": _images,
    }
    cases: Cases = {name: partial(make, seed) for name, make in simulated.items()}
    return cases if data is None else cases | _real_cases(Folder(data))
