from google.protobuf import timestamp_pb2 as _timestamp_pb2
from grouppath.v1 import data_pb2 as _data_pb2
from grouppath.v1 import model_pb2 as _model_pb2
from grouppath.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
FIT_STATE_CANCELLED: FitState
FIT_STATE_FAILED: FitState
FIT_STATE_QUEUED: FitState
FIT_STATE_RUNNING: FitState
FIT_STATE_SUCCEEDED: FitState
FIT_STATE_UNSPECIFIED: FitState

class FitError(_message.Message):
    __slots__ = ["code", "message"]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    code: int
    message: str
    def __init__(self, code: _Optional[int] = ..., message: _Optional[str] = ...) -> None: ...

class FitEvent(_message.Message):
    __slots__ = ["fold", "heartbeat", "job", "point", "point_rest", "sequence"]
    FOLD_FIELD_NUMBER: _ClassVar[int]
    HEARTBEAT_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    POINT_FIELD_NUMBER: _ClassVar[int]
    POINT_REST_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    fold: FoldProgress
    heartbeat: Heartbeat
    job: FitJob
    point: _model_pb2.PathPoint
    point_rest: _model_pb2.PathPoint
    sequence: int
    def __init__(self, sequence: _Optional[int] = ..., job: _Optional[_Union[FitJob, _Mapping]] = ..., point: _Optional[_Union[_model_pb2.PathPoint, _Mapping]] = ..., point_rest: _Optional[_Union[_model_pb2.PathPoint, _Mapping]] = ..., fold: _Optional[_Union[FoldProgress, _Mapping]] = ..., heartbeat: _Optional[_Union[Heartbeat, _Mapping]] = ...) -> None: ...

class FitJob(_message.Message):
    __slots__ = ["api_revision", "attempts", "create_time", "dataset_id", "end_time", "error", "family", "id", "model", "name", "planned_folds", "planned_points", "solved_folds", "solved_points", "start_time", "state", "tasks", "tolerance"]
    API_REVISION_FIELD_NUMBER: _ClassVar[int]
    ATTEMPTS_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    DATASET_ID_FIELD_NUMBER: _ClassVar[int]
    END_TIME_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PLANNED_FOLDS_FIELD_NUMBER: _ClassVar[int]
    PLANNED_POINTS_FIELD_NUMBER: _ClassVar[int]
    SOLVED_FOLDS_FIELD_NUMBER: _ClassVar[int]
    SOLVED_POINTS_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    TASKS_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    api_revision: int
    attempts: int
    create_time: _timestamp_pb2.Timestamp
    dataset_id: str
    end_time: _timestamp_pb2.Timestamp
    error: FitError
    family: _options_pb2.Family
    id: str
    model: _model_pb2.ModelSummary
    name: str
    planned_folds: int
    planned_points: int
    solved_folds: int
    solved_points: int
    start_time: _timestamp_pb2.Timestamp
    state: FitState
    tasks: TaskProgress
    tolerance: float
    def __init__(self, id: _Optional[str] = ..., name: _Optional[str] = ..., state: _Optional[_Union[FitState, str]] = ..., dataset_id: _Optional[str] = ..., family: _Optional[_Union[_options_pb2.Family, str]] = ..., tolerance: _Optional[float] = ..., planned_points: _Optional[int] = ..., solved_points: _Optional[int] = ..., planned_folds: _Optional[int] = ..., solved_folds: _Optional[int] = ..., attempts: _Optional[int] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., end_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., error: _Optional[_Union[FitError, _Mapping]] = ..., model: _Optional[_Union[_model_pb2.ModelSummary, _Mapping]] = ..., tasks: _Optional[_Union[TaskProgress, _Mapping]] = ..., api_revision: _Optional[int] = ...) -> None: ...

class FitRequest(_message.Message):
    __slots__ = ["data", "dataset_id", "name", "omit_coefficients", "options", "refit", "request_id"]
    DATASET_ID_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OMIT_COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    REFIT_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    data: _data_pb2.Data
    dataset_id: str
    name: str
    omit_coefficients: bool
    options: _options_pb2.FitOptions
    refit: Refit
    request_id: str
    def __init__(self, data: _Optional[_Union[_data_pb2.Data, _Mapping]] = ..., dataset_id: _Optional[str] = ..., refit: _Optional[_Union[Refit, _Mapping]] = ..., options: _Optional[_Union[_options_pb2.FitOptions, _Mapping]] = ..., name: _Optional[str] = ..., request_id: _Optional[str] = ..., omit_coefficients: bool = ...) -> None: ...

class FoldProgress(_message.Message):
    __slots__ = ["planned_folds", "solved_folds"]
    PLANNED_FOLDS_FIELD_NUMBER: _ClassVar[int]
    SOLVED_FOLDS_FIELD_NUMBER: _ClassVar[int]
    planned_folds: int
    solved_folds: int
    def __init__(self, solved_folds: _Optional[int] = ..., planned_folds: _Optional[int] = ...) -> None: ...

class Heartbeat(_message.Message):
    __slots__ = ["tasks"]
    TASKS_FIELD_NUMBER: _ClassVar[int]
    tasks: TaskProgress
    def __init__(self, tasks: _Optional[_Union[TaskProgress, _Mapping]] = ...) -> None: ...

class Refit(_message.Message):
    __slots__ = ["model"]
    LAMBDA_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: str
    def __init__(self, model: _Optional[str] = ..., **kwargs) -> None: ...

class TaskProgress(_message.Message):
    __slots__ = ["planned_tasks", "seconds_left", "solved_tasks"]
    PLANNED_TASKS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_LEFT_FIELD_NUMBER: _ClassVar[int]
    SOLVED_TASKS_FIELD_NUMBER: _ClassVar[int]
    planned_tasks: int
    seconds_left: float
    solved_tasks: int
    def __init__(self, solved_tasks: _Optional[int] = ..., planned_tasks: _Optional[int] = ..., seconds_left: _Optional[float] = ...) -> None: ...

class FitState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
