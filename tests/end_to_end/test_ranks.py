"""Fits whose rows are split over real MPI processes on this machine."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import scipy.sparse
from command_line import BINARY, EXAMPLES, output_of, wait_until
from compact_samples import OPTIONS, assert_same_fit, fit_files, plink_calls, responses
from rank_processes import assert_outlasts_the_death_of, folders, launched, logged, ranks

import grouppath

X = np.random.default_rng(0).normal(size=(203, 150))
Y = responses(X)
BYTES = np.round(10 * X).astype("i1")
SPARSE = np.where(np.abs(X) > 1, X, 0)
FORMS = {
    "doubles by row": X,
    "doubles by column": np.asfortranarray(X),
    "floats by row": X.astype("f4"),
    "bytes by column": np.asfortranarray(BYTES),
    "bytes and doubles by row": np.column_stack([BYTES, X[:, :2] ** 3]),
    "sparse rows": scipy.sparse.csr_array(SPARSE),
    "sparse columns": scipy.sparse.csc_array(SPARSE),
    "sparse floats by column": scipy.sparse.csc_array(SPARSE.astype("f4")),
}
LINNERUD = ["fit", EXAMPLES / "linnerud.csv", "--target", "Weight,Waist,Pulse"]

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def server(cli):
    (cli.folder / "root" / "default").mkdir(parents=True)
    return cli.serve("--data-root", "root", "--store", "server.db", "--max-ranks", 4)


@pytest.fixture
def client(server):
    with grouppath.Client(server.address) as connected:
        yield connected


def script(cli, body):
    (cli.folder / "launcher").write_text(f"#!/bin/sh\n{body}\n")
    (cli.folder / "launcher").chmod(0o755)
    return cli.folder / "launcher"


def start_endless(cli, server):
    """Returns once its ranks are solving."""
    cli.start(*cli.endless_fit(), "--ranks", 2, "--name", "long", "--server", server.address)
    with grouppath.Client(server.address) as client:
        wait_until(lambda: any(fit.solved_points for fit in client.list_fits()))
    assert len(ranks(cli)) == 2


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_x_gives_the_fit_of_one_process(cli, client, form):
    options = OPTIONS | {"weights": 1 + np.arange(203) % 3, "offset": 0.1 * X[:, :2]}
    model = client.fit(FORMS[form], Y, ranks=3, **options)
    assert_same_fit(model, client.fit(FORMS[form], Y, **options))
    assert model.message.rows == 203
    assert all(point.converged for point in model.message.points)
    (ended,) = logged(cli, "ranks ended")
    assert ended["ranks"] == 3 and ended["sums"] > 10
    assert not launched(cli) and not folders(cli)


@pytest.mark.parametrize("make", [np.array, np.float32, scipy.sparse.csr_array])
@pytest.mark.parametrize("impute", ["mean", "median"])
def test_gaps_are_filled_as_in_one_process(client, make, impute):
    x = SPARSE.copy()
    # One column has gaps in the last rank's rows alone.
    x[::7, 0] = x[190:, 1] = np.nan
    options = OPTIONS | {"impute": impute, "cv": 3}
    split, whole = (client.fit(make(x), Y, **options, **more) for more in ({"ranks": 3}, {}))
    assert_same_fit(split, whole)
    np.testing.assert_allclose(split.message.fill_values, whole.message.fill_values, atol=1e-12)
    curves = (model.message.cross_validation.mean for model in (split, whole))
    np.testing.assert_allclose(*curves, rtol=1e-4)
    with pytest.raises(grouppath.InvalidArgumentError, match="impute"):
        client.fit(make(x), Y, ranks=3, **OPTIONS)


@pytest.mark.parametrize(
    ("make", "place"),
    [
        (np.array, 'row 191, column ("x)?2'),
        (np.asfortranarray, 'row 191, column ("x)?2'),
        (scipy.sparse.csc_array, r"x.values\[393\]"),
    ],
)
def test_a_gap_that_nothing_fills_is_refused_before_the_queue(client, make, place):
    x = X.copy()
    x[190, 1] = x[200, 5] = np.nan
    stored = client.upload_dataset(make(x), Y, impute="mean")
    with pytest.raises(grouppath.InvalidArgumentError, match=f"{place}.*impute"):
        client.create_fit(stored, ranks=3)
    assert not list(client.list_fits())


def test_means_cross_the_network_without_the_rows(cli, client):
    x = np.random.default_rng(2).normal(size=(20_000, 12))
    y = responses(x)
    x[:, 5] = 0.1
    x[::9, [0, 5]] = x[:15_000, 6] = x[:, 7] = np.nan
    model = client.fit(x, y, ranks=2, impute="mean", **OPTIONS)
    fills = np.array(model.message.fill_values)
    assert (fills[5], fills[7]) == (0.1, 0)
    np.testing.assert_allclose(fills[:7], np.nanmean(x[:, :7], axis=0), rtol=1e-10)
    (ended,) = logged(cli, "ranks ended")
    assert ended["bytes"] < x.nbytes / 10


def test_the_folder_of_a_machine_that_has_gone_is_removed_after_a_week(cli, client):
    old, recent = (cli.folder / f"grouppath-ranks+elsewhere+{name}" for name in ("old", "recent"))
    for folder, days in (old, 8), (recent, 6):
        folder.mkdir()
        (folder / "lock").touch()
        os.utime(folder, (time.time() - days * 86_400,) * 2)
    client.fit(X, Y, ranks=2, **OPTIONS)
    assert folders(cli) == [recent]


@pytest.mark.parametrize("make", [np.asfortranarray, scipy.sparse.csc_array])
def test_data_of_many_parts_is_split_between_them(client, make):
    x = np.random.default_rng(1).normal(size=(30_001, 12))
    y = responses(x)
    assert_same_fit(client.fit(make(x), y, ranks=2, **OPTIONS), client.fit(x, y, **OPTIONS))


@pytest.mark.parametrize("flags", [[], ["--in-place"]])
def test_without_a_server_a_missing_call_is_the_mean_of_all_ranks_rows(cli, flags):
    calls = plink_calls(cli.folder)
    y = responses(calls.fillna(1)).assign(age=X[:, 0]).iloc[np.arange(203) % 7 != 1]
    cli.write("y.csv", y.reset_index())
    flags = [*flags, "--drop-incomplete", "--covariates", "age", "--cv", 3]
    expected = fit_files(cli, "g.bed", *flags)
    assert_same_fit(fit_files(cli, "g.bed", *flags, "--ranks", 3), expected)
    cli.run("refit", "m", "--lambda", 0.1, "-o", "refit.json")
    refit = json.loads((cli.folder / "refit.json").read_text())
    assert refit["options"]["ranks"] == 3 and refit["points"][0]["converged"]
    assert not launched(cli) and not folders(cli)


def test_a_refit_has_as_many_of_its_models_ranks_as_the_server_allows(cli):
    cli.run(*LINNERUD, "--ranks", 3, "--name", "m", "--store", "shared.db")
    for most, expected in (2, 2), (0, None):
        server = cli.serve("--store", "shared.db", "--max-ranks", most)
        flags = "--server", server.address, "--name", "again", "-o", f"{most}.json"
        cli.run("refit", "m", "--lambda", 0.1, *flags)
        refit = json.loads((cli.folder / f"{most}.json").read_text())
        assert refit["options"].get("ranks") == expected and refit["points"][0]["converged"]


def test_one_rank_gives_the_bits_of_no_ranks(client):
    alone, launched_alone = (client.fit(X, Y, ranks=count, **OPTIONS) for count in (None, 1))
    np.testing.assert_array_equal(launched_alone.coefficients(), alone.coefficients())


def test_a_whole_study_takes_one_launch(cli, client):
    labels = np.array(["a", "b", "c"])[np.argmax(X[:, :3] + X[:, 3:6], axis=1)]
    study = {"alpha": [1, 0.5], "cv": 3, "held_out": True, "stability": 4, "relax": True}
    options = OPTIONS | study | {"class_weights": "balanced", "lambda_min_ratio": 0.5}
    model, expected = (client.fit(X[:, :20], labels, ranks=n, **options) for n in (2, None))
    assert_same_fit(model, expected)
    assert model.message.options.alpha == expected.message.options.alpha
    assert model.message.stability == expected.message.stability
    held_out = [fit.message.cross_validation.held_out for fit in (model, expected)]
    np.testing.assert_allclose(*held_out, atol=1e-5)
    assert len(logged(cli, "ranks ended")) == 1


@pytest.mark.parametrize("victim", ["rank 0", "rank 1", "launcher"])
def test_a_fit_goes_on_from_its_last_point_after_a_death(cli, server, victim):
    def pick():
        if victim == "launcher":
            (launcher,) = set(launched(cli)) - set(ranks(cli))
            return launcher
        return ranks(cli)[int(victim[-1])]

    assert_outlasts_the_death_of(pick, cli, server, 2)


def test_a_cancel_leaves_no_process_and_no_file(cli, server):
    start_endless(cli, server)
    cli.run("cancel", "long", "--server", server.address)
    wait_until(lambda: not launched(cli) and not folders(cli))
    assert not logged(cli, "ranks lost")


def test_ranks_end_with_their_replica_and_the_next_one_starts_its_own(cli, server):
    start_endless(cli, server)
    (abandoned,) = folders(cli)
    server.send_signal(signal.SIGKILL)
    wait_until(lambda: not launched(cli))
    successor = cli.serve("--store", "server.db", "--lease-seconds", 0.5, "--drain-seconds", 0)
    wait_until(lambda: len(launched(cli)) == 3)
    assert not abandoned.exists()
    successor.terminate()
    assert successor.wait() == 0
    assert not launched(cli) and not folders(cli)


def test_a_file_that_changes_fails_the_fit_and_is_not_tried_again(cli, server, client):
    file = cli.folder / "root" / "default" / "x.npy"
    np.save(file, X.astype("f4"))
    endless = {"n_lambda": 10_000, "early_stop": False, "entrywise": 0.5}
    fit = client.create_fit(np.load(file, mmap_mode="r"), Y, in_place=True, ranks=2, **endless)
    wait_until(lambda: client.get_fit(fit.id).solved_points)
    os.truncate(file, 1000)
    with pytest.raises(grouppath.GroupPathError, match=r"x\.npy has shrunk"):
        fit.result()
    assert not logged(cli, "ranks lost")
    wait_until(lambda: not launched(cli))


def test_the_launcher_gets_a_list_of_words_no_password_and_five_tries(cli):
    launcher = script(cli, 'printf "%s|" "$@" "$PGPASSWORD" >>calls; echo >>calls; echo no nodes')
    env = {"GROUPPATH_LAUNCHER": f"{launcher}  $HOME;x *", "PGPASSWORD": "secret"}
    error = cli.refusal(*LINNERUD, "--ranks", 2, status=1, env=env)
    assert "lost its ranks 5 times" in error and "no nodes" in error
    calls = [line.split("|") for line in (cli.folder / "calls").read_text().splitlines()]
    assert len(calls) == 5
    assert calls[0][:5] == ["$HOME;x", "*", "-n", "2", f"{BINARY.resolve()}-mpi"]
    assert calls[0][6:] == ["", ""]
    assert not folders(cli)


def test_the_private_server_of_python_takes_the_launcher_and_the_folder(cli):
    (cli.folder / "shared").mkdir()
    launcher = script(cli, f'echo "$4" > {cli.folder}/told; exit 1')
    env = cli.env | {
        "GROUPPATH_LAUNCHER": str(launcher),
        "GROUPPATH_RANK_FOLDER": str(cli.folder / "shared"),
        "PATH": f"{BINARY.parent}:{os.environ['PATH']}",
        "PYTHONPATH": os.pathsep.join(sys.path),
    }
    code = "import grouppath, numpy; x = numpy.eye(9); grouppath.Client().fit(x, x, ranks=2)"
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert "lost its ranks" in done.stderr
    assert (cli.folder / "told").read_text().startswith(f"{cli.folder}/shared/")


def test_a_tenant_is_not_shown_what_the_launcher_prints(cli):
    server = cli.serve("--launcher", script(cli, "echo node17 is down; exit 3"))
    error = cli.refusal(*LINNERUD, "--ranks", 2, "--server", server.address, status=1)
    assert "exit status 3" in error and "node17" not in error
    assert logged(cli, "ranks lost")[0]["output"] == "node17 is down"


def test_a_launcher_that_cannot_do_its_job_is_named(cli):
    def error(launcher):
        process = cli.start(*LINNERUD, "--ranks", 2, env={"GROUPPATH_LAUNCHER": str(launcher)})
        return process.communicate()[1]

    assert "cannot run no-such-launcher" in error("no-such-launcher")
    # As srun does when it has no PMIx: each process takes itself for the only one.
    assert "asked for 2 ranks, but MPI sees 1" in error(script(cli, 'shift 2; exec "$@"'))


def test_bad_numbers_of_ranks_are_refused_before_the_queue(cli, server):
    assert "from 1 to 5 for 20 rows" in cli.refusal(*LINNERUD, "--ranks", 6)
    assert "ranks is 0" in cli.refusal(*LINNERUD, "--ranks", 0)
    remote = ["--server", server.address]
    assert "(--max-ranks) is 4" in cli.refusal(*LINNERUD, "--ranks", 5, *remote)
    assert not cli.listed("--fits") and not cli.listed("--fits", *remote)
    assert "not a folder" in cli.refusal("serve", "--rank-folder", "absent")
    assert "must name a program" in cli.refusal("serve", "--launcher", " ")


def test_the_binary_needs_no_mpi_and_says_what_ranks_need(cli):
    assert "mpi" not in output_of("objdump", "--private-headers", BINARY).split("NEEDED", 1)[1]
    alone = shutil.copy(BINARY, cli.folder)
    process = cli.start(*LINNERUD, "--ranks", 2, binary=alone, env={"PATH": "/nowhere"})
    assert "needs the program grouppath-mpi" in process.communicate()[1]
    assert not cli.listed("--fits")
