"""Simulated genotypes with correlated neighbours, written as PLINK's files, and traits for them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

TRAITS = 10
# Variants come in blocks of this many. Within one, a haplotype keeps its allele with chance 7/8.
BLOCK = 50
# One variant in this many has an effect on every trait. Together they explain half of each.
CAUSAL_EVERY = 200
# The low bit of each person's pair, in a word of 32 people.
LOW_BITS = np.uint64(0x5555555555555555)
ONE = np.uint64(1)

Words = NDArray[np.uint64]


def _lines(people: int, variants: int, rng: np.random.Generator) -> Iterator[bytes]:
    """A person's two bits are first two haplotypes. Random words come from pools, for speed."""
    words, spare = (people + 31) // 32, 1 << 21
    # The bits of pool k are set with chance 2^−(k + 1).
    pools = np.bitwise_and.accumulate(rng.integers(0, 2**64, (8, words + spare), np.uint64))

    def draw(halvings: int) -> Words:
        start = rng.integers(spare)
        return pools[halvings - 1, start : start + words]

    for variant in range(variants):
        if variant % BLOCK == 0:
            rarity = int(rng.integers(1, 5))
            alleles = draw(rarity)
        changed = draw(3)
        alleles = (alleles & ~changed) | (draw(rarity) & changed)
        first, second, missing = alleles & LOW_BITS, alleles >> ONE & LOW_BITS, draw(8) & LOW_BITS
        low = (~(first | second) & LOW_BITS) | missing
        high = ~(first & second) & LOW_BITS & ~missing
        yield (low | high << ONE).tobytes()[: (people + 3) // 4]


def calls(packed: NDArray[np.uint8], people: int) -> NDArray[np.int8]:
    """Each line of `packed` as counts, with −9 for a missing call."""
    table = np.array([2, -9, 1, 0], np.int8)[np.arange(256)[:, None] >> np.arange(0, 8, 2) & 3]
    return table[packed].reshape(*packed.shape[:-1], -1)[..., :people]


def write(folder: Path, people: int, variants: int) -> None:
    """Writes g.bed, g.bim, g.fam and traits.csv."""
    rng = np.random.default_rng(0)
    signal = np.zeros((TRAITS, people))
    with (folder / "g.bed").open("wb") as bed:
        bed.write(b"\x6c\x1b\x01")
        for variant, line in enumerate(_lines(people, variants, rng)):
            bed.write(line)
            if variant % CAUSAL_EVERY == BLOCK // 2:
                counts = np.maximum(calls(np.frombuffer(line, np.uint8), people), 0)
                effects = rng.normal(size=TRAITS) * rng.exponential() / counts.std()
                signal += effects[:, None] * counts
    (folder / "g.bim").write_text("".join(f"1 v{j} 0 {j + 1} A C\n" for j in range(variants)))
    (folder / "g.fam").write_text("".join(f"p{i} p{i} 0 0 0 -9\n" for i in range(people)))
    traits = signal.T / signal.std(axis=1) + rng.normal(size=(people, TRAITS))
    index = pd.Index([f"p{i}" for i in range(people)], name="IID")
    pd.DataFrame(traits, index).add_prefix("t").to_csv(folder / "traits.csv", float_format="%.6f")
