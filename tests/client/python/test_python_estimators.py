import pickle
from unittest.mock import Mock

import joblib
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose
from problems import frame, regression
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.impute import SimpleImputer
from sklearn.linear_model import (
    LinearRegression,
    LogisticRegression,
    MultiTaskElasticNet,
    MultiTaskLassoCV,
)
from sklearn.metrics import r2_score
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from grouppath import GroupPathClassifier, GroupPathRegressor, _engine


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("alpha", [None, 0.01])
@pytest.mark.parametrize("kind", [GroupPathRegressor, GroupPathClassifier])
def test_scikit_learns_own_checks_pass(kind, alpha):
    results = check_estimator(kind(alpha), on_fail=None)
    assert len(results) > 40
    assert [(r["check_name"], r["exception"]) for r in results if r["status"] == "failed"] == []


def test_the_regressor_is_multi_task_elastic_net():
    x, y = regression()
    ours = GroupPathRegressor(0.1, l1_ratio=0.7, standardize=False, tol=1e-12).fit(x, y)
    theirs = MultiTaskElasticNet(0.1, l1_ratio=0.7, tol=1e-12).fit(x, y)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-5)
    assert_allclose(ours.intercept_, theirs.intercept_, atol=1e-5)


def test_cross_validation_chooses_as_multi_task_lasso_does():
    x, y = regression()
    search = {"alphas": np.geomspace(1, 0.003, 12), "cv": KFold(4)}
    ours = GroupPathRegressor(standardize=False, **search).fit(x, y)
    assert ours.alpha_ == MultiTaskLassoCV(**search).fit(x, y).alpha_
    assert (
        GroupPathRegressor(standardize=False, rule="1se", **search).fit(x, y).alpha_ > ours.alpha_
    )


def test_the_ridge_classifier_is_logistic_regression():
    x, y = regression()
    labels = np.array(["10", "9", "1"], dtype=object)[y.argmax(axis=1)]
    ours = GroupPathClassifier(0.1, l1_ratio=0, standardize=False, tol=1e-12).fit(x, labels)
    theirs = LogisticRegression(C=1 / (0.1 * len(x)), tol=1e-10).fit(x, labels)
    assert list(ours.classes_) == list(theirs.classes_)
    assert_allclose(ours.predict_proba(x), theirs.predict_proba(x), atol=1e-5)


@pytest.mark.parametrize("class_weight", ["balanced", {0: 5, 2: 0.1}])
def test_class_weights_are_those_of_logistic_regression(class_weight):
    x, y = regression()
    labels, weights = y.argmax(axis=1), 1.0 + np.arange(60) % 3
    ours = GroupPathClassifier(0.1, l1_ratio=0, standardize=False, tol=1e-12)
    ours.set_params(class_weight=class_weight).fit(x, labels, weights)
    factors = np.ones(3) if class_weight == "balanced" else np.array([5, 1, 0.1])
    strength = 0.1 * factors[labels] @ weights
    theirs = LogisticRegression(C=1 / strength, class_weight=class_weight, tol=1e-10)
    assert_allclose(
        ours.predict_proba(x), theirs.fit(x, labels, weights).predict_proba(x), atol=1e-5
    )


def test_a_missing_response_is_left_out_of_the_fit_and_the_score():
    x, y = regression()
    y[::3, 0] = y[1::4, 2] = np.nan
    table = pd.DataFrame(y).astype("Float64")
    fitted = GroupPathRegressor(0, tol=1e-12).fit(x, table)
    scores = []
    for coefficients, column, seen in zip(fitted.coef_, y.T, ~np.isnan(y.T), strict=True):
        alone = LinearRegression().fit(x[seen], column[seen])
        assert_allclose(coefficients, alone.coef_, atol=1e-6)
        scores.append(r2_score(column[seen], alone.predict(x[seen])))
    assert fitted.score(x, table) == pytest.approx(np.mean(scores))


@pytest.mark.parametrize("kind", [GroupPathRegressor, GroupPathClassifier])
def test_a_warm_start_saves_steps_and_changes_nothing_else(kind):
    x, y = regression(rows=100, features=200)
    y = y if kind is GroupPathRegressor else y.argmax(axis=1)
    warm = kind(0.0101, warm_start=True, tol=1e-12).fit(x, y).set_params(alpha=0.01).fit(x, y)
    cold = clone(warm).fit(x, y)
    assert warm.n_iter_ < cold.n_iter_ / 2
    assert_allclose(warm.coef_, cold.coef_, atol=1e-4)
    # The start may break the new limits, or not suit the new data at all.
    for rows in (x, x[:, :50]):
        warm.set_params(lower_limit=0, penalty_factors={"x1": np.inf}).fit(rows, y)
        assert_allclose(warm.coef_, clone(warm).fit(rows, y).coef_, atol=1e-4)


def test_n_jobs_counts_as_joblib_does(monkeypatch):
    asked, fit = [], _engine.fit
    monkeypatch.setattr(_engine, "fit", lambda *args: asked.append(args[2]) or fit(*args))
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    counts = [1, -1, -2, -1000]
    for n_jobs in counts:
        GroupPathRegressor(0.1, n_jobs=n_jobs).fit(*regression())
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    GroupPathRegressor(0.1).fit(*regression())
    assert asked == [*map(joblib.effective_n_jobs, counts), 1]


def test_a_pickle_that_lacks_the_newer_parameters_works():
    x, y = frame()
    fitted = GroupPathClassifier(0.05).fit(x, y)
    expected = list(fitted.predict(x))
    for name in ["scoring", "warm_start", "class_weight", "l1_ratio_"]:
        delattr(fitted, name)
    old = pickle.loads(pickle.dumps(fitted))
    assert repr(old) == "GroupPathClassifier(alpha=0.05)"
    assert list(old.predict(x)) == list(clone(old).fit(x, y).predict(x)) == expected


@pytest.mark.parametrize("form", [np.asarray, np.float32, pd.DataFrame, scipy.sparse.csr_array])
@pytest.mark.parametrize("impute", ["mean", "median"])
def test_imputing_is_a_pipeline_with_scikit_learns_imputer(impute, form):
    x, y = regression(rows=90)
    x[::7, 0] = x[1::5, 3] = np.nan
    ours = GroupPathRegressor(0.02, impute=impute, tol=1e-12).fit(form(x), y)
    theirs = make_pipeline(SimpleImputer(strategy=impute), GroupPathRegressor(0.02, tol=1e-12))
    assert_allclose(ours.predict(form(x)), theirs.fit(x, y).predict(x), atol=1e-4)
    with pytest.raises(ValueError, match="X contains NaN"):
        GroupPathRegressor(0.02).fit(form(x), y)


def test_relax_takes_effect_at_a_given_alpha():
    x, y = regression()
    plain, relaxed = (GroupPathRegressor(0.3, relax=on).fit(x, y) for on in (False, True))
    assert (relaxed.alpha_, relaxed.gamma_, plain.gamma_) == (0.3, 0, 1)
    selected = plain.coef_.any(axis=0)
    refit = LinearRegression().fit(x[:, selected], y)
    assert_allclose(relaxed.predict(x), refit.predict(x[:, selected]), atol=1e-4)


def test_a_pipeline_is_searched_in_parallel():
    x, y = regression()
    pipeline = make_pipeline(StandardScaler(), GroupPathRegressor())
    search = GridSearchCV(pipeline, {"grouppathregressor__alpha": [100, 0.05]}, cv=2, n_jobs=2)
    assert search.fit(x, y).best_params_ == {"grouppathregressor__alpha": 0.05}


def test_names_reach_the_model():
    x, y = frame()
    fitted = GroupPathClassifier(0.05, penalty_factors={"a": np.inf}).fit(pd.get_dummies(x), y)
    assert list(fitted.model_.coefficients().loc["a"]) == [0, 0, 0]


def test_a_sparse_frame_gives_the_dense_fit():
    x, y = regression()
    x = x.clip(min=0)
    table = pd.DataFrame(x, columns=list("abcdefgh")).astype(pd.SparseDtype(float, 0))
    dense = GroupPathRegressor(0.05, tol=1e-12).fit(x, y).coef_
    for sparse in (table, scipy.sparse.csr_array(x)):
        assert_allclose(GroupPathRegressor(0.05, tol=1e-12).fit(sparse, y).coef_, dense, atol=1e-5)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"l1_ratio": 2}, "l1_ratio is 2"),
        ({"alpha": -1}, "alpha .*-1"),
        ({"l1_ratio": [0.5, 2]}, "l1_ratio has 2"),
        ({"l1_ratio": [0.5, 0.5]}, "l1_ratio .* each value once"),
        ({"alphas": 0}, "alphas is 0"),
        ({"alphas": [1, np.nan]}, "alphas has nan"),
        ({"eps": 1}, "eps is 1"),
        ({"tol": "small"}, "tol is 'small'"),
        ({"max_iter": 0}, "max_iter is 0"),
        ({"max_iter": 2.5}, "max_iter is 2.5"),
        ({"cv": 1}, "cv is 1"),
        ({"feature_groups": [[0, 1], [2, 3]]}, "feature_groups has 2 values"),
        ({"n_jobs": 0}, "n_jobs is 0"),
        ({"scoring": ["r2"]}, "one scorer"),
        ({"scoring": lambda *_: np.nan, "alphas": 2}, "finite score"),
        ({"cv": []}, "cv gives no splits"),
        ({"cv": [([0, 1], [60])]}, "cv must give pairs"),
    ],
)
def test_errors_use_scikit_learns_names(parameters, message):
    with pytest.raises(ValueError, match=message):
        GroupPathRegressor(**parameters).fit(*regression())


def test_what_lies_under_a_mask_is_never_read(client):
    x, y = regression()
    hidden = np.arange(60) % 7 == 0
    x[hidden, 0] = -999
    masked = np.ma.masked_equal(x, -999)
    fitted = GroupPathRegressor(0.1, impute="mean").fit(masked, y)
    expected = clone(fitted).fit(masked.filled(np.nan), y).predict(masked.filled(np.nan))
    assert_allclose(fitted.predict(masked), expected)

    labels, weights = (
        np.ma.array(y.argmax(axis=1), mask=hidden),
        np.ma.array(np.ones(60), mask=hidden),
    )
    for fit in (
        lambda: GroupPathRegressor(0.1).fit(masked, y),
        lambda: GroupPathRegressor(0.1).fit(x, y, weights),
        lambda: GroupPathRegressor().fit(x, y, groups=labels),
        lambda: GroupPathClassifier(0.1).fit(x, labels),
        lambda: GroupPathClassifier(0.1).fit(x, labels.astype(str)),
        lambda: client.fit(x, labels, family="multinomial"),
        lambda: client.fit(x, y, fold_ids=labels),
    ):
        with pytest.raises(ValueError, match=r"NaN|missing"):
            fit()


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_a_fit_that_fails_leaves_the_last_one_whole(monkeypatch, error):
    x, y = frame()
    fitted = GroupPathClassifier(0.05).fit(x, y)
    expected = list(fitted.predict(x))
    monkeypatch.setattr(_engine, "fit", Mock(side_effect=error))
    unfitted = clone(fitted)
    for estimator in (fitted, unfitted):
        with pytest.raises(error):
            estimator.fit(x[["c", "b", "a"]], y.str.upper())
    assert list(fitted.predict(x)) == expected
    with pytest.raises(NotFittedError):
        unfitted.predict(x)


def test_options_find_columns_that_are_named_by_numbers():
    x, y = regression(features=4)
    years = pd.DataFrame(x, columns=[2020, 2021, 2022, 2023])
    backwards = pd.Series([0, 1, 1, 1], index=years.columns[::-1])
    for factors in (backwards, {2023: 0}, {"x4": 0}):
        fitted = GroupPathRegressor(100, penalty_factors=factors).fit(years, y)
        assert list(fitted.coef_.any(axis=0)) == [False, False, False, True]


@pytest.mark.parametrize("weight", [0, -1, np.nan])
def test_one_weight_for_all_rows_is_checked_too(weight):
    with pytest.raises(ValueError, match="sample_weight"):
        GroupPathRegressor(0.1).fit(*regression(), sample_weight=weight)


def test_an_infinite_response_is_not_placed_among_rows_that_were_sorted():
    x, y = regression()
    y[7, 1] = np.inf
    with pytest.raises(ValueError, match="y contains infinity"):
        GroupPathRegressor(0.1).fit(x, y)


def test_a_lone_alpha_is_reached_at_once_if_few_features_enter():
    x, y = regression(rows=2000, features=200)
    ours = GroupPathRegressor(0.08, standardize=False).fit(x, y)
    assert ours.model_.message.lambda_max > 10 * ours.alpha_ and ours.n_iter_ <= 4
    assert_allclose(ours.coef_, MultiTaskElasticNet(0.08, l1_ratio=1).fit(x, y).coef_, atol=1e-3)


@pytest.mark.parametrize("shape", [(60, 600), (600, 300)])
@pytest.mark.parametrize("warm_start", [False, True])
def test_features_that_are_kept_waiting_enter_in_the_end(shape, warm_start):
    x, y = regression(*shape)
    x += np.random.default_rng(1).normal(size=(len(x), 1))
    ours = GroupPathRegressor(10, standardize=False, tol=1e-10, warm_start=warm_start)
    ours.fit(x, y).set_params(alpha=0.01).fit(x, y)
    pulls = np.linalg.norm(x.T @ (y - ours.predict(x)), axis=1) / len(x)
    selected = ours.coef_.any(axis=0)
    assert selected.sum() > 100 and pulls.max() < 0.01001 and pulls[selected].min() > 0.00999
