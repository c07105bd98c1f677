"""Small seeded tables, and the arithmetic of a model file."""

import numpy as np
import pandas as pd

RESPONSES = "y1,y2"


def features(rows, columns, seed):
    values = np.random.default_rng(seed).normal(size=(rows, columns))
    return pd.DataFrame(values, columns=[f"f{j + 1}" for j in range(columns)])


def regression(rows=60, columns=5, seed=0):
    """y1 and y2 depend on f1 and, less, on f2."""
    x = features(rows, columns, seed)
    noise = np.random.default_rng(seed + 100).normal(size=(2, rows))
    second = x.get("f2", 0)
    return x.assign(y1=1 + 3 * x.f1 + second + noise[0], y2=-2 * x.f1 + second + noise[1])


def classification(rows=90, columns=5, seed=0, labels=("ant", "bee", "cat")):
    """`kind` depends on f1, with much overlap."""
    x = features(rows, columns, seed)
    score = x.f1 + np.random.default_rng(seed + 100).normal(size=rows)
    return x.assign(kind=np.asarray(pd.qcut(score, len(labels), labels=labels)))


def lambdas(model):
    return np.array([point["lambda"] for point in model["points"]])


def coefficients(model, index=-1, key="coefficients"):
    point = model["points"][index]
    shape = len(model["featureNames"]), len(model["responseNames"])
    dense = np.zeros(shape)
    dense[point["support"]] = np.reshape(point[key], (-1, shape[1]))
    return dense


def link(model, table, index=-1):
    x = table[model["featureNames"]].to_numpy()
    return x @ coefficients(model, index) + model["points"][index]["intercept"]


def assert_certified(model, tolerance=1e-6):
    assert model["points"]
    for point in model["points"]:
        assert point["converged"] is True
        assert point["gap"] <= tolerance
        assert np.isfinite(point["intercept"] + point["coefficients"]).all()


def assert_same_path(one, other):
    """For models fitted with TIGHT."""
    np.testing.assert_allclose(lambdas(one), lambdas(other), rtol=1e-9)
    for index, (a, b) in enumerate(zip(one["points"], other["points"], strict=True)):
        np.testing.assert_allclose(coefficients(one, index), coefficients(other, index), atol=1e-4)
        np.testing.assert_allclose(a["intercept"], b["intercept"], atol=1e-4)


TIGHT = ["--tolerance", "1e-11", "--n-lambda", "8", "--lambda-min-ratio", "0.02", "--no-early-stop"]
