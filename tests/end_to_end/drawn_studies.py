"""Studies with any mix of features: their values, their files, and the problem that they pose."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

import grouppath

# Not a multiple of four, so that a .bed's lines end in padding, and the ranks' blocks differ.
ROWS = 70
IDS = [f"s{i}" for i in range(ROWS)]
CLASSES, RESPONSES = ["a", "b", "c"], ["y1", "y2", "y3"]
OFFSETS = ["o1", "o2", "o3"]
ARRAYS = ["f8", "f4", "i1", "u1"]
FORMS = ["csv", "csr", "csc", "bed", "bed", *ARRAYS]
GRID = {"n_lambda": 4, "lambda_min_ratio": 0.2, "tolerance": 1e-11}


@dataclass
class Study:
    form: str
    x: pd.DataFrame
    # The targets, and any of age, site, weight, fold, family and the offsets.
    samples: pd.DataFrame
    # As Python's keywords.
    options: dict
    in_place: bool
    drop: bool
    by_column: bool

    @property
    def classes(self):
        return "kind" in self.samples

    @property
    def targets(self):
        return ["kind"] if self.classes else RESPONSES

    def has(self, *columns):
        return [name for name in columns if name in self.samples]

    @property
    def covariates(self):
        return self.has("age", "site")

    def lacks_a_feature(self):
        """For each row. A missing call always has a value to stand for it."""
        gaps = self.samples[self.covariates].isna().any(axis=1)
        gaps |= self.x.isna().any(axis=1) & (self.form != "bed")
        return gaps.to_numpy() & ("impute" not in self.options)

    def fitted_rows(self):
        others = self.samples.drop(columns=self.covariates).isna().any(axis=1).to_numpy()
        return ~(self.drop & (others | self.lacks_a_feature()))

    def __str__(self):
        short = self.options | ({"splits": ...} if "splits" in self.options else {})
        how = [name for name in ("in_place", "drop", "by_column") if getattr(self, name)]
        return f"{self.form} {self.x.shape} {how} {list(self.samples)} {short}"


def _features(rng, form, gaps):
    shape = ROWS, rng.choice([9, 9, 80])
    x = rng.normal(size=shape) * rng.uniform(0.5, 3, shape[1]) + 1
    if form in ("bed", "i1", "u1"):
        x = rng.integers(3, size=shape) - 1.0 * (form == "i1")
    elif form == "f4" or rng.random() < 0.5:
        x = x.astype("f4").astype(float)
    if form in ("csr", "csc"):
        x *= rng.random(shape) < 0.5
    names = [f"x{j + 1}" for j in range(shape[1])]
    link = (x[:, :3] - x[:, :3].mean(axis=0)) / x[:, :3].std(axis=0) @ rng.normal(size=(3, 3))
    if gaps and form not in ("i1", "u1"):
        x[:, 1:4][rng.random((ROWS, 3)) < 0.07] = np.nan
    return pd.DataFrame(x, index=IDS, columns=names), link


def draw_study(seed, python=False, **fixed):
    """`fixed` overrules draws: True or a value, or else False. `python` draws only what it has."""
    rng, asked = np.random.default_rng(seed), set()

    def sometimes(name, share, *values):
        asked.add(name)
        values = values or [True]
        value, drawn = values[rng.integers(len(values))], rng.random() < share
        choice = fixed.get(name, drawn)
        return value if choice is True else None if choice is False else choice

    form = sometimes("form", 1, *FORMS)
    gaps, classes = sometimes("gaps", 0.5), sometimes("classes", 0.5)
    missing_responses = sometimes("missing_responses", 0.6)
    drop = sometimes("drop", 0 if python else 0.2)
    x, link = _features(rng, form, gaps)
    y = link + 1.5 * rng.normal(size=link.shape)
    rows = np.arange(ROWS)
    if classes:
        samples = pd.DataFrame({"kind": np.asarray(pd.qcut(y[:, 0], [0, 0.3, 0.6, 1], CLASSES))})
    else:
        if missing_responses:
            y[rng.random(y.shape) < 0.07] = y[5] = np.nan
        samples = pd.DataFrame(y, columns=RESPONSES)
    if drop:
        samples.iloc[[3, 20, 69], 0] = np.nan
    if sometimes("covariates", 0 if python else 0.5):
        samples["age"] = 50 + 5 * link[:, 1] + 10 * rng.normal(size=ROWS)
        if sometimes("site", 0.4):
            samples["site"] = rng.choice(["north", "south"], ROWS)
        for name in {"age", "site"} & set(samples) if gaps else []:
            samples.loc[rows % 6 == len(name), name] = np.nan

    folds = sometimes("folds", 0.8, "cv", "cv", "fold", "splits" if python else "cv")
    stability = sometimes("stability", 0.4, 4)
    # What would be refused is drawn seldom.
    rarely = 0.02
    validating, for_classes = (0.4 if folds else rarely), (0.5 if classes else rarely)
    may_group = folds == "cv" or stability
    columns = {
        "weight": sometimes("weights", 0.4, 1.0 * (rows % 5), rng.uniform(0.2, 2, ROWS)),
        "fold": rows % 3 if folds == "fold" else None,
        "family": sometimes(
            "fold_groups", 0.4 if may_group else rarely, [f"f{i % 23}" for i in rows]
        ),
    }
    if sometimes("offset", 0.25):
        columns |= dict(zip(OFFSETS, rng.normal(size=(3, ROWS)) / 4, strict=True))
    samples = samples.assign(**{k: v for k, v in columns.items() if v is not None})
    samples.index = x.index

    measures = "auc", "balanced_error", "misclassification"
    options = GRID | {
        "cv": 3 if folds == "cv" else None,
        "splits": [(rows[:45], rows[45:]), (rows[20:], rows[:20])] if folds == "splits" else None,
        "cv_repeats": sometimes("cv_repeats", 0.4 if folds == "cv" else rarely, 2),
        "measure": sometimes("measure", validating * for_classes * 2, *measures),
        "alpha": sometimes("alphas", validating, [0.3, 0.9]) or sometimes("alpha", 0.4, 0.6),
        "held_out": sometimes("held_out", validating),
        "stability": stability,
        "seed": int(rng.integers(100)),
        "impute": sometimes("impute", 0.85 if gaps and not drop else 0.3, "mean", "median"),
        "class_weights": sometimes("class_weights", for_classes, "balanced", {"b": 3}),
        "standardize_response": sometimes("standardize_response", rarely if classes else 0.2),
        "relax": sometimes("relax", 0.3),
        "entrywise": sometimes("entrywise", 0.3, 0.5, 1),
        "groups": sometimes("groups", 0.3, {"x1": "g", "x4": "g", "x5": "h", "x6": "h"}),
        "exclude": sometimes("exclude", 0.15, ["x5"], ["x1", "x9"]),
        "intercept": False if sometimes("no_intercept", 0.15) else None,
        "standardize": False if sometimes("no_standardize", 0.2) else None,
        "lower_limit": sometimes("lower_limit", 0.2, -0.2, 0),
        "upper_limit": sometimes("upper_limit", 0.15, 0.3),
        "ranks": sometimes("ranks", 0.2, 2),
    }
    from_file = form in ("bed", *ARRAYS)
    study = Study(
        form,
        x,
        samples,
        {name: value for name, value in options.items() if value is not None},
        in_place=bool(sometimes("in_place", 0.5 if from_file else 0 if python else 3 * rarely)),
        drop=bool(drop),
        by_column=bool(sometimes("by_column", 0.5)),
    )
    assert asked >= set(fixed)
    return study


def write_bed(x, file):
    codes = np.select([x == 2, x == 1, x == 0], [0, 2, 3], 1).T
    codes = np.pad(codes, [(0, 0), (0, -len(x) % 4)]).reshape(len(codes), -1, 4)
    file.write_bytes(b"\x6c\x1b\x01" + (codes << [0, 2, 4, 6]).sum(axis=2).astype("u1").tobytes())
    file.with_suffix(".bim").write_text("".join(f"1 {v} 0 {j} A C\n" for j, v in enumerate(x)))
    file.with_suffix(".fam").write_text("".join(f"f {name} 0 0 1 -9\n" for name in x.index))


def write_files(study, folder):
    """Returns the file of features, and that of the samples."""
    x, form, samples = study.x, study.form, study.samples
    file = folder / f"x.{'npy' if form in ARRAYS else form if form in ('csv', 'bed') else 'mtx'}"
    if form == "csv":
        x.to_csv(file, na_rep="NA", index_label="id")
    elif form == "bed":
        write_bed(x, file)
    elif form in ARRAYS:
        np.save(file, np.array(x, dtype=form, order="F" if study.by_column else "C"))
    else:
        scipy.io.mmwrite(file, scipy.sparse.coo_array(x).asformat(form), precision=17)
    # Where x has ids, the order of the samples does not matter.
    named = form in ("csv", "bed")
    samples = samples[::-1] if named else samples
    samples.to_csv(folder / "y.csv", na_rep="NA", index=named, index_label="id")
    return file, folder / "y.csv"


def as_flags(study, folder):
    """The rest of its `fit` command."""
    flags = ["--target", ",".join(study.targets)]
    flags += ["--in-place"] * study.in_place + ["--drop-incomplete"] * study.drop
    for flag, columns in {
        "--covariates": study.covariates,
        "--weights": study.has("weight"),
        "--offset": study.has(*OFFSETS),
        "--fold-column": study.has("fold"),
        "--fold-groups": study.has("family"),
    }.items():
        flags += [flag, ",".join(columns)] if columns else []
    for name, value in study.options.items():
        flag = "keep-held-out" if name == "held_out" else name.replace("_", "-")
        if name == "groups":
            pd.Series(value, name="group").to_csv(folder / "groups.csv", index_label="feature")
            flags += ["--feature-options", folder / "groups.csv"]
        elif isinstance(value, bool):
            flags.append(f"--{flag}" if value else f"--no-{flag}")
        elif isinstance(value, dict):
            flags += [f"--{flag}", ",".join(f"{k}={v}" for k, v in value.items())]
        else:
            text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
            flags += [f"--{flag}", text.replace("_", "-")]
    return flags


def as_python(study, file):
    """Its x as a user of Python would hold it."""
    if study.form == "bed":
        return grouppath.read_bed(file)
    if study.form in ARRAYS:
        return np.load(file, mmap_mode="r")
    return study.x if study.form == "csv" else scipy.sparse.coo_array(study.x).asformat(study.form)


def python_arguments(study):
    """All but x, for the rows that are fitted."""
    samples = study.samples[study.fitted_rows()].reset_index(drop=True)
    return study.options | {
        "y": samples.kind if study.classes else samples[RESPONSES],
        "weights": samples.get("weight"),
        "offset": samples[OFFSETS].to_numpy() if study.has(*OFFSETS) else None,
        "fold_ids": samples.get("fold"),
        "fold_groups": samples.get("family"),
    }


def plain_features(study):
    """Every row's features as numbers. NaN is left where only imputation could fill it."""
    x, fitted = study.x.copy(), study.fitted_rows()
    if study.form == "bed" and "impute" not in study.options:
        x = x.fillna(x[fitted].mean())
    if study.has("age"):
        x["age"] = study.samples.age
    if study.has("site"):
        site = study.samples.site.fillna("(missing)")
        for level in ["north", "south", "(missing)"]:
            if level in set(site[fitted]):
                x[f"site={level}"] = 1.0 * (site == level)
    return x


def plain_options(study, features):
    """What the covariates come to, as Python's keywords."""
    sites = {name: "site" for name in features if name.startswith("site=")}
    return {
        "groups": study.options.get("groups", {}) | sites,
        "penalty_factors": dict.fromkeys([*study.has("age"), *sites], 0),
    }


def _weighted_median(values, weights):
    order = np.argsort(values)
    values, share = values[order], np.cumsum(weights[order]) / weights.sum()
    return (values[share > 0.5 - 1e-12][0] + values[share > 0.5 + 1e-12][0]) / 2


def posed_problem(study, alpha):
    """What the manual says is solved, for certificates.py, and the fill of each feature."""
    features = plain_features(study)[study.fitted_rows()]
    options = python_arguments(study) | plain_options(study, features)
    weights = (
        np.ones(len(features)) if options["weights"] is None else options["weights"].to_numpy()
    )
    y = options["y"].to_numpy()
    if study.classes:
        y = 1.0 * (y[:, None] == CLASSES)
        if given := options.get("class_weights"):
            each = 1 / (weights @ y) if given == "balanced" else [given.get(c, 1) for c in CLASSES]
            weights = weights * (y @ each)
    weights = weights * ~np.isnan(y).all(axis=1)

    def fill(column):
        seen = column.notna().to_numpy() & (weights > 0)
        if options.get("impute") == "median" and not column.name.startswith("site="):
            return _weighted_median(column.to_numpy()[seen], weights[seen])
        return np.average(column[seen], weights=weights[seen])

    fills = features.apply(fill)
    groups = pd.Series([options["groups"].get(name, name) for name in features])
    copied = ["entrywise", "intercept", "standardize", "standardize_response", "offset", *GRID]
    problem = {name: options.get(name) for name in copied} | {
        "rows": len(features),
        "x": features.fillna(fills).to_numpy(),
        "y": y,
        "weights": weights,
        "multinomial": study.classes,
        "alpha": alpha,
        "groups": groups.factorize()[0],
        "penalty_factors": [options["penalty_factors"].get(name, 1) for name in features],
        "exclude": [features.columns.get_loc(name) for name in options.get("exclude", [])],
        "lower_limits": options.get("lower_limit"),
        "upper_limits": options.get("upper_limit"),
    }
    return problem, fills
