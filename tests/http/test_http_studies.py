"""What the dashboard's routes say of cross-validation and stability selection, against NumPy and
scikit-learn on the model file."""

import collections
import json
import random

import numpy as np
import pytest
import samples
from http_service import HttpService, wide_model
from sklearn import metrics

SHORT = {"nLambda": 8}


def stored(service, table, target, query=""):
    return service.post(f"/v1/datasets?target={target}{query}", table.to_csv(index=False))["id"]


def held_out(model):
    values = np.array(model["crossValidation"]["heldOut"], dtype=float)
    return values.reshape(model["rows"], -1)


def test_held_out_classes_are_scored_without_class_weights_and_auc_is_best_when_largest(cli):
    table = samples.classification().assign(w=np.arange(90) % 3 + 0.5)
    service = HttpService(cli)
    options = SHORT | {
        "crossValidation": {"folds": 3, "measure": "MEASURE_AUC", "heldOut": True},
        "classWeights": {"classes": [{"name": "ant", "weight": 3}]},
    }
    dataset = stored(service, table, "kind", "&weights=w")
    model = service.fit({"datasetId": dataset, "name": "m", "options": options})
    names, shares = np.array(model["responseNames"]), held_out(model)
    guesses, weighted = names[shares.argmax(axis=1)], {"sample_weight": table.w}

    errors = service.json("/v1/models/m:checkHeldOut")["assessment"]
    cells = {(cell["actual"], cell["predicted"]): cell["weight"] for cell in errors["confusion"]}
    np.testing.assert_allclose(
        [[cells.get((actual, guess), 0) for guess in names] for actual in names],
        metrics.confusion_matrix(table.kind, guesses, **weighted),
    )
    assert errors["at"]["lambda"] == model["crossValidation"]["lambdaMin"]
    assert errors["deviance"] == pytest.approx(2 * metrics.log_loss(table.kind, shares, **weighted))
    assert errors["auc"] == pytest.approx(
        metrics.roc_auc_score(table.kind, shares, multi_class="ovr", **weighted)
    )
    [score] = service.json("/v1/models:batchGetScores?models=m")["scores"]
    curve = model["crossValidation"]["mean"]
    assert score["error"] == max(curve) > min(curve)


def test_held_out_amounts_leave_out_gaps_and_rows_that_no_fold_held_out(cli):
    table = samples.regression()
    x, y = table.iloc[:, :5].to_numpy(), table[["y1", "y2"]].to_numpy().copy()
    y[::7, 1] = np.nan
    data = {
        "x": {"rows": 60, "columns": 5, "values": x.ravel().tolist()},
        "y": {"rows": 60, "columns": 2, "values": [str(v) if v == v else "NaN" for v in y.flat]},
    }
    splits = [
        {"trainingRows": list(range(end)), "testRows": list(range(end, end + 15))}
        for end in (30, 45)
    ]
    options = SHORT | {"crossValidation": {"splits": splits, "heldOut": True}}
    service = HttpService(cli)
    model = service.fit({"data": data, "name": "m", "options": options})
    assert model["crossValidation"]["heldOut"][:60] == ["NaN"] * 60

    check = service.json("/v1/models/m:checkHeldOut")
    assert check["assessment"]["rows"] == 30
    for m, response in enumerate(check["responses"]):
        kept = ~np.isnan(y[:, m] + held_out(model)[:, m])
        observed, predicted = y[kept, m], held_out(model)[kept, m]
        assert response["observed"] == observed.tolist()
        assert response["predicted"] == predicted.tolist()
        assert response["rSquared"] == pytest.approx(metrics.r2_score(observed, predicted))
        assert response["rmse"] == pytest.approx(np.mean((observed - predicted) ** 2) ** 0.5)
    assert [response["rows"] for response in check["responses"]] == [30, 26]

    service.post("/v1/models:import?name=copy", model)
    service.fit({"datasetId": model["datasetId"], "name": "plain", "options": SHORT})
    service.json(f"/v1/datasets/{model['datasetId']}", method="DELETE")
    for name, words in ("copy", "was imported"), ("plain", "no held-out"), ("m", "lost its data"):
        assert words in service.refusal(f"/v1/models/{name}:checkHeldOut", 400)


def test_stable_features_are_named_and_the_outline_has_nothing_for_each_row_or_feature(cli):
    service = HttpService(cli)
    options = SHORT | {
        "crossValidation": {"folds": 3, "heldOut": True, "alphas": [0.5, 1]},
        "stability": {"halfSamples": 10, "maxSelected": 3},
    }
    dataset = stored(service, samples.regression(columns=40), samples.RESPONSES)
    model = service.fit({"datasetId": dataset, "name": "m", "options": options})

    stable = service.json("/v1/models/m:readStability")
    pairs = zip(model["featureNames"], model["stability"]["frequencies"], strict=True)
    expected = sorted((pair for pair in pairs if pair[1] > 0), key=lambda pair: -pair[1])
    assert (
        list(zip(stable["featureNames"], stable["stability"]["frequencies"], strict=True))
        == expected
    )
    assert 3 <= len(expected) < 40
    outline = service.json("/v1/models/m:readOutline")
    assert outline["stability"] == model["stability"] | {"frequencies": []}
    curves = [curve | {"foldErrors": []} for curve in model["crossValidation"]["alphaCurves"]]
    emptied = {"heldOut": [], "foldErrors": [], "alphaCurves": curves}
    assert outline["crossValidation"] == model["crossValidation"] | emptied

    service.fit({"datasetId": dataset, "name": "plain", "options": SHORT})
    assert "no stability selection" in service.refusal("/v1/models/plain:readStability", 404)


def test_a_column_of_groups_is_returned_for_the_rows_that_are_kept(cli):
    table = samples.regression().assign(patient=[f"p{row // 3:02}" for row in range(60)])
    table.loc[4, "f1"] = np.nan
    service = HttpService(cli)
    query = "target=y1,y2&dropIncomplete=true&name=trial"
    text = table.to_csv(index=False)
    reply = service.post(f"/v1/tables:upload?{query}&foldColumn=patient", text)
    assert reply["labels"] == [row // 3 for row in range(60) if row != 4]
    without = service.post(f"/v1/datasets?{query}&exclude=patient", text)
    assert (reply["dataset"]["name"], reply["dataset"]["digest"]) == ("trial", without["digest"])
    error = service.post(f"/v1/tables:upload?{query}&foldColumn=nobody", text, 400)["error"]
    assert error["parameters"][0]["name"] == "foldColumn"


def test_a_long_support_is_thinned_to_its_strongest_and_a_sample(cli):
    wide_model(cli, 1000, 2, 3)
    service = HttpService(cli)

    def last_strengths(query):
        events = service.events("/v1/models/wide:watchStrengths" + query)
        return [event["strengths"] for _, event in events if "point" in event][-1]

    whole, thinned = last_strengths(""), last_strengths("?mostFeatures=50")
    assert last_strengths("?mostFeatures=500") == whole
    assert (whole["partial"], thinned["partial"]) == (False, True)
    strongest = set(np.argsort(whole["values"])[-50:])
    assert thinned["support"] == sorted(strongest | set(range(0, 1000, 32)))
    assert thinned["values"] == [whole["values"][j] for j in thinned["support"]]


def test_odd_options_of_a_study_are_refused_or_fitted_and_never_a_fault(cli):
    # Generated requests seldom get past the search for their data, so these start from a valid one.
    service = HttpService(cli)
    datasets = [
        stored(service, samples.regression(rows=12), samples.RESPONSES),
        stored(service, samples.classification(rows=12), "kind"),
    ]
    counts, shares = [-1, 0, 1, 2, 3, 13, 2**31 - 1], [-1, 0, 1e-300, 0.5, 1, "NaN", "Infinity"]
    labels = [[0], [0] * 12, [-(2**31), 2**31 - 1] * 6, list(range(12))]
    split = {"trainingRows": [0, 1, 2, 3, 3], "testRows": [11]}
    odd = {
        "crossValidation.folds": counts,
        "crossValidation.repeats": counts,
        "crossValidation.alphas": [[share, 0.7] for share in shares],
        "crossValidation.measure": ["MEASURE_AUC", "MEASURE_BALANCED_ERROR", 99],
        "crossValidation.foldIds": labels,
        "crossValidation.splits": [[{}], [split], [split, split], [split | {"testRows": [12]}]],
        "stability.halfSamples": counts,
        "stability.maxSelected": counts,
        "classWeights.balanced": [True, False],
        "classWeights.classes": [[{"name": "ant", "weight": share}] for share in shares],
        "foldGroups": labels,
        "impute": ["IMPUTATION_MEAN", 99],
        "relax": [True],
    }
    choose, outcomes = random.Random(0), collections.Counter()
    for _ in range(150):
        options = {"nLambda": 3, "crossValidation": {"folds": 2, "heldOut": True}}
        options["stability"] = {"halfSamples": 2}
        for path in choose.sample(list(odd), 2):
            part, _, name = path.rpartition(".")
            (options.setdefault(part, {}) if part else options)[name] = choose.choice(odd[path])
        request = {"datasetId": choose.choice(datasets), "options": options}
        with service.open("/v1/fits", "POST", body=request) as response:
            job = json.load(response)
        outcomes[response.status] += 1
        if response.status != 200:
            continue
        job = list(service.events(f"/v1/fits/{job['id']}:watch"))[-1][1]["job"]
        if "model" not in job:
            assert job["error"]["code"] == 3, (job, options)
            continue
        for verb in "checkHeldOut", "readStability", "readOutline":
            service.json(f"/v1/models/{job['id']}:{verb}")
    assert outcomes.keys() == {200, 400}
    assert min(outcomes.values()) > 10
