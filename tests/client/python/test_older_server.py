"""Neither client lets a server of release 0.1.0 fit without an option that it does not know.

A stand-in plays that server here, so as to end a fit at a chosen moment.
tests/deploy/old_and_new.py has the real one.
"""

from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from samples import RESPONSES, regression

import grouppath
from grouppath.v1 import data_pb2, fit_pb2, model_pb2


class StandIn(grpc.GenericRpcHandler):
    """With `mixed`, a newer replica behind the same address answers what the release lacks."""

    def __init__(self, mixed, state):
        self.calls, self.mixed, self.state = [], mixed, state

    def service(self, details):
        name = details.method.rpartition("/")[2]
        self.calls.append(name)

        def answer(request, context):
            if name == "ReuseDataset":
                code = grpc.StatusCode.NOT_FOUND if self.mixed else grpc.StatusCode.UNIMPLEMENTED
                context.abort(code, "")
            if name == "UploadDataset":
                list(request)
            reply = {
                "UploadDataset": data_pb2.Dataset(id="d"),
                "GetModel": model_pb2.ModelSummary(id="f"),
            }.get(name, fit_pb2.FitJob(id="f", state=self.state))
            return b"" if name.startswith("Delete") else reply.SerializeToString()

        if name == "UploadDataset":
            return grpc.stream_unary_rpc_method_handler(answer)
        return grpc.unary_unary_rpc_method_handler(answer)


@pytest.mark.parametrize("python", [False, True])
@pytest.mark.parametrize(
    ("mixed", "state", "undone_by"),
    [
        (False, fit_pb2.FIT_STATE_QUEUED, set()),
        (True, fit_pb2.FIT_STATE_CANCELLED, {"CreateFit", "CancelFit"}),
        (True, fit_pb2.FIT_STATE_SUCCEEDED, {"CreateFit", "CancelFit", "DeleteModel"}),
    ],
)
def test_the_fit_is_refused_or_withdrawn(cli, python, mixed, state, undone_by):
    stand_in, table = StandIn(mixed, state), regression()
    server = grpc.server(ThreadPoolExecutor(2), handlers=[stand_in])
    address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    try:
        if python:
            with (
                grouppath.Client(address) as client,
                pytest.raises(grouppath.UnimplementedError) as e,
            ):
                client.fit(table.iloc[:, :5], table.y1, stability=10)
            error = str(e.value)
        else:
            flags = "--target", RESPONSES, "--stability", 10, "--server", address
            error = cli.refusal("fit", cli.write("t.csv", table), *flags)
    finally:
        server.stop(None).wait()
    assert "0.1.0, which would ignore the option stability" in error
    assert set(stand_in.calls) & {"CreateFit", "CancelFit", "DeleteModel"} == undone_by
    assert stand_in.calls[-1] == "DeleteDataset"
