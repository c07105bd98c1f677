"""The field's files, from the command line through a stored model to its predictions."""

import gzip
from random import Random

import numpy as np
import pandas as pd
import pytest
from command_line import ROOT
from samples import regression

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


@pytest.mark.parametrize("seed", [0, 1, 4, 43, 49, 73])
def test_a_damaged_hdf5_file_is_refused(cli, seed):
    """HDF5 1.10.8 itself loops on the seed 4, and crashes on the last three."""
    content = bytearray(gzip.decompress((SAMPLES / "csr.h5ad.gz").read_bytes()))
    random = Random(seed)
    for at in random.sample([at for at, byte in enumerate(content) if byte], 12):
        content[at] = random.randrange(256)
    (cli.folder / "bad.h5ad").write_bytes(content)
    result = cli.run("fit", "bad.h5ad", "--target", "nothing", status=2)
    assert result.stderr.startswith("error: ") and "bad.h5ad" in result.stderr


def test_a_second_header_above_the_features_is_not_one_of_them(cli):
    table = regression(rows=20).set_axis([f"s{i}" for i in range(20)])
    y = cli.write("y.csv", table[["y1", "y2"]].rename_axis("id").reset_index())

    def fit(second, *flags):
        rows = table.drop(columns=["y1", "y2"])
        rows.insert(0, "Composite Element REF", second)
        x = cli.write("x.csv", rows.T.rename_axis("gene").reset_index())
        return cli.fit(x, None, "--y", y, *flags)["featureNames"]

    genes = ["f1", "f2", "f3", "f4", "f5"]
    assert fit("normalized_count") == genes
    assert 'line 2 has "normalized_count" for every sample' in cli.last.stderr
    assert list(cli.predict("x.csv").iloc[:, 0]) == list(table.index)
    assert len(fit(["tumour", "normal"] * 10)) == 7
    assert 'pass --exclude "Composite Element REF"' in cli.last.stderr
    assert fit(["tumour", "normal"] * 10, "--exclude", "Composite Element REF") == genes
