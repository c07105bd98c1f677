"""Replies in JSON: their text, against Python's Protocol Buffers, and their memory."""

import json
import re

import numpy as np
import samples
from google.protobuf import json_format
from http_service import HttpService

from grouppath.v1 import model_pb2


def test_a_model_is_the_json_that_protocol_buffers_writes(cli):
    model = cli.fit(samples.regression(columns=3000), samples.RESPONSES, "--n-lambda", 3, "--cv", 3)
    # Every pattern of bits is a double, and these span all magnitudes.
    bits = np.random.default_rng(0).integers(0, 2**64, 3000, dtype=np.uint64).view(float)
    scales = np.abs(np.where(np.isfinite(bits), bits, 1))
    scales[:9] = [0, 5e-324, 0.1, 1e5, 1e15 - 1, 1e15, 2**63, 1e22, np.finfo(float).max]
    model["featureScales"] = scales.tolist()
    model["featureNames"][:3] = ['"a"\\/', "<é漢😀>\ufffd", "\u202e\u2028"]
    model["warnings"] = ["\x00\n\x1b\x7f\x9b"]
    model["options"] |= {"lowerLimit": "-Infinity", "upperLimit": "Infinity"}
    model["crossValidation"]["standardError"][0] = "NaN"
    service = HttpService(cli)
    summary = service.post("/v1/models:import?name=copy", model)

    with service.open("/v1/models/copy:read") as response:
        text = response.read().decode()
    assert not re.search("[<>\x00-\x1f\x7f-\x9f\u2028\u202e]", text[:-1])
    assert text == cli.run("export", "copy").stdout
    model |= {key: summary[key] for key in ("id", "name", "createTime", "datasetId")}
    message = json_format.ParseDict(model, model_pb2.Model())
    expected = json_format.MessageToDict(message, always_print_fields_with_no_presence=True)
    assert json.loads(text, parse_int=float) == expected


def test_the_largest_reply_of_predictions_fits_in_a_small_server(cli):
    random = np.random.default_rng(0)
    data = {
        "x": {"rows": 9, "columns": 1, "values": random.normal(size=9).tolist()},
        "y": {"rows": 9, "columns": 400, "values": random.normal(size=3600).tolist()},
    }
    service = HttpService(cli, "--memory", "256MiB")
    model = service.fit({"name": "m", "data": data, "options": {"lambda": [1e-3]}})

    def peak():
        with open(f"/proc/{service.process.pid}/status") as status:
            return int(re.search(r"VmHWM:\s+(\d+)", status.read())[1]) * 1024

    before, x = peak(), random.normal(size=(1200, 1))
    request = {"x": {"rows": 1200, "columns": 1, "values": x.ravel().tolist()}}
    values = service.post("/v1/models/m:predict", request)["values"]["values"]
    expected = x @ samples.coefficients(model) + model["points"][0]["intercept"]
    np.testing.assert_allclose(values, expected.ravel(), atol=1e-12)
    assert peak() - before < 64 * len(values)


def test_a_missing_number_is_a_gap_in_a_table_and_the_string_nan_in_json(cli):
    table = samples.regression()
    table.loc[::7, "f1"] = table.loc[::5, "y2"] = np.nan
    service = HttpService(cli)

    def matrix(frame):
        values = ["NaN" if np.isnan(value) else value for value in frame.to_numpy().flat]
        return {"rows": len(frame), "columns": frame.shape[1], "values": values}

    def fit(**source):
        return service.fit(source | {"name": "m", "options": {"impute": "IMPUTATION_MEAN"}})

    x, text = table.iloc[:, :5], table.to_csv(index=False)
    error = service.post("/v1/datasets?target=y1,y2", text, 400)["error"]
    assert [each["name"] for each in error["parameters"]] == ["impute", "dropIncomplete"]
    posted = fit(datasetId=service.post("/v1/datasets?target=y1,y2&impute=mean", text)["id"])
    model = fit(data={"x": matrix(x), "y": matrix(table[["y1", "y2"]])})
    np.testing.assert_allclose(samples.coefficients(model), samples.coefficients(posted), atol=1e-9)

    values = service.post("/v1/models/m:predict", {"x": matrix(x)})["values"]["values"]
    filled = x.fillna(x.mean()).set_axis(model["featureNames"], axis=1)
    np.testing.assert_allclose(values, samples.link(model, filled).ravel(), atol=1e-12)
