"""Gaps, class weights, resampling and stability, from Python."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from samples import RESPONSES, classification, regression
from sklearn import metrics
from sklearn.linear_model import MultiTaskLasso
from sklearn.model_selection import TimeSeriesSplit

import grouppath

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")
SHORT = {"n_lambda": 8, "lambda_min_ratio": 0.02, "tolerance": 1e-11}


def parts(table):
    return table.filter(regex="^f[0-9]"), table[["y1", "y2"]]


def test_a_study_is_the_command_lines(client, cli):
    table = regression(rows=90, columns=12).assign(pen=lambda t: "p" + (t.index // 3).astype(str))
    table.loc[::5, "y1"] = np.nan
    flags = "--cv 3 --cv-repeats 2 --alpha 0.5,1 --fold-groups pen --seed 3 --keep-held-out"
    cli.fit(
        table, RESPONSES, *flags.split(), "--stability", 6, "--max-selected", 3, "--n-lambda", 9
    )
    theirs = grouppath.Model.load(cli.folder / "m.json")
    options = {"cv": 3, "cv_repeats": 2, "alpha": [0.5, 1], "held_out": True, "n_lambda": 9}
    ours = client.fit(
        *parts(table), seed=3, fold_groups=table.pen, stability=6, max_selected=3, **options
    )
    assert ours.alpha == theirs.alpha
    for name in ("alpha_curves", "held_out", "stability_bounds"):
        pd.testing.assert_frame_equal(getattr(ours, name)(), getattr(theirs, name)(), atol=1e-6)
    assert list(ours.stability().items()) == list(theirs.stability().items())
    assert set(ours.alpha_curves().alpha) == {0.5, 1} and ours.held_out().shape == (90, 2)

    imported = client.read_model(client.import_model(ours).id).message
    assert imported.stability == ours.message.stability
    assert imported.cross_validation == ours.message.cross_validation

    bars = grouppath.plot_stability(ours, features=4).patches
    assert [bar.get_width() for bar in bars] == list(ours.stability()[:4])
    legend = grouppath.plot_cross_validation(ours).get_legend_handles_labels()[1]
    assert f"α = {1.5 - ours.alpha:g}" in legend


def test_none_and_nan_are_missing_responses(client):
    x, y = parts(regression())
    gappy = y.mask(np.arange(120).reshape(60, 2) % 7 == 0)
    with pytest.warns(grouppath.GroupPathWarning, match="18 of .* missing"):
        expected = client.fit(x, gappy, **SHORT)
    with_none = gappy.astype(object).where(gappy.notna(), None).to_numpy().tolist()
    for same in (with_none, gappy.astype("Float64")):
        assert_allclose(client.fit(x, same, **SHORT).coefficients(), expected.coefficients())
    one = client.fit(x, [row[0] for row in with_none], **SHORT)
    assert one.family == "gaussian"

    has, predicted = gappy.y2.notna(), expected.predict(x)[:, 1]
    score = client.assess_model(expected, x, gappy).responses[1]
    assert score.r_squared == pytest.approx(metrics.r2_score(y.y2[has], predicted[has]))
    with pytest.raises(grouppath.InvalidArgumentError, match="could be classes"):
        client.fit(x, np.where(has, y.y2 > 0, np.nan))


def test_any_splitter_gives_the_folds(client):
    x, y = parts(regression())
    splitter = TimeSeriesSplit(3)
    options = {"lambda_": [0.3], "standardize": False, "tolerance": 1e-12, "held_out": True}
    held_out = client.fit(x, y, splits=splitter.split(x), **options).held_out()
    assert held_out[:15].isna().all(axis=None)
    for training, test in splitter.split(x):
        reference = MultiTaskLasso(0.3, tol=1e-12).fit(x.iloc[training], y.iloc[training])
        assert_allclose(held_out.iloc[test], reference.predict(x.iloc[test]), atol=1e-5)
    masks = [tuple(np.isin(range(60), rows) for rows in split) for split in splitter.split(x)]
    assert_allclose(client.fit(x, y, splits=masks, **options).held_out(), held_out)


def test_class_weights_take_the_labels_as_they_are(client):
    table = classification(labels=(10, 20, 30))
    x, y, options = table.drop(columns="kind"), table.kind, SHORT | {"family": "multinomial"}
    by_class = client.fit(x, y, class_weights={20: 3, 30.0: 0.5}, **options)
    by_row = client.fit(x, y, weights=y.map({10: 1, 20: 3, 30: 0.5}), **options)
    assert_allclose(by_class.coefficients(), by_row.coefficients(), atol=1e-4)
    for measure in ("balanced_error", "balanced-error", "auc"):
        model = client.fit(x, y, class_weights="balanced", cv=3, measure=measure, **options)
        assert (model.path().cv_mean.max() > 0.7) == (measure == "auc")


def test_the_bar_counts_tasks(client, capsys):
    client.fit(*parts(regression(rows=400, columns=100)), stability=100, progress=True)
    assert "/100, about 00:" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": [0.5, 1]}, "add cv=10"),
        ({"alpha": [], "cv": 3}, "alpha is empty"),
        ({"held_out": True}, "add cv=10"),
        ({"cv_repeats": 2}, "add cv=10"),
        ({"max_selected": 2}, "add stability"),
        ({"stability": True}, "number of half-samples"),
        ({"fold_groups": range(60)}, "neither cross_validation nor stability"),
        ({"fold_groups": range(59), "cv": 3}, "59"),
        ({"fold_groups": [None] * 60, "cv": 3}, "missing at row 1"),
        ({"splits": []}, "splits is empty"),
        ({"splits": [([0.5], [1])]}, "positions"),
        ({"splits": [(range(40), range(30, 60))]}, "training"),
        ({"class_weights": "even"}, "'balanced'"),
    ],
)
def test_a_study_that_makes_no_sense_is_refused(client, options, message):
    with pytest.raises(grouppath.InvalidArgumentError, match=message):
        client.create_fit(*parts(regression()), **options)


def test_a_model_says_what_it_was_fitted_without(client):
    model = client.fit(*parts(regression()), held_out=False, seed=1)
    for method, lacking in [("held_out",) * 2, ("stability",) * 2, ("alpha_curves", "cv")]:
        with pytest.raises(grouppath.InvalidArgumentError, match=f"without {lacking}"):
            getattr(model, method)()
