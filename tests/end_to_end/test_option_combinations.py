"""Any drawn study works, or is refused before it is queued for a reason that the manual gives.

GROUPPATH_COMBINATIONS sets the number of studies, and GROUPPATH_COMBINATION_SEED the first seed.
A few other seeds, such as 1021, give two classes the same probability. Rounding then picks one, so
a measure that counts wrong classes differs from the plain fit's.
"""

import os
import re

import pytest
from certificates import verdict_on
from command_line import ROOT, CommandLine
from drawn_studies import (
    ARRAYS,
    as_flags,
    as_python,
    draw_study,
    posed_problem,
    python_arguments,
    write_files,
)
from study_checks import (
    assert_certified_independently,
    assert_equals_the_plain_fit,
    assert_predicts,
)

import grouppath

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")
FIRST = int(os.environ.get("GROUPPATH_COMBINATION_SEED", "0"))
SEEDS = range(FIRST, FIRST + int(os.environ.get("GROUPPATH_COMBINATIONS", "90")))
MANUAL = (ROOT / "docs/options.md").read_text().split("## What does not go")[1].split("\n## ")[0]


def reasons_to_refuse(study):
    """For each of the manual's rules that the study breaks: its row, and a pattern of the error."""
    given = study.options
    random_folds, fixed_folds = "cv" in given, "splits" in given or study.has("fold")
    chooses = isinstance(given.get("alpha"), list) or {"measure", "held_out"} & set(given)
    rules = {
        "`--class-weights`, or a `--measure` for classes | the multinomial family": (
            not study.classes and {"class_weights", "measure"} & set(given),
            "gaussian family has no classes|multinomial",
        ),
        "`--standardize-response` | the gaussian family": (
            study.classes and "standardize_response" in given,
            "standardize_response.*gaussian",
        ),
        "several values of `--alpha`, `--measure`, `--held-out` | cross-validation": (
            chooses and not (random_folds or fixed_folds),
            "(alpha|measure|held.out).*(cross-validation|cv)",
        ),
        "`--cv-repeats` | random folds": (
            "cv_repeats" in given and not random_folds,
            "repeats.*(random folds|cross-validation|cv)",
        ),
        "`--fold-groups` | random folds or `--stability`": (
            study.has("family") and not (random_folds or "stability" in given),
            "fold.groups.*(random folds|stability)",
        ),
        "`--in-place` | a `.npy` or `.bed` file": (
            study.in_place and study.form not in ("bed", *ARRAYS),
            r"in place.*\.npy",
        ),
        "a missing feature | `--impute` or `--drop-incomplete`": (
            study.lacks_a_feature().any() and not study.drop,
            "missing.*impute",
        ),
    }
    assert [f"| {row} |" for row in rules] == re.findall(r"(?m)^\| .*", MANUAL)[1:]
    return [pattern for broken, pattern in rules.values() if broken]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    host = CommandLine(tmp_path_factory.mktemp("server"))
    yield host.serve("--read-any-file")
    host.stop_all()


@pytest.fixture
def client(cli, server):
    cli.env["GROUPPATH_SERVER"] = server.address
    with grouppath.Client(server.address) as connected:
        yield connected


def check(study, cli, client, python=False):
    print(study)
    files = write_files(study, cli.folder)
    command = "fit", "--x", files[0], "--y", files[1], *as_flags(study, cli.folder), "--name", "m"

    def by_python():
        x = as_python(study, files[0])
        return client.create_fit(x, in_place=study.in_place, **python_arguments(study))

    if reasons := reasons_to_refuse(study):
        stored = [list(things()) for things in (client.list_fits, client.list_datasets)]
        if python:
            with pytest.raises(grouppath.InvalidArgumentError) as refusal:
                by_python()
            error = str(refusal.value)
        else:
            error = cli.refusal(*command)
        assert re.search("|".join(reasons), error)
        assert stored == [list(things()) for things in (client.list_fits, client.list_datasets)]
        return None

    model = by_python().result() if python else cli.run(*command) and client.read_model("m")
    assert bool(client.get_dataset(model.message.dataset_id).file) == study.in_place
    assert_certified_independently(study, model, cli.folder)
    assert_equals_the_plain_fit(study, model, client)
    assert_predicts(study, model, cli, files)
    return model


@pytest.mark.parametrize("seed", SEEDS)
def test_a_drawn_study(cli, client, seed):
    python = seed % 4 == 3
    check(draw_study(seed, python), cli, client, python)


def test_missing_responses_and_covariates_with_a_bed_in_place_grouped_folds_and_ranks(cli, client):
    data = {"form": "bed", "classes": False, "drop": False}
    wanted = "gaps missing_responses covariates impute in_place fold_groups ranks"
    study = draw_study(1, folds="cv", **data, **dict.fromkeys(wanted.split(), True))
    assert check(study, cli, client)


@pytest.mark.parametrize("classes", [False, True])
def test_an_imputed_and_relaxed_fit_as_onnx(cli, client, classes):
    study = draw_study(
        2,
        form="f4",
        classes=classes,
        drop=False,
        covariates=False,
        gaps=True,
        impute=True,
        relax=True,
    )
    last = check(study, cli, client).message.points[-1]
    assert last.relaxed_intercept and study.x.iloc[:, list(last.support)].isna().any(axis=None)


def test_the_checker_sees_a_wrong_model_and_a_wrong_problem(cli, client):
    study = draw_study(2, form="csv", gaps=False, relax=True, in_place=False)
    model = check(study, cli, client)
    problem, _ = posed_problem(study, model.alpha)
    assert "point" in verdict_on(model.message, problem | {"alpha": 0.99 * model.alpha}, cli.folder)
    last = model.message.points[-1]
    for values, fault in [(last.coefficients, "objective"), (last.relaxed_coefficients, "refit")]:
        values[0] += 1e-3
        assert fault in verdict_on(model.message, problem, cli.folder)
