from google.protobuf import empty_pb2 as _empty_pb2
from grouppath.v1 import data_pb2 as _data_pb2
from grouppath.v1 import fit_pb2 as _fit_pb2
from grouppath.v1 import model_pb2 as _model_pb2
from grouppath.v1 import predict_pb2 as _predict_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CancelFitRequest(_message.Message):
    __slots__ = ["fit"]
    FIT_FIELD_NUMBER: _ClassVar[int]
    fit: str
    def __init__(self, fit: _Optional[str] = ...) -> None: ...

class DeleteDatasetRequest(_message.Message):
    __slots__ = ["dataset_id"]
    DATASET_ID_FIELD_NUMBER: _ClassVar[int]
    dataset_id: str
    def __init__(self, dataset_id: _Optional[str] = ...) -> None: ...

class DeleteFitRequest(_message.Message):
    __slots__ = ["fit"]
    FIT_FIELD_NUMBER: _ClassVar[int]
    fit: str
    def __init__(self, fit: _Optional[str] = ...) -> None: ...

class DeleteModelRequest(_message.Message):
    __slots__ = ["model"]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: str
    def __init__(self, model: _Optional[str] = ...) -> None: ...

class GetDatasetRequest(_message.Message):
    __slots__ = ["dataset_id"]
    DATASET_ID_FIELD_NUMBER: _ClassVar[int]
    dataset_id: str
    def __init__(self, dataset_id: _Optional[str] = ...) -> None: ...

class GetFitRequest(_message.Message):
    __slots__ = ["fit"]
    FIT_FIELD_NUMBER: _ClassVar[int]
    fit: str
    def __init__(self, fit: _Optional[str] = ...) -> None: ...

class GetModelRequest(_message.Message):
    __slots__ = ["model"]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: str
    def __init__(self, model: _Optional[str] = ...) -> None: ...

class ImportModelRequest(_message.Message):
    __slots__ = ["name", "part", "request_id"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PART_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    name: str
    part: _model_pb2.Model
    request_id: str
    def __init__(self, name: _Optional[str] = ..., request_id: _Optional[str] = ..., part: _Optional[_Union[_model_pb2.Model, _Mapping]] = ...) -> None: ...

class ListDatasetsRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListDatasetsResponse(_message.Message):
    __slots__ = ["datasets", "next_page_token"]
    DATASETS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    datasets: _containers.RepeatedCompositeFieldContainer[_data_pb2.Dataset]
    next_page_token: str
    def __init__(self, datasets: _Optional[_Iterable[_Union[_data_pb2.Dataset, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListFitsRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListFitsResponse(_message.Message):
    __slots__ = ["fits", "next_page_token"]
    FITS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    fits: _containers.RepeatedCompositeFieldContainer[_fit_pb2.FitJob]
    next_page_token: str
    def __init__(self, fits: _Optional[_Iterable[_Union[_fit_pb2.FitJob, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListModelsRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListModelsResponse(_message.Message):
    __slots__ = ["models", "next_page_token"]
    MODELS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    models: _containers.RepeatedCompositeFieldContainer[_model_pb2.ModelSummary]
    next_page_token: str
    def __init__(self, models: _Optional[_Iterable[_Union[_model_pb2.ModelSummary, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ReadModelRequest(_message.Message):
    __slots__ = ["model", "omit_coefficients"]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    OMIT_COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    model: str
    omit_coefficients: bool
    def __init__(self, model: _Optional[str] = ..., omit_coefficients: bool = ...) -> None: ...

class ReadModelResponse(_message.Message):
    __slots__ = ["part"]
    PART_FIELD_NUMBER: _ClassVar[int]
    part: _model_pb2.Model
    def __init__(self, part: _Optional[_Union[_model_pb2.Model, _Mapping]] = ...) -> None: ...

class ReuseDatasetRequest(_message.Message):
    __slots__ = ["digest", "name", "request_id", "temporary"]
    DIGEST_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    TEMPORARY_FIELD_NUMBER: _ClassVar[int]
    digest: str
    name: str
    request_id: str
    temporary: bool
    def __init__(self, digest: _Optional[str] = ..., name: _Optional[str] = ..., request_id: _Optional[str] = ..., temporary: bool = ...) -> None: ...

class UploadDatasetRequest(_message.Message):
    __slots__ = ["name", "part", "request_id", "temporary"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PART_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    TEMPORARY_FIELD_NUMBER: _ClassVar[int]
    name: str
    part: _data_pb2.Data
    request_id: str
    temporary: bool
    def __init__(self, name: _Optional[str] = ..., request_id: _Optional[str] = ..., part: _Optional[_Union[_data_pb2.Data, _Mapping]] = ..., temporary: bool = ...) -> None: ...

class WatchFitRequest(_message.Message):
    __slots__ = ["after_sequence", "fit", "omit_coefficients"]
    AFTER_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    FIT_FIELD_NUMBER: _ClassVar[int]
    OMIT_COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    after_sequence: int
    fit: str
    omit_coefficients: bool
    def __init__(self, fit: _Optional[str] = ..., after_sequence: _Optional[int] = ..., omit_coefficients: bool = ...) -> None: ...
