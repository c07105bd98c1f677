"""Measures the sharing and the delete of a large data set. Run it with pytest -s."""

import os
import time

import numpy as np
import pytest
from cluster import Cluster
from command_line import wait_until
from samples import features

GIB = float(os.environ.get("GROUPPATH_TEST_GIB", 2))


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_a_large_data_set(cluster: Cluster, store: str) -> None:
    if store == "sqlite":
        cluster.store = cluster.cli.folder / "large.db"
    (replica,) = cluster.add(1, "--memory", f"{8 * GIB}G")
    client = replica.client
    x = np.ones((int(GIB * 1024), 1 << 17))
    marks = [time.monotonic()]
    first = client.upload_dataset(x, x[:, :2])
    marks.append(time.monotonic())
    second = client.upload_dataset(x, x[:, :2])
    marks.append(time.monotonic())
    client.delete_dataset(first.id)
    deleting = time.monotonic()
    client.delete_dataset(second.id)
    hidden = time.monotonic() - deleting

    writes = []
    while cluster.query("SELECT id FROM garbage"):
        small = features(10, 3, seed=len(writes))
        start = time.monotonic()
        client.upload_dataset(small, small.f1)
        writes.append(time.monotonic() - start)
        time.sleep(0.1)
    swept = time.monotonic() - deleting
    sent, reused = np.diff(marks)
    print(
        f"\n{store}, {GIB:g} GiB: sent in {sent:.1f} s, reused in {reused:.1f} s,",
        f"hidden in {hidden:.2f} s, swept in {swept:.1f} s;",
        f"the slowest of {len(writes)} small uploads meanwhile took {max(writes, default=0):.2f} s",
    )
    if store == "sqlite":
        wait_until(lambda: cluster.store.stat().st_size < x.nbytes / 100)
        print(f"the file had shrunk after {time.monotonic() - deleting:.1f} s")
