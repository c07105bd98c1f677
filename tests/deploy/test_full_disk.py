"""A store on a real disk that fills. Nobody but its users does anything about it."""

from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import pytest
from cluster import cluster_on
from command_line import wait_until
from disk import MIB, Disk, can_mount
from postgres import Postgres
from samples import RESPONSES, regression

import grouppath

pytestmark = pytest.mark.skipif(not can_mount(), reason="this user may not mount a file system")

ROOM = 48 * MIB


@pytest.fixture(params=["sqlite", "postgres"])
def small(request, postgres, tmp_path):
    """A cluster whose `disk` has about ROOM free."""
    with ExitStack() as exits:
        if request.param == "postgres":
            # Its own four databases take 30 MiB, and its reserve is larger.
            postgres = Postgres(disk_size=ROOM + 36 * MIB)
            postgres.start()
            exits.callback(postgres.remove)
            disk = postgres.disk
        else:
            disk = Disk(tmp_path / "disk", ROOM)
            exits.callback(disk.remove)
        cluster = exits.enter_context(cluster_on(postgres, tmp_path))
        cluster.disk = disk
        if request.param == "sqlite":
            cluster.store = disk.folder / "store.db"
        yield cluster


def data(mebibytes, seed=0):
    x = np.random.default_rng(seed).normal(size=(128 * mebibytes, 1024))
    return x, x[:, :2]


def stores_nothing_more(client):
    """Uploads until even a small data set is refused."""
    with pytest.raises(grouppath.UnavailableError, match=r"full|No space"):
        for seed in range(100, 200):
            client.upload_dataset(*data(1, seed))


def test_the_room_of_a_refused_upload_comes_back(small):
    (replica,) = small.add(1)
    model = replica.client.fit(*data(1), n_lambda=3, name="before")
    impatient = small.connect(replica.address, retry_timeout=0)
    impatient.get_model("before")
    with pytest.raises(grouppath.UnavailableError, match=r"full|No space"):
        impatient.upload_dataset(*data(64))

    wait_until(lambda: small.disk.free() > ROOM / 2 and not small.stray_parts())
    wait_until(lambda: replica.metrics()["grouppath_store_up"])
    replica.client.fit(*data(16), n_lambda=2, lambda_min_ratio=0.9)
    assert replica.client.read_model("before").message == model.message


def test_everything_can_be_deleted_on_a_full_disk(small):
    (replica,) = small.add(1)
    client, impatient = replica.client, small.connect(replica.address, retry_timeout=0)
    large = client.upload_dataset(*data(20))
    model = client.fit(*data(1), n_lambda=3)
    running = small.start_endless_fit(replica)
    # It lies behind the rest, so that PostgreSQL cannot simply cut its table short.
    client.upload_dataset(*data(2, seed=2))
    if not isinstance(small.store, Path):
        wait_until(lambda: small.query("SELECT pg_relation_size('disk_reserve') >> 23") == ["1"])
    small.disk.fill()
    impatient.get_model(model)
    stores_nothing_more(impatient)
    small.disk.fill()

    assert replica.is_ready()
    impatient.cancel_fit(running)
    impatient.delete_fit(running)
    impatient.delete_model(model)
    impatient.delete_dataset(large.id)
    assert not list(client.list_fits())

    # The other program still has its room, so this goes where the deleted data was.
    client.fit(*data(8, seed=1), n_lambda=2, lambda_min_ratio=0.9)
    wait_until(lambda: replica.metrics()["grouppath_store_up"] and not small.stray_parts())


@pytest.mark.parametrize("small", ["postgres"], indirect=True)
def test_the_store_counts_as_down_when_only_its_table_of_parts_has_room(small):
    (replica,) = small.add(1)
    impatient = small.connect(replica.address, retry_timeout=0)
    large = replica.client.upload_dataset(*data(20))
    kept = impatient.upload_dataset(*data(2, seed=2))
    # Rows of every size, so that the trial write finds room in each table and index that it uses.
    others = [impatient.upload_dataset(np.eye(3) * n, np.eye(3)) for n in range(1, 30)]
    for dataset in large, *others[:-1]:
        impatient.delete_dataset(dataset.id)
    wait_until(lambda: not small.stray_parts())
    small.query("VACUUM")

    def is_down():
        small.disk.fill()
        with suppress(grouppath.UnavailableError):
            impatient.upload_dataset(*data(2, seed=2), name=kept.id * 8)
        return not replica.metrics()["grouppath_store_up"]

    wait_until(is_down)
    assert replica.is_ready()
    small.disk.unfill()
    wait_until(lambda: replica.metrics()["grouppath_store_up"])


@pytest.mark.parametrize("small", ["sqlite"], indirect=True)
def test_a_command_deletes_on_a_disk_that_filled_while_nothing_ran(small):
    cli = small.cli
    cli.env["GROUPPATH_STORE"] = str(small.store)
    cli.fit(regression(1000, 1000), RESPONSES, "--n-lambda", 2, "--lambda-min-ratio", 0.9)
    small.disk.fill()
    cli.run("delete", "m", "--retry-timeout", 0)
    assert small.disk.free() > 4 * MIB
    cli.fit(regression(), RESPONSES)
    assert small.query("PRAGMA integrity_check") == ["ok"]


@pytest.mark.parametrize("small", ["sqlite"], indirect=True)
def test_a_replica_that_is_killed_on_a_full_disk_starts_again(small):
    (replica,) = small.add(1)
    kept = replica.client.upload_dataset(*data(20))
    impatient = small.connect(replica.address, retry_timeout=0)
    impatient.get_dataset(kept.id)
    stores_nothing_more(impatient)
    replica.kill()
    small.disk.fill()
    replica.start()
    replica.client.delete_dataset(kept.id)
    replica.client.upload_dataset(*data(8, seed=1))
    assert small.query("PRAGMA integrity_check") == ["ok"]
