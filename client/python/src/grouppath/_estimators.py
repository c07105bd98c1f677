"""Estimators for scikit-learn."""

import dataclasses
import numbers
import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_softmax, softmax
from sklearn.base import (
    BaseEstimator,
    ClassifierMixin,
    MultiOutputMixin,
    RegressorMixin,
    is_classifier,
)
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import check_cv
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted
from typing_extensions import Self

from grouppath._client import Client
from grouppath._columns import headings_of, in_order, names_of
from grouppath._errors import InvalidArgumentError
from grouppath._estimator_data import read_tables, read_to_fit, read_to_predict, read_weights
from grouppath._features import Features
from grouppath._frames import Table
from grouppath._options import FitOptions, Measure
from grouppath._position import Lambda, resolve
from grouppath._repeats import merge_repeats

# The options that scikit-learn has other names for.
_OPTION_NAMES = {
    "alpha": "l1_ratio",
    "lambda": "alpha",
    "n_lambda": "alphas",
    "lambda_min_ratio": "eps",
    "tolerance": "tol",
    "max_iterations": "max_iter",
    "threads": "n_jobs",
}


class _GroupPathEstimator(BaseEstimator):
    """
    Parameters
    ----------
    alpha : float or None
        The penalty's strength, λ. None chooses it by cross-validation.
    l1_ratio : float
        From 0 (ridge) to 1 (group lasso). Elsewhere in grouppath, as in glmnet, this is `alpha`.
    entrywise : float
        From 0, where a feature enters for all outputs at once, to 1, the ungrouped lasso.
    feature_groups, penalty_factors, lower_limit, upper_limit : array-like, mapping or None
        A value for each feature, or for some by name. A limit may be one number for all.
    fit_intercept : bool
    standardize : bool
        Penalises the coefficients of scaled features. `coef_` is on the data's own scale anyway.
    alphas : int or array-like
        The length of the grid to choose from, or the grid itself.
    eps : float or None
        The grid's last value over its first. None is 0.01 for wide data, and else 0.0001.
    cv : int, splitter or iterable of splits
        The number of random folds, or splits that hold out each row once.
    measure : {"deviance", "misclassification", "mse", "mae"}
    rule : {"min", "1se"}
        Takes the least error, or the strongest penalty within one standard error of it.
    relax : bool
        Lets cross-validation blend in an unpenalised refit of the selected features. If `alpha` is
        given, it chooses only the blend.
    tol : float or None
        The largest duality gap, as a share of the null loss. None is 1e-6.
    max_iter : int or None
        The most steps for one value of the penalty.
    solver : {"auto", "blockwise"}
    n_jobs : int or None
        The most cores. None and -1 take those that are free; the result is the same.
    random_state : int, RandomState or None
        Seeds the folds.
    server : str or None
        "HOST:PORT". None uses GROUPPATH_SERVER, or else a private server. Only `fit` needs it.

    Attributes
    ----------
    coef_, intercept_ : ndarray
        With a row for each output or class, and a column for each of `model_.feature_names`: a
        frame's column of text or categories has one for each level.
    alpha_ : float
        The penalty that was given or chosen.
    gamma_ : float
        The blend, from 0 (the unpenalised refit) to 1. It is 1 without `relax`.
    alphas_ : ndarray
        The grid.
    dual_gap_ : float
        The certificate at `alpha_`.
    n_iter_ : int
    model_ : grouppath.Model
        The whole path, for frames and plots.
    """

    # What the frames that were fitted called their columns. The defaults serve older pickles.
    _x_headings: Sequence[str] = ()
    _y_headings: Sequence[str] = ()

    def __init__(
        self,
        alpha: float | None = None,
        *,
        l1_ratio: float = 1.0,
        entrywise: float = 0.0,
        feature_groups: ArrayLike | None = None,
        penalty_factors: ArrayLike | None = None,
        lower_limit: ArrayLike | None = None,
        upper_limit: ArrayLike | None = None,
        fit_intercept: bool = True,
        standardize: bool = True,
        alphas: int | ArrayLike = 100,
        eps: float | None = None,
        cv: Any = 5,
        measure: Measure = "deviance",
        rule: Literal["min", "1se"] = "min",
        relax: bool = False,
        tol: float | None = None,
        max_iter: int | None = None,
        solver: Literal["auto", "blockwise"] = "auto",
        n_jobs: int | None = None,
        random_state: Any = 0,
        server: str | None = None,
    ) -> None:
        self.alpha = alpha
        self.l1_ratio = l1_ratio
        self.entrywise = entrywise
        self.feature_groups = feature_groups
        self.penalty_factors = penalty_factors
        self.lower_limit = lower_limit
        self.upper_limit = upper_limit
        self.fit_intercept = fit_intercept
        self.standardize = standardize
        self.alphas = alphas
        self.eps = eps
        self.cv = cv
        self.measure = measure
        self.rule = rule
        self.relax = relax
        self.tol = tol
        self.max_iter = max_iter
        self.solver = solver
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.server = server

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _cross_validates(self) -> bool:
        return self.alpha is None or bool(self.relax)

    def _options(self, x: Table, y: NDArray[Any]) -> FitOptions:
        options = FitOptions(
            family="multinomial" if is_classifier(self) else "gaussian",
            alpha=self.l1_ratio,
            entrywise=self.entrywise,
            groups=self.feature_groups,
            penalty_factors=self.penalty_factors,
            lower_limit=self.lower_limit,
            upper_limit=self.upper_limit,
            intercept=self.fit_intercept,
            standardize=self.standardize,
            relax=self.relax,
            tolerance=self.tol,
            max_iterations=self.max_iter,
            solver=self.solver,
            threads=None if self.n_jobs == -1 else self.n_jobs,
        )
        if self.alpha is not None:
            options["lambda_"] = float(self.alpha)
        elif isinstance(self.alphas, numbers.Integral):
            options.update({"n_lambda": int(self.alphas), "lambda_min_ratio": self.eps})
        else:
            options["lambda_"] = self.alphas
        if not self._cross_validates():
            return options
        if self.rule not in ("min", "1se"):
            raise InvalidArgumentError(f"rule is {self.rule!r}, but must be 'min' or '1se'")
        options["measure"] = self.measure
        if self.cv is None or isinstance(self.cv, numbers.Integral):
            options["cv"] = min(5 if self.cv is None else int(self.cv), len(y))
            seeded = isinstance(self.random_state, numbers.Integral)
            state = check_random_state(self.random_state)
            options["seed"] = self.random_state if seeded else state.randint(1 << 31)
        else:
            options["fold_ids"] = _fold_ids(check_cv(self.cv).split(x, y), len(y))
        return options

    def _fit(
        self, features: Features, y: NDArray[Any], weights: NDArray[Any], names: list[str]
    ) -> None:
        x = features.matrix
        options = self._options(x, y)
        # Random folds are drawn from the rows as they were given.
        if "cv" not in options:
            rows, weights = merge_repeats(x, y, weights, options.get("fold_ids"))
            x, y = x[rows], y[rows]
            if "fold_ids" in options:
                options["fold_ids"] = np.asarray(options["fold_ids"])[rows]
        targets = pd.DataFrame(y, columns=names) if names else y
        x = dataclasses.replace(features, matrix=x)
        try:
            with Client(self.server) as client:
                self.model_ = client.fit(x, targets, weights=weights, progress=False, **options)
                client.delete_model(self.model_)
        except InvalidArgumentError as error:
            option = str(error).partition(" ")[0].removeprefix("options.").partition("[")[0]
            if option not in _OPTION_NAMES:
                raise
            rest = str(error).partition(" ")[2]
            raise InvalidArgumentError(f"{_OPTION_NAMES[option]} {rest}") from None

        place: Lambda = self.rule if self._cross_validates() else "last"
        self.alpha_, self.gamma_ = resolve(self.model_.message, place, None)
        self.alphas_ = self.model_.lambdas
        self.coef_ = self.model_.coefficients(place).to_numpy(copy=True).T
        self.intercept_ = self.model_.intercept(place).to_numpy(copy=True)
        point = self.model_.message.points[int(np.argmin(abs(self.alphas_ - self.alpha_)))]
        self.dual_gap_ = point.gap
        self.n_iter_ = max(1, sum(point.iterations for point in self.model_.message.points))
        if not point.converged:
            message = f"the duality gap is {point.gap:.2g}, which is over tol; raise max_iter"
            warnings.warn(message, ConvergenceWarning, stacklevel=3)

    def _link(self, X: Table) -> NDArray[np.float64]:
        check_is_fitted(self)
        x = read_to_predict(self, X, self.model_.message, self._x_headings)
        return x @ self.coef_.T + self.intercept_


def _fold_ids(splits: Any, rows: int) -> NDArray[Any]:
    ids = np.full(rows, -1)
    held_out = 0
    complementary = True
    for fold, (train, test) in enumerate(splits):
        ids[test] = fold
        held_out += len(test)
        complementary &= len(train) + len(test) == rows
    if held_out != rows or (ids < 0).any() or not complementary:
        raise InvalidArgumentError(
            "cv must hold out each row once and train on the rest, as KFold and GroupKFold do; "
            "for other splits, search over alpha with GridSearchCV"
        )
    return ids


class GroupPathRegressor(MultiOutputMixin, RegressorMixin, _GroupPathEstimator):
    __doc__ = f"""Least squares for one or several outputs, which share their selected features.

    With `standardize=False`, its objective is that of MultiTaskElasticNet.
    {_GroupPathEstimator.__doc__}"""

    def fit(self, X: Table, y: Table, sample_weight: Table = None) -> Self:
        X, y, sample_weight = read_tables(X, y, sample_weight)
        features, targets = read_to_fit(self, X, y, multi_output=True, y_numeric=True)
        self._x_headings, self._y_headings = headings_of(X), headings_of(y)
        names = names_of(y) if targets.ndim == 2 else []
        self._fit(features, targets, read_weights(sample_weight, len(targets)), names)
        if targets.ndim == 1:
            self.coef_, self.intercept_ = self.coef_[0], self.intercept_[0]
        return self

    def predict(self, X: Table) -> NDArray[np.float64]:
        return self._link(X)

    def score(self, X: Table, y: Table, sample_weight: Table = None) -> float:
        """R², averaged over the outputs. The columns of a frame `y` are matched by name."""
        X, y, sample_weight = read_tables(X, y, sample_weight)
        return super().score(X, in_order(y, "y", self._y_headings), sample_weight)


class GroupPathClassifier(ClassifierMixin, _GroupPathEstimator):
    __doc__ = f"""Multinomial logistic regression, whose classes share their selected features.

    `coef_` has a row for each class, even if there are two.
    {_GroupPathEstimator.__doc__}"""

    def fit(self, X: Table, y: Table, sample_weight: Table = None) -> Self:
        X, y, sample_weight = read_tables(X, y, sample_weight)
        features, labels = read_to_fit(self, X, y)
        self._x_headings = headings_of(X)
        check_classification_targets(labels)
        weights = read_weights(sample_weight, len(labels))
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(np.unique(codes[weights != 0])) < 2:
            raise InvalidArgumentError("the data has only one class, but needs at least two")
        self._fit(features, labels, weights, [])
        # The model may order the classes otherwise, or leave out one that has no weight.
        rows = pd.Index(self.model_.classes).get_indexer(self.classes_)
        self.coef_ = np.where(rows[:, None] < 0, 0, self.coef_[rows])
        self.intercept_ = np.where(rows < 0, np.finfo(np.float32).min, self.intercept_[rows])
        return self

    def decision_function(self, X: Table) -> NDArray[np.float64]:
        """The linear predictor; with two classes, the log-odds of the second."""
        link = self._link(X)
        return link[:, 1] - link[:, 0] if link.shape[1] == 2 else link

    def predict(self, X: Table) -> NDArray[Any]:
        best = self._link(X).argmax(axis=1)
        return self.classes_[best]

    def predict_proba(self, X: Table) -> NDArray[np.float64]:
        return softmax(self._link(X), axis=1)

    def predict_log_proba(self, X: Table) -> NDArray[np.float64]:
        return log_softmax(self._link(X), axis=1)

    def score(self, X: Table, y: Table, sample_weight: Table = None) -> float:
        """The share of rows whose class is predicted."""
        return super().score(*read_tables(X, y, sample_weight))
