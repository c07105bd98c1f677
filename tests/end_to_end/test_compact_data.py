"""Data keeps its width from the file to the fit, and gives the results of its doubles."""

import gzip
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from command_line import output_of
from compact_samples import (
    OPTIONS,
    assert_same_fit,
    filled,
    fit_doubles,
    fit_files,
    plink_calls,
    relay_to,
    responses,
)

import grouppath
from grouppath._matrix_parts import Width, matrix_parts
from grouppath.v1 import data_pb2, predict_pb2, service_pb2

RNG = np.random.default_rng(0)
WHOLE = RNG.integers(-100, 100, size=(301, 12))
REAL = RNG.normal(size=WHOLE.shape)

pytestmark = pytest.mark.filterwarnings("ignore:the cross-validated error is least")


@pytest.fixture
def server(cli):
    started = cli.serve()
    cli.env["GROUPPATH_SERVER"] = started.address
    return started


@pytest.fixture
def client(server):
    with grouppath.Client(server.address) as connected:
        yield connected


def stored(client, model):
    dataset = client.get_dataset(model.message.dataset_id)
    return data_pb2.ValueType.Name(dataset.value_type).removeprefix(
        "VALUE_TYPE_"
    ), dataset.size_bytes


@pytest.mark.parametrize(
    ("x", "kind", "size"),
    [
        (WHOLE.astype("i1"), "INT8", 1),
        (np.asfortranarray(WHOLE + 140, "u1"), "UINT8", 1),
        (WHOLE > 0, "U?INT8", 1),
        (REAL.astype("f4"), "FLOAT", 4),
        (np.asfortranarray(REAL, ">f4"), "FLOAT", 4),
        (WHOLE, "INT8", 1),
        (WHOLE + 128.0, "UINT8", 1),
        (WHOLE * 1000, "FLOAT", 4),
        (WHOLE + 2**24, "UNSPECIFIED", 8),
        (REAL, "UNSPECIFIED", 8),
    ],
    ids=lambda value: getattr(value, "dtype", None) and value.dtype.str,
)
def test_an_array_is_kept_as_narrow_as_is_exact(cli, server, client, x, kind, size):
    y = responses(x - x.min() if x.dtype == np.int64 else x)
    np.save(cli.folder / "x.npy", x)
    np.savetxt(cli.folder / "x.csv", x, delimiter=",", fmt="%.17g")
    cli.write("y.csv", y)
    expected = fit_doubles(server, x, y)
    for model in fit_files(cli, "x.csv"), client.fit(x, y, **OPTIONS), fit_files(cli, "x.npy"):
        assert_same_fit(model, expected)
        found, size_bytes = stored(client, model)
        assert re.fullmatch(kind, found)
        assert 0 < size_bytes - x.size * size - y.size * 8 < 2000
    predicted = x.astype(float) @ model.coefficients().to_numpy() + model.intercept().to_numpy()
    for way in cli.predict("x.npy"), cli.predict("x.csv", model="m.json"), client.predict("m", x):
        np.testing.assert_allclose(way, predicted, atol=1e-7 if x.max() > 1e6 else 1e-12)


def test_covariates_stand_beside_bytes_without_widening_them(cli, server, client):
    table = pd.DataFrame(WHOLE).add_prefix("g").assign(age=REAL[:, 0])
    y = responses(table).add(table["age"], axis=0)
    cli.write("y.csv", y)
    expected = fit_doubles(server, table, y)
    for model in fit_files(cli, cli.write("x.csv", table)), client.fit(table, y, **OPTIONS):
        assert_same_fit(model, expected)
        assert stored(client, model)[0] == "INT8"
    np.testing.assert_allclose(cli.predict("x.csv"), expected.predict(table), atol=1e-4)


def test_sparse_values_may_be_floats(cli, server, client):
    x = scipy.sparse.csc_matrix(np.where(REAL > 0.5, WHOLE / 4, 0))
    y = responses(x.toarray())
    scipy.io.mmwrite(cli.folder / "x.mtx", x)
    cli.write("y.csv", y)
    expected = fit_doubles(server, x, y)
    for model in fit_files(cli, "x.mtx"), client.fit(x, y, **OPTIONS):
        assert_same_fit(model, expected)
        assert stored(client, model)[0] == "FLOAT"
    np.testing.assert_allclose(cli.predict("x.mtx"), expected.predict(x), atol=1e-4)


@pytest.mark.parametrize("people", [203, 150])
def test_a_bed_file_is_what_plink_reads_with_means_for_missing_calls(cli, server, client, people):
    calls = plink_calls(cli.folder)
    x = filled(
        calls.sample(people, random_state=0).pipe(lambda some: calls[calls.index.isin(some.index)])
    )
    y = responses(x)
    cli.write("y.csv", y.sample(frac=1, random_state=1).reset_index())
    folds = np.arange(people) % 3
    expected = fit_doubles(server, x, y)
    from_files = fit_files(cli, "g.bed", "--drop-incomplete")
    assert_same_fit(from_files, expected)
    assert from_files.feature_names == list(calls.columns)
    assert stored(client, from_files)[0] == "GENOTYPE"

    genotypes = grouppath.read_bed(cli.folder / "g.bed")
    some = genotypes.select(samples=x.index)
    np.testing.assert_allclose(some.to_numpy(), x, rtol=1e-15)
    assert_same_fit(
        client.fit(some, y, fold_ids=folds, **OPTIONS), fit_doubles(server, x, y, fold_ids=folds)
    )

    predicted = from_files.predict(calls.fillna(x.mean()))
    printed = cli.predict("g.bed").set_index("IID")
    assert list(printed.index) == list(calls.index)
    shuffled = genotypes.select(variants=np.arange(60)[::-1])
    for way in printed, from_files.predict(shuffled), client.predict("m", shuffled):
        np.testing.assert_allclose(way, predicted, atol=1e-12)
    error = ((from_files.predict(x) - y) ** 2).sum(axis=1).mean()
    assert client.assess_model("m", some, y).mse == pytest.approx(error, rel=1e-12)


@pytest.mark.filterwarnings("ignore:.*the strand")
def test_python_turns_variants_that_count_the_other_allele(cli, client):
    x = filled(plink_calls(cli.folder))
    model = client.fit(grouppath.read_bed(cli.folder / "g.bed"), responses(x), name="m", **OPTIONS)
    turn = "--bfile g --a2-allele g.bim 5 2 --make-bed --out turned"
    output_of("plink1.9", "--memory", "256", *turn.split(), cwd=cli.folder)
    turned = grouppath.read_bed(cli.folder / "turned.bed")
    np.testing.assert_allclose(turned.to_numpy(), 2 - x, atol=1e-15)
    printed = cli.predict("turned.bed").iloc[:, 1:]
    for way in model.predict(turned), client.predict("m", turned), printed:
        np.testing.assert_allclose(way, model.predict(x), atol=1e-12)
    turned.alleles[4] = "AA/C"
    with pytest.raises(grouppath.InvalidArgumentError, match="'snp4' has the alleles AA/C"):
        model.predict(turned)


@pytest.mark.filterwarnings("ignore:.*the strand")
def test_another_cohort_needs_only_the_variants_that_are_used(cli, client):
    x = filled(plink_calls(cli.folder))
    y = responses(x)
    cli.write("y.csv", y)
    model = fit_files(cli, "g.bed")
    unused = [name for name, row in model.coefficients().iterrows() if not row.any()]

    def cohort(without):
        (cli.folder / "gone").write_text("\n".join(without))
        fewer = "--bfile g --exclude gone --make-bed --out other"
        output_of("plink1.9", "--memory", "256", *fewer.split(), cwd=cli.folder)
        bim = pd.read_csv(cli.folder / "other.bim", sep="\t", header=None)
        bim.loc[bim[1] == unused[-1], 4] = "AAT"
        bim.to_csv(cli.folder / "other.bim", sep=" ", header=False, index=False)
        return grouppath.read_bed(cli.folder / "other.bed")

    other = cohort(unused[:-1])
    printed = cli.predict("other.bed").iloc[:, 1:]
    for way in model.predict(other), client.predict("m", other), printed:
        np.testing.assert_allclose(way, model.predict(x), atol=1e-12)
    error = ((model.predict(x) - y) ** 2).sum(axis=1).mean()
    assert client.assess_model("m", other, y).mse == pytest.approx(error, rel=1e-12)
    assessed = [
        cli.run("assess", "m", "--x", bed, "--y", "y.csv") for bed in ("g.bed", "other.bed")
    ]
    assert assessed[0].stdout == assessed[1].stdout

    other = cohort(["snp4"])
    assert '"snp4"' in cli.refusal("predict", "m", "other.bed")
    assert len(cli.predict("other.bed", "--lambda", 1000)) == len(model.predict(other, 1000)) == 203
    for predict in model.predict, lambda x: client.predict(model, x):
        with pytest.raises(grouppath.InvalidArgumentError, match=r"lacks 1 .*'snp4'"):
            predict(other)


def test_python_takes_integers_in_an_index_for_ids(cli, client):
    x = filled(plink_calls(cli.folder))
    fam = "".join(f"0 {203 - row} 0 0 1 -9\n" for row in range(203))
    (cli.folder / "g.fam").write_text(fam)
    x.index = 203 - np.arange(203)
    genotypes = grouppath.read_bed(cli.folder / "g.bed")
    for ids in pd.Index([5, 9, 20]), pd.Series([5, 9, 20]), ["5", "9", "20"]:
        assert list(genotypes.select(samples=ids).samples) == ["5", "9", "20"]
    with pytest.raises(grouppath.InvalidArgumentError, match="names or positions"):
        genotypes.select(samples=[5, 9, 20])
    assert list(genotypes.take([5, 9]).samples) == ["198", "194"]
    with pytest.raises(grouppath.InvalidArgumentError, match="selects no sample"):
        genotypes.select(samples=genotypes.samples.isin(x.index))

    shuffled = responses(x).sample(frac=1, random_state=0)
    with pytest.warns(UserWarning, match=r"different orders.*x\.align\(y\)"):
        client.fit(genotypes, shuffled, **OPTIONS)
    for traits in shuffled[:150], shuffled[:150].rename(index=str):
        some, y = genotypes.align(traits)
        assert list(some.samples) == [str(name) for name in sorted(shuffled.index[:150])[::-1]]
        pd.testing.assert_frame_equal(
            y.rename(index=str), shuffled.rename(index=str).loc[some.samples]
        )
        with warnings.catch_warnings(action="error"):
            client.fit(some, y, **OPTIONS)


def test_a_bed_file_may_be_gzipped_and_its_ids_may_repeat(cli):
    calls = plink_calls(cli.folder)
    cli.write("y.csv", responses(filled(calls)))
    bim = pd.read_csv(cli.folder / "g.bim", sep="\t", header=None)
    bim.loc[[0, 1], 1], bim.loc[2, 1] = ".", "snp3"
    bim.loc[1] = bim.loc[0]
    bim.to_csv(cli.folder / "g.bim", sep=" ", header=False, index=False, lineterminator="\r\n")
    (cli.folder / "g.bed.gz").write_bytes(gzip.compress((cli.folder / "g.bed").read_bytes()))
    names = fit_files(cli, "g.bed.gz").feature_names
    place = f"1:0:{bim.loc[0, 5]}:{bim.loc[0, 4]}"
    assert names[:2] == [f"{place}#1", f"{place}#2"]
    assert names[2].startswith("1:2:") and names[4] == "snp4"
    assert names == list(grouppath.read_bed(cli.folder / "g.bed").variants)


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        ("g.bed", lambda old: old[:-1], "3062 bytes, but 60 variants .* 203 samples .* need 3063"),
        ("g.bim", lambda old: old + b"1 more 0 1 A C\n", "61 variants"),
        ("g.fam", lambda old: old.split(b"\n", 4)[4], "199 samples"),
        ("g.fam", lambda old: b"a b\n" + old, "line 1 has 2 fields"),
        ("g.bed", lambda old: old[:2] + b"\0" + old[3:], "--make-bed"),
        ("g.bed", lambda old: old[:2] + b"\x10" + old[3:], "--make-bed"),
        ("g.bim", None, r"\.bim and \.fam"),
    ],
)
def test_a_bed_file_that_disagrees_with_its_lists_is_refused(cli, name, spoil, words):
    cli.write("y.csv", responses(filled(plink_calls(cli.folder))))
    path = cli.folder / name
    path.write_bytes(spoil(path.read_bytes())) if spoil else path.unlink()
    assert re.search(words, cli.refusal("fit", "--x", "g.bed", "--y", "y.csv"))
    assert not cli.listed("--fits")
    with pytest.raises(grouppath.InvalidArgumentError, match=words):
        grouppath.read_bed(cli.folder / "g.bed")


def test_a_variant_without_a_call_cannot_be_predicted_from(cli, client):
    calls = plink_calls(cli.folder)
    cli.write("y.csv", responses(filled(calls)))
    model = fit_files(cli, "g.bed")
    unused = list(model.coefficients().any(axis=1)).index(False)
    whole = (cli.folder / "g.bed").read_bytes()

    def uncall(variant):
        start = 3 + 51 * variant
        (cli.folder / "g.bed").write_bytes(whole[:start] + b"\x55" * 51 + whole[start + 51 :])

    uncall(unused)
    assert len(cli.predict("g.bed")) == 203
    uncall(4)
    genotypes = grouppath.read_bed(cli.folder / "g.bed")
    expected = model.predict(filled(calls).assign(snp4=calls.snp4.mean()))
    for way in (
        cli.predict("g.bed").iloc[:, 1:],
        model.predict(genotypes),
        client.predict(model, genotypes),
    ):
        np.testing.assert_allclose(way, expected, atol=1e-12)

    # A model that was fitted on doubles has no fills, so the rows' own mean must serve.
    model = client.fit(filled(calls), responses(filled(calls)), name="m", **OPTIONS)
    assert 'no mean, for "snp4"' in cli.refusal("predict", "m", "g.bed")
    for predict in model.predict, lambda x: client.predict(model, x):
        with pytest.raises(grouppath.InvalidArgumentError, match="no mean, for 'snp4'"):
            predict(grouppath.read_bed(cli.folder / "g.bed"))


@pytest.mark.parametrize("order", "CF")
def test_a_large_prediction_sends_only_the_columns_that_the_model_uses(cli, server, client, order):
    x = np.asarray(np.random.default_rng(2).normal(size=(3000, 400)), order=order)
    model = client.fit(x[:300], responses(x[:300]), name="m", **OPTIONS)
    used = model.coefficients().any(axis=1).sum()
    expected = x @ model.coefficients().to_numpy() + model.intercept().to_numpy()
    np.save(cli.folder / "x.npy", x)
    sparse = scipy.sparse.csr_matrix(x)
    scipy.io.mmwrite(cli.folder / "x.mtx", sparse[:500])
    np.testing.assert_allclose(model.predict(x), expected, atol=1e-12)
    with relay_to(server) as relay, grouppath.Client(relay.address) as remote:
        for predict in (
            lambda: remote.predict("m", x),
            lambda: remote.predict("m", sparse),
            lambda: cli.predict("x.npy", "--server", relay.address),
            lambda: cli.predict("x.mtx", "--server", relay.address),
        ):
            relay.bytes = 0
            predicted = predict()
            np.testing.assert_allclose(predicted, expected[: len(predicted)], atol=1e-12)
            assert relay.bytes < len(predicted) * (12 * used + 8) + 2000
    x[2500, 4] = np.nan
    for predict in model.predict, lambda rows: client.predict(model, rows):
        with pytest.raises(grouppath.InvalidArgumentError, match="row 2501, column 'x5' is nan"):
            predict(x)


@pytest.mark.parametrize(
    ("positions", "words"),
    [
        ([1, 5], "lacks 4"),
        ([5, 4, 1], "must ascend"),
        (range(13), "less than 12"),
        (range(12), "has 12"),
    ],
)
def test_a_choice_of_columns_must_cover_the_model(client, positions, words):
    model = client.fit(REAL, responses(REAL), **OPTIONS | {"lambda_min_ratio": 0.1})
    request = predict_pb2.PredictRequest(
        model=model.id, x={"rows": 1, "columns": 2, "values": [1, 2]}
    )
    request.columns.positions.extend(positions)
    with pytest.raises(grouppath.InvalidArgumentError, match=words):
        client._connection.call("Predict", request, predict_pb2.PredictResponse)


def test_a_server_of_the_first_release_gets_doubles(cli, server):
    calls = plink_calls(cli.folder, variants=700)
    x, y = filled(calls), responses(filled(calls))
    cli.write("y.csv", y)
    expected = fit_doubles(server, x, y)
    genotypes = grouppath.read_bed(cli.folder / "g.bed")
    with relay_to(server, first_release=True) as relay, grouppath.Client(relay.address) as old:
        cli.env["GROUPPATH_SERVER"] = relay.address
        assert_same_fit(fit_files(cli, "g.bed"), expected)
        assert_same_fit(old.fit(genotypes, y, **OPTIONS), expected)
        for way in (
            cli.predict("g.bed").iloc[:, 1:],
            old.predict("m", genotypes),
            old.predict("m", x),
        ):
            np.testing.assert_allclose(way, expected.predict(x), atol=1e-4)
        assert "mse" in cli.run("assess", "m", "--x", "g.bed", "--y", "y.csv").stdout.lower()
        assert "0.1.0" in cli.refusal("fit", "--x", "g.bed", "--y", "y.csv", "--in-place")
        with pytest.raises(grouppath.UnimplementedError, match=r"0\.1\.0"):
            old.fit(genotypes, y, in_place=True)


def peak_mebibytes(process):
    return (
        int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024
    )


def test_an_upload_is_never_whole_in_the_client_or_the_server(cli, server, client):
    x = np.random.default_rng(3).integers(0, 3, size=(4000, 32768), dtype="i1")
    before = peak_mebibytes(server)
    client.upload_dataset(x, responses(x[:, :6]))
    assert peak_mebibytes(server) - before < 64

    np.save(cli.folder / "x.npy", x)
    cli.write("y.csv", responses(x[:, :6]))
    fit = cli.start(
        "fit", "--x", "x.npy", "--y", "y.csv", "--n-lambda", 2, "--lambda-min-ratio", 0.5
    )
    while "started fit" not in (line := fit.stderr.readline()):
        assert line
    assert peak_mebibytes(fit) < 90
    assert fit.wait() == 0


def spoiled(array, place, value):
    array[place] = value
    return array


LARGE = 2_200_000


@pytest.mark.parametrize(
    ("values", "indices", "width", "words"),
    [
        (
            lambda: spoiled(np.ones(LARGE), 2_000_003, np.inf),
            None,
            "<f8",
            "row 1000002, column 2 is inf",
        ),
        (lambda: spoiled(np.ones(LARGE), 5, 1e200), None, "<f8", "row 3, column 2 is 1e\\+200"),
        (lambda: spoiled(np.ones(2 * LARGE), [0, -1], [np.nan, np.inf]), None, "<f4", "2 is inf"),
        (lambda: spoiled(np.ones(LARGE), [5, 77], [np.nan, np.inf]), 1, "<f4", r"\[77\] is inf"),
        (lambda: np.ones(LARGE), 2, "<f8", r"indices\[2199999\] is 2, but must be from 0 to 1"),
        (lambda: np.ones(LARGE), None, "short", "17599997 bytes of values, but .* need 17600000"),
    ],
)
def test_entries_that_are_not_kept_are_still_checked(client, values, indices, width, words):
    x = values().reshape(-1, 2)
    if indices is not None:
        x = scipy.sparse.csr_matrix(x)
        x.indices[-1] = indices
    parts = list(matrix_parts(x, Width("<f4", 2)) if width == "<f4" else matrix_parts(x))
    if width != "<f4":
        # Parts may be cut anywhere.
        parts.append(
            data_pb2.Matrix(packed_values=parts[-1].packed_values[-3:] * (width != "short"))
        )
        parts[-2].packed_values = parts[-2].packed_values[:-3]
    data = [data_pb2.Data(x=part) for part in parts]
    data += [data_pb2.Data(y=part) for part in matrix_parts(np.ones((x.shape[0], 1)))]
    requests = [service_pb2.UploadDatasetRequest(part=part) for part in data]
    with pytest.raises(grouppath.InvalidArgumentError, match=words):
        client._connection.upload("UploadDataset", lambda: iter(requests), data_pb2.Dataset)
    assert not list(client.list_datasets())
