"""The same data is sent and stored once, a tenant has a quota, and ended fits can be deleted."""

import numpy as np
import pytest
import scipy.sparse
from command_line import wait_until
from samples import RESPONSES, classification, features, regression

import grouppath


def copies(cluster):
    return len(cluster.query("SELECT DISTINCT id FROM stored_parts WHERE kind = 1"))


def uploads(replica, reuses):
    """Waits for the metrics, which count a call only after its reply."""
    wait_until(lambda: replica.calls("ReuseDataset") == reuses)
    return replica.calls("UploadDataset")


def test_a_file_that_is_fitted_again_is_not_sent_again(cluster):
    cli = cluster.cli
    first, second = cluster.add(2)
    cli.write("train.csv", classification())
    for name, replica in (("a", first), ("b", first), ("c", second)):
        cli.run("fit", "train.csv", "--target", "kind", "--name", name, "--server", replica.address)
    assert (uploads(first, reuses=2), uploads(second, reuses=1), copies(cluster)) == (1, 0, 1)

    first.client.delete_model("a")
    first.client.delete_model("b")
    second.client.delete_model(second.client.refit("c", 0.1))
    second.client.delete_model("c")
    assert copies(cluster) == 0


def test_python_computes_the_digest_that_the_server_does(cluster):
    (replica,) = cluster.add(1)
    table = classification().assign(colour=["red", "grün", "blue"] * 30)
    x, y = features(90, 3000, seed=0).to_numpy(), features(90, 2, seed=1)
    cases = [
        (table.drop(columns="kind"), table.kind, {"weights": np.arange(90)}),
        (x, y, {"offset": y}),
        (np.asfortranarray(x), y, {}),
        (scipy.sparse.csr_matrix(x * (x > 1)), y, {}),
        (scipy.sparse.csc_matrix((90, 3)), y, {}),
    ]
    for x, y, more in cases:
        first, second = (replica.client.upload_dataset(x, y, name=name, **more) for name in "ab")
        assert (first.digest, first.rows, second.name) == (second.digest, second.rows, "b")
    assert uploads(replica, reuses=2 * len(cases)) == copies(cluster) == len(cases)


def test_a_cancelled_fit_is_deleted_with_its_points_and_data(cluster):
    cli = cluster.cli
    (replica,) = cluster.add(1)
    cli.env["GROUPPATH_SERVER"] = replica.address
    for delete in (
        lambda fit: cli.run("delete", "--fit", fit),
        lambda fit: cli.run("delete", fit),
        replica.client.delete_fit,
    ):
        fit = cluster.start_endless_fit(replica)
        with pytest.raises(grouppath.InvalidArgumentError, match="has not ended"):
            replica.client.delete_fit(fit)
        cli.run("cancel", fit)
        delete(fit)
        assert not cluster.query("SELECT id FROM stored_parts UNION SELECT id FROM jobs")
    assert "one thing" in cli.refusal("delete", "m", "--fit", "m")


def test_a_tenant_over_its_quota_is_told_which_limit_it_met(cluster):
    (replica,) = cluster.add(1, "--max-stored-per-tenant", "1M")
    x = features(100, 1000, seed=0)
    kept = replica.client.upload_dataset(x, x.f1)
    with pytest.raises(grouppath.ResourceExhaustedError, match="limit of 1 MiB"):
        replica.client.upload_dataset(x, x.f2)
    wait_until(
        lambda: replica.metrics()['grouppath_refusals_total{limit="stored_per_tenant"}'] == 1
    )
    replica.client.delete_dataset(kept.id)
    cluster.cli.fit(regression(100, 1000), RESPONSES, "--n-lambda", 2, "--server", replica.address)
