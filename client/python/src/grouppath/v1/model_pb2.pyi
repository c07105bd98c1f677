from google.protobuf import timestamp_pb2 as _timestamp_pb2
from grouppath.v1 import data_pb2 as _data_pb2
from grouppath.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

CERTIFICATE_DUALITY_GAP: Certificate
CERTIFICATE_GRADIENT_NORM: Certificate
CERTIFICATE_UNSPECIFIED: Certificate
DESCRIPTOR: _descriptor.FileDescriptor
RELAXATION_FITTED: Relaxation
RELAXATION_NOT_CONVERGED: Relaxation
RELAXATION_SEPARABLE: Relaxation
RELAXATION_TOO_MANY_FEATURES: Relaxation
RELAXATION_UNSPECIFIED: Relaxation
STOP_REASON_COMPLETED: StopReason
STOP_REASON_DEVIANCE_EXPLAINED: StopReason
STOP_REASON_DEVIANCE_FLAT: StopReason
STOP_REASON_MAX_FEATURES: StopReason
STOP_REASON_NOTHING_TO_FIT: StopReason
STOP_REASON_UNSPECIFIED: StopReason

class AlphaCurve(_message.Message):
    __slots__ = ["alpha", "best", "fold_errors", "mean", "standard_error"]
    ALPHA_FIELD_NUMBER: _ClassVar[int]
    BEST_FIELD_NUMBER: _ClassVar[int]
    FOLD_ERRORS_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    alpha: float
    best: float
    fold_errors: _containers.RepeatedScalarFieldContainer[float]
    mean: _containers.RepeatedScalarFieldContainer[float]
    standard_error: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, alpha: _Optional[float] = ..., mean: _Optional[_Iterable[float]] = ..., standard_error: _Optional[_Iterable[float]] = ..., fold_errors: _Optional[_Iterable[float]] = ..., best: _Optional[float] = ..., **kwargs) -> None: ...

class CrossValidation(_message.Message):
    __slots__ = ["alpha_curves", "fold_errors", "folds", "gamma_min", "gamma_one_se", "held_out", "lambda_min", "lambda_one_se", "mean", "measure", "relaxed_curves", "standard_error"]
    ALPHA_CURVES_FIELD_NUMBER: _ClassVar[int]
    FOLDS_FIELD_NUMBER: _ClassVar[int]
    FOLD_ERRORS_FIELD_NUMBER: _ClassVar[int]
    GAMMA_MIN_FIELD_NUMBER: _ClassVar[int]
    GAMMA_ONE_SE_FIELD_NUMBER: _ClassVar[int]
    HELD_OUT_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_MIN_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_ONE_SE_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    MEASURE_FIELD_NUMBER: _ClassVar[int]
    RELAXED_CURVES_FIELD_NUMBER: _ClassVar[int]
    STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    alpha_curves: _containers.RepeatedCompositeFieldContainer[AlphaCurve]
    fold_errors: _containers.RepeatedScalarFieldContainer[float]
    folds: int
    gamma_min: float
    gamma_one_se: float
    held_out: _containers.RepeatedScalarFieldContainer[float]
    lambda_min: float
    lambda_one_se: float
    mean: _containers.RepeatedScalarFieldContainer[float]
    measure: _options_pb2.Measure
    relaxed_curves: _containers.RepeatedCompositeFieldContainer[RelaxedCurve]
    standard_error: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, measure: _Optional[_Union[_options_pb2.Measure, str]] = ..., folds: _Optional[int] = ..., mean: _Optional[_Iterable[float]] = ..., standard_error: _Optional[_Iterable[float]] = ..., lambda_min: _Optional[float] = ..., lambda_one_se: _Optional[float] = ..., gamma_min: _Optional[float] = ..., gamma_one_se: _Optional[float] = ..., relaxed_curves: _Optional[_Iterable[_Union[RelaxedCurve, _Mapping]]] = ..., fold_errors: _Optional[_Iterable[float]] = ..., alpha_curves: _Optional[_Iterable[_Union[AlphaCurve, _Mapping]]] = ..., held_out: _Optional[_Iterable[float]] = ...) -> None: ...

class Model(_message.Message):
    __slots__ = ["create_time", "cross_validation", "dataset_id", "family", "feature_names", "feature_scales", "fill_values", "format_version", "has_offset", "id", "label_name", "lambda_max", "name", "null_loss", "null_model", "offset_names", "options", "points", "reading", "response_names", "rows", "solve_seconds", "stability", "stop_reason", "text_columns", "warnings"]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    CROSS_VALIDATION_FIELD_NUMBER: _ClassVar[int]
    DATASET_ID_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    FEATURE_NAMES_FIELD_NUMBER: _ClassVar[int]
    FEATURE_SCALES_FIELD_NUMBER: _ClassVar[int]
    FILL_VALUES_FIELD_NUMBER: _ClassVar[int]
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    HAS_OFFSET_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LABEL_NAME_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_MAX_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NULL_LOSS_FIELD_NUMBER: _ClassVar[int]
    NULL_MODEL_FIELD_NUMBER: _ClassVar[int]
    OFFSET_NAMES_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    READING_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_NAMES_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SOLVE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    STABILITY_FIELD_NUMBER: _ClassVar[int]
    STOP_REASON_FIELD_NUMBER: _ClassVar[int]
    TEXT_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    create_time: _timestamp_pb2.Timestamp
    cross_validation: CrossValidation
    dataset_id: str
    family: _options_pb2.Family
    feature_names: _containers.RepeatedScalarFieldContainer[str]
    feature_scales: _containers.RepeatedScalarFieldContainer[float]
    fill_values: _containers.RepeatedScalarFieldContainer[float]
    format_version: int
    has_offset: bool
    id: str
    label_name: str
    lambda_max: float
    name: str
    null_loss: float
    null_model: PathPoint
    offset_names: _containers.RepeatedScalarFieldContainer[str]
    options: _options_pb2.FitOptions
    points: _containers.RepeatedCompositeFieldContainer[PathPoint]
    reading: _data_pb2.FileReading
    response_names: _containers.RepeatedScalarFieldContainer[str]
    rows: int
    solve_seconds: float
    stability: Stability
    stop_reason: StopReason
    text_columns: _containers.RepeatedCompositeFieldContainer[_data_pb2.TextColumn]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, format_version: _Optional[int] = ..., id: _Optional[str] = ..., name: _Optional[str] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., dataset_id: _Optional[str] = ..., family: _Optional[_Union[_options_pb2.Family, str]] = ..., options: _Optional[_Union[_options_pb2.FitOptions, _Mapping]] = ..., rows: _Optional[int] = ..., feature_names: _Optional[_Iterable[str]] = ..., response_names: _Optional[_Iterable[str]] = ..., feature_scales: _Optional[_Iterable[float]] = ..., label_name: _Optional[str] = ..., has_offset: bool = ..., offset_names: _Optional[_Iterable[str]] = ..., text_columns: _Optional[_Iterable[_Union[_data_pb2.TextColumn, _Mapping]]] = ..., points: _Optional[_Iterable[_Union[PathPoint, _Mapping]]] = ..., lambda_max: _Optional[float] = ..., null_model: _Optional[_Union[PathPoint, _Mapping]] = ..., null_loss: _Optional[float] = ..., stop_reason: _Optional[_Union[StopReason, str]] = ..., warnings: _Optional[_Iterable[str]] = ..., solve_seconds: _Optional[float] = ..., cross_validation: _Optional[_Union[CrossValidation, _Mapping]] = ..., reading: _Optional[_Union[_data_pb2.FileReading, _Mapping]] = ..., fill_values: _Optional[_Iterable[float]] = ..., stability: _Optional[_Union[Stability, _Mapping]] = ...) -> None: ...

class ModelSummary(_message.Message):
    __slots__ = ["create_time", "dataset_id", "family", "features", "first_lambda", "id", "lambda_min", "lambda_one_se", "last_lambda", "name", "points", "responses", "rows", "solve_seconds", "stop_reason", "unconverged_points", "warnings", "worst_gap"]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    DATASET_ID_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    FEATURES_FIELD_NUMBER: _ClassVar[int]
    FIRST_LAMBDA_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_MIN_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_ONE_SE_FIELD_NUMBER: _ClassVar[int]
    LAST_LAMBDA_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    RESPONSES_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SOLVE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    STOP_REASON_FIELD_NUMBER: _ClassVar[int]
    UNCONVERGED_POINTS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    WORST_GAP_FIELD_NUMBER: _ClassVar[int]
    create_time: _timestamp_pb2.Timestamp
    dataset_id: str
    family: _options_pb2.Family
    features: int
    first_lambda: float
    id: str
    lambda_min: float
    lambda_one_se: float
    last_lambda: float
    name: str
    points: int
    responses: int
    rows: int
    solve_seconds: float
    stop_reason: StopReason
    unconverged_points: int
    warnings: _containers.RepeatedScalarFieldContainer[str]
    worst_gap: float
    def __init__(self, id: _Optional[str] = ..., name: _Optional[str] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., dataset_id: _Optional[str] = ..., family: _Optional[_Union[_options_pb2.Family, str]] = ..., rows: _Optional[int] = ..., features: _Optional[int] = ..., responses: _Optional[int] = ..., points: _Optional[int] = ..., first_lambda: _Optional[float] = ..., last_lambda: _Optional[float] = ..., worst_gap: _Optional[float] = ..., unconverged_points: _Optional[int] = ..., stop_reason: _Optional[_Union[StopReason, str]] = ..., warnings: _Optional[_Iterable[str]] = ..., solve_seconds: _Optional[float] = ..., lambda_min: _Optional[float] = ..., lambda_one_se: _Optional[float] = ...) -> None: ...

class PathPoint(_message.Message):
    __slots__ = ["certificate", "coefficients", "converged", "deviance_explained", "gap", "index", "intercept", "iterations", "objective", "relaxation", "relaxed_coefficients", "relaxed_intercept", "seconds", "selected_features", "support"]
    CERTIFICATE_FIELD_NUMBER: _ClassVar[int]
    COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    CONVERGED_FIELD_NUMBER: _ClassVar[int]
    DEVIANCE_EXPLAINED_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    INTERCEPT_FIELD_NUMBER: _ClassVar[int]
    ITERATIONS_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_FIELD_NUMBER: _ClassVar[int]
    OBJECTIVE_FIELD_NUMBER: _ClassVar[int]
    RELAXATION_FIELD_NUMBER: _ClassVar[int]
    RELAXED_COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    RELAXED_INTERCEPT_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    SELECTED_FEATURES_FIELD_NUMBER: _ClassVar[int]
    SUPPORT_FIELD_NUMBER: _ClassVar[int]
    certificate: Certificate
    coefficients: _containers.RepeatedScalarFieldContainer[float]
    converged: bool
    deviance_explained: float
    gap: float
    index: int
    intercept: _containers.RepeatedScalarFieldContainer[float]
    iterations: int
    objective: float
    relaxation: Relaxation
    relaxed_coefficients: _containers.RepeatedScalarFieldContainer[float]
    relaxed_intercept: _containers.RepeatedScalarFieldContainer[float]
    seconds: float
    selected_features: int
    support: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, index: _Optional[int] = ..., gap: _Optional[float] = ..., converged: bool = ..., certificate: _Optional[_Union[Certificate, str]] = ..., objective: _Optional[float] = ..., deviance_explained: _Optional[float] = ..., selected_features: _Optional[int] = ..., iterations: _Optional[int] = ..., seconds: _Optional[float] = ..., intercept: _Optional[_Iterable[float]] = ..., support: _Optional[_Iterable[int]] = ..., coefficients: _Optional[_Iterable[float]] = ..., relaxation: _Optional[_Union[Relaxation, str]] = ..., relaxed_intercept: _Optional[_Iterable[float]] = ..., relaxed_coefficients: _Optional[_Iterable[float]] = ..., **kwargs) -> None: ...

class RelaxedCurve(_message.Message):
    __slots__ = ["gamma", "mean", "standard_error"]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    gamma: float
    mean: _containers.RepeatedScalarFieldContainer[float]
    standard_error: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, gamma: _Optional[float] = ..., mean: _Optional[_Iterable[float]] = ..., standard_error: _Optional[_Iterable[float]] = ...) -> None: ...

class Stability(_message.Message):
    __slots__ = ["bounds", "candidates", "frequencies", "half_samples", "max_selected"]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    FREQUENCIES_FIELD_NUMBER: _ClassVar[int]
    HALF_SAMPLES_FIELD_NUMBER: _ClassVar[int]
    MAX_SELECTED_FIELD_NUMBER: _ClassVar[int]
    bounds: _containers.RepeatedCompositeFieldContainer[StabilityBound]
    candidates: int
    frequencies: _containers.RepeatedScalarFieldContainer[float]
    half_samples: int
    max_selected: int
    def __init__(self, half_samples: _Optional[int] = ..., max_selected: _Optional[int] = ..., candidates: _Optional[int] = ..., frequencies: _Optional[_Iterable[float]] = ..., bounds: _Optional[_Iterable[_Union[StabilityBound, _Mapping]]] = ...) -> None: ...

class StabilityBound(_message.Message):
    __slots__ = ["false_selections", "frequency", "selected"]
    FALSE_SELECTIONS_FIELD_NUMBER: _ClassVar[int]
    FREQUENCY_FIELD_NUMBER: _ClassVar[int]
    SELECTED_FIELD_NUMBER: _ClassVar[int]
    false_selections: float
    frequency: float
    selected: int
    def __init__(self, frequency: _Optional[float] = ..., selected: _Optional[int] = ..., false_selections: _Optional[float] = ...) -> None: ...

class Certificate(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Relaxation(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class StopReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
