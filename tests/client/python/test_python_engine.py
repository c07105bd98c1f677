"""Fits in the caller's process."""

import multiprocessing
import signal
import subprocess
import threading
import tracemalloc

import _grouppath_engine
import numpy as np
import pytest
import scipy.sparse
from command_line import output_of, wait_until
from numpy.testing import assert_allclose, assert_array_equal
from problems import endless_estimator, regression, start_python

import grouppath
from grouppath import GroupPathClassifier, GroupPathRegressor, StabilitySelector

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")


def comparable(model):
    """Without what says where and when it was fitted."""
    message = type(model.message)()
    message.CopyFrom(model.message)
    for name in ("id", "dataset_id", "create_time", "solve_seconds"):
        message.ClearField(name)
    for point in message.points:
        point.ClearField("seconds")
    return str(message)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_the_engine_makes_the_model_that_a_server_does(cli, n_jobs):
    x, y = regression()
    labels, groups = np.array(list("abc"))[y.argmax(axis=1)], np.arange(60) // 3
    y[::7, 1] = np.nan
    models = []
    for server in (None, cli.serve().address):
        common = {"alphas": 8, "n_jobs": n_jobs, "server": server}
        fits = [
            GroupPathRegressor(l1_ratio=[0.5, 1], relax=True, **common).fit(x, y, groups=groups),
            GroupPathClassifier(measure="auc", **common).fit(x, labels, 1 + groups % 2),
            StabilitySelector(GroupPathRegressor(**common), n_half_samples=10).fit(x, y),
        ]
        models.append([comparable(fit.model_) for fit in fits])
    assert models[0] == models[1]


def test_a_fit_starts_no_program(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", None)
    monkeypatch.setattr(grouppath._estimator_fit, "Client", None)
    x, y = regression()
    assert GroupPathRegressor().fit(x, y).score(x, y) > 0.8


def mapped(x, folder):
    np.save(folder / "x.npy", x)
    return np.load(folder / "x.npy", mmap_mode="r")


LENT = {
    "rows": lambda x, _: x,
    "columns": lambda x, _: np.asfortranarray(x),
    "float32": lambda x, _: x.astype(np.float32),
    "float32 columns": lambda x, _: np.asfortranarray(x, np.float32),
    "int8": lambda x, _: x.astype(np.int8),
    "read-only map": mapped,
    "csr": lambda x, _: scipy.sparse.csr_array(x),
    "csc float32": lambda x, _: scipy.sparse.csc_matrix(x, dtype=np.float32),
}
COPIED = {
    "every other column": lambda x, _: np.repeat(x, 2, axis=1)[:, ::2],
    "int64": lambda x, _: x.astype(np.int64),
    "big-endian": lambda x, _: x.astype(">f8"),
    "unaligned": lambda x, _: np.frombuffer(b"." + x.tobytes(), offset=1).reshape(x.shape),
    "coo": lambda x, _: scipy.sparse.coo_array(x),
}


@pytest.mark.parametrize("form", LENT | COPIED)
def test_every_form_of_x_gives_one_fit_and_the_usual_ones_are_not_copied(form, tmp_path):
    x, y = regression(rows=2000, features=500)
    x = x.round()
    expected = GroupPathRegressor(0.2, tol=1e-12).fit(x, y).coef_
    given = (LENT | COPIED)[form](x, tmp_path)
    # NumPy reports its allocations to tracemalloc.
    tracemalloc.start()
    fitted = GroupPathRegressor(0.2, tol=1e-12).fit(given, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_allclose(fitted.coef_, expected, atol=1e-5)
    assert (peak < x.size / 2) == (form in LENT)


def test_booleans_are_numbers():
    x, y = regression(rows=600)
    fits = [GroupPathRegressor(0.1, tol=1e-12).fit(table, y) for table in (x > 0, 1.0 * (x > 0))]
    assert_allclose(fits[0].coef_, fits[1].coef_, atol=1e-5)


def test_a_sparse_matrix_that_points_outside_itself_is_refused():
    x, y = regression(rows=600)
    x = scipy.sparse.csr_array(x)
    x.indices[5] = 8
    with pytest.raises(grouppath.InvalidArgumentError, match="8"):
        GroupPathRegressor(0.1).fit(x, y)


# Another thread prints a line while the engine works, which it can do only if the GIL is free.
WHILE_FITTING = """import signal, sys, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
def announce():
    while sys._current_frames()[threading.main_thread().ident].f_code.co_name != "_call":
        time.sleep(0.01)
    time.sleep(0.2)
    print(flush=True)
threading.Thread(target=announce).start()
"""


@pytest.mark.parametrize("cv", ["", "relax=True, n_jobs=2"])
def test_ctrl_c_stops_a_fit_and_the_next_one_works(tmp_path, cv):
    code = f"""{WHILE_FITTING}
estimator, x, y = problems.endless_estimator({cv})
try:
    estimator.fit(x, y)
except KeyboardInterrupt:
    print(estimator.set_params(alpha=0.1).fit(x, y).dual_gap_ <= 1e-6)"""
    with start_python(code, tmp_path) as python:
        assert python.stdout.readline() == "\n"
        python.send_signal(signal.SIGINT)
        assert python.communicate() == ("True\n", None)
    assert list(tmp_path.iterdir()) == []


def test_a_process_ends_quietly_while_a_daemon_thread_fits(tmp_path):
    code = """import threading, time
estimator, x, y = problems.endless_estimator()
threading.Thread(target=estimator.fit, args=(x, y), daemon=True).start()
time.sleep(0.3)"""
    with start_python(code, tmp_path) as python:
        assert (python.communicate()[0], python.returncode) == ("", 0)


def test_ctrl_c_leaves_nothing_on_a_server(cli, tmp_path):
    server = cli.serve()
    client = grouppath.Client(server.address)
    code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    code += "estimator, x, y = problems.endless_estimator(); estimator.fit(x, y)"
    with start_python(code, tmp_path, GROUPPATH_SERVER=server.address) as python:
        wait_until(lambda: list(client.list_fits()))
        python.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in python.communicate()[0]
    GroupPathRegressor(0.1, server=server.address).fit(*regression())
    assert [*client.list_fits(), *client.list_models(), *client.list_datasets()] == []


def test_ctrl_c_as_the_server_accepts_the_fit_leaves_nothing(cli, monkeypatch):
    address, call = cli.serve().address, grouppath._connection.Connection.call

    def interrupt_once(self, method, *rest):
        reply = call(self, method, *rest)
        if method == "CreateFit":
            monkeypatch.undo()
            raise KeyboardInterrupt
        return reply

    monkeypatch.setattr(grouppath._connection.Connection, "call", interrupt_once)
    estimator, x, y = endless_estimator(server=address)
    with pytest.raises(KeyboardInterrupt):
        estimator.fit(x, y)
    client = grouppath.Client(address)
    assert [*client.list_fits(), *client.list_datasets()] == []


def large_fit(seed=0):
    """Large enough that the solver shares its loops among threads."""
    x, y = regression(rows=4000, features=400, responses=5, seed=seed)
    return GroupPathRegressor(alphas=3, eps=0.3, cv=2, n_jobs=2).fit(x, y).coef_


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_child_of_fork_fits_while_its_parent_does():
    expected = large_fit()
    beside = threading.Thread(target=lambda: [large_fit(seed) for seed in range(3)])
    beside.start()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        results = pool.map_async(large_fit, [0, 0]).get(timeout=300)
    beside.join()
    for result in results:
        assert_array_equal(result, expected)


def test_the_extension_exports_one_symbol():
    listed = output_of("nm", "--dynamic", "--defined-only", _grouppath_engine.__file__)
    assert [line.split()[-1] for line in listed.splitlines()] == ["PyInit__grouppath_engine"]


@pytest.mark.parametrize("step", [1, -1])
def test_it_lives_beside_other_copies_of_protobuf_and_exits_quietly(tmp_path, step):
    imports = ", ".join(["_grouppath_engine", "grpc", "pyarrow", "onnx", "onnxruntime"][::step])
    code = """x, y = problems.regression()
client = grouppath.Client()
remote = client.fit(x, y, lambda_=0.1).predict(x)
fitted = grouppath.GroupPathRegressor(0.1).fit(x, y)
(served,) = onnxruntime.InferenceSession(fitted.to_onnx()).run(None, {"x": x})
print(abs(served - remote).max() < 1e-2)"""
    with start_python(code, tmp_path, first=imports) as python:
        assert (python.communicate()[0], python.returncode) == ("True\n", 0)
