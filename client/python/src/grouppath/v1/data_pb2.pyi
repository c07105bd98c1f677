from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
LAYOUT_BY_COLUMN: Layout
LAYOUT_BY_ROW: Layout
LAYOUT_UNSPECIFIED: Layout
VALUE_TYPE_DOUBLE: ValueType
VALUE_TYPE_FLOAT: ValueType
VALUE_TYPE_GENOTYPE: ValueType
VALUE_TYPE_INT8: ValueType
VALUE_TYPE_UINT8: ValueType
VALUE_TYPE_UNSPECIFIED: ValueType

class CompactValues(_message.Message):
    __slots__ = ["double_columns", "file", "missing_as", "type", "values"]
    DOUBLE_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    MISSING_AS_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    double_columns: int
    file: MatrixFile
    missing_as: _containers.RepeatedScalarFieldContainer[float]
    type: ValueType
    values: bytes
    def __init__(self, type: _Optional[_Union[ValueType, str]] = ..., values: _Optional[bytes] = ..., double_columns: _Optional[int] = ..., missing_as: _Optional[_Iterable[float]] = ..., file: _Optional[_Union[MatrixFile, _Mapping]] = ...) -> None: ...

class Data(_message.Message):
    __slots__ = ["feature_names", "label_name", "labels", "offset", "offset_names", "reading", "response_names", "text_columns", "weights", "x", "y"]
    FEATURE_NAMES_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    LABEL_NAME_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    OFFSET_NAMES_FIELD_NUMBER: _ClassVar[int]
    READING_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_NAMES_FIELD_NUMBER: _ClassVar[int]
    TEXT_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    feature_names: _containers.RepeatedScalarFieldContainer[str]
    label_name: str
    labels: _containers.RepeatedScalarFieldContainer[str]
    offset: Matrix
    offset_names: _containers.RepeatedScalarFieldContainer[str]
    reading: FileReading
    response_names: _containers.RepeatedScalarFieldContainer[str]
    text_columns: _containers.RepeatedCompositeFieldContainer[TextColumn]
    weights: _containers.RepeatedScalarFieldContainer[float]
    x: Matrix
    y: Matrix
    def __init__(self, x: _Optional[_Union[Matrix, _Mapping]] = ..., y: _Optional[_Union[Matrix, _Mapping]] = ..., labels: _Optional[_Iterable[str]] = ..., weights: _Optional[_Iterable[float]] = ..., offset: _Optional[_Union[Matrix, _Mapping]] = ..., feature_names: _Optional[_Iterable[str]] = ..., response_names: _Optional[_Iterable[str]] = ..., label_name: _Optional[str] = ..., offset_names: _Optional[_Iterable[str]] = ..., text_columns: _Optional[_Iterable[_Union[TextColumn, _Mapping]]] = ..., reading: _Optional[_Union[FileReading, _Mapping]] = ...) -> None: ...

class Dataset(_message.Message):
    __slots__ = ["create_time", "digest", "features", "file", "id", "labelled", "name", "responses", "rows", "size_bytes", "sparse", "temporary", "value_type"]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    DIGEST_FIELD_NUMBER: _ClassVar[int]
    FEATURES_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LABELLED_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    RESPONSES_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    SPARSE_FIELD_NUMBER: _ClassVar[int]
    TEMPORARY_FIELD_NUMBER: _ClassVar[int]
    VALUE_TYPE_FIELD_NUMBER: _ClassVar[int]
    create_time: _timestamp_pb2.Timestamp
    digest: str
    features: int
    file: str
    id: str
    labelled: bool
    name: str
    responses: int
    rows: int
    size_bytes: int
    sparse: bool
    temporary: bool
    value_type: ValueType
    def __init__(self, id: _Optional[str] = ..., name: _Optional[str] = ..., rows: _Optional[int] = ..., features: _Optional[int] = ..., responses: _Optional[int] = ..., sparse: bool = ..., labelled: bool = ..., size_bytes: _Optional[int] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., temporary: bool = ..., digest: _Optional[str] = ..., value_type: _Optional[_Union[ValueType, str]] = ..., file: _Optional[str] = ...) -> None: ...

class FileReading(_message.Message):
    __slots__ = ["alleles", "annotation", "covariates", "decimal", "delimiter", "encoding", "id_column", "layout", "na", "sheet", "skip_lines"]
    ALLELES_FIELD_NUMBER: _ClassVar[int]
    ANNOTATION_FIELD_NUMBER: _ClassVar[int]
    COVARIATES_FIELD_NUMBER: _ClassVar[int]
    DECIMAL_FIELD_NUMBER: _ClassVar[int]
    DELIMITER_FIELD_NUMBER: _ClassVar[int]
    ENCODING_FIELD_NUMBER: _ClassVar[int]
    ID_COLUMN_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    NA_FIELD_NUMBER: _ClassVar[int]
    SHEET_FIELD_NUMBER: _ClassVar[int]
    SKIP_LINES_FIELD_NUMBER: _ClassVar[int]
    alleles: _containers.RepeatedScalarFieldContainer[str]
    annotation: _containers.RepeatedScalarFieldContainer[str]
    covariates: _containers.RepeatedScalarFieldContainer[str]
    decimal: str
    delimiter: str
    encoding: str
    id_column: str
    layout: Layout
    na: _containers.RepeatedScalarFieldContainer[str]
    sheet: str
    skip_lines: int
    def __init__(self, covariates: _Optional[_Iterable[str]] = ..., alleles: _Optional[_Iterable[str]] = ..., layout: _Optional[_Union[Layout, str]] = ..., annotation: _Optional[_Iterable[str]] = ..., id_column: _Optional[str] = ..., na: _Optional[_Iterable[str]] = ..., delimiter: _Optional[str] = ..., decimal: _Optional[str] = ..., encoding: _Optional[str] = ..., skip_lines: _Optional[int] = ..., sheet: _Optional[str] = ...) -> None: ...

class Matrix(_message.Message):
    __slots__ = ["columns", "compact", "layout", "packed_values", "rows", "sparsity", "values"]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    COMPACT_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    PACKED_VALUES_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SPARSITY_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    columns: int
    compact: CompactValues
    layout: Layout
    packed_values: bytes
    rows: int
    sparsity: Sparsity
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, rows: _Optional[int] = ..., columns: _Optional[int] = ..., layout: _Optional[_Union[Layout, str]] = ..., values: _Optional[_Iterable[float]] = ..., packed_values: _Optional[bytes] = ..., sparsity: _Optional[_Union[Sparsity, _Mapping]] = ..., compact: _Optional[_Union[CompactValues, _Mapping]] = ...) -> None: ...

class MatrixFile(_message.Message):
    __slots__ = ["chosen_rows", "modify_nanos", "offset", "path", "rows"]
    CHOSEN_ROWS_FIELD_NUMBER: _ClassVar[int]
    MODIFY_NANOS_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    chosen_rows: _containers.RepeatedScalarFieldContainer[int]
    modify_nanos: int
    offset: int
    path: str
    rows: int
    def __init__(self, path: _Optional[str] = ..., offset: _Optional[int] = ..., rows: _Optional[int] = ..., chosen_rows: _Optional[_Iterable[int]] = ..., modify_nanos: _Optional[int] = ...) -> None: ...

class Sparsity(_message.Message):
    __slots__ = ["indices", "packed_indices", "packed_starts", "starts"]
    INDICES_FIELD_NUMBER: _ClassVar[int]
    PACKED_INDICES_FIELD_NUMBER: _ClassVar[int]
    PACKED_STARTS_FIELD_NUMBER: _ClassVar[int]
    STARTS_FIELD_NUMBER: _ClassVar[int]
    indices: _containers.RepeatedScalarFieldContainer[int]
    packed_indices: bytes
    packed_starts: bytes
    starts: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, starts: _Optional[_Iterable[int]] = ..., packed_starts: _Optional[bytes] = ..., indices: _Optional[_Iterable[int]] = ..., packed_indices: _Optional[bytes] = ...) -> None: ...

class TextColumn(_message.Message):
    __slots__ = ["first_feature", "has_missing_level", "levels", "name"]
    FIRST_FEATURE_FIELD_NUMBER: _ClassVar[int]
    HAS_MISSING_LEVEL_FIELD_NUMBER: _ClassVar[int]
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    first_feature: int
    has_missing_level: bool
    levels: _containers.RepeatedScalarFieldContainer[str]
    name: str
    def __init__(self, name: _Optional[str] = ..., levels: _Optional[_Iterable[str]] = ..., first_feature: _Optional[int] = ..., has_missing_level: bool = ...) -> None: ...

class Layout(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ValueType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
