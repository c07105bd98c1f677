"""Fits among several processes: servers, signals, crashes and shared stores."""

import json
import select
import signal
import socket
import subprocess

import numpy as np
import pytest
from command_line import wait_until
from numpy.testing import assert_allclose
from samples import RESPONSES, assert_certified, features, link, regression


@pytest.fixture(params=["embedded", "server"])
def either(request, cli):
    if request.param == "server":
        cli.env["GROUPPATH_SERVER"] = cli.serve().address
    return cli


def await_first_point(process):
    assert "lambda" in process.stdout.readline()
    assert process.stdout.readline().split()[0] == "1"


def test_ctrl_c_cancels_the_fit(either):
    fit = either.start(*either.endless_fit(), "--name", "m", "--output", "m.json")
    await_first_point(fit)
    fit.send_signal(signal.SIGINT)
    assert "was cancelled" in fit.communicate()[1] and fit.returncode == 1
    assert either.state("m") == "cancelled"
    assert "was cancelled" in either.refusal("show", "m")
    assert either.listed() == [] and not (either.folder / "m.json").exists()


def test_a_detached_fit_outlives_its_watchers_until_it_is_cancelled(either):
    (fit,) = either.run(*either.endless_fit(), "--detach").stdout.splitlines()
    try:
        leaving, staying = either.start("watch", fit), either.start("watch", fit)
        await_first_point(leaving)
        await_first_point(staying)
        leaving.send_signal(signal.SIGINT)
        assert "the fit goes on" in leaving.communicate()[1]
        assert [row[:3] for row in either.listed()] == [[fit, "-", "running"]]
        assert f"grouppath watch {fit}" in either.refusal("show", fit)
    finally:
        assert "is cancelled" in either.run("cancel", fit).stdout
    assert "was cancelled" in staying.communicate()[1] and staying.returncode == 1


def test_a_detached_fit_ends_in_a_model(either):
    file = either.write("t.csv", regression())
    (fit,) = either.run("fit", file, "--target", RESPONSES, "--detach").stdout.splitlines()
    report = either.run("watch", fit, "--output", "m.json").stdout
    assert json.loads((either.folder / "m.json").read_text())["id"] == fit
    assert either.run("watch", fit).stdout == report
    assert "had already succeeded" in either.run("cancel", fit).stdout


def test_watch_ends_with_the_status_of_a_failed_fit(cli):
    cli.env["GROUPPATH_SERVER"] = cli.serve("--max-fit-seconds", 0.1).address
    fit = cli.run(*cli.endless_fit(), "--detach").stdout.strip()
    assert f"fit {fit} failed" in cli.run("watch", fit, status=1).stderr
    assert cli.state(fit) == "failed"


def test_a_killed_server_keeps_its_models_and_runs_its_fits_again(cli):
    server = cli.serve("--workers", 1)
    cli.env["GROUPPATH_SERVER"] = server.address
    finished = cli.fit(regression(), RESPONSES)
    running = cli.start(*cli.endless_fit(), "--name", "running")
    await_first_point(running)
    queued = cli.start("fit", "train.csv", "--target", RESPONSES, "--name", "queued")
    wait_until(lambda: cli.state("queued") == "queued")

    server.kill()
    server.wait()
    cli.serve("--workers", 2, address=server.address)
    assert json.loads(cli.run("export", "m").stdout) == finished
    out, err = queued.communicate()
    assert queued.returncode == 0 and "retrying" in err
    assert out.count("%") == len(finished["points"])
    wait_until(lambda: cli.state("running") == "running")
    cli.run("cancel", "running")
    assert running.stdout.read() == "", "the first point is not printed again"
    assert len(cli.listed("--fits")) == 3


def test_a_server_takes_over_from_a_killed_embedded_fit(cli):
    fit = cli.start(*cli.endless_fit(), "--name", "orphan")
    await_first_point(fit)
    fit.kill()
    fit.wait()
    cli.fit(regression(), RESPONSES)  # Other processes are not held up by it.
    server = cli.serve()
    wait_until(lambda: cli.state("orphan", "--server", server.address) == "running")
    cli.run("cancel", "orphan", "--server", server.address)
    assert cli.state("orphan") == "cancelled"


def test_watch_tells_a_slow_fit_from_one_whose_process_has_died(cli):
    fit = cli.start(*cli.endless_fit(), "--name", "orphan")
    await_first_point(fit)
    watch = cli.start("watch", "orphan")
    await_first_point(watch)
    # It looks every two seconds.
    assert not select.select([watch.stderr], [], [], 3)[0]
    fit.kill()
    assert "no process is running the fit" in watch.stderr.readline()


def test_embedded_processes_share_a_new_store(cli):
    fits = []
    for seed in range(6):
        file = cli.write(f"{seed}.csv", regression(seed=seed))
        fits.append(["fit", file, "--target", RESPONSES, "--name", f"m{seed}", "--cv", 3])
    for process in [cli.start(*fit) for fit in fits]:
        error = process.communicate()[1]
        assert process.returncode == 0, error
    for seed in range(6):
        first = json.loads(cli.run("export", f"m{seed}").stdout)["points"][0]
        assert_allclose(first["intercept"], regression(seed=seed)[["y1", "y2"]].mean())


def test_data_models_and_predictions_well_above_4_mib(cli):
    cli.env["GROUPPATH_SERVER"] = cli.serve().address
    x, y = features(40, 25_000, 0), features(40, 24, 1)
    np.save(cli.folder / "x.npy", x.to_numpy())
    np.save(cli.folder / "y.npy", y.to_numpy())
    model = cli.fit("x.npy", None, "--y", "y.npy", "--alpha", 0, "--lambda", "20000,10000")
    assert_certified(model)
    assert 8 * len(model["points"][0]["coefficients"]) > 4 << 20
    copy = cli.run("import", "m.json", "--name", "copy").stdout.strip()
    x.columns = model["featureNames"]
    assert_allclose(cli.predict("x.npy", model=copy), link(model, x), atol=1e-12)

    model = cli.fit(regression(), RESPONSES)
    many = features(300_000, 5, 2)
    np.save(cli.folder / "many.npy", many.to_numpy())
    assert_allclose(cli.predict("many.npy"), link(model, many), atol=1e-12)


@pytest.mark.parametrize("listens", [False, True])
def test_a_wrong_address_fails_without_waiting_for_the_retry_timeout(cli, listens):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listens:
            ours.listen()
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        cli.env |= {"GROUPPATH_SERVER": address, "GROUPPATH_RETRY_TIMEOUT": "inf"}
        error = cli.refusal("list", "--connect-timeout", 0.3, status=1)
    assert f"cannot reach a server at {address}" in error and "grouppath serve" in error
    assert cli.listed("--store", "s.db") == [], "a flag outranks the environment"


def test_giving_up_on_a_server_says_how_to_resume(cli):
    server = cli.serve()
    fit = cli.start(*cli.endless_fit(), "--server", server.address, "--retry-timeout", 0.2)
    await_first_point(fit)
    server.kill()
    error = fit.communicate()[1]
    assert fit.returncode == 1 and f"grouppath watch {cli.listed()[0][0]}" in error


def test_tls_client_certificates_and_tokens(cli):
    for name in ("server", "client"):
        request = f"""openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes
            -subj /CN={name} -addext subjectAltName=IP:127.0.0.1
            -keyout {name}.key -out {name}.pem"""
        subprocess.run(request.split(), cwd=cli.folder, check=True, capture_output=True)
    token = cli.run("token", "--tokens", "tokens.txt", "--tenant", "lab").stdout.strip()
    flags = "--tls-cert server.pem --tls-key server.key --tls-client-ca client.pem"
    cli.env["GROUPPATH_SERVER"] = cli.serve(*flags.split(), "--tokens", "tokens.txt").address
    trust = ["--tls-ca", "server.pem"]
    identity = ["--client-cert", "client.pem", "--client-key", "client.key"]

    cli.fit(regression(), RESPONSES, *trust, *identity, "--token", token)
    cli.run("show", "m", *trust, *identity, env={"GROUPPATH_TOKEN": token})
    assert "--token" in cli.refusal("list", *trust, *identity, status=1)
    for incomplete in ([], trust, ["--tls", *identity]):
        hurry = ["--connect-timeout", 0.3, "--retry-timeout", 0]
        assert token not in cli.refusal("list", *incomplete, *hurry, "--token", token, status=1)
    assert "not a PEM file" in cli.refusal("list", "--tls-ca", "train.csv")
