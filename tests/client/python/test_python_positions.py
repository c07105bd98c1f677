"""The model at a λ, by the cases that every language shares."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from command_line import ROOT
from google.protobuf import json_format
from numpy.testing import assert_allclose

from grouppath import InvalidArgumentError, Model
from grouppath._matrix_parts import whole_matrix
from grouppath._position import coefficients_at, resolve
from grouppath.v1 import predict_pb2

VECTORS = json.loads((ROOT / "tests/model/positions.json").read_text())
RULES = {
    predict_pb2.LAMBDA_RULE_UNSPECIFIED: None,
    predict_pb2.LAMBDA_RULE_MIN: "min",
    predict_pb2.LAMBDA_RULE_ONE_SE: "1se",
    predict_pb2.LAMBDA_RULE_LAST: "last",
}


def load(name, folder):
    path = folder / "model.json"
    path.write_text(json.dumps(VECTORS["models"][name]))
    return Model.load(path)


@pytest.mark.parametrize("case", VECTORS["cases"], ids=lambda case: case["name"])
def test_a_position_gives_the_shared_answer(case, tmp_path):
    model = load(case["model"], tmp_path)
    at = json_format.ParseDict(case["at"], predict_pb2.PathPosition())
    lambda_ = getattr(at, "lambda") if at.HasField("lambda") else RULES[at.rule]
    gamma = at.gamma if at.HasField("gamma") else None
    if "refusal" in case:
        with pytest.raises(InvalidArgumentError, match=case["refusal"]):
            model.coefficients(lambda_, gamma=gamma)
        return
    expected = case["expect"]
    assert resolve(model.message, lambda_, gamma) == (expected["lambda"], expected["gamma"])
    intercept, support, coefficients = coefficients_at(model.message, lambda_, gamma)
    assert list(support) == expected["support"]
    assert_allclose(intercept, expected["intercept"], rtol=0, atol=1e-12)
    assert_allclose(coefficients.ravel(), expected["coefficients"], rtol=0, atol=1e-12)


@pytest.mark.parametrize("case", VECTORS["predictions"], ids=lambda case: case["name"])
def test_a_prediction_gives_the_shared_answer(case, client, cli, tmp_path):
    model, x = load(case["model"], tmp_path), np.array(case["x"], dtype=float)
    stored = client.import_model(model).id
    file = cli.write("x.csv", pd.DataFrame(x, columns=model.feature_names))

    def unchecked_on_the_server(rows):
        request = predict_pb2.PredictRequest(model=stored, x=whole_matrix(rows))
        reply = client._connection.call("Predict", request, predict_pb2.PredictResponse)
        return np.frombuffer(reply.values.packed_values).reshape(len(x), -1)

    ways = model.predict, lambda rows: client.predict(stored, rows), unchecked_on_the_server
    for rows in x, np.asfortranarray(x), scipy.sparse.csr_array(x), scipy.sparse.csc_array(x):
        for predict in ways:
            if "expect" in case:
                assert_allclose(predict(rows), case["expect"], rtol=0, atol=1e-12)
                continue
            with pytest.raises(InvalidArgumentError, match=case["refusal"]):
                predict(rows)
    if "expect" in case:
        assert_allclose(cli.predict(file, model="model.json"), case["expect"], rtol=0, atol=1e-12)
    else:
        assert re.search(case["refusal"], cli.refusal("predict", "model.json", file))


@pytest.mark.parametrize("name", VECTORS["models"])
def test_the_server_takes_each_shared_model(client, name, tmp_path):
    model = load(name, tmp_path)
    assert client.import_model(model).points == len(model.lambdas)
