import pytest
from cluster import Cluster
from command_line import CommandLine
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
    empty = Cluster(CommandLine(tmp_path), postgres)
    with empty.exits:
        yield empty
        empty.cli.stop_all()
