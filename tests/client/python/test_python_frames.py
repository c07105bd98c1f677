"""Frames of every library are read alike, and their columns are matched by name."""

import datetime
import os
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from command_line import ROOT, output_of
from numpy.testing import assert_allclose, assert_array_equal
from problems import frame, regression

from grouppath import (
    GroupPathClassifier,
    GroupPathRegressor,
    GroupPathWarning,
    InvalidArgumentError,
)

pytestmark = pytest.mark.filterwarnings("error::grouppath.GroupPathWarning")


def arrow(table):
    return pa.Table.from_pandas(table, preserve_index=False)


def polars_with_enums(table):
    enums = {
        name: pl.Enum(["unused", *reversed(column.cat.categories.astype(str))])
        for name, column in table.select_dtypes("category").items()
    }
    return pl.from_pandas(table).cast(dict.fromkeys(enums, pl.String)).cast(enums)


KINDS = {
    "pandas": lambda table: table,
    "pandas on arrow": lambda table: arrow(table).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.from_pandas,
    "polars with enums": polars_with_enums,
    "lazy polars": lambda table: pl.from_pandas(table).lazy(),
    "arrow": arrow,
    "arrow batch": lambda table: pa.RecordBatch.from_pandas(table, preserve_index=False),
}
SERIES = {"polars": pl.from_pandas, "arrow": pa.array, "chunked": lambda s: pa.chunked_array([s])}
TIGHT = {"lambda_": 0.05, "tolerance": 1e-12}


@pytest.fixture(params=KINDS)
def kind(request):
    return KINDS[request.param]


def mixed():
    x, labels = frame()
    rows = np.arange(len(x))
    size = pd.Categorical(np.array(["small", "large", "huge"])[rows % 3])
    return x.assign(size=size, flag=rows % 4 == 0, count=rows % 7), labels


def responses():
    return pd.DataFrame(regression()[1], columns=["u", "v", "w"])


def backwards(table):
    return table.iloc[:, ::-1]


def test_every_kind_of_frame_gives_the_same_model(client, kind):
    x, y = mixed()[0], responses()
    weights, offset = pd.DataFrame({"weight": 1 + np.arange(60) % 3}), 0.1 * y
    expected = client.fit(x, y, weights=weights, offset=offset, **TIGHT)
    model = client.fit(kind(x), kind(y), weights=kind(weights), offset=kind(offset), **TIGHT)
    assert "size=huge" in model.feature_names
    pd.testing.assert_frame_equal(model.coefficients(), expected.coefficients(), atol=1e-9)


def test_columns_are_matched_by_name(client, kind):
    x, y = mixed()[0], responses()
    offset = y[::-1].reset_index(drop=True)
    model = client.fit(x, y, offset=offset, **TIGHT)
    expected = model.predict(x, offset=offset.to_numpy())
    extras = {"when": pd.Timestamp(2020, 1, 1), "notes": None, "list": [[1, 2]] * len(x)}
    rows, shift = kind(backwards(x).assign(**extras)), kind(backwards(offset))
    assert_allclose(model.predict(rows, offset=shift), expected)
    assert_allclose(client.predict(model, rows, offset=shift), expected)
    assessed = client.assess_model(model, rows, kind(y[["v", "w", "u"]]), offset=shift)
    assert assessed.mse == pytest.approx(((y - expected) ** 2).sum(axis=1).mean())


def test_absent_columns_unseen_levels_and_nulls_are_refused(client, kind):
    x, y = mixed()
    model, estimator = client.fit(x, y, **TIGHT), GroupPathClassifier(0.05).fit(x, y)
    for predict in (model.predict, estimator.predict):
        with pytest.raises(ValueError, match="count"):
            predict(kind(x.drop(columns="count")))
        with pytest.raises(InvalidArgumentError, match="'green' was not seen"):
            predict(kind(x.assign(colour="green")))
    for name in ["a", "colour", "size", "flag", "count"]:
        holed = x.convert_dtypes()
        holed.loc[2, name] = None
        for call in (model.predict, estimator.predict, lambda rows: client.fit(rows, y)):
            with pytest.raises(InvalidArgumentError, match="row 3"):
                call(kind(holed))


@pytest.mark.parametrize("series", SERIES.values(), ids=SERIES)
def test_a_series_of_any_library_is_read(client, series):
    x, y = frame()
    given = {
        "y": y.astype("category"),
        "weights": pd.Series(1.0 + np.arange(60) % 2),
        "fold_ids": pd.Series(["s", "t", "u"] * 20),
        "groups": pd.Series(["g", "g", None, None]),
    }
    expected = client.fit(x, n_lambda=3, **given)
    model = client.fit(x, n_lambda=3, **{name: series(value) for name, value in given.items()})
    assert model.message.options == expected.message.options
    assert_array_equal(model.predict(x), expected.predict(x))


@pytest.mark.parametrize("name", ["pandas", "pandas on arrow", "polars with enums", "arrow"])
def test_categories_that_look_like_numbers_stay_categories(client, name):
    plain = pd.DataFrame({"a": regression()[0][:, 0], "site": [10, 20, 35] * 20})
    x, y = KINDS[name](plain.astype({"site": "category"})), responses()
    model, estimator = client.fit(x, y, **TIGHT), GroupPathRegressor(0.05, tol=1e-12).fit(x, y)
    assert model.feature_names == ["a", "site=10", "site=20", "site=35"]
    for rows in (x, plain, plain.astype(float)):
        assert_allclose(estimator.predict(rows), model.predict(rows), atol=1e-5)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_decimals_are_amounts(client, make):
    amounts = make({"price": [Decimal(i % 9) / 4 for i in range(60)]})
    model = client.fit(amounts, amounts, **TIGHT)
    assert (model.family, model.feature_names) == ("gaussian", ["price"])


def test_a_time_is_never_read_as_a_number_in_silence(client):
    x, y = frame()
    x["when"] = [datetime.datetime(2020, 1, 1 + i % 9) for i in range(60)]
    for fit in (client.fit, GroupPathClassifier(0.05).fit):
        for table in (x, arrow(x)):
            with pytest.raises(InvalidArgumentError, match="column 'when' must hold real numbers"):
                fit(table, y)
    with pytest.warns(GroupPathWarning, match="'when' is a Datetime.*us"):
        model = client.fit(pl.from_pandas(x), y, **TIGHT)
    with pytest.warns(GroupPathWarning, match="'when' is a Date,"):
        model.predict(pl.from_pandas(x).cast({"when": pl.Date}))
    for table in (x, arrow(x), pl.from_pandas(x)):
        client.fit(table, y, exclude=["when"], **TIGHT).predict(table)


def test_repeated_names_are_refused(client):
    x, y = regression(features=2)
    for table in (pd.DataFrame(x, columns=[1, "1"]), pa.table(list(x.T), names=["a", "a"])):
        with pytest.raises(InvalidArgumentError, match="several columns"):
            client.fit(table, y)


def test_any_name_may_be_excluded_and_the_frame_is_left_alone(client):
    x, y = frame()
    x["self"] = "text"
    before = x.copy()
    client.fit(x, y, exclude=["self"], **TIGHT).predict(x)
    pd.testing.assert_frame_equal(x, before)


def test_columns_named_by_numbers_are_matched_by_name(client):
    x, y = regression(features=3)
    table = pd.DataFrame(x)
    model = client.fit(table[[2, 0, 1]], y, penalty_factors=pd.Series([np.inf, 1, 1]), **TIGHT)
    assert not model.coefficients().loc["0"].any()
    assert_allclose(model.predict(table), model.predict(x[:, [2, 0, 1]]))
    with pytest.warns(GroupPathWarning, match="numbered out of order"):
        client.fit(table, y, **TIGHT).predict(backwards(table))


def test_columns_without_names_go_by_position(client):
    x, y = regression()[0][:, :3], regression()[1]
    table = pd.DataFrame(x, columns=["a", "b", "c"])
    named, nameless = client.fit(table, responses(), **TIGHT), client.fit(x, y, **TIGHT)
    expected = client.assess_model(nameless, x, y).mse
    for model, rows, targets in [
        (named, pl.DataFrame(x), pl.DataFrame(y)),
        (named, pd.DataFrame(x), pd.DataFrame(y)),
        (nameless, pl.from_pandas(table), pl.from_pandas(responses())),
        (nameless, pl.Series(x), y),
    ]:
        assert client.assess_model(model, rows, targets).mse == pytest.approx(expected)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_made_up_names_do_not_excuse_an_extra_column(client, make):
    x, y = regression(features=4)
    narrow = make(x[:, 1:])
    for fitted in (client.fit(narrow, y, **TIGHT), GroupPathRegressor(0.05).fit(narrow, y)):
        with pytest.raises(ValueError, match=r"has 4|column_3"):
            fitted.predict(make(x))


def test_an_offset_is_matched_with_the_responses(client):
    x, y = regression()[0], responses()
    offset = y * [0.1, 0.5, -1]
    expected = client.fit(x, y, offset=offset.to_numpy(), **TIGHT)
    model = client.fit(x, y, offset=backwards(offset), **TIGHT)
    assert_allclose(model.coefficients(), expected.coefficients())
    assert_allclose(expected.predict(x, offset=backwards(offset)), model.predict(x, offset=offset))
    with pytest.raises(InvalidArgumentError, match=r"lacks \['v'\]"):
        model.predict(x, offset=backwards(offset).rename(columns={"v": "typo"}))


@pytest.mark.parametrize("classes", [["p", "q", "r"], ["2", "9", "10"]])
def test_an_offset_is_matched_with_the_classes(client, classes):
    x, y = regression()
    labels = np.array(classes)[y.argmax(axis=1)]
    offset = pd.DataFrame(y[::-1], columns=classes)
    model = client.fit(x, labels, offset=backwards(offset), **TIGHT)
    expected = client.fit(x, labels, offset=offset.to_numpy(), **TIGHT)
    pd.testing.assert_frame_equal(model.coefficients(), expected.coefficients())
    some = labels != classes[0]
    wrong = model.predict(x[some], offset=offset[some]) != labels[some]
    assessed = client.assess_model(model, x[some], labels[some], offset=offset[some])
    assert assessed.misclassification == pytest.approx(wrong.mean())


def test_indexes_that_disagree_get_a_warning(client):
    x, y = frame()[0], responses()
    weights = pd.Series(1.0, x.index)[::-1]
    model, estimator = client.fit(x, y, offset=y / 2, **TIGHT), GroupPathRegressor(0.05).fit(x, y)
    for call in [
        lambda: client.fit(x, y, weights=weights, **TIGHT),
        lambda: client.fit(x, y, fold_ids=pd.Series([0, 1, 2] * 20)[::-1], **TIGHT),
        lambda: client.fit(x.drop(index=3), y.drop(index=40), **TIGHT),
        lambda: client.assess_model(model, x, y[::-1], offset=y),
        lambda: client.predict(model, x, offset=y[::-1]),
        lambda: model.predict(x, offset=y[::-1]),
        lambda: estimator.score(x, y[::-1]),
        lambda: estimator.fit(x, y, weights),
    ]:
        with pytest.warns(GroupPathWarning, match="matched by position") as caught:
            call()
        assert caught[0].filename == __file__
    client.fit(x[5:], y[5:].reset_index(drop=True), **TIGHT)
    client.fit(x[::-1], pl.from_pandas(y[::-1]), **TIGHT)


def test_what_a_data_set_overrides_gets_a_warning(client):
    dataset = client.upload_dataset(*regression())
    with pytest.warns(GroupPathWarning, match="ignored"):
        client.assess_model(client.fit(dataset, **TIGHT), dataset, weights=np.arange(60))


def test_the_classifier_predicts_and_scores_with_categories(client, kind):
    x, y = mixed()
    expected = client.fit(x, y, **TIGHT)
    fitted = GroupPathClassifier(0.05, tol=1e-12).fit(kind(x), y)
    assert list(fitted.feature_names_in_) == list(x) and fitted.n_features_in_ == x.shape[1]
    rows = kind(backwards(x).assign(extra="text"))
    assert_allclose(fitted.predict_proba(rows), expected.predict(x, type="response"), atol=1e-5)
    assert fitted.score(rows, kind(y.to_frame())) == (expected.predict(x) == y).mean()


@pytest.mark.parametrize("columns", [["a", "b", "c"], ["a", "size", "flag"]])
def test_the_regressor_matches_both_frames_by_name(kind, columns):
    x, y = mixed()[0][columns], responses()
    weights = pd.DataFrame({"weight": np.arange(60) % 3})
    expected = GroupPathRegressor(0.05).fit(x, y, weights["weight"]).score(x, y.to_numpy())
    fitted = GroupPathRegressor(0.05).fit(kind(x), kind(y), kind(weights))
    assert fitted.score(kind(backwards(x)), kind(backwards(y))) == pytest.approx(expected)


@pytest.mark.parametrize("names", [[0, 1, 2], [2020, 2021, 2022]])
@pytest.mark.parametrize("columns", [["a", "b", "c"], ["a", "size", "flag"]])
def test_the_regressor_matches_columns_named_by_numbers(names, columns):
    x, y = mixed()[0][columns].set_axis(names, axis=1), responses().set_axis(names, axis=1)
    fitted = GroupPathRegressor(0.05).fit(x, y)
    expected = fitted.score(x.to_numpy(), y.to_numpy())
    assert fitted.score(backwards(x), backwards(y)) == pytest.approx(expected)


def test_polars_needs_no_pyarrow():
    code = """
import sys
sys.modules["pyarrow"] = None
import grouppath, polars
x = polars.DataFrame({"k": list("ssssuuuu")}).cast(polars.Categorical)
print(*grouppath.Client().fit(x.lazy(), polars.Series(list("aaaabbbb"))).predict(x[3:5]))
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT / "client/python/src")}
    assert output_of(sys.executable, "-c", code, env=environment).split() == ["a", "b"]
