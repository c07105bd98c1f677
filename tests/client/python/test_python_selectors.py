import numpy as np
import pytest
from matplotlib.figure import Figure
from problems import frame, regression
from sklearn.feature_selection import RFE, SelectFromModel
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

import grouppath
from grouppath import GroupPathClassifier, GroupPathRegressor, StabilitySelector

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")


def test_select_from_model_keeps_what_the_lasso_selects():
    x, y = regression()
    selector = SelectFromModel(GroupPathRegressor(0.05)).fit(x, y)
    selected = selector.estimator_.coef_.any(axis=0)
    assert 2 < selected.sum() < 8 and list(selector.get_support()) == list(selected)
    for estimator, target in [(GroupPathRegressor, y[:, 0]), (GroupPathClassifier, y.argmax(1))]:
        assert RFE(estimator(0.01), n_features_to_select=2).fit(x, target).support_[:2].all()


def test_a_column_of_categories_is_selected_as_one():
    x, y = frame()
    selectors = [
        SelectFromModel(GroupPathClassifier(0.1), importance_getter="feature_importances_"),
        StabilitySelector(GroupPathClassifier(), max_selected=3, n_half_samples=20),
    ]
    for selector in selectors:
        kept = list(selector.set_output(transform="pandas").fit_transform(x, y))
        assert "c" not in kept and {*kept} & {"a", "b"}


def test_stability_selection_finds_the_features_with_an_effect(client):
    x, y = regression(rows=120, features=60)
    pipeline = make_pipeline(StabilitySelector(GroupPathRegressor()), LinearRegression()).fit(x, y)
    selector = pipeline[0]
    assert list(selector.get_support(indices=True)) == [0, 1]
    model = client.fit(x, y, stability=100, n_lambda=1)
    assert list(selector.frequencies_) == list(model.message.stability.frequencies)
    # q² / ((2π − 1) p), where q is √(0.8 p), rounded down.
    assert selector.false_selections_ == pytest.approx(6**2 / (0.5 * 60))
    assert selector.set_params(threshold=0.05).get_support().sum() > 6
    assert selector.false_selections_ == np.inf
    assert len(grouppath.plot_stability(selector, ax=Figure().subplots()).patches) == 20


@pytest.mark.filterwarnings("ignore")
def test_scikit_learns_own_checks_pass():
    selector = StabilitySelector(GroupPathRegressor(), n_half_samples=4)
    # Halves are drawn by row, so a row that is repeated is not the same as one of double weight.
    unlike = {
        f"check_sample_weight_equivalence_on_{kind}_data": "rows are sampled"
        for kind in ("dense", "sparse")
    }
    results = check_estimator(selector, on_fail=None, expected_failed_checks=unlike)
    assert len(results) > 40
    assert [(r["check_name"], r["exception"]) for r in results if r["status"] == "failed"] == []


@pytest.mark.parametrize(
    ("selector", "message"),
    [
        (StabilitySelector(LinearRegression()), "must be a GroupPathRegressor"),
        (StabilitySelector(GroupPathRegressor(l1_ratio=0)), "l1_ratio is 0"),
        (StabilitySelector(GroupPathRegressor(), threshold=75), "threshold is 75"),
        (StabilitySelector(GroupPathRegressor(), n_half_samples=1), "n_half_samples is 1"),
        (StabilitySelector(GroupPathRegressor(), max_selected=9), "max_selected is 9"),
    ],
)
def test_bad_parameters_are_named(selector, message):
    with pytest.raises(grouppath.InvalidArgumentError, match=message):
        selector.fit(*regression())
