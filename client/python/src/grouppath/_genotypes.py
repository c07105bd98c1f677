"""PLINK's binary genotypes, which stay in their file at two bits a call."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from grouppath._connection import FilePath
from grouppath._errors import InvalidArgumentError, warn

HEADER = b"\x6c\x1b\x01"
_SHIFTS = np.array([0, 2, 4, 6], np.uint8)
# The four values in each byte. The codes 00, 01, 10 and 11 are 2, missing, 1 and 0.
_VALUES = np.array([2, np.nan, 1, 0])[(np.arange(256)[:, None] >> _SHIFTS) & 3]
# Each byte with its codes 00 and 11 exchanged: those whose two bits are equal.
_TURNED = np.array([byte ^ 3 * (~(byte ^ byte >> 1) & 0x55) for byte in range(256)], np.uint8)
# The calls that are unpacked at a time.
_CALLS_AT_ONCE = 1 << 20
_ALL = slice(None)
_Positions = NDArray[Any] | list[int] | slice
_Rows = TypeVar("_Rows", pd.DataFrame, pd.Series)


@dataclass(frozen=True, eq=False, repr=False)
class Genotypes:
    """Samples by variants, from `read_bed`. A value counts the first allele of the .bim.

    A missing call stands for the mean of its variant's calls among these samples. In a
    prediction it stands for what it did in the model's fit.
    """

    path: Path
    modify_nanos: int
    samples: pd.Index
    variants: pd.Index
    # For each variant, the allele that is counted, a slash, and the other one.
    alleles: NDArray[Any]
    # The bytes of each of the file's variants, and the number of its samples.
    _bytes: NDArray[np.uint8]
    _file_rows: int
    # Those of the file that this object has.
    _rows: NDArray[np.intp]
    _columns: NDArray[np.intp]
    # Whether each of those variants counts the other allele than the file does.
    _turned: NDArray[np.bool_]
    # What a missing call of each stands for, or NaN for the mean.
    _fills: NDArray[np.float64]

    def __repr__(self) -> str:
        return f"<Genotypes {self.path}: {self.shape[0]} samples × {self.shape[1]} variants>"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._rows), len(self._columns)

    def select(
        self, samples: ArrayLike | None = None, variants: ArrayLike | None = None
    ) -> "Genotypes":
        """Some samples and variants, each given as names, positions or a mask. Nothing is read.

        A pandas index or series holds names, even if they are integers. Other integers are refused
        if they could be either.
        """
        return self.take(
            _positions(self.samples, samples, "sample"),
            _positions(self.variants, variants, "variant"),
        )

    def align(self, table: _Rows) -> tuple["Genotypes", _Rows]:
        """The samples that the index of `table` names too, and its rows for them, in this order."""
        rows = _find_names(table.index, self.samples, "row")
        if (rows < 0).all():
            raise InvalidArgumentError(
                f"the table's index has none of the samples of {self.path}, such as "
                f"{self.samples[0]!r}; make their ids its index"
            )
        return self.take(rows=np.flatnonzero(rows >= 0)), table.iloc[rows[rows >= 0]]

    def take(self, rows: _Positions = _ALL, columns: _Positions = _ALL) -> "Genotypes":
        """Some samples and variants by their positions, whatever their names are."""
        return replace(
            self,
            samples=self.samples[rows],
            variants=self.variants[columns],
            _rows=self._rows[rows],
            _columns=self._columns[columns],
            alleles=self.alleles[columns],
            _turned=self._turned[columns],
            _fills=self._fills[columns],
        )

    def as_features(
        self, names: Sequence[str], alleles: Sequence[str], used: NDArray[Any] | None
    ) -> "Genotypes":
        """A model's variants, counting its `alleles`. Any variant stands in for an unused one."""
        needed = np.arange(len(names)) if used is None else np.asarray(used, np.intp)
        found = _positions(self.variants, pd.Index(names)[needed], "variant")
        columns = np.full(len(names), found[0] if len(found) else 0)
        columns[needed] = found
        wanted = [""] * len(names)
        for j in needed[needed < len(alleles)]:
            wanted[j] = alleles[j]
        return self.take(columns=columns).counting(wanted)

    def counting(self, wanted: Sequence[str]) -> "Genotypes":
        """With the first variants turned, from x to 2 − x, where they count another allele."""
        alleles, turned = self.alleles.copy(), self._turned.copy()
        for j, (ours, theirs) in enumerate(zip(self.alleles, wanted, strict=False)):
            if not theirs or _agree(ours.split("/"), theirs.split("/")):
                continue
            if not _agree(ours.split("/")[::-1], theirs.split("/")):
                raise InvalidArgumentError(
                    f"{self.variants[j]!r} has the alleles {ours} in {self.path}, but {theirs} in "
                    "the model"
                )
            alleles[j], turned[j] = "/".join(ours.split("/")[::-1]), not turned[j]
        changed = np.flatnonzero(turned != self._turned)
        if doubtful := [j for j in changed if alleles[j] in ("A/T", "T/A", "C/G", "G/C")]:
            warn(
                f"{len(doubtful)} variants that were turned, such as "
                f"{self.variants[doubtful[0]]!r}, are A/T or C/G; check that the strand is the same"
            )
        return replace(self, alleles=alleles, _turned=turned)

    def filled_with(self, fills: NDArray[np.float64] | None) -> "Genotypes":
        """With a value for each variant's missing calls. One outside 0 to 2 leaves the mean."""
        if fills is None:
            return self
        return replace(self, _fills=np.where((fills >= 0) & (fills <= 2), fills, np.nan))

    def to_numpy(self) -> NDArray[np.float64]:
        """As doubles, with the means filled in. That is 32 times the file's size."""
        return np.concatenate([np.empty((0, self.shape[0])), *self.value_blocks()]).T

    def value_blocks(self, *, need_calls: bool = False) -> Iterator[NDArray[np.float64]]:
        """The same for a few variants at a time, with a row for each variant."""
        done = 0
        for block in self._byte_blocks():
            values = _VALUES[block].reshape(len(block), -1)[:, self._rows]
            missing = np.isnan(values)
            calls = values.shape[1] - missing.sum(axis=1)
            fills = self._fills[done : done + len(block)]
            known = (calls > 0) | ~np.isnan(fills)
            if need_calls and not known.all():
                raise InvalidArgumentError(
                    f"{self.path} has no call, and so no mean, for "
                    f"{self.variants[done + int(np.argmin(known))]!r}, which the model uses; fill "
                    "it in, or add more samples"
                )
            means = np.where(missing, 0, values).sum(axis=1) / np.maximum(calls, 1)
            yield np.where(missing, np.where(np.isnan(fills), means, fills)[:, None], values)
            done += len(block)

    def packed_blocks(self) -> Iterator[bytes]:
        """As the API takes them: each variant's calls in whole bytes."""
        whole = self.file_rows() is None
        for block in self._byte_blocks():
            if whole:
                yield block.tobytes()
                continue
            codes = np.zeros((len(block), (len(self._rows) + 3) // 4, 4), np.uint8)
            shifts = _SHIFTS[self._rows % 4]
            chosen = (block[:, self._rows // 4] >> shifts) & 3
            codes.reshape(len(block), -1)[:, : len(self._rows)] = chosen
            yield np.bitwise_or.reduce(codes << _SHIFTS, axis=2).tobytes()

    def file_rows(self) -> tuple[int, NDArray[np.intp]] | None:
        """The number of samples in the file and these among them, unless they are all, in order."""
        same = np.array_equal(self._rows, np.arange(self._file_rows))
        return None if same else (self._file_rows, self._rows)

    def has_every_variant(self) -> bool:
        every = np.arange(len(self._bytes))
        return np.array_equal(self._columns, every) and not self._turned.any()

    def _byte_blocks(self) -> Iterator[NDArray[np.uint8]]:
        step = max(1, _CALLS_AT_ONCE // self._file_rows)
        for start in range(0, len(self._columns), step):
            # To touch the mapping of a file that has shrunk would kill this process.
            if self.path.stat().st_mtime_ns != self.modify_nanos:
                raise InvalidArgumentError(f"{self.path} has changed since read_bed opened it")
            block = np.array(self._bytes[self._columns[start : start + step]])
            turned = self._turned[start : start + step]
            block[turned] = _TURNED[block[turned]]
            yield block


def _agree(ours: list[str], theirs: list[str]) -> bool:
    """PLINK writes 0 or a dot for an allele that it has not seen."""
    known = [(a, b) for a, b in zip(ours, theirs, strict=False) if not {a, b} & {"", "0", "."}]
    return all(a == b for a, b in known)


def id_keys(ids: pd.Index) -> pd.Index:
    """Equal for an id and what pandas makes of it: "007", "7", 7 and 7.0."""
    return pd.Index([re.sub(r"^0*(\d+)(\.0)?$", r"\1", str(name)) for name in ids], dtype=object)


def _find_names(names: pd.Index, wanted: pd.Index, what: str) -> NDArray[Any]:
    """The position of each of `wanted` among `names`, or -1."""
    if names.dtype.kind in "iuf" or wanted.dtype.kind in "iuf":
        names, wanted = id_keys(names), id_keys(wanted)
    else:
        names, wanted = names.map(str), wanted.map(str)
    candidates = np.flatnonzero(names.isin(wanted))
    if (names := names[candidates]).has_duplicates:
        raise InvalidArgumentError(f"several {what}s are named {names[names.duplicated()][0]!r}")
    found: NDArray[Any] = np.append(candidates, -1)[names.get_indexer(wanted)]
    return found


def _positions(names: pd.Index, wanted: ArrayLike | None, what: str) -> NDArray[Any]:
    every = np.arange(len(names))
    if wanted is None:
        return every
    array = np.atleast_1d(np.asarray(wanted))
    if not array.size:
        return every[:0]
    if array.dtype.kind == "b":
        if not array.any():
            raise InvalidArgumentError(
                f"the mask selects no {what}; their names are text, such as {names[0]!r}, even if "
                "they look like numbers"
            )
        return every[array]
    found = _find_names(names, pd.Index(array), what)
    if array.dtype.kind in "iu" and not isinstance(wanted, pd.Index | pd.Series):
        if (found < 0).any():
            if array.max() < len(names) and array.min() >= -len(names):
                return every[array]
        elif array.max() < len(names) and not np.array_equal(found, array):
            raise InvalidArgumentError(
                f"{array[:6].tolist()} could be names or positions of {what}s; pass names as a "
                "pandas.Index, and positions to take()"
            )
    if (found < 0).any():
        absent = array[found < 0].tolist()
        raise InvalidArgumentError(f"x lacks {len(absent)} of the {what}s wanted: {absent[:6]}")
    return found


def _fields(path: Path) -> list[list[str]]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except (OSError, UnicodeError) as error:
        raise InvalidArgumentError(f"a .bed needs its .bim and .fam beside it: {error}") from None
    rows = []
    for number, fields in enumerate(map(str.split, lines), 1):
        if not fields or fields[0].startswith("#"):
            continue
        if len(fields) < 6:
            raise InvalidArgumentError(
                f"{path}, line {number} has {len(fields)} fields, but needs 6"
            )
        rows.append(fields)
    return rows


def _or_else(names: list[str], others: list[str]) -> list[str]:
    """Each of `names` that stands for one thing alone, and else the other name."""
    counts = Counter(names)
    return [a if counts[a] == 1 and a != "." else b for a, b in zip(names, others, strict=True)]


def read_bed(path: FilePath) -> Genotypes:
    """Opens a .bed file, with the .bim and .fam beside it. Names are as the command line's."""
    bed = Path(path)
    bed = bed.parent.resolve() / bed.name
    try:
        with open(bed, "rb") as file:
            header, facts = file.read(len(HEADER)), os.fstat(file.fileno())
    except OSError as error:
        raise InvalidArgumentError(f"cannot open {bed}: {error.strerror}") from None
    if header != HEADER:
        raise InvalidArgumentError(
            f"{bed} is not a .bed file stored by variant; write one with plink2 --make-bed"
        )
    bim, fam = _fields(bed.with_suffix(".bim")), _fields(bed.with_suffix(".fam"))
    shape = len(bim), (len(fam) + 3) // 4
    if facts.st_size != (size := len(HEADER) + shape[0] * shape[1]) or not bim or not fam:
        raise InvalidArgumentError(
            f"{bed} has {facts.st_size} bytes, but {len(bim)} variants in its .bim by {len(fam)} "
            f"samples in its .fam need {size}, and there must be some of each"
        )
    variants = _or_else([f[1] for f in bim], [f"{f[0]}:{f[3]}:{f[5]}:{f[4]}" for f in bim])
    variants = _or_else(variants, [f"{name}#{j}" for j, name in enumerate(variants, 1)])
    samples = [f[1] for f in fam]
    if len(set(samples)) < len(samples) or "." in samples:
        samples = [f"{f[0]}_{f[1]}" for f in fam]
    return Genotypes(
        path=bed,
        modify_nanos=facts.st_mtime_ns,
        samples=pd.Index(samples),
        variants=pd.Index(variants),
        alleles=np.array([f"{f[4]}/{f[5]}" for f in bim], dtype=object),
        _turned=np.zeros(len(bim), bool),
        _fills=np.full(len(bim), np.nan),
        _bytes=np.memmap(bed, np.uint8, "r", len(HEADER), shape),
        _file_rows=len(fam),
        _rows=np.arange(len(fam)),
        _columns=np.arange(len(bim)),
    )
