import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose
from problems import frame, regression
from sklearn.linear_model import (
    LinearRegression,
    LogisticRegression,
    MultiTaskElasticNet,
    MultiTaskLassoCV,
)
from sklearn.model_selection import GridSearchCV, KFold, ShuffleSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from grouppath import GroupPathClassifier, GroupPathRegressor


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
        ({"cv": ShuffleSplit(random_state=0)}, "each row once"),
    ],
)
def test_errors_use_scikit_learns_names(parameters, message):
    with pytest.raises(ValueError, match=message):
        GroupPathRegressor(**parameters).fit(*regression())
