"""The HTTP routes, against the command line's view of the same store."""

import contextlib
import gzip
import json
import socket
import ssl
import subprocess
from functools import partial
from http.client import HTTPSConnection

import numpy as np
import pytest
import samples
import scipy.io
import scipy.sparse
from command_line import wait_until
from http_service import HttpService, creeping_fit, fit_route, make_token, wide_model

SHORT = ["--n-lambda", 6, "--no-early-stop"]


def only(kind, events):
    return [event[kind] for _, event in events if kind in event]


def test_json_routes_agree_with_the_model_file(cli):
    name = 'a/b:watch "é" 100%+'
    cli.fit(samples.regression(), samples.RESPONSES, *SHORT)
    cli.run("fit", "train.csv", "--target", samples.RESPONSES, *SHORT, "--cv", 3, "--name", name)
    model = json.loads(cli.run("export", name).stdout)
    service = HttpService(cli)

    job = service.json(fit_route(name))
    assert (job["id"], job["name"], job["state"]) == (model["id"], name, "FIT_STATE_SUCCEEDED")
    first = service.json("/v1/fits?pageSize=1")
    second = service.json(f"/v1/fits?pageSize=1&pageToken={first['nextPageToken']}")
    assert first["fits"] == [job]
    assert ([fit["name"] for fit in second["fits"]], second["nextPageToken"]) == (["m"], "")

    route = f"/v1/models/{job['id']}"
    assert service.json(route) == job["model"] == service.json("/v1/models")["models"][0]
    assert service.json(f"{route}:readCrossValidation") == model["crossValidation"]
    outline = service.json(f"{route}:read?omitCoefficients=true")["points"]
    assert outline == [point | {"support": [], "coefficients": []} for point in model["points"]]
    point = model["points"][2]
    assert service.json(fit_route(name, "readPoint?index=2")) == {
        "point": point,
        "featureNames": [model["featureNames"][j] for j in point["support"]],
        "featureScales": [model["featureScales"][j] for j in point["support"]],
        "responseNames": ["y1", "y2"],
    }


def test_points_that_are_stored_in_pieces_arrive_whole(cli):
    wide_model(cli, 3000, 50, 2)
    exported = cli.run("export", "wide").stdout
    points = json.loads(exported)["points"]
    assert 8 * len(points[0]["coefficients"]) > 2**20
    service = HttpService(cli)

    with service.open("/v1/models/wide:read", Accept_Encoding="br, gzip") as response:
        assert gzip.decompress(response.read()).decode() == exported
    assert only("point", service.events("/v1/fits/wide:watch")) == points
    assert service.json("/v1/fits/wide:readPoint?index=1")["point"] == points[1]


def test_events_resume_after_the_last_id_and_then_stop(cli):
    model = cli.fit(samples.regression(), samples.RESPONSES, *SHORT, "--cv", 3)
    service = HttpService(cli)

    events = list(service.events("/v1/fits/m:watch"))
    assert [id for id, _ in events] == [None, *"123456789", "end"]
    assert only("point", events) == model["points"]
    assert [fold["solvedFolds"] for fold in only("fold", events)] == [1, 2, 3]
    rest = [events[0], *events[5:]]
    assert list(service.events("/v1/fits/m:watch?afterSequence=4")) == rest
    assert list(service.events("/v1/fits/m:watch?afterSequence=1", Last_Event_ID="4")) == rest
    with service.open("/v1/fits/m:watch", Last_Event_ID="end") as response:
        assert response.status == 204


@pytest.mark.parametrize("layout", ["dense", "sparse"])
def test_strengths_are_the_same_before_and_after_there_is_a_model(layout, cli):
    """A stream that opens while the fit waits has only the data set to take its scales from."""
    table = samples.classification()
    x = table.drop(columns="kind").clip(lower=0) * [1, 10, 1e3, 1e-3, 5]
    y = table[["kind"]].assign(w=np.arange(len(x)) % 3)
    if layout == "dense":
        source = [cli.write("t.csv", x.join(y)), "--target", "kind"]
    else:
        scipy.io.mmwrite(cli.folder / "x.mtx", scipy.sparse.coo_array(x))
        source = ["--x", "x.mtx", "--y", cli.write("y.csv", y), "--target", "kind"]
    service = HttpService(cli, "--workers", 1)
    service.submit(cli.endless_fit(), "blocker")
    service.submit(["fit", *source, "--weights", "w", *SHORT], "m")

    live = service.events("/v1/fits/m:watchStrengths")
    assert next(live)[1]["job"]["state"] == "FIT_STATE_QUEUED"
    service.json("/v1/fits/blocker:cancel", method="POST")
    before = only("strengths", live)
    after = only("strengths", HttpService(cli).events("/v1/fits/m:watchStrengths"))

    model = json.loads(cli.run("export", "m").stdout)
    for strengths in before, after:
        assert len(strengths) == 6
        for index, point in enumerate(strengths):
            norms = np.linalg.norm(samples.coefficients(model, index), axis=1)
            assert point["support"] == model["points"][index]["support"]
            expected = (norms * model["featureScales"])[point["support"]]
            np.testing.assert_allclose(point["values"], expected, rtol=1e-5)
        named = sorted(item for point in strengths for item in point["featureNames"].items())
        assert named == [(str(j), name) for j, name in enumerate(model["featureNames"])]


def test_features_with_gaps_have_scales_only_once_there_is_a_model(cli):
    table = samples.regression()
    table.loc[::7, "f1"] = np.nan
    service = HttpService(cli, "--workers", 1)
    service.submit(cli.endless_fit(), "blocker")
    source = [cli.write("t.csv", table), "--target", samples.RESPONSES]
    service.submit(["fit", *source, "--impute", "mean", *SHORT], "m")

    live = service.events("/v1/fits/m:watchStrengths")
    assert next(live)[1]["job"]["state"] == "FIT_STATE_QUEUED"
    service.json("/v1/fits/blocker:cancel", method="POST")
    assert [point["scaled"] for point in only("strengths", live)] == [False] * 6
    after = only("strengths", service.events("/v1/fits/m:watchStrengths"))
    assert [point["scaled"] for point in after] == [True] * 6


def test_another_replica_follows_resumes_and_cancels_a_fit(cli):
    solver = HttpService(cli, "--workers", 1)
    solver.submit(creeping_fit(cli), "m")
    with contextlib.closing(solver.events("/v1/fits/m:watchStrengths")) as events:
        last = next(id for id, _ in events if id == "3")
    other = HttpService(cli)

    resumed = other.events("/v1/fits/m:watchStrengths", Last_Event_ID=last)
    id, event = next((id, event) for id, event in resumed if id)
    assert (id, event["point"]["index"]) == ("4", 3)
    assert event["strengths"]["featureNames"] == {"0": "a", "1": "b"}
    assert other.json("/v1/fits/m:readPoint?index=3")["featureNames"] == ["a", "b"]
    assert "no point 8999" in other.refusal("/v1/fits/m:readPoint?index=8999", 404)
    other.json("/v1/fits/m:cancel", method="POST")
    assert only("job", resumed)[-1]["state"] == "FIT_STATE_CANCELLED"


def test_a_stopping_server_tells_its_watchers_to_resume(cli):
    service = HttpService(cli, "--heartbeat-seconds", 0.05)
    service.submit(cli.endless_fit(), "m")
    events = service.events("/v1/fits/m:watch")
    assert next(id for id, event in events if "heartbeat" in event) is None
    service.stop()
    assert [error["status"] for error in only("error", events)] == ["UNAVAILABLE"]


def test_open_streams_starve_neither_probes_nor_fits_nor_other_tenants(cli):
    tokens = {tenant: make_token(cli, tenant) for tenant in "abc"}
    service = HttpService(cli, "--tokens", "tokens.txt", "--workers", 4)
    for token in tokens.values():
        service.submit(cli.endless_fit(), "m", "--token", token)
    route = "/v1/fits/m:watchStrengths"

    with contextlib.ExitStack() as streams:
        for tenant, limit in ("a", "tenant is at its limit of 128"), ("b", "replica is at its"):
            for _ in range(128):
                assert (
                    streams.enter_context(service.open(route, token=tokens[tenant])).status == 200
                )
            assert limit in service.refusal(route, 429, token=tokens[tenant])
        wait_until(lambda: service.watchers() == 256)
        for path in "/healthz", "/readyz", "/", "/v1/fits":
            with service.open(path, token=tokens["c"]) as response:
                assert response.status == 200
        access = ["--server", service.grpc, "--token", tokens["c"]]
        samples.assert_certified(cli.fit(samples.regression(), samples.RESPONSES, *access))
    wait_until(lambda: service.watchers() == 0)
    assert only("point", service.events(route, token=tokens["c"]))


def test_tokens_and_tenants_apply(cli):
    writer, stranger = make_token(cli, "lab"), make_token(cli, "other")
    reader = make_token(cli, "lab", "--read-only")
    service = HttpService(cli, "--tokens", "tokens.txt")
    access = ["--server", service.grpc, "--token", writer]
    id = cli.fit(samples.regression(), samples.RESPONSES, *SHORT, "--cv", 3, *access)["id"]

    lists = ["/v1/load", "/v1/fits", "/v1/models"]
    owned = [f"/v1/fits/{id}{verb}" for verb in ("", ":watch", ":watchStrengths", ":readPoint")]
    owned += [f"/v1/models/{id}{verb}" for verb in ("", ":read", ":readCrossValidation")]
    owned += [f"/v1/models/{id}:{verb}" for verb in ("watchStrengths", "readPoint", "readOutline")]
    owned += [f"/v1/fits/{id}:readOptions"]
    for path in lists + owned:
        assert "needs a token" in service.refusal(path, 401)
        assert "not valid" in service.refusal(path, 401, token="wrong")
        with service.open(path, token=reader) as response:
            assert response.status == 200
    for path in owned:
        assert "there is no" in service.refusal(path, 404, token=stranger)
    assert service.json("/v1/fits", token=stranger)["fits"] == []
    assert service.json(f"/v1/models:batchGetScores?models={id}", token=stranger)["scores"] == []
    for token, status in (None, 401), (reader, 403), (stranger, 404), (writer, 200):
        service.json(f"/v1/fits/{id}:cancel", status, method="POST", token=token)
    for token, tenant, writes in (None, "", False), (reader, "lab", False), (writer, "lab", True):
        expected = {"tokenRequired": True, "tenant": tenant, "mayWrite": writes}
        assert service.json("/v1/access", token=token) == expected


def test_streams_work_over_tls_but_client_certificates_alone_open_no_route(cli):
    request = "req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    files = ["-keyout", "key.pem", "-out", "cert.pem"]
    subprocess.run(["openssl", *request.split(), *files], cwd=cli.folder, check=True)
    model = cli.fit(samples.regression(), samples.RESPONSES, *SHORT)
    token = make_token(cli, "default")
    tls = ["--tls-cert", "cert.pem", "--tls-key", "key.pem", "--tls-client-ca", "cert.pem"]
    without, with_tokens = HttpService(cli, *tls), HttpService(cli, *tls, "--tokens", "tokens.txt")
    trust = ssl.create_default_context(cafile=cli.folder / "cert.pem")
    without.connect = with_tokens.connect = partial(HTTPSConnection, context=trust)

    assert "needs --tokens" in without.refusal("/v1/fits", 403)
    assert only("point", with_tokens.events("/v1/fits/m:watch", token=token)) == model["points"]


def test_foreign_hosts_and_origins_are_refused_but_not_on_probes(cli):
    friend = "https://lab.example:3000"
    allowed = {"GROUPPATH_ALLOW_HOST": "Fits.example,b.example", "GROUPPATH_ALLOW_ORIGIN": friend}
    service = HttpService(cli, env=allowed)
    service.submit(cli.endless_fit(), "m")

    for host in "localhost:1", "127.0.0.2", "[::1]:80", "fits.EXAMPLE", "b.example:8443":
        service.json("/v1/fits", Host=host, Origin=f"https://{host}")
    for host in "foreign.example", "localhost.foreign.example", "127.0.0.1.example:80", "":
        for path in "/", "/v1/fits":
            assert "--allow-host" in service.refusal(path, 403, Host=host)
        for path in "/healthz", "/readyz", "/metrics":
            with service.open(path, Host=host) as response:
                assert response.status == 200
    for origin in "http://foreign.example", "null", "http://127.0.0.1:1", "https://lab.example":
        message = service.refusal("/v1/fits/m:cancel", 403, method="POST", Origin=origin)
        assert "--allow-origin" in message
        # A form or a script on another site can send all of these without asking first.
        for kind in "text/plain", "application/x-www-form-urlencoded", "multipart/form-data":
            service.post(
                "/v1/datasets?target=y", "a,y\n1,2.5\n3,4", 403, Origin=origin, Content_Type=kind
            )
    for site in "cross-site", "same-site":
        service.post("/v1/fits/m:cancel", "", 403, Sec_Fetch_Site=site)
        service.json("/v1/fits/m", 403, method="DELETE", Sec_Fetch_Site=site)
    assert len(service.json("/v1/datasets")["datasets"]) == 1
    assert service.json("/v1/fits/m")["state"] != "FIT_STATE_CANCELLED"

    with service.open("/v1/fits", method="OPTIONS", Origin=friend) as response:
        assert response.headers["Access-Control-Allow-Origin"] == friend
        assert "Authorization, Content-Type" in response.headers["Access-Control-Allow-Headers"]
        assert "DELETE" in response.headers["Access-Control-Allow-Methods"]
    with service.open("/") as response:
        assert response.headers["Content-Security-Policy"].startswith("default-src 'none'; ")
        assert "unsafe" not in response.headers["Content-Security-Policy"]
    HttpService(cli, "--allow-host", "*").json("/v1/fits", Host="any.example")


def test_bad_requests_name_their_fault(cli):
    cli.fit(samples.regression(), samples.RESPONSES, *SHORT)
    service = HttpService(cli)
    for path, status, words in [
        ("/v1/fits?page_size=1", 400, 'no parameter "page_size"; this route takes pageSize and'),
        ("/v1/fits?pageSize=1&pageSize=2", 400, "pageSize is given twice"),
        ("/v1/fits?pageSize=-1", 400, 'pageSize is "-1", but must be a whole number'),
        ("/v1/fits?pageToken=a", 400, "must be a next_page_token"),
        ("/v1/fits?pageToken=%ff", 400, "pageToken is not UTF-8"),
        ("/v1/fits/m:watch?omitCoefficients=1", 400, "must be true or false"),
        ("/v1/fits/" + "a" * 8000, 400, "at most 256 bytes"),
        ("/v1/fits/%ff", 400, "not UTF-8"),
        ("/v1/fits/a%0Ab", 400, "no control characters"),
        ("/v1/fits/m:readPoint?index=6", 404, "no point 6"),
        ("/v1/fits/m:readPoint?index=2147483647", 404, "no point"),
        ("/v1/fits/m:cancel", 404, 'no route "GET /v1/fits/*:cancel"'),
        ("/v1/fits/absent:watch", 404, 'no fit with the id or name "absent"'),
        ("/v1/models/m:readCrossValidation", 404, "not cross-validated"),
    ]:
        assert words in service.refusal(path, status)
    assert "Last-Event-ID is" in service.refusal("/v1/fits/m:watch", 400, Last_Event_ID="x")
    assert service.json("/v1/fits/m", Range="bytes=900000-")["name"] == "m"
    # As `curl -X POST` sends it, with no length.
    host, port = service.http.split(":")
    with socket.create_connection((host, port)) as plain:
        plain.sendall(b"POST /v1/fits/m:cancel HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert plain.makefile().readline().startswith("HTTP/1.1 200")

    serve = ["serve", "--listen", "off", "--log-level", "off", "--http"]
    assert "without a scheme or port" in cli.refusal(*serve, "127.0.0.1:0", "--allow-host", "a:80")
    assert "without a path" in cli.refusal(*serve, "127.0.0.1:0", "--allow-origin", "http://a/")
    assert "--http is off" in cli.refusal(*serve, "off", "--open", "m")


def test_a_model_without_a_fit_has_the_same_path_options_and_score(cli):
    model = cli.fit(samples.regression(), samples.RESPONSES, *SHORT, "--cv", 3, "--relax")
    cli.run("import", "m.json", "--name", "copy")
    cli.run("fit", "train.csv", "--target", "y1", *SHORT, "--name", "plain")
    service = HttpService(cli)

    fitted = only("strengths", service.events("/v1/fits/m:watchStrengths"))
    assert only("strengths", service.events("/v1/models/copy:watchStrengths")) == fitted
    point = service.json("/v1/fits/m:readPoint?index=3")
    assert service.json("/v1/models/copy:readPoint?index=3") == point
    outline = service.json("/v1/models/copy:readOutline")
    assert outline["options"] == service.json("/v1/fits/m:readOptions") == model["options"]
    assert [point["lambda"] for point in outline["points"]] == list(samples.lambdas(model))
    assert (outline["featureNames"], outline["responseNames"]) == ([], ["y1", "y2"])

    (score,) = service.json("/v1/models:batchGetScores?models=plain,absent&models=m")["scores"]
    choice = model["crossValidation"]
    curve = next((c for c in choice["relaxedCurves"] if c["gamma"] == choice["gammaMin"]), choice)
    best = list(samples.lambdas(model)).index(choice["lambdaMin"])
    assert (score["modelId"], score["error"]) == (model["id"], curve["mean"][best])
    service.submit(cli.endless_fit(), "endless")
    assert service.json("/v1/fits/endless:readOptions")["lambda"] == [1, 1e-11, 1e-12]
