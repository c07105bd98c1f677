from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
FAMILY_GAUSSIAN: Family
FAMILY_MULTINOMIAL: Family
FAMILY_UNSPECIFIED: Family
IMPUTATION_MEAN: Imputation
IMPUTATION_MEDIAN: Imputation
IMPUTATION_UNSPECIFIED: Imputation
MEASURE_AUC: Measure
MEASURE_BALANCED_ERROR: Measure
MEASURE_DEVIANCE: Measure
MEASURE_MAE: Measure
MEASURE_MISCLASSIFICATION: Measure
MEASURE_MSE: Measure
MEASURE_UNSPECIFIED: Measure
SOLVER_AUTO: Solver
SOLVER_BLOCKWISE: Solver
SOLVER_UNSPECIFIED: Solver

class ClassWeight(_message.Message):
    __slots__ = ["name", "weight"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    name: str
    weight: float
    def __init__(self, name: _Optional[str] = ..., weight: _Optional[float] = ...) -> None: ...

class ClassWeights(_message.Message):
    __slots__ = ["balanced", "classes"]
    BALANCED_FIELD_NUMBER: _ClassVar[int]
    CLASSES_FIELD_NUMBER: _ClassVar[int]
    balanced: bool
    classes: _containers.RepeatedCompositeFieldContainer[ClassWeight]
    def __init__(self, balanced: bool = ..., classes: _Optional[_Iterable[_Union[ClassWeight, _Mapping]]] = ...) -> None: ...

class CrossValidationOptions(_message.Message):
    __slots__ = ["alphas", "fold_ids", "folds", "held_out", "measure", "repeats", "seed", "splits"]
    ALPHAS_FIELD_NUMBER: _ClassVar[int]
    FOLDS_FIELD_NUMBER: _ClassVar[int]
    FOLD_IDS_FIELD_NUMBER: _ClassVar[int]
    HELD_OUT_FIELD_NUMBER: _ClassVar[int]
    MEASURE_FIELD_NUMBER: _ClassVar[int]
    REPEATS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SPLITS_FIELD_NUMBER: _ClassVar[int]
    alphas: _containers.RepeatedScalarFieldContainer[float]
    fold_ids: _containers.RepeatedScalarFieldContainer[int]
    folds: int
    held_out: bool
    measure: Measure
    repeats: int
    seed: int
    splits: _containers.RepeatedCompositeFieldContainer[Split]
    def __init__(self, folds: _Optional[int] = ..., seed: _Optional[int] = ..., fold_ids: _Optional[_Iterable[int]] = ..., measure: _Optional[_Union[Measure, str]] = ..., repeats: _Optional[int] = ..., splits: _Optional[_Iterable[_Union[Split, _Mapping]]] = ..., alphas: _Optional[_Iterable[float]] = ..., held_out: bool = ...) -> None: ...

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
    __slots__ = ["alpha", "class_weights", "cross_validation", "early_stop", "entrywise", "exclude", "family", "feature_options", "fold_groups", "impute", "intercept", "lambda_min_ratio", "lower_limit", "max_features", "max_iterations", "n_lambda", "ranks", "relax", "solver", "stability", "standardize", "standardize_response", "threads", "tolerance", "upper_limit"]
    ALPHA_FIELD_NUMBER: _ClassVar[int]
    CLASS_WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    CROSS_VALIDATION_FIELD_NUMBER: _ClassVar[int]
    EARLY_STOP_FIELD_NUMBER: _ClassVar[int]
    ENTRYWISE_FIELD_NUMBER: _ClassVar[int]
    EXCLUDE_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    FEATURE_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    FOLD_GROUPS_FIELD_NUMBER: _ClassVar[int]
    IMPUTE_FIELD_NUMBER: _ClassVar[int]
    INTERCEPT_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_MIN_RATIO_FIELD_NUMBER: _ClassVar[int]
    LOWER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    MAX_FEATURES_FIELD_NUMBER: _ClassVar[int]
    MAX_ITERATIONS_FIELD_NUMBER: _ClassVar[int]
    N_LAMBDA_FIELD_NUMBER: _ClassVar[int]
    RANKS_FIELD_NUMBER: _ClassVar[int]
    RELAX_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    STABILITY_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZE_FIELD_NUMBER: _ClassVar[int]
    STANDARDIZE_RESPONSE_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    UPPER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    alpha: float
    class_weights: ClassWeights
    cross_validation: CrossValidationOptions
    early_stop: bool
    entrywise: float
    exclude: _containers.RepeatedScalarFieldContainer[str]
    family: Family
    feature_options: _containers.RepeatedCompositeFieldContainer[FeatureOptions]
    fold_groups: _containers.RepeatedScalarFieldContainer[int]
    impute: Imputation
    intercept: bool
    lambda_min_ratio: float
    lower_limit: float
    max_features: int
    max_iterations: int
    n_lambda: int
    ranks: int
    relax: bool
    solver: Solver
    stability: StabilityOptions
    standardize: bool
    standardize_response: bool
    threads: int
    tolerance: float
    upper_limit: float
    def __init__(self, family: _Optional[_Union[Family, str]] = ..., alpha: _Optional[float] = ..., entrywise: _Optional[float] = ..., n_lambda: _Optional[int] = ..., lambda_min_ratio: _Optional[float] = ..., early_stop: bool = ..., max_features: _Optional[int] = ..., intercept: bool = ..., standardize: bool = ..., standardize_response: bool = ..., exclude: _Optional[_Iterable[str]] = ..., lower_limit: _Optional[float] = ..., upper_limit: _Optional[float] = ..., feature_options: _Optional[_Iterable[_Union[FeatureOptions, _Mapping]]] = ..., cross_validation: _Optional[_Union[CrossValidationOptions, _Mapping]] = ..., relax: bool = ..., tolerance: _Optional[float] = ..., max_iterations: _Optional[int] = ..., solver: _Optional[_Union[Solver, str]] = ..., threads: _Optional[int] = ..., impute: _Optional[_Union[Imputation, str]] = ..., class_weights: _Optional[_Union[ClassWeights, _Mapping]] = ..., fold_groups: _Optional[_Iterable[int]] = ..., stability: _Optional[_Union[StabilityOptions, _Mapping]] = ..., ranks: _Optional[int] = ..., **kwargs) -> None: ...

class Split(_message.Message):
    __slots__ = ["test_rows", "training_rows"]
    TEST_ROWS_FIELD_NUMBER: _ClassVar[int]
    TRAINING_ROWS_FIELD_NUMBER: _ClassVar[int]
    test_rows: _containers.RepeatedScalarFieldContainer[int]
    training_rows: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, training_rows: _Optional[_Iterable[int]] = ..., test_rows: _Optional[_Iterable[int]] = ...) -> None: ...

class StabilityOptions(_message.Message):
    __slots__ = ["half_samples", "max_selected", "seed"]
    HALF_SAMPLES_FIELD_NUMBER: _ClassVar[int]
    MAX_SELECTED_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    half_samples: int
    max_selected: int
    seed: int
    def __init__(self, half_samples: _Optional[int] = ..., seed: _Optional[int] = ..., max_selected: _Optional[int] = ...) -> None: ...

class Family(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Solver(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Measure(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Imputation(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
