"""What must hold of a drawn study's model, however its data came and wherever it was solved."""

import io

import numpy as np
import onnxruntime
import pandas as pd
from certificates import verdict_on
from compact_samples import as_doubles
from drawn_studies import OFFSETS, plain_features, plain_options, posed_problem, python_arguments
from numpy.testing import assert_allclose
from scipy.special import softmax

# A gap of 1e-11 leaves a fitted value about its square root from the optimum's.
WITHIN = {"atol": 1e-4, "rtol": 1e-4}


def _fitted(study, x, point, gamma, offset=0):
    def link(intercept, coefficients):
        return intercept + x[:, point.support] @ np.reshape(coefficients, (-1, len(intercept)))

    values = offset + gamma * link(point.intercept, point.coefficients)
    if gamma < 1:
        values += (1 - gamma) * link(point.relaxed_intercept, point.relaxed_coefficients)
    return softmax(values, axis=1) if study.classes else values


def assert_certified_independently(study, model, folder):
    problem, fills = posed_problem(study, model.alpha)
    assert list(model.message.feature_names) == list(fills.index)
    assert model.message.rows == problem["rows"]
    if "impute" in study.options:
        assert_allclose(model.message.fill_values, fills, atol=1e-12)
    assert verdict_on(model.message, problem, folder) == "certified"


def assert_equals_the_plain_fit(study, model, client):
    """That is of doubles in the store, in one process, with no covariates but as features."""
    x = plain_features(study)[study.fitted_rows()].reset_index(drop=True)
    options = python_arguments(study) | plain_options(study, x) | {"ranks": None}
    with as_doubles():
        ours, plain = model.message, client.fit(x, **options).message
    filled = posed_problem(study, model.alpha)[0]["x"]
    curves = ours.cross_validation, plain.cross_validation
    assert ours.options.alpha == plain.options.alpha
    for one, other in zip(ours.points, plain.points, strict=True):
        assert_allclose(getattr(one, "lambda"), getattr(other, "lambda"), rtol=1e-7)
        assert_allclose(one.objective, other.objective, rtol=1e-8)
        assert one.relaxation == other.relaxation
        # With limits, several sets of coefficients can give the classes the same probabilities.
        for gamma in [0, 1] if one.relaxed_intercept else [1]:
            fitted = (_fitted(study, filled, point, gamma) for point in (one, other))
            assert_allclose(*fitted, **WITHIN)
    for name in ("mean", "standard_error", "fold_errors", "lambda_min", "gamma_min", "held_out"):
        assert_allclose(*(getattr(curve, name) for curve in curves), **WITHIN, err_msg=name)
    for name in ("alpha_curves", "relaxed_curves"):
        for one, other in zip(*(getattr(curve, name) for curve in curves), strict=True):
            assert_allclose(one.mean, other.mean, **WITHIN, err_msg=name)
    assert ours.stability == plain.stability

    asked = study.options
    assert ours.HasField("cross_validation") == bool(
        {"cv", "splits"} & set(asked) or study.has("fold")
    )
    assert ours.stability.half_samples == asked.get("stability", 0)
    assert bool(curves[0].held_out) == ("held_out" in asked)
    assert bool(ours.points[-1].relaxation) == ("relax" in asked)
    assert ours.options.ranks == asked.get("ranks", 0)


def assert_predicts(study, model, cli, files):
    """From the study's own files by the command line, and from its numbers by onnxruntime."""
    point = model.message.points[-1]
    gamma = 0.25 if point.relaxed_intercept else 1
    rows = ~study.lacks_a_feature()
    x = plain_features(study)[rows]
    inputs = {"x": x.to_numpy()}
    if "impute" in study.options:
        x = x.fillna(posed_problem(study, model.alpha)[1])
    offsets = study.has(*OFFSETS)
    if offsets:
        inputs["offset"] = study.samples[offsets].to_numpy()[rows]
    expected = _fitted(study, x.to_numpy(), point, gamma, inputs.get("offset", 0))

    place = "--lambda", "last", "--gamma", gamma
    second = ["--y", files[1]] if study.covariates or offsets else []
    second += ["--offset", ",".join(offsets)] if offsets and not model.message.offset_names else []
    flags = *second, *place, "--type", "response", *["--drop-incomplete"] * (not rows.all())
    printed = pd.read_csv(io.StringIO(cli.run("predict", model.id, files[0], *flags).stdout))
    assert_allclose(printed[list(model.message.response_names)], expected, atol=1e-10)

    cli.run("export", model.id, "--format", "onnx", *place, "--output", "m.onnx")
    outputs = onnxruntime.InferenceSession(cli.folder / "m.onnx").run(None, inputs)
    assert_allclose(outputs[-1], expected, atol=1e-10)
