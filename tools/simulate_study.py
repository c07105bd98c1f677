"""Writes the second tutorial's table: ./dev python tools/simulate_study.py"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

FILE = Path(__file__).resolve().parent.parent / "examples" / "study.csv"
FAMILIES, SIBLINGS, MARKERS = 80, 3, 60
TRAITS = ["trait_glucose", "trait_insulin", "trait_fat"]
# The markers that matter, counted from 1, and the effect of each on the traits.
EFFECTS = {7: [0.6, 0.5, 0.3], 19: [-0.5, 0, 0.5], 33: [0, 0.5, -0.4], 52: [0.3, 0.3, 0.3]}


def simulate() -> pd.DataFrame:
    # NumPy keeps this generator's stream the same in every version.
    rng = np.random.RandomState(1)
    rows = FAMILIES * SIBLINGS

    def shared_by_siblings(columns: int) -> np.ndarray:
        """Unit variance, of which 0.36 is the family's."""
        family = rng.normal(size=(FAMILIES, columns)).repeat(SIBLINGS, axis=0)
        return 0.6 * family + 0.8 * rng.normal(size=(rows, columns))

    markers = shared_by_siblings(MARKERS)
    age = rng.randint(25, 70, size=rows)
    traits = shared_by_siblings(len(TRAITS)) + 0.03 * (age[:, None] - 45)
    for marker, effect in EFFECTS.items():
        traits += np.outer(markers[:, marker - 1], effect)
    traits[rng.random_sample(traits.shape) < 0.15] = np.nan
    markers[rng.random_sample(markers.shape) < 0.04] = np.nan
    people = {
        "id": [f"p{row + 1:03}" for row in range(rows)],
        "family": [f"f{row // SIBLINGS + 1:02}" for row in range(rows)],
        "age": age,
        "smoker": rng.choice(["no", "yes", ""], size=rows, p=[0.6, 0.3, 0.1]),
    }
    names = [f"marker_{number + 1:02}" for number in range(MARKERS)]
    measured = pd.DataFrame(np.hstack([traits, markers]), columns=TRAITS + names)
    return pd.DataFrame(people).join(measured.round(2))


if __name__ == "__main__":
    simulate().to_csv(sys.argv[1] if len(sys.argv) > 1 else FILE, index=False, na_rep="NA")
