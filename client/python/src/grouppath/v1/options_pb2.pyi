from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
FAMILY_GAUSSIAN: Family
FAMILY_MULTINOMIAL: Family
FAMILY_UNSPECIFIED: Family
MEASURE_DEVIANCE: Measure
MEASURE_MAE: Measure
MEASURE_MISCLASSIFICATION: Measure
MEASURE_MSE: Measure
MEASURE_UNSPECIFIED: Measure
SOLVER_AUTO: Solver
SOLVER_BLOCKWISE: Solver
SOLVER_UNSPECIFIED: Solver

class CrossValidationOptions(_message.Message):
    __slots__ = ["fold_ids", "folds", "measure", "seed"]
    FOLDS_FIELD_NUMBER: _ClassVar[int]
    FOLD_IDS_FIELD_NUMBER: _ClassVar[int]
    MEASURE_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    fold_ids: _containers.RepeatedScalarFieldContainer[int]
    folds: int
    measure: Measure
    seed: int
    def __init__(self, folds: _Optional[int] = ..., seed: _Optional[int] = ..., fold_ids: _Optional[_Iterable[int]] = ..., measure: _Optional[_Union[Measure, str]] = ...) -> None: ...

class FeatureOptions(_message.Message):
    __slots__ = ["feature", "group", "lower", "penalty_factor", "upper"]
    FEATURE_FIELD_NUMBER: _ClassVar[int]
    GROUP_FIELD_NUMBER: _ClassVar[int]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    PENALTY_FACTOR_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    feature: str
    group: str
    lower: float
    penalty_factor: float
    upper: float
    def __init__(self, feature: _Optional[str] = ..., group: _Optional[str] = ..., penalty_factor: _Optional[float] = ..., lower: _Optional[float] = ..., upper: _Optional[float] = ...) -> None: ...

class FitOptions(_message.Message):
    __slots__ = ["alpha", "cross_validation", "early_stop", "entrywise", "exclude", "family", "feature_options", "intercept", "lambda_min_ratio", "lower_limit", "max_features", "max_iterations", "n_lambda", "relax", "solver", "standardize", "standardize_response", "threads", "tolerance", "upper_limit"]
    ALPHA_FIELD_NUMBER: _ClassVar[int]
    CROSS_VALIDATION_FIELD_NUMBER: _ClassVar[int]
    EARLY_STOP_FIELD_NUMBER: _ClassVar[int]
    ENTRYWISE_FIELD_NUMBER: _ClassVar[int]
    EXCLUDE_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    FEATURE_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    INTERCEPT_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_MIN_RATIO_FIELD_NUMBER: _ClassVar[int]
    LOWER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    MAX_FEATURES_FIELD_NUMBER: _ClassVar[int]
    MAX_ITERATIONS_FIELD_NUMBER: _ClassVar[int]
    N_LAMBDA_FIELD_NUMBER: _ClassVar[int]
    RELAX_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZE_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZE_RESPONSE_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    UPPER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    alpha: float
    cross_validation: CrossValidationOptions
    early_stop: bool
    entrywise: float
    exclude: _containers.RepeatedScalarFieldContainer[str]
    family: Family
    feature_options: _containers.RepeatedCompositeFieldContainer[FeatureOptions]
    intercept: bool
    lambda_min_ratio: float
    lower_limit: float
    max_features: int
    max_iterations: int
    n_lambda: int
    relax: bool
    solver: Solver
    standardize: bool
    standardize_response: bool
    threads: int
    tolerance: float
    upper_limit: float
    def __init__(self, family: _Optional[_Union[Family, str]] = ..., alpha: _Optional[float] = ..., entrywise: _Optional[float] = ..., n_lambda: _Optional[int] = ..., lambda_min_ratio: _Optional[float] = ..., early_stop: bool = ..., max_features: _Optional[int] = ..., intercept: bool = ..., standardize: bool = ..., standardize_response: bool = ..., exclude: _Optional[_Iterable[str]] = ..., lower_limit: _Optional[float] = ..., upper_limit: _Optional[float] = ..., feature_options: _Optional[_Iterable[_Union[FeatureOptions, _Mapping]]] = ..., cross_validation: _Optional[_Union[CrossValidationOptions, _Mapping]] = ..., relax: bool = ..., tolerance: _Optional[float] = ..., max_iterations: _Optional[int] = ..., solver: _Optional[_Union[Solver, str]] = ..., threads: _Optional[int] = ..., **kwargs) -> None: ...

class Family(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Solver(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Measure(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
