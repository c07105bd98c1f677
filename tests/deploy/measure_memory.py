"""A replica's resident memory over 10,000 small fits. pytest runs this only when it is named."""

from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np
import pytest
from witness import bearer

from grouppath.v1.data_pb2 import Data, Matrix
from grouppath.v1.fit_pb2 import FIT_STATE_SUCCEEDED, FitEvent, FitRequest
from grouppath.v1.predict_pb2 import PredictRequest

SERVICE = "/grouppath.v1.GroupPathService/"


def matrix(values):
    return Matrix(rows=len(values), columns=values.shape[1], packed_values=values.tobytes())


def fit_and_predict(channel, metadata, seed):
    """With bare calls, since the Python client would take far longer than the server."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(40, 8))
    y = rng.normal(size=(40, 2)) + x[:, :2]
    labels = np.where(y[:, 0] > np.median(y[:, 0]), "high", "low")
    data = Data(x=matrix(x), labels=labels) if seed % 2 else Data(x=matrix(x), y=matrix(y))
    request = FitRequest(data=data, options={"n_lambda": 10, "lambda_min_ratio": 0.1})
    *_, last = channel.unary_stream(SERVICE + "Fit")(request.SerializeToString(), metadata=metadata)
    job = FitEvent.FromString(last).job
    assert job.state == FIT_STATE_SUCCEEDED
    rows = PredictRequest(model=job.id, x=matrix(x[:2]))
    channel.unary_unary(SERVICE + "Predict")(rows.SerializeToString(), metadata=metadata)


@pytest.mark.timeout(1800)
@pytest.mark.parametrize("store", ["postgresql", "sqlite"])
def test_memory_is_flat(cluster, store):
    if store == "sqlite":
        cluster.store = "store.db"
    (replica,) = cluster.add(1, "--workers", 2)
    metadata = bearer(cluster.token)
    options = [("grpc.enable_http_proxy", 0), ("SingleThreadedUnaryStream", 1)]
    resident = {}
    with grpc.insecure_channel(replica.address, options) as channel, ThreadPoolExecutor(4) as pool:
        for done in range(1000, 10_001, 1000):
            seeds = range(done - 1000, done)
            list(pool.map(lambda seed: fit_and_predict(channel, metadata, seed), seeds))
            resident[done] = replica.metrics()["grouppath_resident_bytes"] / 2**20
            print(f"{store}: {done:6} fits, {resident[done]:.1f} MiB", flush=True)
    # The caches have filled by then.
    assert resident[10_000] < 1.05 * resident[5000]
