"""Replicas of the real binary on one PostgreSQL store, each at a loopback address of its own."""

import http.client
import json
import os
import signal
from contextlib import ExitStack, closing

from command_line import wait_until
from postgres import free_port, private_host

import grouppath


class Replica:
    def __init__(self, cluster, flags):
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

    def add(self, count, *flags):
        added = [Replica(self, flags) for _ in range(count)]
        self.replicas += added
        return added

    def connect(self, address, **options):
        client = grouppath.Client(address, token=self.token, connect_timeout=120, **options)
        return self.exits.enter_context(client)

    def query(self, sql):
        return self.postgres.query(self.store, sql)

    def start_endless_fit(self, replica):
        """Returns the id of a fit that has solved its first point, and will solve no other."""
        flags = "--server", replica.address, "--detach"
        fit = self.cli.run(*self.cli.endless_fit(), *flags).stdout.strip()
        wait_until(lambda: replica.client.get_fit(fit).solved_points)
        return fit
