"""Missing features, against scikit-learn's SimpleImputer and fits of the data that it fills."""

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from compact_samples import FLAGS, OPTIONS, assert_same_fit, fit_files, plink_calls, responses
from numpy.testing import assert_allclose
from samples import RESPONSES, classification, regression
from sklearn.impute import SimpleImputer

import grouppath
from grouppath._digest import digest_of
from grouppath._features import features_to_fit
from grouppath._matrix_parts import whole_matrix
from grouppath._responses import observe_to_fit
from grouppath.v1 import data_pb2, fit_pb2, predict_pb2, service_pb2

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")


@pytest.fixture
def client(cli):
    (cli.folder / "default").mkdir()
    server = cli.serve("--data-root", cli.folder, "--store", "server.db")
    cli.env["GROUPPATH_SERVER"] = server.address
    with grouppath.Client(server.address) as connected:
        yield connected


def gappy(rows=90, columns=12, seed=0):
    """Skewed, half zeros, exact as floats, and with gaps that are not at random."""
    rng = np.random.default_rng(seed)
    x = rng.exponential(size=(rows, columns)).astype("f4") * (rng.random((rows, columns)) < 0.6)
    y = responses(x).to_numpy()
    x[:, :-1][rng.random((rows, columns - 1)) < 0.1 + 0.1 * (x[:, :-1] > 1)] = np.nan
    return x.astype(float), y


def in_file(x, folder):
    np.save(folder / "default" / "x.npy", x)
    return np.load(folder / "default" / "x.npy", mmap_mode="r")


def with_repeats(x):
    """Each entry twice, in halves that add up. One half of a gap is a number."""
    once = scipy.sparse.csr_array(x)
    halves = np.column_stack([np.nan_to_num(once.data, nan=3), once.data]) / 2
    return scipy.sparse.csr_array(
        (halves.ravel(), once.indices.repeat(2), 2 * once.indptr), x.shape
    )


FORMS = {
    "doubles": lambda x, _: x,
    "by column": lambda x, _: np.asfortranarray(x),
    "floats": lambda x, _: x.astype("f4"),
    "csr": lambda x, _: scipy.sparse.csr_array(x),
    "csc of floats": lambda x, _: scipy.sparse.csc_array(x.astype("f4")),
    "repeats": lambda x, _: with_repeats(x),
    "in place": lambda x, folder: in_file(x, folder),
    "floats in place, by column": lambda x, folder: in_file(np.asfortranarray(x, "f4"), folder),
}


def fit(client, form, x, y, folder, **options):
    return client.fit(FORMS[form](x, folder), y, in_place="place" in form, **OPTIONS | options)


@pytest.mark.parametrize("strategy", ["mean", "median"])
@pytest.mark.parametrize("form", FORMS)
def test_the_fit_and_each_fold_fill_from_their_own_rows(cli, client, form, strategy):
    (x, y), folds = gappy(), np.arange(90) % 3
    model = fit(client, form, x, y, cli.folder, impute=strategy, fold_ids=folds, held_out=True)
    imputer = SimpleImputer(strategy=strategy).fit(x)
    assert_allclose(model.fill_values(), imputer.statistics_, rtol=1e-13)
    assert model.warnings[0].startswith(f"filled {np.isnan(x).sum()} missing values in 11 of 12")
    expected = client.fit(imputer.transform(x), y, **OPTIONS)
    assert_allclose(model.coefficients("last"), expected.coefficients("last"), atol=1e-5)

    errors = []
    for fold in range(3):
        training, test = folds != fold, folds == fold
        own = SimpleImputer(strategy=strategy).fit(x[training])
        part = client.fit(
            own.transform(x[training]), y[training], lambda_=model.lambdas, tolerance=1e-11
        )
        rows = own.transform(x[test])
        errors.append(
            [((part.predict(rows, at) - y[test]) ** 2).sum(1).mean() for at in model.lambdas]
        )
        assert_allclose(model.held_out()[test], part.predict(rows, model.lambda_min), atol=1e-4)
    assert_allclose(model.path().cv_mean, np.mean(errors, axis=0), rtol=1e-5)

    predicted = model.predict(imputer.transform(x), "last")
    given = FORMS[form](x, cli.folder) if "place" not in form else x
    for way in model.predict(given, "last"), client.predict(model, given, "last"):
        assert_allclose(way, predicted, atol=1e-12)
    for data in (given, y), (model.message.dataset_id, None):
        mse = client.assess_model(model, *data, "last").mse
        assert mse == pytest.approx(((predicted - y) ** 2).sum(1).mean(), rel=1e-12)
    refitted = client.refit(model, model.lambdas[-1])
    assert_allclose(refitted.predict(x), predicted, atol=1e-4)


@pytest.mark.parametrize("form", FORMS)
def test_without_the_option_the_fit_is_refused_before_it_is_queued(cli, client, form):
    with pytest.raises(grouppath.InvalidArgumentError, match=r"is NaN, .* set impute \(--impute\)"):
        fit(client, form, *gappy(), cli.folder)
    assert not list(client.list_fits()) and not list(client.list_datasets())


def test_a_restarted_server_still_knows_that_a_file_has_gaps(cli, client):
    x, y = gappy()
    dataset = client.upload_dataset(in_file(x.astype("f4"), cli.folder), y, in_place=True)
    other = cli.serve("--data-root", cli.folder, "--store", "server.db")
    with grouppath.Client(other.address) as second:
        with pytest.raises(grouppath.InvalidArgumentError, match="set impute"):
            second.fit(dataset)
        assert_allclose(second.fit(dataset, impute="mean").fill_values(), np.nanmean(x, axis=0))


def test_loading_sparse_data_with_a_gap_is_charged_for_the_copy_that_checks_it(cli, client):
    """The data takes 46 MiB, and the copy 31 more."""
    x = np.random.default_rng(0).normal(size=(4000, 1000))
    y, x = x[:, :1].copy(), scipy.sparse.csr_array(x)
    model = client.fit(x[:20], y[:20], impute="mean", n_lambda=2)
    whole = client.upload_dataset(x, y)
    x.data[-1] = np.nan
    with_gap = client.upload_dataset(x, y)
    other = cli.serve("--store", "server.db", "--max-memory-per-tenant", "76M")
    with grouppath.Client(other.address) as second:
        with pytest.raises(grouppath.InvalidArgumentError, match="the data set needs about"):
            second.assess_model(model, with_gap)
        assert second.assess_model(model, whole).rows == 4000


@pytest.mark.parametrize("form", ["doubles", "csr"])
@pytest.mark.parametrize("strategy", ["mean", "median"])
def test_whole_weights_are_repeated_rows(cli, client, form, strategy):
    (x, y), weights = gappy(), np.arange(90) % 4
    model = fit(client, form, x, y, cli.folder, impute=strategy, weights=weights)
    expected = SimpleImputer(strategy=strategy).fit(x.repeat(weights, axis=0)).statistics_
    assert_allclose(model.fill_values(), expected, rtol=1e-13)


def test_a_half_sample_fills_from_its_own_rows(client):
    """Within each of two groups the first feature is constant, unless the other's mean fills it."""
    (x, y), group = gappy(rows=80), np.arange(80) % 2
    high = y[:, 0] > np.median(y[:, 0])
    x[:, 0], y = np.where(high, np.nan, group), y + 10 * high[:, None]
    options = {"stability": 2, "max_selected": 2, "fold_groups": group, "n_lambda": 2}
    assert client.fit(x, y, impute="mean", **options).stability()["x1"] == 0
    assert client.fit(SimpleImputer().fit_transform(x), y, **options).stability()["x1"] == 1


def test_floats_that_are_too_many_to_copy_are_filled_as_they_are_read(client):
    x, y = gappy(rows=300, columns=14_100)
    model = client.fit(x.astype("f4"), y, impute="mean", **OPTIONS | {"lambda_min_ratio": 0.5})
    filled = np.where(np.isnan(x), np.nanmean(x, axis=0), x)
    assert_same_fit(model, client.fit(filled, y, **OPTIONS | {"lambda_min_ratio": 0.5}))
    for way in model.predict(x), client.predict(model, x.astype("f4")):
        assert_allclose(way, model.predict(filled), atol=1e-12)


def test_a_feature_with_one_value_or_none_stays_out(client):
    x, y = gappy()
    x[:, 0], x[:, 2] = np.nan, np.where(np.isnan(x[:, 2]), np.nan, 0.1)
    model = client.fit(x, y, impute="mean", cv=3, alpha=0, n_lambda=3)
    assert list(model.coefficients().any(axis=1)[:4]) == [False, True, False, True]
    assert 'has a value of feature "x1"' in model.warnings[1]


def test_the_server_fills_columns_that_come_by_name(client):
    x, y = gappy()
    model = client.fit(x, y, impute="median", **OPTIONS)
    rows = np.column_stack([x[:, ::-1], np.full(90, np.nan)])
    names = [*model.feature_names[::-1], "other"]
    request = predict_pb2.PredictRequest(model=model.id, x=whole_matrix(rows), feature_names=names)
    reply = client._connection.call("Predict", request, predict_pb2.PredictResponse)
    assert_allclose(np.frombuffer(reply.values.packed_values), model.predict(x).ravel(), atol=1e-12)


@pytest.mark.parametrize(
    "x",
    [
        {"rows": 2, "columns": 2, "values": [np.nan, 1, np.inf, 2]},
        {"rows": 2, "columns": 2, "values": [np.nan, 1, 2]},
        {
            "rows": 2,
            "columns": 1,
            "values": [np.nan],
            "sparsity": {"starts": [0, 1, 1], "indices": [5]},
        },
        {
            "rows": 2,
            "columns": 1,
            "values": [np.nan],
            "sparsity": {"starts": [0, 9, 1], "indices": [0]},
        },
        {"rows": 2, "columns": 2, "values": [np.nan], "compact": {"type": 2, "double_columns": 1}},
    ],
)
def test_a_gap_hides_nothing_else_that_is_wrong(client, x):
    data = data_pb2.Data(x=x, y={"rows": 2, "columns": 1, "values": [1, 2]})
    request = fit_pb2.FitRequest(data=data, options={"impute": "IMPUTATION_MEAN"})
    with pytest.raises(grouppath.InvalidArgumentError, match=r"^x(?!.*NaN)"):
        client._connection.call("CreateFit", request, fit_pb2.FitJob)


def write_matrix(cli, kind, x):
    if kind == "csv":
        return cli.write("x.csv", pd.DataFrame(x, columns=[f"x{j + 1}" for j in range(x.shape[1])]))
    if kind == "mtx":
        scipy.io.mmwrite(cli.folder / "x.mtx", scipy.sparse.coo_array(x))
        return "x.mtx"
    np.save(cli.folder / "default" / "x.npy", x.astype(kind))
    return "default/x.npy"


@pytest.mark.parametrize(
    ("kind", "flags"),
    [("csv", []), ("mtx", []), ("f8", []), ("f4", []), ("f2", []), ("f4", ["--in-place"])],
)
def test_each_kind_of_file_keeps_its_gaps(cli, client, kind, flags):
    x, y = gappy()
    # Whole numbers would otherwise travel as bytes, which have no NaN.
    x = np.ceil(x)
    file = write_matrix(cli, kind, x)
    cli.write("y.csv", pd.DataFrame(y, columns=["a", "b"]))
    assert "pass --impute mean" in cli.refusal("fit", "--x", file, "--y", "y.csv", *flags)
    model = fit_files(cli, file, "--impute", "mean", "--exclude", "x3", *flags)
    filled = SimpleImputer().fit_transform(x)
    expected = client.fit(filled, y, exclude=[2], **OPTIONS)
    for name in "m", "m.json":
        assert_allclose(cli.predict(file, model=name), expected.predict(filled), atol=1e-4)
    mse = ((expected.predict(filled) - y) ** 2).sum(1).mean()
    report = cli.run("assess", "m.json", "--x", file, "--y", "y.csv").stdout.split()
    assert float(report[report.index("mse") + 1]) == pytest.approx(mse, rel=1e-4)
    assert model.message.format_version == 1


def houses():
    table = regression(rows=90).assign(
        alley=np.tile(["paved", None, "gravel"], 30), roof=np.tile(["tile", "tin", "slate"] * 2, 15)
    )
    table["roof"] = np.random.default_rng(0).permutation(table.roof)
    table.y1 += 4 * table.alley.isna() + 3 * (table.roof == "tin")
    table.loc[::7, "f1"] = np.nan
    return table


@pytest.mark.parametrize("strategy", ["mean", "median"])
def test_a_missing_category_is_a_level(cli, client, strategy):
    table = houses()
    x, y = table.drop(columns=["y1", "y2"]), table[["y1", "y2"]]
    assert "--impute mean" in cli.refusal("fit", cli.write("t.csv", table), "--target", RESPONSES)
    with pytest.raises(grouppath.InvalidArgumentError, match=r"row 2; .* impute='mean'"):
        client.fit(x, y)

    saved = cli.fit(table, RESPONSES, "--impute", strategy, *FLAGS)
    levels = [(column["levels"], column["hasMissingLevel"]) for column in saved["textColumns"]]
    assert levels == [(["gravel", "paved", "(missing)"], True), (["slate", "tile", "tin"], False)]
    by_hand = x.fillna({"alley": "z", "f1": x.f1.agg(strategy)})
    expected = client.fit(by_hand, y, **OPTIONS)
    from_file = grouppath.Model.load(cli.folder / "m.json")
    for frame in x, x.astype({"alley": "category"}):
        ours = client.fit(frame, y, impute=strategy, **OPTIONS)
        assert ours.feature_names == from_file.feature_names
        assert_same_fit(ours, expected)
    assert_same_fit(from_file, expected)
    parts = observe_to_fit(features_to_fit(x, impute=True), y, None, None, None).parts()
    whole = [service_pb2.UploadDatasetRequest(part=part) for part in parts]
    stored = client._connection.upload("UploadDataset", lambda: iter(whole), data_pb2.Dataset)
    assert stored.digest == digest_of(request.part for request in whole)

    # The fit saw no roof missing, so one that is gets the average of the roofs.
    new = x.assign(roof=None)
    average = np.mean([expected.predict(by_hand.assign(roof=roof)) for roof in set(x.roof)], axis=0)
    ways = cli.predict(new), cli.predict(new, model="m.json"), from_file.predict(new)
    for way in *ways, client.predict("m", new):
        assert_allclose(way, average, atol=1e-4)
    assert "not seen" in cli.refusal(
        "predict", "m", cli.write("new.csv", x.assign(alley="missing"))
    )


def test_with_both_flags_only_rows_without_a_class_are_left_out(cli):
    table = classification()
    table.loc[::4, "f1"] = table.loc[::9, "kind"] = np.nan
    model = cli.fit(table, "kind", "--impute", "median", "--drop-incomplete", *FLAGS)
    assert model["rows"] == 80
    assert model["fillValues"][0] == pytest.approx(table.dropna(subset="kind").f1.median())
    assert cli.run("assess", "m", "train.csv", "--drop-incomplete").stdout.startswith("80 rows")


@pytest.mark.parametrize("fitted", ["g.bed", "g.raw"])
def test_a_missing_call_takes_the_fits_mean_whoever_else_is_predicted(cli, client, fitted):
    calls = plink_calls(cli.folder)
    y = responses(calls.fillna(calls.mean()))
    cli.write("y.csv", y.reset_index())
    model = fit_files(cli, fitted)
    assert_allclose(model.fill_values(), calls.mean())
    expected = model.predict(calls.fillna(calls.mean()).to_numpy())

    # Those with a missing call in a variant that matters.
    few = np.flatnonzero(calls.iloc[:, [1, 4, 5]].isna().any(axis=1))[:5]
    lines = (cli.folder / "g.raw").read_text().splitlines(keepends=True)
    cli.write("few.raw", "".join([lines[0], *(lines[row + 1] for row in few)]))
    ways = [cli.predict("few.raw", model=name).iloc[:, 1:] for name in ("m", "m.json")]
    ways.append(client.predict(model, calls.to_numpy()[few]))
    if fitted == "g.bed":
        some = grouppath.read_bed(cli.folder / "g.bed").select(samples=few)
        ways += [model.predict(some), client.predict(model, some)]
        mse = ((expected[few] - y.iloc[few]) ** 2).sum(axis=1).mean()
        assert client.assess_model(model, some, y.iloc[few]).mse == pytest.approx(mse)
        assert client.assess_model(
            model, client.upload_dataset(some, y.iloc[few])
        ).mse == pytest.approx(mse)
    for way in ways:
        assert_allclose(way, expected[few], atol=1e-12)


@pytest.mark.parametrize("strategy", ["mean", "median"])
@pytest.mark.parametrize(
    ("file", "flags"), [("g.bed", []), ("g.bed", ["--in-place"]), ("g.raw", [])]
)
def test_genotypes_and_their_covariates_are_imputed_as_doubles_are(
    cli, client, file, flags, strategy
):
    calls = plink_calls(cli.folder / "default")
    y = responses(calls.fillna(calls.mean()))
    rows = np.arange(len(y))
    beside = {"age": np.where(rows % 6 == 0, np.nan, 30.1 + rows % 17), "fold": rows % 3}
    cli.write("y.csv", y.assign(**beside).reset_index())
    flags = [*flags, "--covariates", "age", "--fold-column", "fold", "--impute", strategy]
    model = fit_files(cli, f"default/{file}", *flags)
    x = calls.assign(age=beside["age"])
    options = {"impute": strategy, "fold_ids": beside["fold"], "penalty_factors": {"age": 0}}
    expected = client.fit(x, y, **OPTIONS, **options)
    assert_same_fit(model, expected)
    assert_allclose(model.fill_values(), x.agg(strategy))
    printed = cli.predict(f"default/{file}", "--y", "y.csv").iloc[:, 1:]
    assert_allclose(printed, expected.predict(x), atol=1e-4)
