"""Group-penalised multiresponse and multinomial regression paths, with a certificate on each point.

model = grouppath.Client().fit(x, y, cv=10)
model.predict(new_x)
"""

from grouppath._client import Client
from grouppath._errors import (
    BinaryNotFoundError,
    FitCancelledError,
    GroupPathError,
    GroupPathWarning,
    InvalidArgumentError,
    NotFoundError,
    PermissionDeniedError,
    ResourceExhaustedError,
    UnavailableError,
    UnimplementedError,
)
from grouppath._estimators import GroupPathClassifier, GroupPathRegressor
from grouppath._fit import Fit
from grouppath._genotypes import Genotypes, read_bed
from grouppath._model import Model
from grouppath._options import FitOptions
from grouppath._plots import plot_cross_validation, plot_path, plot_stability
from grouppath._points import PathPoint
from grouppath._selector import StabilitySelector

__version__ = "0.1.0"

__all__ = [
    "BinaryNotFoundError",
    "Client",
    "Fit",
    "FitCancelledError",
    "FitOptions",
    "Genotypes",
    "GroupPathClassifier",
    "GroupPathError",
    "GroupPathRegressor",
    "GroupPathWarning",
    "InvalidArgumentError",
    "Model",
    "NotFoundError",
    "PathPoint",
    "PermissionDeniedError",
    "ResourceExhaustedError",
    "StabilitySelector",
    "UnavailableError",
    "UnimplementedError",
    "plot_cross_validation",
    "plot_path",
    "plot_stability",
    "read_bed",
]
