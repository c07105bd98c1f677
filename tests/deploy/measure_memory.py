"""A replica's resident memory over 10,000 small fits. pytest runs this only when it is named."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest


@pytest.mark.timeout(1800)
@pytest.mark.parametrize("store", ["postgresql", "sqlite"])
def test_memory_is_flat(cluster, store):
    if store == "sqlite":
        cluster.store = "store.db"
    (replica,) = cluster.add(1, "--workers", 2)

    def fit_and_predict(seed):
        rng = np.random.default_rng(seed)
        x = rng.normal(size=(40, 8))
        y = rng.normal(size=(40, 2)) + x[:, :2]
        labels = np.where(y[:, 0] > np.median(y[:, 0]), "high", "low")
        model = replica.client.fit(x, labels if seed % 2 else y, n_lambda=10, lambda_min_ratio=0.1)
        replica.client.predict(model, x[:2])

    resident = {}
    with ThreadPoolExecutor(4) as pool:
        for done in range(1000, 10_001, 1000):
            list(pool.map(fit_and_predict, range(done - 1000, done)))
            resident[done] = replica.metrics()["grouppath_resident_bytes"] / 2**20
            print(f"{store}: {done:6} fits, {resident[done]:.1f} MiB")
    # The caches have filled by then.
    assert resident[10_000] < 1.05 * resident[5000]
