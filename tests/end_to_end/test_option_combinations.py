"""Any drawn study, on any matrix type, is refused before it is queued or equals that of doubles."""

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

import grouppath

pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")
ROWS, COLUMNS = 48, 9
FORMS = ["floats", "bytes", "csr", "csc", "in place", "genotypes", "genotypes in place"]


def write_bed(x, stem):
    codes = np.select([x == 2, x == 1, x == 0], [0, 2, 3], 1).T.reshape(COLUMNS, -1, 4)
    packed = (codes << [0, 2, 4, 6]).sum(axis=2).astype("u1")
    stem.with_suffix(".bed").write_bytes(b"\x6c\x1b\x01" + packed.tobytes())
    stem.with_suffix(".bim").write_text("".join(f"1 v{j} 0 {j} A C\n" for j in range(COLUMNS)))
    stem.with_suffix(".fam").write_text("".join(f"f p{i} 0 0 1 -9\n" for i in range(ROWS)))
    return grouppath.read_bed(stem.with_suffix(".bed"))


def in_form(x, form, stem):
    if "genotypes" in form:
        return write_bed(x, stem)
    if form == "in place":
        np.save(stem.with_suffix(".npy"), x.astype("f4"))
        return np.load(stem.with_suffix(".npy"), mmap_mode="r")
    if form in ("csr", "csc"):
        return scipy.sparse.coo_array(x).asformat(form)
    return x.astype("i1" if form == "bytes" and not np.isnan(x).any() else "f4")


def draw_study(rng):
    def sometimes(share, *values):
        return values[rng.integers(len(values))] if rng.random() < share else None

    x = rng.integers(3, size=(ROWS, COLUMNS)).astype(float)
    y = x[:, :3] @ rng.normal(size=(3, 3)) + rng.normal(size=(ROWS, 3))
    classes = rng.random() < 0.5
    if classes:
        y = np.array(["a", "b", "c"])[np.argsort(np.argsort(y[:, 0])) * 3 // ROWS]
    elif rng.random() < 0.6:
        y[rng.random(y.shape) < 0.15] = np.nan
    gaps = rng.random() < 0.6
    x[rng.random(x.shape) < 0.1 * gaps] = np.nan
    rows = np.arange(ROWS)
    folds = sometimes(
        0.85,
        {"cv": 3, "cv_repeats": sometimes(0.4, 2)},
        {"fold_ids": rows % 3},
        {"splits": [(rows[:30], rows[30:]), (rows[15:], rows[:15])]},
    )
    fitting = 0.5 if folds else 0.1
    options = (folds or {}) | {
        "impute": sometimes(0.9 if gaps else 0.3, "mean", "median"),
        "class_weights": sometimes(0.5 if classes else 0.03, "balanced", {"b": 3}),
        "measure": sometimes(fitting if classes else 0.03, "auc", "balanced_error"),
        "alpha": sometimes(fitting, [0.3, 0.9]) or 0.9,
        "held_out": sometimes(fitting, True),
        "stability": sometimes(0.5, 4),
        "fold_groups": sometimes(0.3, rows // 2),
        "weights": sometimes(0.4, rows % 3, rng.random(ROWS)),
        "offset": sometimes(0.2, rng.normal(size=(ROWS, 3)) / 4),
        "relax": sometimes(0.2, True),
        "entrywise": sometimes(0.3, 0.5, 1),
        "groups": sometimes(0.2, np.arange(COLUMNS) // 2),
        "intercept": sometimes(0.15, False),
        "standardize": sometimes(0.2, False),
        "lower_limit": sometimes(0.15, -0.2),
        "seed": int(rng.integers(100)),
    }
    return x, y, options | {"n_lambda": 4, "lambda_min_ratio": 0.2, "tolerance": 1e-11}


def test_a_drawn_study_works_or_is_refused_before_it_is_queued(cli):
    (cli.folder / "default").mkdir()
    server = cli.serve("--data-root", cli.folder, "--store", "server.db")
    refused, draws = 0, 70
    with grouppath.Client(server.address) as client:
        for seed in range(draws):
            x, y, options = draw_study(np.random.default_rng(seed))
            form = FORMS[seed % len(FORMS)]
            given = in_form(x, form, cli.folder / "default" / f"x{seed}")
            try:
                fit = client.create_fit(given, y, in_place="place" in form, **options)
            except grouppath.InvalidArgumentError:
                refused += 1
                continue
            model, note = fit.result(), f"seed {seed}, {form}"
            assert all(point.converged for point in model.points), note
            if "genotypes" in form and not options["impute"]:
                x = given.to_numpy()
            # One more bit than a float has keeps these doubles from being narrowed on their way.
            expected = client.fit(x * (1 + 2.0**-40), y, **options)
            new = {"lambda_": "last", "type": "link", "offset": options["offset"]}
            assert_allclose(
                model.predict(given, **new), expected.predict(x, **new), atol=2e-4, err_msg=note
            )
            if model.message.HasField("cross_validation") and not options["measure"]:
                assert_allclose(
                    model.alpha_curves(), expected.alpha_curves(), atol=2e-4, err_msg=note
                )
            if options["stability"]:
                assert list(model.stability()) == list(expected.stability()), note
        assert len(list(client.list_fits())) == 2 * (draws - refused)
    assert 5 <= refused <= draws // 2
