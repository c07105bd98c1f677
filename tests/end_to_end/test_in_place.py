"""Fits that read their file where it lies."""

import os
import shutil

import numpy as np
import pandas as pd
import pytest
from command_line import BINARY, wait_until
from compact_samples import (
    OPTIONS,
    assert_same_fit,
    filled,
    fit_doubles,
    fit_files,
    plink_calls,
    responses,
)

import grouppath
from grouppath.v1 import data_pb2, fit_pb2, predict_pb2

X = np.random.default_rng(0).normal(size=(300, 1500)).astype("f4")
Y = responses(X)

pytestmark = pytest.mark.filterwarnings("ignore:the cross-validated error is least")


@pytest.fixture
def own(cli):
    """The folder of the tenant "default", with x.npy in it."""
    folder = cli.folder / "root" / "default"
    folder.mkdir(parents=True)
    np.save(folder / "x.npy", X)
    cli.write("y.csv", Y)
    return folder


@pytest.fixture
def server(cli, own):
    started = cli.serve("--data-root", own.parent, "--store", "server.db")
    cli.env["GROUPPATH_SERVER"] = started.address
    return started


@pytest.fixture
def client(server):
    with grouppath.Client(server.address) as connected:
        yield connected


def fit_by_hand(client, path, **file):
    """As a caller of the API would, who need not see the file."""
    compact = {"type": "VALUE_TYPE_FLOAT", "file": {"path": str(path), "offset": 128} | file}
    data = data_pb2.Data(
        x={"rows": 300, "columns": 1500, "compact": compact},
        y={"rows": 300, "columns": 2, "values": Y.to_numpy().ravel()},
    )
    request = fit_pb2.FitRequest(data=data, options=OPTIONS)
    job = client._connection.call("CreateFit", request, fit_pb2.FitJob)
    return client.watch_fit(job.id).result()


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["f8", "f4", "i1", "u1"])
def test_it_gives_the_fit_of_the_doubles_and_stores_none(cli, own, server, client, dtype, order):
    x = np.asarray(X if dtype[0] == "f" else np.abs(20 * X) - 40 * (dtype == "i1"), dtype, order)
    y, folds = responses(x), np.arange(300) % 3
    np.save(own / "x.npy", x)
    cli.write("y.csv", y.assign(fold=folds))
    expected = fit_doubles(server, x, y, fold_ids=folds)
    mapped = np.load(own / "x.npy", mmap_mode="r")
    for model in (
        fit_files(cli, own / "x.npy", "--in-place", "--fold-column", "fold"),
        client.fit(mapped, y, in_place=True, fold_ids=folds, **OPTIONS),
    ):
        assert_same_fit(model, expected)
        dataset = client.get_dataset(model.message.dataset_id)
        assert dataset.file == str(own / "x.npy")
        assert dataset.size_bytes < x.size / 4


def test_a_file_without_gaps_is_checked_only_once(cli, own, client):
    """A NaN that is put in behind the server's back shows whether it looks again."""
    path = own / "x.npy"
    mapped = np.load(path, mmap_mode="r")
    uploaded = client.upload_dataset(mapped, Y, in_place=True).id
    inline = fit_by_hand(client, path).message.dataset_id
    before = path.stat()
    with open(path, "r+b") as file:
        file.seek(-4, os.SEEK_END)
        file.write(np.float32("nan").tobytes())
    with pytest.raises(grouppath.GroupPathError, match="changed"):
        client.fit(uploaded, **OPTIONS)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    other = cli.serve("--data-root", own.parent, "--store", "server.db")
    with grouppath.Client(other.address) as second:
        for dataset in uploaded, inline:
            assert second.fit(dataset, exclude=["x1500"], **OPTIONS).path().converged.all()


def test_without_a_server_any_file_will_do_and_rows_may_be_left_out(cli, server, monkeypatch):
    del cli.env["GROUPPATH_SERVER"]
    calls = plink_calls(cli.folder)
    x = filled(calls.iloc[np.arange(203) % 7 != 1])
    y = responses(x)
    cli.write("y.csv", y[::-1].reset_index())
    expected = fit_doubles(server, x, y)
    assert_same_fit(fit_files(cli, "g.bed", "--in-place", "--drop-incomplete"), expected)
    cli.run("refit", "m", "--lambda", 0.1)

    monkeypatch.setenv("PATH", str(BINARY.parent), prepend=os.pathsep)
    monkeypatch.delenv("GROUPPATH_SERVER", raising=False)
    genotypes = grouppath.read_bed(cli.folder / "g.bed").select(samples=x.index)
    with grouppath.Client() as private:
        assert_same_fit(private.fit(genotypes, y, in_place=True, **OPTIONS), expected)

    gaps = X.copy()
    gaps[[0, 17], [3, 1400]] = np.nan
    np.save(cli.folder / "gaps.npy", gaps)
    cli.write("y.csv", Y)
    complete = np.isfinite(gaps).all(axis=1)
    assert_same_fit(
        fit_files(cli, "gaps.npy", "--in-place", "--drop-incomplete"),
        fit_doubles(server, X[complete], Y[complete]),
    )


def test_a_path_may_be_relative_to_the_folder_or_a_link_within_it(own, server, client):
    (own / "study").mkdir()
    (own / "study" / "latest.npy").symlink_to("../x.npy")
    expected = fit_doubles(server, X, Y)
    for path in "x.npy", own / "study" / "latest.npy":
        assert_same_fit(fit_by_hand(client, path), expected)


def test_no_path_leads_out_of_the_tenants_folder(cli, own, client):
    for name in "other", "default2":
        shutil.copytree(own, own.parent / name)
    (own / "link.npy").symlink_to("../other/x.npy")
    (own / "folder").symlink_to(own.parent / "other")
    messages = set()
    for path in (
        own.parent / "other" / "x.npy",
        own.parent / "other" / "absent.npy",
        own.parent / "default2" / "x.npy",
        "../other/x.npy",
        f"{own}/../other/x.npy",
        "link.npy",
        own / "folder" / "x.npy",
    ):
        with pytest.raises(grouppath.PermissionDeniedError, match="--data-root") as refusal:
            fit_by_hand(client, path)
        messages.add(str(refusal.value).replace(str(path), ""))
    assert len(messages) == 1
    result = cli.start("fit", "--x", own / "link.npy", "--y", "y.csv", "--in-place")
    assert "--data-root" in result.communicate()[1] and result.returncode != 0
    assert not list(client.list_fits())


def test_each_tenant_has_its_own_folder(cli, own):
    shutil.copytree(own, own.parent / "lab")
    token = cli.run("token", "--tokens", "tokens", "--tenant", "lab").stdout.strip()
    server = cli.serve("--data-root", own.parent, "--tokens", "tokens")
    with grouppath.Client(server.address, token=token) as lab:
        assert fit_by_hand(lab, own.parent / "lab" / "x.npy").points[-1].converged
        with pytest.raises(grouppath.PermissionDeniedError):
            fit_by_hand(lab, own / "x.npy")


def test_a_server_without_a_data_root_reads_no_file(cli, own):
    refused = pytest.raises(grouppath.GroupPathError, match="without --data-root")
    with grouppath.Client(cli.serve().address) as client, refused:
        fit_by_hand(client, own / "x.npy")
    assert "not a folder" in cli.refusal("serve", "--data-root", "absent")


def test_bad_files_are_refused_before_they_are_queued(own, client):
    os.mkfifo(own / "pipe")
    np.save(own / "nan.npy", np.where(np.arange(1500) == 9, np.nan, X).astype("f4"))
    for path, file, words in [
        ("pipe", {}, "not a plain file"),
        (".", {}, "not a plain file"),
        ("x.npy", {"offset": 64}, "has 1800128 bytes, but x needs 1800000 after a header of 64"),
        ("x.npy", {"offset": -(2**63)}, "after a header of"),
        ("x.npy", {"modify_nanos": 1}, "has changed"),
        ("x.npy", {"rows": 301}, "needs chosen_rows"),
        ("x.npy", {"chosen_rows": range(1, 301)}, "less than 300"),
        ("nan.npy", {}, "row 1, column 10 is NaN"),
    ]:
        with pytest.raises(grouppath.GroupPathError, match=words):
            fit_by_hand(client, path, **file)
    assert not list(client.list_fits())
    model = fit_by_hand(client, "x.npy")
    x = {"rows": 300, "columns": 1500, "compact": {"type": 2, "file": {"path": "x.npy"}}}
    request = predict_pb2.PredictRequest(model=model.id, x=x)
    with pytest.raises(grouppath.InvalidArgumentError, match="names a file"):
        client._connection.call("Predict", request, predict_pb2.PredictResponse)


def test_the_clients_say_what_cannot_be_read_in_place(cli, own, client):
    np.save(own / "wide.npy", X.astype("i8"))
    cli.write("x.csv", pd.DataFrame(X[:, :3]).add_prefix("v"))
    for flags, words in [
        (["--x", own / "wide.npy", "--y", "y.csv"], "its type"),
        (["--x", "x.csv", "--y", "y.csv"], "not a .npy or a .bed"),
        ([own / "x.npy", "--target", 1], "not all of its columns"),
    ]:
        assert words in cli.refusal("fit", "--in-place", *flags)
    for x in X, np.load(own / "x.npy", mmap_mode="r")[:, 1:], np.load(own / "wide.npy", "r"):
        with pytest.raises(grouppath.InvalidArgumentError, match="cannot be read in place"):
            client.fit(x, Y, in_place=True)


def overwrite(path):
    with open(path, "r+b") as file:
        file.seek(500)
        file.write(b"\xff" * 4)


@pytest.mark.parametrize(
    ("change", "words"),
    [(lambda path: os.truncate(path, 200), "has shrunk"), (overwrite, "has changed")],
)
def test_a_file_that_changes_fails_its_fit_and_nothing_else(
    cli, own, server, client, change, words
):
    flags = cli.endless_fit()[4:]
    # With more rows, one pass would reduce the data to a few, and the file be left alone.
    table = pd.read_csv(cli.folder / "endless.csv")[:5]
    np.save(own / "endless.npy", table[["a", "b"]].to_numpy())
    cli.write("noise.csv", table[["y"]])
    source = ["--x", own / "endless.npy", "--y", "noise.csv", "--in-place"]
    fit = cli.start("fit", *source, "--name", "endless", *flags)
    wait_until(lambda: any(job.solved_points for job in client.list_fits()))
    change(own / "endless.npy")
    error = fit.communicate(timeout=30)[1]
    assert f"endless.npy {words}" in error and fit.returncode == 2
    assert cli.state("endless") == "failed"
    assert fit_files(cli, own / "x.npy", "--in-place") and server.poll() is None


def test_a_data_set_is_of_its_file_as_it_was(cli, own, server, client):
    before = fit_files(cli, own / "x.npy", "--in-place")
    np.save(own / "x.npy", X[:, ::-1].copy())
    with pytest.raises(grouppath.GroupPathError, match="has changed since its data set was made"):
        client.refit(before, [0.1])
    assert_same_fit(fit_files(cli, own / "x.npy", "--in-place"), fit_doubles(server, X[:, ::-1], Y))
