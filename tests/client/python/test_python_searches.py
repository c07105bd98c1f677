"""The estimators' cross-validation, beside scikit-learn's own searches."""

import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose
from problems import frame, regression
from sklearn import model_selection as selection
from sklearn.linear_model import MultiTaskElasticNetCV
from sklearn.metrics import f1_score, get_scorer, make_scorer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import grouppath
from grouppath import GroupPathClassifier, GroupPathRegressor

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")

ALPHAS = [0.3, 0.1, 0.03, 0.01]
GROUPS = np.arange(60) // 5
TIGHT = {"alphas": ALPHAS, "tol": 1e-12}


def grid_scores(estimator, x, y, cv, scoring, **fit):
    """Alphas by folds."""
    search = selection.GridSearchCV(estimator, {"alpha": ALPHAS}, cv=cv, scoring=scoring)
    results = search.fit(x, y, **fit).cv_results_
    return np.column_stack([results[f"split{k}_test_score"] for k in range(search.n_splits_)])


def test_a_list_of_l1_ratios_is_searched_as_multi_task_elastic_net_does():
    x, y = regression()
    search = {"l1_ratio": [0.2, 0.9, 0.5], "cv": selection.KFold(4), **TIGHT}
    theirs = MultiTaskElasticNetCV(**search).fit(x, y)
    for scoring in (None, "neg_mean_squared_error"):
        ours = GroupPathRegressor(standardize=False, scoring=scoring, **search).fit(x, y)
        assert (ours.l1_ratio_, ours.alpha_) == (theirs.l1_ratio_, theirs.alpha_)
        assert_allclose(ours.mse_path_, theirs.mse_path_, rtol=1e-4)
        assert_allclose(ours.coef_, theirs.coef_, atol=1e-5)
        assert ours.alphas_.shape == (3, 4)
    at_one_alpha = GroupPathRegressor(theirs.alpha_, standardize=False, **search).fit(x, y)
    assert at_one_alpha.l1_ratio_ == theirs.l1_ratio_


@pytest.mark.filterwarnings("ignore:The groups parameter is ignored")
@pytest.mark.parametrize(
    "cv",
    [
        selection.GroupKFold(3),
        selection.GroupShuffleSplit(3, random_state=0),
        selection.LeaveOneGroupOut(),
        selection.PredefinedSplit([-1] * 40 + [0] * 20),
        selection.RepeatedKFold(n_splits=2, n_repeats=2, random_state=0),
        selection.ShuffleSplit(3, train_size=0.5, test_size=0.2, random_state=0),
        selection.TimeSeriesSplit(3, gap=2),
        [(np.r_[:30, :20], np.r_[30:60]), (np.arange(60) >= 20, np.arange(60) < 20)],
    ],
    ids=lambda cv: type(cv).__name__,
)
def test_any_splitter_gives_the_errors_of_a_grid_search(cv):
    x, y = regression()
    scoring = "neg_mean_squared_error"
    expected = grid_scores(GroupPathRegressor(tol=1e-12), x, y, cv, scoring, groups=GROUPS)
    for own in (None, scoring):
        ours = GroupPathRegressor(cv=cv, scoring=own, **TIGHT).fit(x, y, groups=GROUPS)
        assert_allclose(ours.scores_, expected, rtol=1e-4)


@pytest.mark.parametrize(
    "scoring", ["f1_macro", "roc_auc_ovr", lambda e, x, y: -abs(e.coef_).sum()]
)
def test_any_scorer_gives_the_scores_of_a_grid_search(scoring):
    x, y = frame()
    cv = selection.StratifiedKFold(3)
    expected = grid_scores(GroupPathClassifier(tol=1e-12), x, y, cv, scoring)
    ours = GroupPathClassifier(cv=cv, scoring=scoring, **TIGHT).fit(x, y)
    assert_allclose(ours.scores_, expected, atol=1e-3)
    assert ours.alpha_ == ALPHAS[expected.mean(axis=1).argmax()]
    alone = GroupPathClassifier(ours.alpha_, tol=1e-12).fit(x, y)
    assert_allclose(ours.predict_proba(x), alone.predict_proba(x), atol=1e-4)


@pytest.mark.parametrize("rule", ["min", "1se"])
@pytest.mark.parametrize("relax", [False, True])
def test_a_scorer_and_the_same_measure_choose_alike(rule, relax):
    search = {"cv": selection.KFold(4), "alphas": 15, "eps": 0.01, "rule": rule, "relax": relax}
    by_measure, by_scorer = (
        GroupPathRegressor(scoring=scoring, **search).fit(*regression())
        for scoring in (None, "neg_mean_squared_error")
    )
    assert by_scorer.alpha_ == pytest.approx(by_measure.alpha_, rel=1e-12)
    assert by_scorer.gamma_ == by_measure.gamma_


@pytest.mark.parametrize("scoring", [None, "neg_mean_squared_error"])
def test_random_folds_keep_groups_together(scoring):
    # Noise, of which each row comes five times: it can be predicted only from a row's own copies.
    x, y = (np.repeat(np.random.default_rng(k).normal(size=(12, 30)), 5, axis=0) for k in (0, 1))
    estimator = GroupPathRegressor(alphas=5, scoring=scoring)
    assert estimator.fit(x, y[:, 0]).mse_path_.mean(axis=1).min() < 0.01
    named = [f"patient {group}" for group in GROUPS]
    assert estimator.fit(x, y[:, 0], groups=named).mse_path_.mean(axis=1).min() > 0.2


def test_metadata_reaches_the_splitter_through_a_pipeline():
    x, y = regression()
    estimator = GroupPathRegressor(cv=selection.GroupKFold(3), **TIGHT)
    groups = np.arange(60) % 7
    expected = estimator.fit(x, y, groups=groups).scores_
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline = make_pipeline(StandardScaler(), estimator).fit(x, y, groups=groups)
        assert_allclose(pipeline[-1].scores_, expected, rtol=1e-4)
        outer = selection.cross_validate(
            pipeline, x, y, cv=selection.GroupKFold(2), params={"groups": groups}
        )
        assert outer["test_score"].min() > 0.5

        counted = GroupPathRegressor(**TIGHT)
        expected = counted.fit(x, y, groups=groups).scores_
        with pytest.raises(TypeError, match="groups"):
            make_pipeline(counted).fit(x, y, groups=groups)
        asking = make_pipeline(counted.set_fit_request(groups=True))
        assert_allclose(asking.fit(x, y, groups=groups)[-1].scores_, expected)


def test_weights_reach_the_scorer():
    x, y = frame()
    weights, cv = 1 + np.arange(60) % 4, selection.StratifiedKFold(3)
    plain = GroupPathClassifier(cv=cv, scoring="f1_macro", **TIGHT).fit(x, y, weights)
    with sklearn.config_context(enable_metadata_routing=True):
        scorer = make_scorer(f1_score, average="macro").set_score_request(sample_weight=True)
        inner = GroupPathClassifier(tol=1e-12).set_fit_request(sample_weight=True)
        expected = grid_scores(inner, x, y, cv, scorer, sample_weight=weights)
        routed = GroupPathClassifier(cv=cv, scoring=scorer, **TIGHT).fit(x, y, weights)

        aliased = get_scorer("f1_macro").set_score_request(sample_weight="worth")
        estimator = GroupPathClassifier(cv=cv, scoring=aliased, **TIGHT)
        assert_allclose(estimator.fit(x, y, weights, worth=weights).scores_, expected)
        with pytest.raises(TypeError, match="wroth"):
            estimator.fit(x, y, wroth=weights)
    assert_allclose(plain.scores_, expected)
    assert_allclose(routed.scores_, expected)
    with pytest.raises(TypeError, match="enable_metadata_routing"):
        estimator.fit(x, y, worth=weights)


@pytest.mark.parametrize("rows", [60, 900])
@pytest.mark.parametrize("scoring", [None, "accuracy"])
def test_a_class_may_lack_weight_or_be_absent_from_a_fold(rows, scoring):
    x, y = regression(rows)
    labels = y.argmax(axis=1)
    labels[0], labels[1:3] = 8, 9
    estimator = GroupPathClassifier(cv=selection.KFold(3), scoring=scoring, alphas=ALPHAS)
    fitted = estimator.fit(x, labels, sample_weight=labels != 9)
    assert list(fitted.classes_) == [0, 1, 2, 8, 9] and not fitted.predict_proba(x)[:, 4].any()
    assert fitted.score(x, labels) > 0.7


@pytest.mark.parametrize("rows", [60, 900])
def test_a_fold_may_lack_weight(rows):
    x, y = regression(rows)
    estimator = GroupPathRegressor(cv=selection.KFold(3), **TIGHT)
    assert estimator.fit(x, y, np.arange(rows) >= rows / 3).scores_.shape == (4, 2)


@pytest.mark.filterwarnings("error:Attempting to set identical")
@pytest.mark.parametrize("scoring", [None, "r2"])
def test_the_plots_take_an_estimator(scoring):
    from matplotlib.figure import Figure

    fitted = GroupPathRegressor(l1_ratio=[0.5, 1], scoring=scoring, **TIGHT).fit(*regression())
    for plot in (grouppath.plot_path, grouppath.plot_cross_validation):
        axes = plot(fitted, ax=Figure().subplots())
        drawn = [list(line.get_xdata()) for line in axes.lines]
        assert ALPHAS in drawn and [fitted.alpha_] * 2 in drawn
        with pytest.raises(sklearn.exceptions.NotFittedError):
            plot(GroupPathRegressor())


@pytest.mark.parametrize("outputs", [0, slice(None)])
def test_a_metric_scores_each_output_where_it_is_not_missing(outputs):
    x, y = regression()
    y[::3, 0] = y[1::4, 2] = np.nan
    y, cv = y[:, outputs], selection.KFold(3)
    # Without a scorer, the search calls the estimator's own R².
    expected = grid_scores(GroupPathRegressor(tol=1e-12), x, y, cv, None)
    for scoring in ("r2", lambda estimator, x, y: estimator.score(x, y)):
        ours = GroupPathRegressor(cv=cv, scoring=scoring, **TIGHT).fit(x, y)
        assert_allclose(ours.scores_, expected, rtol=1e-4)


def test_groups_that_routing_takes_nowhere_are_not_dropped_in_silence():
    estimator = GroupPathRegressor(cv=selection.KFold(3), **TIGHT)
    with (
        sklearn.config_context(enable_metadata_routing=True),
        pytest.warns(grouppath.GroupPathWarning, match="KFold does not request groups"),
    ):
        estimator.fit(*regression(), groups=GROUPS)
