"""Observations, and the parts in which they travel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from grouppath._features import Features
from grouppath._genotypes import Genotypes
from grouppath._matrix_parts import (
    DOUBLES,
    VALUES_PER_PART,
    Width,
    matrix_parts,
    slices,
    whole_matrix,
)
from grouppath.v1 import data_pb2

_TEXTS_PER_PART = 1 << 12
# Half of what the service accepts in one message.
_MOST_INLINE_BYTES = 32 << 20


@dataclass
class Observations:
    """Checked here only as far as sending them needs. The server checks the rest."""

    features: Features
    y: NDArray[Any] | None = None
    labels: list[str] = field(default_factory=list)
    weights: NDArray[Any] | None = None
    offset: NDArray[Any] | None = None
    # The fields that are small whatever the data's size.
    names: data_pb2.Data = field(default_factory=data_pb2.Data)
    # Stands for the features, if they are read in place.
    file: list[data_pb2.Matrix] = field(default_factory=list)

    def parts(
        self, width: Width = DOUBLES, x: Sequence[data_pb2.Matrix] = ()
    ) -> Iterator[data_pb2.Data]:
        """`x` stands for the features, if it is given."""
        yield self.names
        for part in x or self.file or matrix_parts(self.features.matrix, width):
            yield data_pb2.Data(x=part)
        if self.y is not None:
            yield from (data_pb2.Data(y=part) for part in matrix_parts(self.y))
        if self.offset is not None:
            yield from (data_pb2.Data(offset=part) for part in matrix_parts(self.offset))
        if self.weights is not None:
            for weights in slices(self.weights, VALUES_PER_PART):
                yield data_pb2.Data(weights=weights.astype(float).tolist())
        for labels in slices(self.labels, _TEXTS_PER_PART):
            yield data_pb2.Data(labels=labels)
        for names in slices(self.features.names, _TEXTS_PER_PART):
            yield data_pb2.Data(feature_names=names)
        if isinstance(genotypes := self.features.matrix, Genotypes):
            for alleles in slices(genotypes.alleles, _TEXTS_PER_PART):
                yield data_pb2.Data(reading=data_pb2.FileReading(alleles=alleles.tolist()))
        for column in self.features.text_columns:
            yield data_pb2.Data(text_columns=[column])

    def whole(self) -> data_pb2.Data | None:
        """As one message, or None if that would be too large for a request."""
        whole = data_pb2.Data()
        size = 0
        for part in self.parts():
            if (size := size + part.ByteSize()) > _MOST_INLINE_BYTES:
                return None
            whole.MergeFrom(part)
        # Merging keeps only the last piece of a field of bytes.
        for name, matrix in {"x": self.features.matrix, "y": self.y, "offset": self.offset}.items():
            if matrix is not None:
                getattr(whole, name).CopyFrom(whole_matrix(matrix))
        return whole
