"""ONNX files from Python and from the command line, as onnxruntime runs them."""

import json

import numpy as np
import onnx
import onnxruntime
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from problems import frame, regression
from sklearn.model_selection import KFold

import grouppath
from grouppath import _engine

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")


def run(file, **inputs):
    onnx.checker.check_model(file, full_check=True)
    session = onnxruntime.InferenceSession(file)
    names = [output.name for output in session.get_outputs()]
    return dict(zip(names, session.run(None, inputs), strict=True))


def classes():
    x, y = regression()
    return x, np.array(['"é"', "b\n", "10"])[y.argmax(axis=1)]


@pytest.mark.parametrize("place", [None, "min", "last", 0.123, 1e3])
def test_it_gives_our_predictions_at_any_place(client, place):
    x, y = regression()
    model = client.fit(x, y, cv=3, relax=True, n_lambda=10)
    outputs = run(model.to_onnx(place), x=x)
    assert list(outputs) == ["response"]
    assert_allclose(outputs["response"], model.predict(x, place), atol=1e-13)


@pytest.mark.parametrize("place", [0.02, 1e3])
@pytest.mark.parametrize(("precision", "dtype"), [("double", np.float64), ("float", np.float32)])
def test_it_names_classes_and_takes_an_offset(client, place, precision, dtype):
    x, labels = classes()
    offset = np.random.default_rng(1).normal(size=(60, 3))
    model = client.fit(x, labels, offset=offset, n_lambda=20)
    file = model.to_onnx(place, precision=precision)
    outputs = run(file, x=x.astype(dtype), offset=offset.astype(dtype))
    assert list(outputs["label"]) == list(model.predict(x, place, offset=offset))
    expected = model.predict(x, place, type="response", offset=offset)
    assert_allclose(outputs["probabilities"], expected, atol=100 * np.finfo(dtype).eps)
    assert run(file, x=x[:0].astype(dtype), offset=offset[:0].astype(dtype))["label"].shape == (0,)


def test_a_gap_matters_only_in_a_selected_feature_and_then_gives_no_class():
    x, labels = classes()
    fitted = grouppath.GroupPathClassifier(0.15).fit(x, labels)
    expected, used = list(fitted.predict(x[:2])), fitted.coef_.any(axis=0)
    x[0, ~used], x[1, used] = np.nan, np.nan
    assert 0 < used.sum() < 8
    assert list(run(fitted.to_onnx(), x=x[:2])["label"]) == [expected[0], ""]


def test_it_fills_gaps_as_we_do():
    x, y = frame()
    x.loc[::6, "a"] = x.loc[1::7, "b"] = x.loc[2::9, "colour"] = np.nan
    fitted = grouppath.GroupPathClassifier(0.02, impute="median").fit(x, y)
    table = pd.get_dummies(x.fillna({"colour": "(missing)"}), prefix_sep="=")
    outputs = run(fitted.to_onnx(), x=table[fitted.model_.feature_names].to_numpy(float))
    expected = fitted.model_.predict(x, type="response")
    assert_allclose(outputs["probabilities"], expected, atol=1e-13)
    assert_allclose(fitted.predict_proba(x), expected, atol=1e-13)
    assert list(outputs["label"]) == list(fitted.predict(x))


def test_it_says_what_its_columns_are():
    x, y = frame()
    fitted = grouppath.GroupPathClassifier(0.05).fit(x, y)
    about = onnxruntime.InferenceSession(fitted.to_onnx()).get_modelmeta().custom_metadata_map
    columns = pd.get_dummies(x, prefix_sep="=")[json.loads(about["feature_names"])]
    assert list(run(fitted.to_onnx(), x=columns.to_numpy(float))["label"]) == list(
        fitted.predict(x)
    )
    assert (json.loads(about["response_names"]), float(about["lambda"])) == (list("pqr"), 0.05)


def test_the_command_line_and_a_package_without_its_engine_write_the_same(cli, monkeypatch):
    x, y = frame()
    cli.fit(x.assign(kind=y), "kind", "--cv", 3, "--relax", "--n-lambda", 10)
    model = grouppath.Model.load(cli.folder / "m.json")
    expected = model.to_onnx("min")
    for source in ("m", "m.json"):
        cli.run("export", source, "--format", "onnx", "--lambda", "min", "--output", "m.onnx")
        assert (cli.folder / "m.onnx").read_bytes() == expected
    monkeypatch.setattr(_engine, "absence", lambda: "there is no engine")
    assert model.to_onnx("min") == expected


def test_what_cannot_be_exported_is_refused(cli, client):
    x, y = frame()
    cli.fit(x.assign(kind=y), "kind", "--n-lambda", 3)
    assert "--format onnx" in cli.refusal("export", "m", "--lambda", "last")
    assert "the path runs" in cli.refusal("export", "m", "--format", "onnx", "--lambda", 1e-12)
    x, y = regression()
    model = client.fit(x, y * 1e50, n_lambda=3)
    with pytest.raises(grouppath.InvalidArgumentError, match="too large for float"):
        model.to_onnx(precision="float")
    with pytest.raises(grouppath.InvalidArgumentError, match="precision is 'half'"):
        model.to_onnx(precision="half")


@pytest.mark.parametrize("engine", [True, False])
@pytest.mark.parametrize("precision", ["double", "float"])
def test_a_classifiers_file_has_the_columns_of_predict_proba(monkeypatch, engine, precision):
    x, y = regression()
    # The model sorts these as numbers, and scikit-learn as text. One has no weight.
    labels = np.array(["10", "9", "2"])[(y + x[::-1, :3]).argmax(axis=1)]
    labels[0] = "5"
    estimator = grouppath.GroupPathClassifier(0.15, relax=True, cv=KFold(3))
    fitted = estimator.fit(x, labels, sample_weight=labels != "5")
    assert fitted.gamma_ < 1 and fitted.model_.response_names == ["2", "9", "10"]
    if not engine:
        monkeypatch.setattr(_engine, "absence", lambda: "there is no engine")
    outputs = run(fitted.to_onnx(precision=precision), x=x.astype(precision[0]))
    assert_allclose(outputs["probabilities"], fitted.predict_proba(x), atol=1e-5)
    assert list(outputs["label"]) == list(fitted.predict(x))
