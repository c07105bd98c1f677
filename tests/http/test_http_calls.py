"""The calls that take a body, against the command line's results on the same files."""

import gzip
import io
import json
import re
import socket
import subprocess
from http.client import IncompleteRead
from urllib.parse import quote

import numpy as np
import pytest
import samples
import scipy.io
import scipy.sparse
from command_line import EXAMPLES, ROOT, wait_until
from http_service import HttpService, make_token

SHORT = {"nLambda": 5, "earlyStop": False}
SHORT_FLAGS = ["--n-lambda", 5, "--no-early-stop"]
CSV = {"Content_Type": "text/csv"}
MIB = 2**20


def matrix(values):
    rows, columns = values.shape
    return {"rows": rows, "columns": columns, "values": np.ravel(values).tolist()}


def posted(service, path, body, **options):
    """The body and the headers of a reply that need not be JSON."""
    with service.open(path, "POST", body=body, **options) as response:
        content = response.read()
    assert response.status == 200, content
    return content, response.headers


def test_the_manuals_three_commands_predict_digits(cli):
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/http.md").read_text(), re.DOTALL)[1]
    assert script.count("curl ") == 3
    service = HttpService(cli)
    printed = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script.replace("127.0.0.1:8080", service.http)],
        cwd=ROOT,
        env=cli.env | {"no_proxy": "*"},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    event, predictions = printed.split("\n\n")
    assert json.loads(event.removeprefix("data: "))["job"]["state"] == "FIT_STATE_SUCCEEDED"
    assert predictions == cli.run("predict", "digits", EXAMPLES / "digits-test.csv").stdout


def test_a_posted_table_is_the_data_that_the_command_line_reads(cli):
    table = samples.regression().assign(w=2.0, site=["north", "south", "west"] * 20)
    table = table.rename(columns={"y1": 'a,"b"'})
    table.loc[3, "f2"] = np.nan
    text = "A title\n" + table.to_csv(sep=";", decimal=",", index=False)
    targets = '"a,""b""",y2'
    flags = ["--weights", "w", "--drop-incomplete", *SHORT_FLAGS]
    expected = cli.fit(cli.write("t.csv", text), targets, *flags)
    service = HttpService(cli)

    route = f"/v1/datasets?target={quote(targets)}&weights=w&dropIncomplete=true&name=%C3%A9"
    body, headers = posted(service, route, text)
    dataset, notes = json.loads(body), json.loads(headers["Grouppath-Notes"])
    assert dataset == service.json(f"/v1/datasets/{dataset['id']}")
    assert (dataset["name"], dataset["rows"], dataset["features"]) == ("é", 59, 8)
    assert dataset["digest"] == service.json(f"/v1/datasets/{expected['datasetId']}")["digest"]
    assert "60 rows × 9 columns" in notes["accounts"][0]
    assert any("left out 1 of 60 rows" in warning for warning in notes["warnings"])
    assert service.post(route, gzip.compress(text.encode()))["digest"] == dataset["digest"]
    chunks = iter(text.encode().splitlines(True))
    assert service.post(route, chunks)["digest"] == dataset["digest"]
    assert service.post(route + "&exclude=f1&exclude=site", text)["features"] == 4

    model = service.fit({"datasetId": dataset["id"], "options": SHORT})
    assert model["responseNames"] == ['a,"b"', "y2"]
    np.testing.assert_array_equal(samples.coefficients(model), samples.coefficients(expected))


def test_two_files_and_binary_matrices_make_the_same_data_as_json(cli):
    random = np.random.default_rng(0)
    # Several parts of an upload, with a boundary's first bytes among the numbers.
    x, y = random.normal(size=(3000, 100)), random.normal(size=(3000, 2))
    x[::7, 0] = np.frombuffer(b"\r\n-----?")[0]
    sparse = scipy.sparse.csr_array(x * (x > 2))
    np.save(cli.folder / "x.npy", x)
    np.save(cli.folder / "y.npy", y)
    scipy.io.mmwrite(cli.folder / "x.mtx", sparse)
    arrays = {"x": x, "y": y, "v": sparse.data, "i": sparse.indices.astype("<i4")}
    for name, array in (arrays | {"s": sparse.indptr.astype("<i8")}).items():
        array.tofile(cli.folder / name)
    service = HttpService(cli)

    def upload(*parts):
        forms = [word for part in parts for word in ("-F", part)]
        return json.loads(service.curl("/v1/datasets", *forms))

    def path(dataset):
        return samples.coefficients(service.fit({"datasetId": dataset["id"], "options": SHORT}))

    shapes = {"x": {"rows": 3000, "columns": 100}, "y": {"rows": 3000, "columns": 2}}
    binary = upload("json=" + json.dumps(shapes), "x.packedValues=@x", "y.packedValues=@y")
    packed = {"x": shapes["x"] | {"values": x.ravel().tolist()}, "y": matrix(y)}
    assert service.post("/v1/datasets", packed)["digest"] == binary["digest"]
    np.testing.assert_array_equal(path(upload("x=@x.npy", "y=@y.npy")), path(binary))

    shapes["x"]["sparsity"] = {}
    places = ["x.sparsity.packedStarts=@s", "x.sparsity.packedIndices=@i"]
    binary = upload("json=" + json.dumps(shapes), "x.packedValues=@v", *places, "y.packedValues=@y")
    assert binary["sparse"]
    np.testing.assert_allclose(path(upload("y=@y.npy", "x=@x.mtx")), path(binary), atol=1e-12)


def test_predictions_in_every_form_are_those_of_the_command_line(cli):
    cli.fit(samples.classification(labels=("=ant", "b,ee", "cat")), "kind", *SHORT_FLAGS, "--cv", 3)
    new = samples.features(40, 5, seed=1)
    text = new.iloc[:, ::-1].rename(index="row {}".format).to_csv()
    cli.write("new.csv", text)
    service = HttpService(cli)
    route = "/v1/models/m:predict"

    for query, flags in [
        ("", ""),
        ("?type=link&lambda=0.05", "--type link --lambda 0.05"),
        ("?type=PREDICTION_TYPE_RESPONSE&lambda=min", "--type response --lambda min"),
    ]:
        body, headers = posted(service, route + query, text, **CSV)
        assert body.decode() == cli.run("predict", "m", "new.csv", *flags.split()).stdout
        assert headers["Content-Type"] == "text/csv; charset=utf-8"
    assert json.loads(headers["Grouppath-Prediction"])["at"]["rule"] == "LAMBDA_RULE_MIN"

    x = matrix(new.to_numpy())
    request = {"x": x, "type": "PREDICTION_TYPE_RESPONSE", "at": {"rule": "LAMBDA_RULE_MIN"}}
    values = service.post(route, request)["values"]["values"]
    np.testing.assert_allclose(
        np.reshape(values, (40, 3)),
        np.loadtxt(io.BytesIO(body), delimiter=",", skiprows=1, usecols=(1, 2, 3)),
        rtol=1e-14,
    )
    new.to_numpy().tofile(cli.folder / "x")
    parts = ["-F", "json=" + json.dumps(request | {"x": x | {"values": []}})]
    parts += ["-F", "x.packedValues=@x", "-H", "Accept: application/octet-stream"]
    assert np.frombuffer(service.curl(route, *parts)).tolist() == values
    labels = service.post(route, text, Accept="application/json", **CSV)["labels"]
    assert labels == service.post(route, {"x": x})["labels"]
    refusal = service.post(route, {"x": x}, 400, Accept="application/octet-stream")
    assert "ask for type=response" in refusal["error"]["message"]


def test_predictions_beyond_one_reply_are_streamed_and_an_error_cannot_pass_for_their_end(cli):
    random = np.random.default_rng(0)
    service = HttpService(cli)
    data = {
        "x": matrix(random.normal(size=(9, 1))),
        "y": matrix(1e3 * random.normal(size=(9, 400))),
    }
    model = service.fit({"name": "m", "data": data, "options": {"lambda": [1e-3]}})
    x = random.normal(size=(1400, 1))
    expected = x @ samples.coefficients(model) + model["points"][0]["intercept"]
    route, doubles = "/v1/models/m:predict", {"Accept": "application/octet-stream"}

    assert "StreamPredict" in service.post(route, {"x": matrix(x)}, 400)["error"]["message"]
    body, _ = posted(service, route, {"x": matrix(x)}, **doubles)
    np.testing.assert_allclose(np.frombuffer(body), expected.ravel(), atol=1e-9)

    # The last row's predictions overflow.
    model["points"][0]["coefficients"][0], x[-1] = 1e300, 1e100
    service.post("/v1/models:import?name=m", model)
    with pytest.raises(IncompleteRead):
        posted(service, route, {"x": matrix(x)}, **doubles)
    body, _ = posted(service, "/v1/models/m:streamPredict", {"x": matrix(x)})
    first, last = map(json.loads, body.splitlines())
    assert 0 < first["values"]["rows"] < 1400
    assert last["error"]["status"] == "INVALID_ARGUMENT"


def test_a_table_is_assessed_previewed_and_checked(cli):
    model = cli.fit(samples.regression(), samples.RESPONSES, *SHORT_FLAGS)
    test = samples.regression(rows=2500, seed=1)
    text, truth = test.to_csv(index=False), test[["y1", "y2"]].to_numpy()
    predicted = samples.link(model, test)
    service = HttpService(cli)

    errors = service.post("/v1/models/m:assess", text, **CSV)
    assert errors["mse"] == pytest.approx(((truth - predicted) ** 2).sum(axis=1).mean())
    stored = service.post("/v1/datasets?target=y2,y1", text)["id"]
    assert service.post("/v1/models/m:assess", {"datasetId": stored}) == errors
    check = service.post("/v1/models/m:check", text)
    assert check["assessment"] == errors
    for m, response in enumerate(check["responses"]):
        squared = ((truth - predicted)[:, m] ** 2).mean()
        assert response["rSquared"] == pytest.approx(1 - squared / truth[:, m].var())
        assert response["rmse"] == pytest.approx(squared**0.5)
        assert response["observed"] == truth[::3, m].tolist()
        np.testing.assert_allclose(response["predicted"], predicted[::3, m])
    assert [response["name"] for response in check["responses"]] == ["y1", "y2"]
    assert service.post("/v1/tables:preview", "a,kind\n1,ant\n,bee\n")["candidates"] == [
        {"name": "a", "text": False, "missing": 1, "cells": ["1", ""]},
        {"name": "kind", "text": True, "missing": 0, "cells": ["ant", "bee"]},
    ]


def test_predictions_from_an_unconverged_point_say_so(cli):
    arguments = [*cli.endless_fit()[:6], "--max-iterations", 10, "--lambda", "1,1e-11"]
    cli.start(*arguments, "--name", "m").wait()
    text = (cli.folder / "endless.csv").read_text()
    service = HttpService(cli)
    for verb in "predict", "assess", "check":
        _, headers = posted(service, f"/v1/models/m:{verb}", text, **CSV)
        assert "did not converge" in json.loads(headers["Grouppath-Notes"])["warnings"][0]


def test_every_call_that_writes_needs_the_right_and_stays_within_its_tenant(cli):
    writer, stranger = make_token(cli, "lab"), make_token(cli, "other")
    reader = make_token(cli, "lab", "--read-only")
    service = HttpService(cli, "--tokens", "tokens.txt")
    text = samples.regression().to_csv(index=False)

    def write(path, body=None, method="POST", foreign=404):
        for token, status in (None, 401), (reader, 403), (stranger, foreign):
            service.json(path, status, method=method, body=body, token=token)
        return service.json(path, method=method, body=body, token=writer)

    dataset = write("/v1/datasets?target=y1&requestId=once", text, foreign=200)
    assert service.post("/v1/datasets?target=y1&requestId=once", text, token=writer) == dataset
    assert write("/v1/tables:upload?target=y1", text, foreign=200)["dataset"]["rows"] == 60
    other = service.post("/v1/datasets?target=y2", text, token=writer)
    assert write("/v1/datasets:reuse", {"digest": other["digest"]})["rows"] == 60
    job = write("/v1/fits", {"datasetId": dataset["id"], "name": "m", "options": SHORT})
    list(service.events("/v1/fits/m:watch", token=reader))
    for verb in "predict", "assess", "check":
        for token, status in (None, 401), (stranger, 404), (reader, 200):
            route = f"/v1/models/m:{verb}"
            service.post(route, text, status, token=token, Accept="application/json", **CSV)
    for verb in "checkHeldOut", "readStability":
        assert "no model" in service.refusal(f"/v1/models/m:{verb}", 404, token=stranger)
    model = service.json("/v1/models/m:read", token=reader)
    copy = write("/v1/models:import?name=copy", model | {"later": 1}, foreign=200)
    assert service.json("/v1/models/copy:read", token=reader)["points"] == model["points"]
    for kind, id in ("fits", job["id"]), ("models", copy["id"]), ("datasets", dataset["id"]):
        assert write(f"/v1/{kind}/{id}", method="DELETE") == {}
        service.json(f"/v1/{kind}/{id}", 404, token=writer)


def test_bad_bodies_name_their_fault(cli):
    cli.fit(samples.regression(), samples.RESPONSES, *SHORT_FLAGS)
    service = HttpService(cli)
    upload, predict = "/v1/datasets?target=y", "/v1/models/m:predict"
    parts = "multipart/form-data; boundary=b"
    part = '--b\r\nContent-Disposition: form-data; name="{}"\r\n\r\n{}\r\n'.format
    table = "a,y\n1,2.5\n2,3\n"
    for path, body, kind, words in [
        (upload, "", "", "the table"),
        (upload, b"\x89HDF\r\n\x1a\n" + bytes(600), "", "HDF5"),
        (upload, b"PK\x03\x04 xl/workbook.xml" + bytes(600), "", "workbook"),
        (upload, gzip.compress(table.encode())[:-9], "", "damaged"),
        (upload + "&name=%ff", table, "", "name is not UTF-8"),
        (upload + "&foldColumn=a", table, "", 'no parameter "foldColumn"'),
        (upload + "&family=poisson", table, "", "must be gaussian or multinomial"),
        (upload, "{}", "application/json", "target is for a table"),
        ("/v1/datasets", table, "", "with `target`"),
        ("/v1/datasets", part("json", "{}"), parts, "ends before its last boundary"),
        ("/v1/datasets", part("x.rows", "1") + "--b--", parts, "no such field of bytes"),
        ("/v1/datasets", part("x", table) + part("z", "") + "--b--", parts, "must be `x` and `y`"),
        ("/v1/datasets", part("x", table) * 2 + "--b--", parts, "x is given twice"),
        ("/v1/datasets", part("x", table) + "--b--", "multipart/form-data", "needs a boundary"),
        ("/v1/fits", '{"dataset": "a"}', "", "dataset"),
        ("/v1/fits", '{"options":' * 500, "", "not the JSON of a FitRequest"),
        ("/v1/fits", b'{"name": "\xff"}', "", "not the JSON of a FitRequest"),
        ("/v1/fits:run", "", "", "no data, dataset_id or refit"),
        ("/v1/models:import", "{}", "", "it has no points"),
        (predict, table, "", "Content-Type: text/csv"),
        (predict, table, "text/csv", "lacks 5 columns"),
        (predict + "?lambda=best", table, "text/csv", "a number, min, 1se or last"),
    ]:
        error = service.post(path, body, 400, Content_Type=kind)["error"]
        assert words in error["message"]
    assert service.post(upload, "a,y\n1,0\n2,1\n3,0\n", 400)["error"]["parameters"] == [
        {"name": "family", "value": family, "text": f"`family={family}`"}
        for family in ("multinomial", "gaussian")
    ]
    assert len(service.json("/v1/datasets")["datasets"]) == 1


def test_a_body_waits_for_its_token_and_stays_within_the_memory(cli):
    token = make_token(cli, "lab")
    service = HttpService(cli, "--tokens", "tokens.txt", "--memory", "256MiB")
    host, port = service.http.split(":")

    def begin(path, length, token):
        connection = socket.create_connection((host, port), timeout=60)
        head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n"
        connection.sendall(
            f"{head}Content-Length: {length}\r\nExpect: 100-continue\r\n\r\n".encode()
        )
        return connection

    for path, length, given, status in [
        ("/v1/datasets", MIB, "wrong", 401),
        ("/v1/datasets", 65 * MIB, token, 413),
        ("/v1/datasets", 2**63 - 1, token, 413),
        ("/v1/fits", 65 * MIB, token, 413),
        ("/v1/fits", 2**63 - 1, token, 413),
    ]:
        with begin(path, length, given) as connection:
            assert connection.recv(12) == b"HTTP/1.1 %d" % status
    held = 'grouppath_memory_charged_bytes{use="requests"}'
    with begin("/v1/datasets", 50 * MIB, token) as connection:
        assert connection.recv(12) == b"HTTP/1.1 100"
        assert service.metric(held) == 50 * MIB
    wait_until(lambda: service.metric(held) == 0)

    # Each is short, and would take gigabytes.
    categories = "kind,y\n" + "".join(f"k{row // 2}x,{row}.5\n" for row in range(30_000))
    for path, body, limit in [
        ("/v1/datasets?target=y", gzip.compress(bytes(MIB)) * 2000, "request_size"),
        ("/v1/datasets?target=y", categories, "memory_per_tenant"),
        ("/v1/datasets?family=gaussian", "1.5 0:1 49000000:1\n2 0:1\n", "memory_per_tenant"),
        (
            "/v1/fits",
            gzip.compress(b'{"data":{"textColumns":[' + b"{}," * 5 * MIB),
            "memory_per_tenant",
        ),
    ]:
        with service.open(path, "POST", body=body, token=token) as response:
            assert json.load(response)["error"]["limit"] == limit
    with open(f"/proc/{service.process.pid}/status") as status:
        assert int(re.search(r"VmHWM:\s+(\d+)", status.read())[1]) * 1024 < 256 * MIB
    assert service.metric(held) == 0


def test_parts_are_the_same_however_the_body_is_cut(cli):
    service = HttpService(cli)
    # Its numbers spell the start of the boundary, also at the very end of a part.
    x = np.frombuffer(b"\r\n--edg?" * 5 + b"abcd\r\n--")
    shape = {"rows": 6, "columns": 1}
    data = {"x": shape, "y": matrix(np.arange(6.0)[:, None])}
    expected = service.post("/v1/datasets", data | {"x": shape | {"values": x.tolist()}}, 200)
    head = '--edge\r\ncontent-disposition: form-data; filename="a;name=b"; name={}\r\n\r\n'.format
    body = (
        "ignored\r\n" + head("json") + json.dumps(data) + "\r\n" + head("x.packedValues")
    ).encode()
    body += x.tobytes() + b"\r\n--edge--\r\n"
    for size in 1, 2, 3, 7, 8, 9, 50, len(body):
        chunks = (body[at : at + size] for at in range(0, len(body), size))
        kind = 'multipart/form-data; charset=utf-8; Boundary="edge"'
        assert (
            service.post("/v1/datasets", chunks, Content_Type=kind)["digest"] == expected["digest"]
        )
