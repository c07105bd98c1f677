"""The R package with real servers, signals and the ends of sessions."""

import json
import os
import signal
import stat
import subprocess
import threading
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from command_line import wait_until
from http_service import HttpService

# As `CommandLine.endless_fit`: only a cancel ends it.
ENDLESS = """
endless <- function(...) {
  set.seed(1)
  a <- rnorm(200); noise <- rnorm(200)
  grouppath(cbind(a, a + 1e-6 * noise), noise, solver = "blockwise", maxit = 2e9,
            lambda = c(1, 1e-11, 1e-12), ...)
}
"""
REFUSAL = """
refusal <- function(code) {
  tryCatch(code, grouppath_error = function(e) cat(e$status, e$message, "\\n"))
}
"""


def stored(service, **options):
    kinds = ["datasets", "fits", "models"]
    return [len(service.json(f"/v1/{kind}", **options)[kind]) for kind in kinds]


def servers_in(folder):
    """The processes whose command lines name a private server's folder there."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if f"{folder}/Rtmp".encode() in (process / "cmdline").read_bytes():
                found.append(process)
        except OSError:
            continue
    return found


def listening_addresses(processes):
    sockets = {os.readlink(fd) for process in processes for fd in (process / "fd").iterdir()}
    tables = [path for path in map(Path, ["/proc/net/tcp", "/proc/net/tcp6"]) if path.exists()]
    rows = [line.split() for table in tables for line in table.read_text().splitlines()[1:]]
    return [row[1] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in sockets]


@pytest.fixture
def mock():
    """A server whose `answer(method, path, headers, body)` gives a status, headers and a body."""

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, headers, reply = server.answer(self.command, self.path, self.headers, body)
            self.send_response(status)
            for name, value in (headers | {"Content-Length": len(reply)}).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply)

        do_GET = do_POST = do_DELETE = respond

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("end", ["quit", "kill"])
def test_the_private_server_is_private_and_ends_with_the_session(start_r, tmp_path, mock, end):
    proxied = []
    mock.answer = lambda *request: proxied.append(request) or (502, {}, b"")
    session = start_r(
        "fit <- grouppath(x, y, nlambda = 3); writeLines(grouppath:::session$server$url)\n"
        "flush(stdout()); readLines('stdin')",
        http_proxy=mock.url,
        no_proxy="",
        GROUPPATH_ALLOW_ORIGIN="https://page.example",
    )
    address = session.stdout.readline().strip().removeprefix("http://")
    assert address, session.communicate()
    port = int(address.split(":")[1])
    assert listening_addresses(servers_in(tmp_path)) == [f"0100007F:{port:04X}"]
    (folder,) = (path for path in tmp_path.glob("Rtmp*/grouppath-*") if path.is_dir())
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    for headers, status in [({}, 401), ({"Origin": "https://page.example"}, 403)]:
        connection = HTTPConnection(address)
        connection.request("GET", "/v1/datasets", headers=headers)
        assert connection.getresponse().status == status
        connection.close()
    assert not proxied

    if end == "kill":
        session.kill()
    session.communicate()
    wait_until(lambda: not servers_in(tmp_path) and not folder.exists())


def test_a_session_that_ends_waits_for_a_slow_server_and_leaves_nothing(start_r, tmp_path):
    session = start_r("cat(grouppath(x, y, lambda = 1)$df, '\\n'); flush(stdout()); scan('stdin')")
    assert session.stdout.readline(), session.communicate()
    servers = [int(process.name) for process in servers_in(tmp_path)]
    try:
        for server in servers:
            os.kill(server, signal.SIGSTOP)
        with pytest.raises(subprocess.TimeoutExpired):
            session.communicate(timeout=1)
    finally:
        for server in servers:
            os.kill(server, signal.SIGCONT)
    session.wait()
    assert not servers_in(tmp_path)
    assert not list(tmp_path.glob("Rtmp*"))


def test_the_private_server_survives_ctrl_c_and_forks_and_is_restarted(start_r):
    session = start_r(
        ENDLESS
        + """
        set.seed(1); seed <- .Random.seed
        first <- grouppath(x, y, nlambda = 3)$beta
        stopifnot(identical(seed, .Random.seed))
        url <- grouppath:::session$server$url
        stopped <- tryCatch(endless(trace.it = 1), interrupt = function(e) TRUE)
        again <- function(...) identical(grouppath(x, y, nlambda = 3)$beta, first)
        stopifnot(stopped, again(), grouppath:::session$server$url == url)
        forked <- parallel::mclapply(1:2, again, mc.cores = 2)
        stopifnot(identical(forked, list(TRUE, TRUE)), again())
        invisible(grouppath:::session$server$process$kill())
        stopifnot(again())
        """
    )
    shown = ""
    while "points" not in shown:
        letter = session.stderr.read(1)
        assert letter, shown
        shown += letter
    os.killpg(session.pid, signal.SIGINT)
    out, errors = session.communicate()
    assert session.returncode == 0, out + errors


def test_a_program_that_does_not_start_is_quoted_and_tried_again(run_r, tmp_path):
    broken = tmp_path / "grouppath"
    broken.write_text("#!/bin/sh\necho no such library >&2\nexit 1\n")
    broken.chmod(0o755)
    out = run_r(
        REFUSAL
        + f"""
        Sys.setenv(PATH = paste0("{tmp_path}:", Sys.getenv("PATH")))
        refusal(grouppath(x, y))
        unlink("{broken}")
        cat(grouppath(x, y, lambda = 1)$df)
        """
    )
    assert out == f"UNAVAILABLE {broken} did not start: no such library \n3"


def test_an_interrupt_cancels_the_fit_and_leaves_nothing(cli, start_r):
    service = HttpService(cli)
    script = ENDLESS + "cat(tryCatch(endless(), interrupt = function(e) 'interrupted'))"
    session = start_r(script, GROUPPATH_URL=service.url)
    wait_until(lambda: "RUNNING" in json.dumps(service.json("/v1/fits")) or session.poll())
    session.send_signal(signal.SIGINT)
    assert session.communicate() == ("interrupted", "")
    assert stored(service) == [0, 0, 0]


def test_a_shared_server_keeps_only_what_is_named_and_a_saved_model_needs_none(cli, run_r):
    token = cli.run("token", "--tokens", "tokens").stdout.strip()
    service = HttpService(cli, "--tokens", "tokens")
    out = run_r(
        REFUSAL
        + f"""
        options(grouppath.server = "{service.http}")
        refusal(grouppath(x, y))
        refusal(grouppath(x, y, token = "{token}", thresh = 1))
        cv <- cv.grouppath(x, y, alpha = 0, nlambda = 5, nfolds = 3, keep = TRUE, token = "{token}")
        fit <- grouppath(x, y, alpha = 0.5, lambda = 1, name = "cars", token = "{token}")
        saveRDS(list(cv = cv, fit = fit, expected = predict(cv, x)), "saved.rds", compress = FALSE)
        write.csv(x, "x.csv", row.names = FALSE)
        cat(predict(fit, x), sep = "\\n")
        """
    ).splitlines()
    assert out[0].startswith("UNAUTHENTICATED") and "GROUPPATH_TOKEN" in out[0]
    assert out[1].startswith("INVALID_ARGUMENT tolerance")
    assert stored(service, token=token) == [1, 1, 1]
    served = cli.run("predict", "cars", "x.csv", "--server", service.grpc, "--token", token)
    assert [*map(float, served.stdout.split()[1:])] == pytest.approx([*map(float, out[2:])], 1e-6)
    assert token.encode() not in (cli.folder / "saved.rds").read_bytes()

    service.stop()
    out = run_r(
        REFUSAL
        + """
        Sys.setenv(PATH = "")
        with(readRDS("saved.rds"), stopifnot(identical(predict(cv, x), expected)))
        refusal(grouppath(x, y))
        """
    )
    assert out.startswith("UNAVAILABLE there is no grouppath program on PATH")


def test_a_call_whose_reply_is_lost_or_refused_for_now_is_done_once(cli, run_r, mock):
    service = HttpService(cli)
    tries = {}

    def relay(method, path, headers, body):
        tried = tries[method, path] = tries.get((method, path), 0) + 1
        if method == "POST" and tried == 1:
            return 429, {"Retry-After": "0"}, b"{}"
        kind = {"Content_Type": headers["Content-Type"]} if body else {}
        with service.open(path, method, body=body or None, **kind) as reply:
            answer = reply.status, {}, reply.read()
        return (502, {}, b"bad gateway") if method == "POST" and tried == 2 else answer

    mock.answer = relay
    assert run_r("cat(grouppath(x, y, lambda = 1, name = 'm')$df)", GROUPPATH_URL=mock.url) == "3"
    assert tries["POST", "/v1/fits"] == 3
    assert stored(service) == [1, 1, 1]


def test_a_request_has_the_ranks_and_every_digit_and_a_failed_fit_has_its_code(run_r, mock):
    requests = []
    failed = {"id": "f", "state": "FIT_STATE_FAILED", "error": {"code": 4, "message": "too long"}}

    def answer(method, path, _, body):
        if (method, path) == ("POST", "/v1/fits"):
            requests.append(json.loads(body))
        return 200, {}, json.dumps(failed).encode()

    mock.answer = answer
    call = "refusal(grouppath(x, y, lambda = 1 / 3, ranks = 2))"
    assert run_r(REFUSAL + call, GROUPPATH_URL=mock.url).strip() == "DEADLINE_EXCEEDED too long"
    (request,) = requests
    assert request["options"]["ranks"] == 2
    assert [*map(float, request["options"]["lambda"])] == [1 / 3]


def test_a_fit_needs_no_stream_and_a_ridge_sends_its_data_once(cli, run_r, mock):
    service = HttpService(cli)
    uploads = []

    def relay(method, path, headers, body):
        if ":watch" in path:
            return 429, {}, b"{}"
        if method == "POST" and path.startswith("/v1/datasets"):
            uploads.append(path)
        kind = {"Content_Type": headers["Content-Type"]} if body else {}
        with service.open(path, method, body=body or None, **kind) as reply:
            return reply.status, {}, reply.read()

    mock.answer = relay
    script = "cat(grouppath(x, y, alpha = 0, nlambda = 2)$df)"
    assert run_r(script, GROUPPATH_URL=mock.url) == "10 10"
    assert len(uploads) == 1
    assert stored(service) == [0, 0, 0]


def test_the_variables_of_the_other_clients_hold(run_r, mock):
    requests = []

    def answer(*request):
        requests.append(request)
        return 503, {}, json.dumps({"error": {"status": "UNAVAILABLE", "message": "away"}}).encode()

    mock.answer = answer
    script = REFUSAL + "refusal(grouppath(x, y))"
    bare = {"GROUPPATH_URL": mock.url.removeprefix("http://"), "GROUPPATH_TOKEN": "secret"}
    assert "cannot reach https://" in run_r(script, **bare, GROUPPATH_TLS_CA=os.devnull)
    assert not requests
    assert run_r(script, **bare, GROUPPATH_RETRY_TIMEOUT="0").strip() == "UNAVAILABLE away"
    assert len(requests) == 2


def test_a_server_that_cannot_fit_over_http_is_named_as_such(cli, run_r, mock):
    # Release 0.1.0 has /v1/access, and no route for data sets.
    missing = json.dumps({"error": {"code": 5, "message": "there is no route"}}).encode()
    mock.answer = lambda _, path, *__: (
        (200, {}, b"{}") if path == "/v1/access" else (404, {}, missing)
    )
    urls = [mock.url, mock.url + "/other", HttpService(cli).grpc]
    calls = "".join(f"refusal(grouppath(x, y, server = '{url}'))\n" for url in urls)
    old, other, grpc = run_r(REFUSAL + calls).splitlines()
    assert "is grouppath 0.1.0, which cannot fit over HTTP" in old
    assert "is not a grouppath server" in other
    assert "not the gRPC one" in grpc
