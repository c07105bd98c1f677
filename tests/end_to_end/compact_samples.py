"""Genotypes that PLINK itself wrote, and fits of the same values as doubles."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from unittest import mock

import grpc
import numpy as np
import pandas as pd
from command_line import output_of

import grouppath
from grouppath import _client, _matrix_parts
from grouppath.v1 import service_pb2

OPTIONS = {"n_lambda": 5, "lambda_min_ratio": 0.2, "tolerance": 1e-11}
FLAGS = ["--n-lambda", 5, "--lambda-min-ratio", 0.2, "--tolerance", 1e-11]


def plink_calls(folder, people=203, variants=60):
    """Writes g.bed, g.bim and g.fam. Returns the calls as PLINK reads them, with NaN for none."""
    dummy = f"--dummy {people} {variants} 0.05 acgt --seed 1 --make-bed --out g"
    output_of("plink1.9", "--memory", "256", *dummy.split(), cwd=folder)
    recode = "--bfile g --keep-allele-order --recode A --out g"
    output_of("plink1.9", "--memory", "256", *recode.split(), cwd=folder)
    table = pd.read_csv(folder / "g.raw", sep=" ", index_col="IID").iloc[:, 5:]
    assert table.isna().any(axis=None)
    return table.rename(columns=lambda name: name.rpartition("_")[0])


def filled(calls):
    return calls.fillna(calls.mean())


def responses(x):
    values = np.asarray(x, dtype=float)[:, [1, 4, 5]]
    rng = np.random.default_rng(1)
    y = values / values.std(axis=0) @ rng.normal(size=(3, 2)) + rng.normal(size=(len(values), 2))
    return pd.DataFrame(y, index=getattr(x, "index", None), columns=["a", "b"])


def as_doubles():
    """Within this, Python narrows nothing that it sends."""
    return mock.patch.object(_client, "narrowest", return_value=_matrix_parts.DOUBLES)


def fit_doubles(server, x, y, **options):
    """The model of `x`, sent and fitted as doubles."""
    with as_doubles(), grouppath.Client(server.address) as client:
        model = client.fit(x, y, **OPTIONS | options)
        assert not client.get_dataset(model.message.dataset_id).value_type
        return model


def fit_files(cli, x, *flags, y="y.csv"):
    cli.last = cli.run("fit", "--x", x, "--y", y, "--name", "m", "-o", "m.json", *FLAGS, *flags)
    assert all(
        point["converged"] for point in json.loads((cli.folder / "m.json").read_text())["points"]
    )
    return grouppath.Model.load(cli.folder / "m.json")


def assert_same_fit(model, expected):
    np.testing.assert_allclose(model.lambdas, expected.lambdas, rtol=1e-12)
    assert model.coefficients().to_numpy().any()
    np.testing.assert_allclose(model.coefficients(), expected.coefficients(), atol=1e-5)
    np.testing.assert_allclose(model.intercept(), expected.intercept(), atol=1e-4)
    curves = [fit.message.cross_validation.mean for fit in (model, expected)]
    np.testing.assert_allclose(*curves, rtol=1e-5)


class Relay(grpc.GenericRpcHandler):
    """Passes calls on to a server, and counts the bytes of their requests."""

    def __init__(self, channel, first_release):
        self.channel, self.first_release, self.bytes = channel, first_release, 0

    def service(self, details):
        name = details.method.rpartition("/")[2]
        if self.first_release and name == "ReuseDataset":
            return None
        method = service_pb2.DESCRIPTOR.services_by_name["GroupPathService"].methods_by_name[name]
        parse = method.input_type._concrete_class.FromString

        def read(requests):
            for request in requests:
                self.bytes += len(request)
                yield (
                    as_released(parse(request)).SerializeToString()
                    if self.first_release
                    else request
                )

        def relay(requests, context):
            try:
                yield from self.channel.stream_stream(details.method)(read(requests))
            except grpc.RpcError as error:
                context.abort(error.code(), error.details())

        return grpc.stream_stream_rpc_method_handler(relay)


def as_released(request):
    """Drops what release 0.1.0 does not know of a matrix or a prediction."""
    for field, value in request.ListFields():
        if field.full_name.removeprefix("grouppath.v1.") in (
            "Matrix.compact",
            "PredictRequest.columns",
            "PredictRequest.list_used_columns",
        ):
            request.ClearField(field.name)
        elif hasattr(value, "ListFields"):
            as_released(value)
    return request


@contextmanager
def relay_to(server, *, first_release=False):
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        relay = Relay(channel, first_release)
        front = grpc.server(
            ThreadPoolExecutor(4), [relay], options=[("grpc.max_receive_message_length", -1)]
        )
        relay.address = f"127.0.0.1:{front.add_insecure_port('127.0.0.1:0')}"
        front.start()
        try:
            yield relay
        finally:
            front.stop(0)
