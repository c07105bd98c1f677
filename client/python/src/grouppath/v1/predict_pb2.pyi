from grouppath.v1 import data_pb2 as _data_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
LAMBDA_RULE_LAST: LambdaRule
LAMBDA_RULE_MIN: LambdaRule
LAMBDA_RULE_ONE_SE: LambdaRule
LAMBDA_RULE_UNSPECIFIED: LambdaRule
PREDICTION_TYPE_CLASS: PredictionType
PREDICTION_TYPE_LINK: PredictionType
PREDICTION_TYPE_RESPONSE: PredictionType
PREDICTION_TYPE_UNSPECIFIED: PredictionType

class AssessModelRequest(_message.Message):
    __slots__ = ["at", "data", "dataset_id", "model"]
    AT_FIELD_NUMBER: _ClassVar[int]
    DATASET_ID_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    at: PathPosition
    data: _data_pb2.Data
    dataset_id: str
    model: str
    def __init__(self, model: _Optional[str] = ..., data: _Optional[_Union[_data_pb2.Data, _Mapping]] = ..., dataset_id: _Optional[str] = ..., at: _Optional[_Union[PathPosition, _Mapping]] = ...) -> None: ...

class AssessModelResponse(_message.Message):
    __slots__ = ["at", "auc", "balanced_error", "classes", "confusion", "deviance", "mae", "misclassification", "model_id", "mse", "omitted_confusion_cells", "responses", "rows"]
    AT_FIELD_NUMBER: _ClassVar[int]
    AUC_FIELD_NUMBER: _ClassVar[int]
    BALANCED_ERROR_FIELD_NUMBER: _ClassVar[int]
    CLASSES_FIELD_NUMBER: _ClassVar[int]
    CONFUSION_FIELD_NUMBER: _ClassVar[int]
    DEVIANCE_FIELD_NUMBER: _ClassVar[int]
    MAE_FIELD_NUMBER: _ClassVar[int]
    MISCLASSIFICATION_FIELD_NUMBER: _ClassVar[int]
    MODEL_ID_FIELD_NUMBER: _ClassVar[int]
    MSE_FIELD_NUMBER: _ClassVar[int]
    OMITTED_CONFUSION_CELLS_FIELD_NUMBER: _ClassVar[int]
    RESPONSES_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    at: PathPosition
    auc: float
    balanced_error: float
    classes: _containers.RepeatedCompositeFieldContainer[ClassScore]
    confusion: _containers.RepeatedCompositeFieldContainer[Confusion]
    deviance: float
    mae: float
    misclassification: float
    model_id: str
    mse: float
    omitted_confusion_cells: int
    responses: _containers.RepeatedCompositeFieldContainer[ResponseScore]
    rows: int
    def __init__(self, model_id: _Optional[str] = ..., at: _Optional[_Union[PathPosition, _Mapping]] = ..., rows: _Optional[int] = ..., deviance: _Optional[float] = ..., mse: _Optional[float] = ..., mae: _Optional[float] = ..., misclassification: _Optional[float] = ..., confusion: _Optional[_Iterable[_Union[Confusion, _Mapping]]] = ..., omitted_confusion_cells: _Optional[int] = ..., auc: _Optional[float] = ..., balanced_error: _Optional[float] = ..., classes: _Optional[_Iterable[_Union[ClassScore, _Mapping]]] = ..., responses: _Optional[_Iterable[_Union[ResponseScore, _Mapping]]] = ...) -> None: ...

class ClassScore(_message.Message):
    __slots__ = ["name", "precision", "recall"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PRECISION_FIELD_NUMBER: _ClassVar[int]
    RECALL_FIELD_NUMBER: _ClassVar[int]
    name: str
    precision: float
    recall: float
    def __init__(self, name: _Optional[str] = ..., precision: _Optional[float] = ..., recall: _Optional[float] = ...) -> None: ...

class ColumnChoice(_message.Message):
    __slots__ = ["positions"]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    positions: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, positions: _Optional[_Iterable[int]] = ...) -> None: ...

class Confusion(_message.Message):
    __slots__ = ["actual", "predicted", "weight"]
    ACTUAL_FIELD_NUMBER: _ClassVar[int]
    PREDICTED_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    actual: str
    predicted: str
    weight: float
    def __init__(self, actual: _Optional[str] = ..., predicted: _Optional[str] = ..., weight: _Optional[float] = ...) -> None: ...

class PathPosition(_message.Message):
    __slots__ = ["gamma", "rule"]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    LAMBDA_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    gamma: float
    rule: LambdaRule
    def __init__(self, rule: _Optional[_Union[LambdaRule, str]] = ..., gamma: _Optional[float] = ..., **kwargs) -> None: ...

class PredictRequest(_message.Message):
    __slots__ = ["at", "columns", "feature_names", "list_used_columns", "model", "offset", "type", "x"]
    AT_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    FEATURE_NAMES_FIELD_NUMBER: _ClassVar[int]
    LIST_USED_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    at: PathPosition
    columns: ColumnChoice
    feature_names: _containers.RepeatedScalarFieldContainer[str]
    list_used_columns: bool
    model: str
    offset: _data_pb2.Matrix
    type: PredictionType
    x: _data_pb2.Matrix
    def __init__(self, model: _Optional[str] = ..., x: _Optional[_Union[_data_pb2.Matrix, _Mapping]] = ..., feature_names: _Optional[_Iterable[str]] = ..., offset: _Optional[_Union[_data_pb2.Matrix, _Mapping]] = ..., at: _Optional[_Union[PathPosition, _Mapping]] = ..., type: _Optional[_Union[PredictionType, str]] = ..., columns: _Optional[_Union[ColumnChoice, _Mapping]] = ..., list_used_columns: bool = ...) -> None: ...

class PredictResponse(_message.Message):
    __slots__ = ["at", "labels", "model_id", "response_names", "type", "used_columns", "values"]
    AT_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    MODEL_ID_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_NAMES_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    USED_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    at: PathPosition
    labels: _containers.RepeatedScalarFieldContainer[str]
    model_id: str
    response_names: _containers.RepeatedScalarFieldContainer[str]
    type: PredictionType
    used_columns: ColumnChoice
    values: _data_pb2.Matrix
    def __init__(self, model_id: _Optional[str] = ..., at: _Optional[_Union[PathPosition, _Mapping]] = ..., type: _Optional[_Union[PredictionType, str]] = ..., response_names: _Optional[_Iterable[str]] = ..., values: _Optional[_Union[_data_pb2.Matrix, _Mapping]] = ..., labels: _Optional[_Iterable[str]] = ..., used_columns: _Optional[_Union[ColumnChoice, _Mapping]] = ...) -> None: ...

class ResponseScore(_message.Message):
    __slots__ = ["name", "r_squared", "rows"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    R_SQUARED_FIELD_NUMBER: _ClassVar[int]
    name: str
    r_squared: float
    rows: int
    def __init__(self, name: _Optional[str] = ..., r_squared: _Optional[float] = ..., rows: _Optional[int] = ...) -> None: ...

class LambdaRule(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class PredictionType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
