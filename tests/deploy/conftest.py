import pytest
from cluster import cluster_on
from postgres import Postgres


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    server.start()
    yield server
    server.remove()


@pytest.fixture
def cluster(tmp_path, postgres):
    """It has no replicas yet."""
    with cluster_on(postgres, tmp_path) as empty:
        yield empty
