"""Small fits that together set every field of data and options, which no one client would."""

import os

import numpy as np
from google.protobuf.json_format import ParseDict

from grouppath.v1 import fit_pb2

ROWS = 40
_RNG = np.random.default_rng(0)
X = _RNG.integers(3, size=(ROWS, 4))
Y = X[:, :2] + _RNG.normal(size=(ROWS, 2))
LABELS = np.where(Y[:, 0] > 1, "high", "low").tolist()
SHORT = {"n_lambda": 4, "lambda_min_ratio": 0.1, "tolerance": 1e-12}
FILE = "x.f4"
# A data set knows its file by this time, which git does not keep.
MODIFY_NANOS = 1_700_000_000 * 10**9


def place_file(content, root):
    """Puts the file of the fit that is read in place under a data root."""
    file = root / "default" / FILE
    file.parent.mkdir(parents=True)
    file.write_bytes(content)
    os.utime(file, ns=(MODIFY_NANOS, MODIFY_NANOS))


def file_content():
    """A header, and then one row more than is chosen."""
    x = np.vstack([X, X[:1]]).astype("<f4")
    x[3, 0] = np.nan
    return b"sixteen of these" + x.tobytes()


def _dense(values):
    rows, columns = values.shape
    return {"rows": rows, "columns": columns, "values": values.ravel().tolist()}


def _request(name, x, options, **data):
    data = {"x": {"rows": ROWS, "columns": 4} | x} | data
    if "labels" not in data:
        data.setdefault("y", _dense(Y))
    grid = {"tolerance": 1e-12} if "lambda" in options else SHORT
    fields = {"name": name, "request_id": name, "data": data, "options": grid | options}
    return ParseDict(fields, fit_pb2.FitRequest())


def _genotypes():
    names = ["rs1", "rs2", "rs3", "age"]
    reading = {
        "covariates": ["age"],
        "alleles": ["A/C", "G/T", "C/"],
        "layout": "LAYOUT_BY_COLUMN",
        "annotation": ["position"],
        "id_column": "id",
        "na": ["-9"],
        "delimiter": "tab",
        "decimal": "comma",
        "encoding": "windows-1252",
        "skip_lines": 1,
        "sheet": "Calls",
    }
    compact = {"type": "VALUE_TYPE_GENOTYPE", "double_columns": 1, "missing_as": [1, 0.5, 1.5]}
    x = {"layout": "LAYOUT_BY_COLUMN", "compact": compact, "values": X[:, 3].tolist()}
    first, second = list(range(25)), list(range(25, ROWS))
    splits = [{"training_rows": a, "test_rows": b} for a, b in [(first, second), (second, first)]]
    options = {
        "cross_validation": {"splits": splits, "measure": "MEASURE_MAE"},
        "stability": {"half_samples": 4, "seed": 3, "max_selected": 1},
        "feature_options": [{"feature": "age", "penalty_factor": 0}],
        "standardize_response": True,
    }
    request = _request("genotypes", x, options, feature_names=names, reading=reading)
    codes = np.array([3, 2, 0])[X[:, :3].T]
    codes[0, 5] = 1
    packed = (codes.reshape(3, -1, 4) << [0, 2, 4, 6]).sum(axis=2)
    request.data.x.compact.values = packed.astype("u1").tobytes()
    request.data.y.values[7] = np.nan
    return request


def _in_place():
    file = {"path": FILE, "offset": 16, "rows": ROWS + 1, "chosen_rows": list(range(ROWS))}
    folds = {"fold_ids": [row % 3 for row in range(ROWS)], "measure": "MEASURE_BALANCED_ERROR"}
    options = {
        "impute": "IMPUTATION_MEAN",
        "class_weights": {"classes": [{"name": "low", "weight": 2}]},
        "cross_validation": folds,
        "feature_options": [{"feature": "x2", "lower": -0.1, "upper": 0.2}],
        "exclude": ["x4"],
        "threads": 1,
    }
    x = {"compact": {"type": "VALUE_TYPE_FLOAT", "file": file}}
    return _request("in-place", x, options, labels=LABELS)


def _narrow(dtype, options, **data):
    name = {"i1": "INT8", "u1": "UINT8", "<f8": "DOUBLE"}[dtype]
    request = _request(name.lower(), {"compact": {"type": f"VALUE_TYPE_{name}"}}, options, **data)
    request.data.x.compact.values = X.astype(dtype).tobytes()
    return request


def _sparse(packed):
    rows, columns = X.nonzero()
    starts = np.searchsorted(rows, np.arange(ROWS + 1))
    options = {"lambda": [0.3, 0.1], "intercept": False, "standardize": False}
    request = _request("packed-sparse" if packed else "sparse", {}, options)
    x = request.data.x
    if packed:
        # Other values, or the two would share one stored copy.
        x.packed_values = (X[rows, columns] / 3).astype("<f8").tobytes()
        x.sparsity.packed_starts = starts.astype("<i8").tobytes()
        x.sparsity.packed_indices = columns.astype("<i4").tobytes()
    else:
        x.values.extend(X[rows, columns].tolist())
        x.sparsity.starts.extend(starts.tolist())
        x.sparsity.indices.extend(columns.tolist())
    return request


def requests():
    limited = {"lower_limit": -0.5, "upper_limit": 0.5, "entrywise": 0.5, "max_features": 3}
    counted = {"cross_validation": {"folds": 3, "measure": "MEASURE_MISCLASSIFICATION"}}
    starved = {"solver": "SOLVER_BLOCKWISE", "max_iterations": 1, "lambda": [0.1, 0.001]}
    return [
        _genotypes(),
        _in_place(),
        _narrow("i1", limited | {"cross_validation": {"folds": 3, "measure": "MEASURE_MSE"}}),
        _narrow("u1", counted, labels=LABELS),
        _narrow("<f8", starved),
        _sparse(packed=False),
        _sparse(packed=True),
    ]
