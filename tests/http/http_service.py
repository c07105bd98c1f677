"""A real server with its HTTP port open, and fits to put on it."""

import json
import subprocess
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

    def open(self, path, method="GET", token=None, body=None, **headers):
        """The response, still unread. Last_Event_ID stands for the header Last-Event-ID."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        if isinstance(body, dict):
            body, headers = json.dumps(body), {"Content-Type": "application/json"} | headers
        if isinstance(body, str):
            body = body.encode()
        connection = self.connect(self.http, timeout=120)
        connection.request(method, path, body, headers=headers)
        return connection.getresponse()

    def json(self, path, status=200, **options):
        with self.open(path, **options) as response:
            body = response.read()
            assert response.status == status, body
            assert response.headers["Content-Type"] == "application/json"
        return json.loads(body)

    def post(self, path, body, status=200, **options):
        return self.json(path, status, method="POST", body=body, **options)

    def curl(self, path, *arguments):
        """The body of a request that must succeed."""
        command = ["curl", "-sS", "--noproxy", "*", "--fail-with-body", *arguments]
        result = subprocess.run(
            [*command, self.url + path[1:]], cwd=self.cli.folder, capture_output=True
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def fit(self, request, **options):
        """Runs a fit to its end, and returns the model file."""
        events = list(self.events("/v1/fits:run", method="POST", body=request, **options))
        job = events[-1][1]["job"]
        assert job["state"] == "FIT_STATE_SUCCEEDED", job
        return self.json(f"/v1/models/{job['id']}:read", **options)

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

    def metric(self, start):
        """The sum of the series whose names start so."""
        with self.open("/metrics") as response:
            lines = response.read().decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(start))

    def watchers(self):
        return self.metric("grouppath_watchers")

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
