"""A real server with its HTTP port open, and fits to put on it."""

import json
from http.client import HTTPConnection
from urllib.parse import quote

import numpy as np
import pandas as pd


class HttpService:
    def __init__(self, cli, *flags, http="127.0.0.1:0", env=None):
        self.cli = cli
        with open(cli.folder / "server.log", "a") as log:
            ports = ["--listen", "127.0.0.1:0", "--http", http, "--drain-seconds", 0]
            self.process = cli.start("serve", *ports, *flags, stderr=log, env=env)
        lines = [self.process.stdout.readline().split() for _ in range(2)]
        assert all(lines), (cli.folder / "server.log").read_text()
        self.grpc, self.http = (address for _, address in lines)
        self.url = f"http://{self.http}/"
        self.connect = HTTPConnection

    def stop(self):
        self.process.terminate()
        assert self.process.wait() == 0

    def open(self, path, method="GET", token=None, **headers):
        """The response, still unread. Last_Event_ID stands for the header Last-Event-ID."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        connection = self.connect(self.http, timeout=120)
        connection.request(method, path, headers=headers)
        return connection.getresponse()

    def json(self, path, status=200, **options):
        with self.open(path, **options) as response:
            body = response.read()
            assert response.status == status, body
            assert response.headers["Content-Type"] == "application/json"
        return json.loads(body)

    def refusal(self, path, status, **options):
        return self.json(path, status, **options)["error"]["message"]

    def events(self, path, **options):
        """Yields the id, if any, and the data of each server-sent event."""
        with self.open(path, **options) as response:
            assert response.status == 200, response.read()
            assert response.headers["Content-Type"] == "text/event-stream"
            fields = {}
            for line in response:
                if line == b"\n":
                    yield fields.pop("id", None), json.loads(fields.pop("data"))
                else:
                    name, value = line.decode().rstrip("\n").split(": ", 1)
                    fields[name] = value

    def watchers(self):
        with self.open("/metrics") as response:
            lines = response.read().decode().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith("grouppath_watchers"))

    def submit(self, arguments, name, *flags):
        """Queues a fit, and returns its id."""
        result = self.cli.run(*arguments, "--name", name, "--detach", "--server", self.grpc, *flags)
        return result.stdout.strip()


def fit_route(name, verb=""):
    return f"/v1/fits/{quote(name, safe='')}" + (verb and f":{verb}")


def creeping_fit(cli):
    """Arguments for a fit that adds a point several times a second, for many minutes.

    Each point uses up all its sweeps on the endless fit's data, and so is unconverged.
    """
    lambdas = ",".join(f"{value:.5g}" for value in np.geomspace(1e-9, 1e-13, 9000))
    flags = f"--target y --solver blockwise --max-iterations 100000 --lambda 1,{lambdas}"
    return [*cli.endless_fit()[:2], *flags.split()]


def wide_model(cli, features, responses, points, *flags):
    """Fits a ridge path, on which every feature is selected at every point."""
    random = np.random.default_rng(0)
    x = random.normal(size=(20, features)) * random.uniform(0.5, 2, features)
    np.save(cli.folder / "x.npy", x)
    y = pd.DataFrame(random.normal(size=(20, responses))).add_prefix("y")
    grid = ["--alpha", 0, "--n-lambda", points, "--no-early-stop"]
    cli.run("fit", "--x", "x.npy", "--y", cli.write("y.csv", y), "--name", "wide", *grid, *flags)


def make_token(cli, tenant, *flags):
    return cli.run("token", "--tokens", "tokens.txt", "--tenant", tenant, *flags).stdout.strip()
