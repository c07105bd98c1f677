"""The field's files, from the command line through a stored model to its predictions."""

import numpy as np
import pandas as pd
import pytest
from command_line import ROOT

SAMPLES = ROOT / "tests/tables/samples"


def test_covariates_are_unpenalised_and_come_from_a_second_file(cli):
    random = np.random.default_rng(0)
    x = random.integers(0, 3, size=(80, 20)).astype(np.int8)
    sheet = pd.DataFrame({"age": random.normal(50, 9, 80), "batch": random.choice([*"abc"], 80)})
    design = np.column_stack([sheet.age, pd.get_dummies(sheet.batch)]).astype(float)
    traits = ["trait_1", "trait_2"]
    sheet[traits] = design @ random.normal(size=(4, 2)) + x[:, :2] + random.normal(size=(80, 2))
    np.save(cli.folder / "x.npy", x)
    y = cli.write("y.csv", sheet)

    model = cli.fit("x.npy", None, "--y", y, "--target", "trait_*", "--covariates", "age:batch")
    assert model["responseNames"] == traits
    assert model["featureNames"][20:] == ["age", "batch=a", "batch=b", "batch=c"]
    # Above λ max, only the covariates are in the model, and they are fitted by least squares.
    least_squares = design @ np.linalg.lstsq(design, sheet[traits], rcond=None)[0]
    for stored in ["m", "m.json"]:
        predicted = cli.predict("x.npy", "--y", y, "--lambda", "1000", model=stored)
        np.testing.assert_allclose(predicted, least_squares, atol=1e-4)
    cli.run("assess", "m", "--x", "x.npy", "--y", y)
    assert "--y" in cli.refusal("predict", "m", "x.npy")


def test_a_stored_model_turns_swapped_alleles(cli):
    y = cli.write("p.txt", "FID IID t\n4 41 0.5\n2 11 4.5\n1 12 0.25\n3 31 1.5\n1 11 2.5\n")
    model = cli.fit(SAMPLES / "genotypes.bed", None, "--y", y)
    assert 1 in model["points"][-1]["support"]
    expected = cli.predict(SAMPLES / "genotypes.bed")
    for file in ["swapped.bed", "swapped.raw", "genotypes.raw"]:
        pd.testing.assert_frame_equal(cli.predict(SAMPLES / file), expected)


@pytest.mark.parametrize(
    ("file", "target", "labels"),
    [("csr.h5ad.gz", "cell_type", ["T", "B", "T"]), ("libreoffice.xlsx", "y", ["p", "q", "p"])],
)
def test_a_model_predicts_the_file_that_it_was_fitted_on(cli, file, target, labels):
    cli.fit(SAMPLES / file, target)
    assert list(cli.predict(SAMPLES / file)[target][:3]) == labels
