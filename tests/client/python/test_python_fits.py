import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from problems import frame, regression

import grouppath
from grouppath import FitOptions, InvalidArgumentError, NotFoundError
from grouppath.v1 import options_pb2

FORMS = {
    "fortran": np.asfortranarray,
    "strided": lambda x: np.repeat(x, 2, axis=1)[:, ::2],
    "lists": np.ndarray.tolist,
    "int8": lambda x: x.astype(np.int8),
    "big-endian": lambda x: x.astype(">f4"),
    "frame": pd.DataFrame,
    "nullable": lambda x: pd.DataFrame(x).astype("Int64"),
    "sparse frame": lambda x: pd.DataFrame(x).astype(pd.SparseDtype(float, 0)),
    "csr": scipy.sparse.csr_matrix,
    "csc": scipy.sparse.csc_array,
    "coo": scipy.sparse.coo_array,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_matrix_gives_the_same_model(client, form):
    x, y = regression()
    x = x.round()
    expected = client.fit(x, y, lambda_=0.1, tolerance=1e-12).predict(x)
    model = client.fit(FORMS[form](x), y, lambda_=0.1, tolerance=1e-12)
    assert_allclose(model.predict(FORMS[form](x)), expected, atol=1e-5)
    assert_allclose(client.predict(model, FORMS[form](x)), expected, atol=1e-5)


def test_a_frame_gives_the_command_lines_model(client, cli):
    x, y = frame()
    model = client.fit(x, y, n_lambda=5)
    cli.fit(x.assign(kind=y), "kind", "--n-lambda", 5)
    theirs = grouppath.Model.load(cli.folder / "m.json")
    assert model.feature_names == ["a", "colour=blue", "colour=red", "b", "c"]
    pd.testing.assert_frame_equal(model.coefficients(), theirs.coefficients(), atol=1e-6)

    model.save(cli.folder / "ours.json")
    cli.run("import", "ours.json", "--name", "ours")
    shuffled = x[["c", "colour", "b", "a"]].assign(extra="x")
    assert list(cli.predict(x, model="ours").iloc[:, 0]) == list(model.predict(shuffled))
    with pytest.raises(InvalidArgumentError, match=r"row 1, column 'colour': 'green' was not seen"):
        model.predict(x.assign(colour="green"))
    with pytest.raises(InvalidArgumentError, match=r"lacks 1 .*'b'"):
        model.predict(x.drop(columns="b"))


def test_points_arrive_in_order_and_make_up_the_model(client):
    fit = client.create_fit(*regression(), n_lambda=12, early_stop=False)
    points = list(fit)
    assert [point.index for point in points] == list(range(12))
    assert all(point.converged and point.gap <= 1e-6 for point in points)
    assert_array_equal(
        points[-1].coefficients, fit.result().coefficients().iloc[points[-1].support]
    )
    assert [point.lambda_ for point in client.watch_fit(fit.id)] == [p.lambda_ for p in points]


def test_the_progress_bar_shows_only_on_request_in_a_pipe(client, capfd):
    client.fit(*regression(), n_lambda=7)
    assert capfd.readouterr().err == ""
    client.fit(*regression(), n_lambda=7, progress=True)
    assert "/7" in capfd.readouterr().err


def test_every_option_reaches_the_server(client):
    x, y = regression(features=3)
    given = {
        "family": "gaussian",
        "alpha": 0.9,
        "entrywise": 0.1,
        "n_lambda": np.int64(4),
        "lambda_min_ratio": 0.2,
        "early_stop": False,
        "max_features": 3,
        "intercept": False,
        "standardize": False,
        "standardize_response": True,
        "exclude": [2],
        "groups": ["g", "g", None],
        "penalty_factors": {"x3": 2},
        "lower_limit": -5,
        "upper_limit": [4, 5, 6],
        "cv": 3,
        "seed": 7,
        "measure": "mae",
        "relax": True,
        "tolerance": 1e-7,
        "max_iterations": 5000,
        "solver": "blockwise",
        "threads": 1,
    }
    first = client.fit(x, y, **given).message.options
    second = client.fit(
        x, y, lambda_=[0.1, 0.2], upper_limit=9, fold_ids=["u", "v", "w"] * 20
    ).message.options
    study = {"class_weights": "balanced", "fold_groups": np.arange(60) // 2, "held_out": True}
    study |= {"stability": 2, "max_selected": 1, "cv_repeats": 2, "impute": "mean"}
    third = client.fit(x, y[:, 0] > 0, cv=3, n_lambda=3, **study).message.options
    # tests/end_to_end/test_ranks.py has `ranks`.
    others = {"lambda_", "fold_ids", "splits", "ranks"}
    assert {*given, *study, *others} == set(FitOptions.__annotations__)
    sent = {field.name for options in (first, second, third) for field, _ in options.ListFields()}
    fields = {field.name for field in options_pb2.FitOptions.DESCRIPTOR.fields}
    assert sent == fields - {"ranks"}
    assert (first.alpha, first.lower_limit, list(first.exclude)) == (0.9, -5, ["x3"])
    assert (first.cross_validation.seed, first.solver) == (7, options_pb2.SOLVER_BLOCKWISE)
    assert [(f.feature, f.group, f.penalty_factor, f.upper) for f in first.feature_options] == [
        ("x1", "g", 0, 4),
        ("x2", "g", 0, 5),
        ("x3", "", 2, 6),
    ]


def test_predictions_here_and_on_the_server_agree(client):
    x, y = regression(rows=150)
    labels = np.array([10, 2, 7])[
        (y + np.random.default_rng(1).gumbel(size=y.shape)).argmax(axis=1)
    ]
    offset = 0.1 * y
    model = client.fit(x, labels, family="multinomial", offset=offset, cv=3, relax=True, n_lambda=8)
    model = pickle.loads(pickle.dumps(model))
    for at in [None, "min", "1se", "last", model.lambdas[2:4].mean(), 1e3]:
        for gamma in [None, 0.25]:
            for kind in ["link", "response", "class"]:
                how = {"type": kind, "gamma": gamma, "offset": offset}
                assert_allclose(
                    model.predict(x, at, **how), client.predict(model.id, x, at, **how), atol=1e-12
                )
    assessed = client.assess_model(model, x, labels, offset=offset)
    assert assessed.misclassification == pytest.approx(
        (model.predict(x, offset=offset) != labels).mean()
    )
    with pytest.raises(InvalidArgumentError, match="needs an offset"):
        model.predict(x)
    with pytest.raises(InvalidArgumentError, match="the path runs from"):
        model.predict(x, 1e-12, offset=offset)


def test_data_points_and_models_far_above_one_message(client):
    x, y = regression(rows=20, features=30_000, responses=20)
    points = []
    model = client.fit(x, y, alpha=0, lambda_=100, on_point=points.append)
    assert points[0].coefficients.shape == (30_000, 20)
    assert_array_equal(points[0].coefficients, model.coefficients())
    copy = client.import_model(model, name="copy")
    assert copy.id != model.id
    assert_allclose(client.predict("copy", x), model.predict(x), atol=1e-10)


def test_stored_things_are_listed_read_refitted_and_deleted(client):
    x, y = regression()
    weights = np.arange(60) % 3
    dataset = client.upload_dataset(x, y, weights=weights, name="shared")
    assert client.get_dataset(dataset.id) in client.list_datasets()
    model = client.fit(dataset, name="stored", n_lambda=3)
    assert client.read_model("stored").message == model.message
    assert client.get_model("stored") in client.list_models()
    assert client.get_fit("stored").id in [job.id for job in client.list_fits()]
    repeated = client.fit(x.repeat(weights, axis=0), y.repeat(weights, axis=0), lambda_=0.05)
    assert_allclose(client.refit(model, 0.05).coefficients(), repeated.coefficients(), atol=5e-3)
    assert client.assess_model(model, dataset).rows == 60

    client.delete_model(model)
    client.delete_dataset(dataset.id)
    with pytest.raises(NotFoundError):
        client.get_model("stored")
    with pytest.raises(NotFoundError):
        client.get_dataset(dataset.id)


def test_lists_go_past_one_page(client):
    made = {client.upload_dataset([[1], [2]], [0.5, 1]).id for _ in range(55)}
    assert made <= {dataset.id for dataset in client.list_datasets()}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"alpha": 1.5}, "alpha is 1.5"),
        ({"solver": "fast"}, "solver is 'fast'"),
        ({"n_lambda": 2.5}, "n_lambda cannot be 2.5"),
        ({"groups": [1]}, r"groups has shape \(1,\), but x has 2 columns"),
        ({"x": [[1, 2], [3, np.nan], [5, 6]]}, "row 2"),
        ({"exclude": np.array([False, True])}, "names or positions"),
        ({"measure": "mse"}, "add cv"),
        ({"x": [1, 2, 3]}, "must be rows by features"),
        ({"x": np.ones((3, 2), complex)}, "real numbers"),
        ({"x": pd.DataFrame({"ash": ["1.5", "2.4x", "3"]})}, "row 2, column 'ash': '2.4x'"),
        ({"y": [0.5, 1]}, "rows"),
        ({"y": [0, 1, 0]}, "family="),
        ({"y": ["p", None, "q"]}, "y is missing at row 2"),
    ],
)
def test_bad_input_is_named(client, change, message):
    with pytest.raises(InvalidArgumentError, match=message):
        client.fit(**{"x": [[1, 2], [3, 5], [5, 6]], "y": [0.5, 1, 3]} | change)


def test_a_misspelt_option_gets_a_hint(client):
    with pytest.raises(TypeError, match="did you mean 'n_lambda'"):
        client.fit(*regression(), nlambda=5)


def test_warnings_reach_the_user(client):
    x, y = frame()
    with pytest.warns(grouppath.GroupPathWarning, match="constant"):
        client.fit(x, np.full(60, 0.5))
    with pytest.warns(grouppath.GroupPathWarning, match="matched by position"):
        client.fit(x, y[::-1], n_lambda=2)


def test_plots_show_the_strongest_features_and_the_chosen_penalties(client, tmp_path):
    x, y = regression()
    model = client.fit(pd.DataFrame(x, columns=["_a", r"$\b$", *"cdefgh"]), y, cv=3, n_lambda=20)
    path = grouppath.plot_path(model, labels=2)
    names = {text.get_text().strip("\u200b") for text in path.get_legend().get_texts()}
    assert names == {"λ min", "λ 1se", "_a", r"\$\b\$"}
    assert set(model.coefficients(selected=True).index[:2]) == {"_a", r"$\b$"}
    path.figure.savefig(tmp_path / "path.png")
    curve = grouppath.plot_cross_validation(model)
    assert_allclose(curve.containers[0][0].get_ydata().astype(float), model.path()["cv_mean"])
