"""Replicas of the real binary on one PostgreSQL store, each at a loopback address of its own."""

import http.client
import json
import os
import signal
import sqlite3
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from command_line import BINARY, CommandLine, wait_until
from postgres import free_port, private_host

import grouppath


class Replica:
    def __init__(self, cluster, flags, binary=BINARY):
        self.binary = binary
        self.cluster, self.flags, self.host = cluster, flags, private_host()
        self.address = f"{self.host}:{cluster.grpc_port}"
        self.client = cluster.connect(self.address)
        self._log = cluster.exits.enter_context((cluster.cli.folder / f"{self.host}.log").open("a"))
        self._unread = cluster.exits.enter_context((cluster.cli.folder / self._log.name).open())
        self._partial, self._entries = "", []
        self.start()

    def start(self):
        cluster = self.cluster
        self._born = len(self.log())
        self.process = cluster.cli.start(
            *("serve", "--listen", self.address, "--http", f"{self.host}:{cluster.http_port}"),
            *("--store", cluster.store, "--tokens", "tokens.txt", *self.flags),
            env={"PGPASSWORD": cluster.postgres.password},
            stderr=self._log,
            binary=self.binary,
        )
        assert self.process.stdout.readline().startswith("grpc "), self._unread.read()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def pause(self):
        self.process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.process.pid, os.WSTOPPED)

    def resume(self):
        self.process.send_signal(signal.SIGCONT)

    def drain(self):
        self.process.terminate()
        self.resume()
        assert self.process.wait() == 0

    def log(self):
        """The entries of all its lives."""
        *lines, self._partial = (self._partial + self._unread.read()).split("\n")
        self._entries += map(json.loads, lines)
        return self._entries

    def running_fits(self):
        running = set()
        for entry in self.log()[self._born :]:
            if entry["message"] in ("fit started", "fit taken over"):
                running.add(entry["fit"])
            elif entry["message"] == "fit ended":
                running.discard(entry["fit"])
        return running

    def is_ready(self):
        with closing(http.client.HTTPConnection(self.host, self.cluster.http_port)) as connection:
            connection.request("GET", "/readyz")
            return connection.getresponse().status == 200

    def metrics(self):
        """Each series, as NAME or NAME{LABELS}, with its value."""
        with closing(http.client.HTTPConnection(self.host, self.cluster.http_port)) as connection:
            connection.request("GET", "/metrics")
            lines = connection.getresponse().read().decode().splitlines()
        samples = [line.rsplit(" ", 1) for line in lines if not line.startswith("#")]
        return {series: float(value) for series, value in samples}

    def calls(self, method):
        return self.metrics().get(f'grouppath_call_seconds_count{{method="{method}"}}', 0)


class Cluster:
    def __init__(self, cli, postgres):
        self.cli, self.postgres, self.store = cli, postgres, postgres.new_store()
        self.grpc_port = free_port()
        self.http_port = self.grpc_port - 1
        self.token = cli.run("token", "--tokens", "tokens.txt").stdout.strip()
        cli.env["GROUPPATH_TOKEN"] = self.token
        self.replicas = []
        self.exits = ExitStack()

    def add(self, count, *flags, binary=BINARY):
        added = [Replica(self, flags, binary) for _ in range(count)]
        self.replicas += added
        return added

    def connect(self, address, **options):
        client = grouppath.Client(address, token=self.token, connect_timeout=120, **options)
        return self.exits.enter_context(client)

    def query(self, sql):
        """The values of a query of one column, as text."""
        if not isinstance(self.store, Path):
            return self.postgres.query(self.store, sql)
        with closing(sqlite3.connect(self.store)) as store:
            return [str(value) for (value,) in store.execute(sql)]

    def stray_parts(self):
        """The ids of parts that nothing leads to, and of uploads that never ended."""
        return self.query(
            "SELECT id FROM stored_parts EXCEPT SELECT content_id FROM datasets WHERE complete = 1"
            " EXCEPT SELECT id FROM jobs EXCEPT SELECT id FROM models"
        )

    def start_endless_fit(self, replica):
        """Returns the id of a fit that has solved its first point, and will solve no other."""
        flags = "--server", replica.address, "--detach"
        fit = self.cli.run(*self.cli.endless_fit(), *flags).stdout.strip()
        wait_until(lambda: replica.client.get_fit(fit).solved_points)
        return fit


@contextmanager
def cluster_on(postgres, folder):
    """A cluster with no replicas yet, whose processes end with the block."""
    cluster = Cluster(CommandLine(folder), postgres)
    with cluster.exits:
        try:
            yield cluster
        finally:
            cluster.cli.stop_all()
