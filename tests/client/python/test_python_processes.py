"""Servers that start, stop and ask who is calling."""

import pickle
import signal
import subprocess

import pytest
from command_line import wait_until
from problems import endless, regression, start_python

import grouppath
from grouppath.v1 import fit_pb2


@pytest.mark.parametrize("killed", [False, True])
def test_one_private_server_serves_a_process_and_ends_with_it(tmp_path, killed):
    code = "for _ in 'ab': grouppath.Client().create_fit(**problems.endless())\n"
    code += "print(flush=True); input()"
    with start_python(code, tmp_path) as python:
        assert python.stdout.readline() == "\n"
        assert len(list(tmp_path.glob("grouppath-*/store.db"))) == 1
        if killed:
            python.kill()
        else:
            assert python.communicate("\n") == ("", None)
    # The folder is removed only after the server has ended.
    wait_until(lambda: not list(tmp_path.glob("grouppath-*")))


def test_a_store_is_closed_at_exit_in_silence_even_if_grpc_is_slow_to_hang_up(tmp_path):
    code = f"""import threading, time
client = grouppath.Client(store={str(tmp_path / "kept.db")!r})
client.fit(*problems.regression(), n_lambda=2)
asked, close = threading.Event(), client._connection.close
client._connection.close = asked.set
threading.Thread(target=lambda: (asked.wait(), time.sleep(0.5), close()), daemon=True).start()"""
    assert start_python(code, tmp_path).communicate()[0] == ""
    assert not (tmp_path / "kept.db-wal").exists()


def test_a_relative_store_is_in_the_folder_of_the_moment(tmp_path, monkeypatch):
    for name in "ab":
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        with grouppath.Client(store="kept.db") as client:
            client.fit(*regression(), n_lambda=2, name=name)
            assert [model.name for model in client.list_models()] == [name]


def test_a_pickled_estimator_needs_no_binary_but_a_fit_says_how_to_get_one(tmp_path):
    x, y = regression()
    fitted = grouppath.GroupPathRegressor(0.1).fit(x, y)
    (tmp_path / "fitted").write_bytes(pickle.dumps(fitted))
    code = f"""import pickle
fitted = pickle.load(open({str(tmp_path / "fitted")!r}, 'rb'))
print(fitted.predict(problems.regression()[0])[0, 0], flush=True)
fitted.fit(*problems.regression())"""
    lines = (
        start_python(code, tmp_path, engine=False, PATH=str(tmp_path)).communicate()[0].splitlines()
    )
    assert float(lines[0]) == pytest.approx(fitted.predict(x)[0, 0])
    assert "BinaryNotFoundError" in lines[-1] and "./dev build" in lines[-1]
    assert "without its engine" in lines[-1]


def test_without_its_engine_an_estimator_fits_on_a_private_server(tmp_path):
    code = "print(grouppath.GroupPathRegressor(0.1).fit(*problems.regression()).coef_[0, 0])"
    printed = start_python(code, tmp_path, engine=False).communicate()[0]
    expected = grouppath.GroupPathRegressor(0.1).fit(*regression()).coef_[0, 0]
    assert float(printed) == pytest.approx(expected)


def test_ctrl_c_cancels_the_fit(cli, tmp_path):
    server = cli.serve()
    # A process that a script starts in the background ignores Ctrl-C.
    code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    code += "grouppath.Client().fit(**problems.endless(), name='f', "
    code += "on_point=lambda _: print(flush=True))"
    with start_python(code, tmp_path, GROUPPATH_SERVER=server.address) as python:
        assert python.stdout.readline() == "\n"
        python.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in python.communicate()[0]
    client = grouppath.Client(server.address)
    assert client.get_fit("f").state == fit_pb2.FIT_STATE_CANCELLED
    assert list(client.list_datasets()) == []


def test_a_stream_resumes_after_a_restart_without_repeats(cli):
    server = cli.serve()
    client = grouppath.Client(server.address)
    fit = client.create_fit(**endless())
    points = iter(fit)
    assert next(points).index == 0
    server.kill()
    server.wait()
    cli.serve(address=server.address)
    wait_until(lambda: (job := client.get_fit(fit.id)).attempts == 2 and job.solved_points)
    assert client.cancel_fit(fit.id).state == fit_pb2.FIT_STATE_CANCELLED
    with pytest.raises(grouppath.FitCancelledError):
        next(points)
    assert len(list(client.list_fits())) == 1


def test_a_server_that_is_gone_is_named(cli):
    server = cli.serve()
    server.kill()
    server.wait()
    with pytest.raises(grouppath.UnavailableError, match=server.address):
        grouppath.Client(server.address, connect_timeout=0).get_model("m")


def test_settings_are_read_and_checked_as_on_the_command_line(cli, monkeypatch):
    with pytest.raises(grouppath.InvalidArgumentError, match="HOST:PORT"):
        grouppath.Client("localhost")
    address = cli.serve().address
    monkeypatch.setenv("GROUPPATH_CONNECT_TIMEOUT", "soon")
    with pytest.raises(grouppath.InvalidArgumentError, match="GROUPPATH_CONNECT_TIMEOUT is 'soon'"):
        grouppath.Client(address)
    monkeypatch.setenv("GROUPPATH_CONNECT_TIMEOUT", "0")
    monkeypatch.setenv("GROUPPATH_TLS", "y")
    with pytest.raises(grouppath.UnavailableError):
        grouppath.Client(address).get_model("m")


def test_a_read_only_token_predicts_and_assesses(cli):
    writer = cli.run("token", "--tokens", "tokens").stdout.strip()
    reader = cli.run("token", "--tokens", "tokens", "--read-only").stdout.strip()
    address = cli.serve("--tokens", "tokens").address
    x, y = regression()
    grouppath.Client(address, token=writer).fit(x, y, name="m", n_lambda=3)
    client = grouppath.Client(address, token=reader)
    errors = abs(y - client.predict("m", x)).sum(axis=1)
    assert client.assess_model("m", x, y).mae == pytest.approx(errors.mean())
    with pytest.raises(grouppath.PermissionDeniedError):
        client.fit(x, y)


def test_tls_client_certificates_and_tokens(cli):
    cert, key = cli.folder / "cert.pem", cli.folder / "key.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test"
    make += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-out", cert, "-keyout", key], check=True, capture_output=True)
    token = cli.run("token", "--tokens", "tokens").stdout.strip()
    server = cli.serve(
        "--tokens", "tokens", "--tls-cert", cert, "--tls-key", key, "--tls-client-ca", cert
    )
    tls = {"tls_ca": cert, "client_cert": cert, "client_key": key}

    assert (
        len(
            grouppath.Client(server.address, token=token, **tls)
            .fit(*regression(), n_lambda=3)
            .points
        )
        == 3
    )
    with pytest.raises(grouppath.PermissionDeniedError):
        grouppath.Client(server.address, token="wrong", **tls).fit(*regression())
    with pytest.raises(grouppath.UnavailableError):
        grouppath.Client(server.address, token=token, tls_ca=cert, connect_timeout=0).get_model("m")
