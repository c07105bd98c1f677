"""Estimators for scikit-learn."""

import copy
import numbers
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_softmax, softmax
from sklearn import get_config
from sklearn.base import BaseEstimator, ClassifierMixin, MultiOutputMixin, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import check_scoring, r2_score
from sklearn.model_selection import (
    GroupKFold,
    KFold,
    StratifiedGroupKFold,
    StratifiedKFold,
    check_cv,
)
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping
from sklearn.utils.validation import check_is_fitted
from typing_extensions import Self

from grouppath._columns import headings_of, in_order
from grouppath._errors import InvalidArgumentError, warn
from grouppath._estimator_data import (
    read_classification,
    read_groups,
    read_regression,
    read_tables,
    read_to_predict,
    read_weights,
)
from grouppath._estimator_fit import Problem, fit_model
from grouppath._estimator_options import (
    Splits,
    fold_ids_of,
    grid_options,
    penalty_options,
    read_splits,
    seed_of,
)
from grouppath._features import as_labels, as_numbers, column_starts
from grouppath._frames import Table
from grouppath._model import Model
from grouppath._onnx import Precision, to_onnx
from grouppath._options import FitOptions, Imputation, Measure
from grouppath._position import coefficients_at
from grouppath._repeats import merge_repeats
from grouppath._scores import ScorerSearch, Search, read_search, stacked
from grouppath.v1 import model_pb2

# The intercept of a class that is never predicted. It is finite, even as a float.
_NEVER = float(np.finfo(np.float32).min)


# As a data class, it has each default on the class too, where an older pickle finds it.
@dataclass(eq=False, repr=False)
class GroupPathEstimator(BaseEstimator):
    """
    Parameters
    ----------
    alpha : float or None
        The penalty's strength, λ. None chooses it by cross-validation.
    l1_ratio : float or list of floats
        From 0 (ridge) to 1 (group lasso). Cross-validation chooses from a list. Elsewhere in
        grouppath, as in glmnet, this is `alpha`.
    entrywise : float
        From 0, where a feature enters for all outputs at once, to 1, the ungrouped lasso.
    feature_groups, penalty_factors, lower_limit, upper_limit : array-like, mapping or None
        A value for each feature, or for some by name. A limit may be one number for all.
    fit_intercept : bool
    standardize : bool
        Penalises the coefficients of scaled features. `coef_` is on the data's own scale anyway.
    impute : {"mean", "median"} or None
        Fills NaN in X, from the rows of each fit, and makes a missing category a level.
    alphas : int or array-like
        The length of the grid to choose from, or the grid itself.
    eps : float or None
        The grid's last value over its first. None is 0.01 for wide data, and else 0.0001.
    cv : int, splitter or iterable of splits
        The number of random folds, which keep `groups` together; or any other splits.
    measure : {"deviance", "misclassification", "mse", "mae", "auc", "balanced_error"}
        What cross-validation compares.
    scoring : str, callable or None
        A scorer, which takes the place of `measure`. It is slower, since it is called for each
        value of the penalty in each fold.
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
    warm_start : bool
        With `alpha`, a fit in this process starts from the last one. The answer is the same.
    n_jobs : int or None
        The most cores, of which -2 leaves one. None and -1 take all, or a joblib worker's share.
        The result is the same.
    random_state : int, RandomState or None
        Seeds the folds.
    server : str or None
        "HOST:PORT". None uses GROUPPATH_SERVER, or else this process. Only `fit` needs it.

    Attributes
    ----------
    coef_, intercept_ : ndarray
        With a row for each output or class, and a column for each of `model_.feature_names`: a
        frame's column of text or categories has one for each level.
    feature_importances_ : ndarray
        For each column of X, the norm of its coefficients on standardised features.
    alpha_, l1_ratio_ : float
        The penalty that was given or chosen.
    gamma_ : float
        The blend, from 0 (the unpenalised refit) to 1. It is 1 without `relax`.
    alphas_ : ndarray
        The grid, with a row for each `l1_ratio` if there are several.
    scores_ : ndarray
        After cross-validation, each fold's score at each of `alphas_`, with the folds on the last
        axis. Higher is better: it is `scoring`, the AUC, or minus another measure.
    dual_gap_ : float
        The certificate at `alpha_`.
    n_iter_ : int
    model_ : grouppath.Model
        The whole path, for frames and plots.
    """

    alpha: float | None = None
    _: KW_ONLY
    l1_ratio: ArrayLike = 1.0
    entrywise: float = 0.0
    feature_groups: ArrayLike | None = None
    penalty_factors: ArrayLike | None = None
    lower_limit: ArrayLike | None = None
    upper_limit: ArrayLike | None = None
    fit_intercept: bool = True
    standardize: bool = True
    impute: Imputation | None = None
    alphas: int | ArrayLike = 100
    eps: float | None = None
    cv: Any = 5
    measure: Measure = "deviance"
    scoring: Any = None
    rule: Literal["min", "1se"] = "min"
    relax: bool = False
    tol: float | None = None
    max_iter: int | None = None
    solver: Literal["auto", "blockwise"] = "auto"
    warm_start: bool = False
    n_jobs: int | None = None
    random_state: Any = 0
    server: str | None = None

    # What the frames that were fitted called their columns.
    _x_headings: Sequence[str] = field(default=(), init=False)
    _y_headings: Sequence[str] = field(default=(), init=False)

    # With routing, `groups` comes only if the splitter or set_fit_request asks for it.
    __metadata_request__fit: ClassVar = {"groups": False}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.impute is not None
        return tags

    def get_metadata_routing(self) -> Any:
        """The requests of this estimator, of its splitter and of its scorer."""
        router = MetadataRouter(owner=type(self).__name__).add_self_request(self)
        if hasattr(self.cv, "split"):
            router.add(
                splitter=self.cv, method_mapping=MethodMapping().add(caller="fit", callee="split")
            )
        if self.scoring is not None:
            router.add(
                scorer=self._scorer(),
                method_mapping=MethodMapping().add(caller="fit", callee="score"),
            )
        return router

    def fit(
        self,
        X: Table,
        y: Table,
        sample_weight: Table = None,
        *,
        groups: Table = None,
        **params: Any,
    ) -> Self:
        """Rows with equal `groups` stay in one fold. With metadata routing, `params` go to the
        splitter and the scorer. A fit that fails or is interrupted changes nothing."""
        X, y, sample_weight, groups = read_tables(X, y, sample_weight, groups=groups)
        before = dict(vars(self))
        try:
            self._fit(X, y, sample_weight, groups, params)
        except BaseException:
            # The last fit's coefficients would else go with this data's classes and columns.
            self.__dict__ = before
            raise
        return self

    def _fit(
        self, X: Table, y: Table, sample_weight: Table, groups: Table, params: dict[str, Any]
    ) -> None:
        to_split, to_score = self._route(sample_weight, groups, params)
        problem = self._read(X, y, sample_weight)
        groups = read_groups(groups, len(problem.y))
        options = penalty_options(self, problem) | grid_options(self) | {"relax": self.relax}

        if not self._cross_validates():
            model = fit_model(
                self.server, merge_repeats(problem, None)[0], options, self._start(problem)
            )
            search = Search(model, float(model.lambdas[0]), 1.0, [model.lambdas], [])
        elif self.rule not in ("min", "1se"):
            raise InvalidArgumentError(f"rule is {self.rule!r}, but must be 'min' or '1se'")
        elif self.scoring is None:
            search = self._search_by_measure(problem, options, groups, to_split)
        else:
            splits = self._splits(problem, groups, to_split)
            rows = X if isinstance(X, pd.DataFrame) else problem.features.matrix
            score = partial(self._score_at, self._scorer(), rows, problem, to_score)
            fit = partial(fit_model, self.server)
            search = ScorerSearch(fit, score, problem, splits).run(options, self.rule)
        self._keep(search, problem)

    @property
    def feature_importances_(self) -> NDArray[np.float64]:
        check_is_fitted(self)
        message = self.model_.message
        squares = (np.atleast_2d(self.coef_) ** 2).sum(axis=0) * np.square(message.feature_scales)
        return np.sqrt(np.add.reduceat(squares, column_starts(message)))

    @property
    def penalty(self) -> str:
        """The kind of penalty. With "l1", SelectFromModel keeps the features that are not 0."""
        l1_ratio = getattr(self, "l1_ratio_", self.l1_ratio)
        return "l1" if np.all(np.equal(l1_ratio, 1)) else "elasticnet" if np.any(l1_ratio) else "l2"

    def to_onnx(self, *, precision: Precision = "double") -> bytes:
        """An ONNX file of `model_`, at `alpha_` and `gamma_`."""
        check_is_fitted(self)
        return to_onnx(self._exported(), self.alpha_, self.gamma_, precision)

    def _exported(self) -> model_pb2.Model:
        """`model_`, with the outputs that `predict` or `predict_proba` has."""
        return self.model_.message

    def _read(self, X: Table, y: Table, sample_weight: Table) -> Problem:
        """Checks the data, and sets the attributes that describe it."""
        raise NotImplementedError

    def _take(self, model: Model, alpha: float, gamma: float, problem: Problem) -> None:
        """Sets what predictions need."""
        self.model_ = model
        self.intercept_, support, values = coefficients_at(model.message, alpha, gamma)
        self.coef_ = np.zeros((len(model.response_names), len(model.feature_names)))
        self.coef_[:, support] = values.T

    def _cross_validates(self) -> bool:
        several = not isinstance(self.l1_ratio, float) and np.size(self.l1_ratio) > 1
        return self.alpha is None or bool(self.relax) or several

    def _counts_folds(self) -> bool:
        return self.cv is None or isinstance(self.cv, numbers.Integral)

    def _fold_count(self, problem: Problem, groups: NDArray[Any] | None) -> int:
        if (count := 5 if self.cv is None else int(self.cv)) < 2:
            raise InvalidArgumentError(f"cv is {self.cv!r}, but must be at least 2")
        return min(count, len(problem.y) if groups is None else int(groups.max()) + 1)

    def _scorer(self) -> Any:
        if not (isinstance(self.scoring, str) or callable(self.scoring)):
            raise InvalidArgumentError(
                f"scoring is {self.scoring!r}, but must be one scorer, or the name of one"
            )
        return check_scoring(self, self.scoring)

    def _route(
        self, sample_weight: Table, groups: Table, params: dict[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """The keywords for the splitter, and those for the scorer."""
        if not get_config()["enable_metadata_routing"]:
            if params:
                raise TypeError(
                    f"fit() got the unexpected keywords {sorted(params)}; they reach a splitter or "
                    "a scorer only after sklearn.set_config(enable_metadata_routing=True)"
                )
            # As in scikit-learn's LogisticRegressionCV. A plain function takes no weights.
            weighs = self.scoring is not None and np.ndim(sample_weight) > 0
            weighs = weighs and _is_metric(self._scorer())
            return (
                {} if groups is None else {"groups": groups},
                {"sample_weight": sample_weight} if weighs else {},
            )
        # The estimator itself uses these two, whether or not anything else asks for them.
        router = self.get_metadata_routing()
        own = {"sample_weight": sample_weight, "groups": groups}
        routed = router.route_params(caller="fit", params=params | own)
        router.validate_metadata(method="fit", params=params)
        splitter, scorer = routed.get("splitter", {}), routed.get("scorer", {})
        to_split, to_score = _given(splitter.get("split", {})), _given(scorer.get("score", {}))
        if groups is not None and hasattr(self.cv, "split") and "groups" not in to_split | to_score:
            warn(f"{type(self.cv).__name__} does not request groups, so its folds ignore them")
        return to_split, to_score

    def _splits(
        self, problem: Problem, groups: NDArray[Any] | None, to_split: dict[str, Any]
    ) -> Splits:
        if self._counts_folds():
            kinds = (
                (KFold, GroupKFold)
                if problem.classes is None
                else (StratifiedKFold, StratifiedGroupKFold)
            )
            folds, seed = self._fold_count(problem, groups), seed_of(self.random_state)
            splitter = kinds[groups is not None](folds, shuffle=True, random_state=seed)
            to_split = {"groups": groups}
        else:
            splitter = check_cv(self.cv)
        splits = splitter.split(problem.features.matrix, problem.targets(), **to_split)
        return read_splits(splits, len(problem.y))

    def _search_by_measure(
        self,
        problem: Problem,
        options: FitOptions,
        groups: NDArray[Any] | None,
        to_split: dict[str, Any],
    ) -> Search:
        options["measure"] = self.measure
        if self._counts_folds():
            options["cv"] = self._fold_count(problem, groups)
            options["seed"], options["fold_groups"] = seed_of(self.random_state), groups
        else:
            splits = self._splits(problem, groups, to_split)
            if (fold_ids := fold_ids_of(splits, len(problem.y))) is None:
                options["splits"] = splits
            else:
                problem, options["fold_ids"] = merge_repeats(problem, fold_ids)
        return read_search(fit_model(self.server, problem, options), self.rule)

    def _score_at(
        self,
        scorer: Any,
        X: Table,
        problem: Problem,
        keywords: dict[str, Any],
        model: Model,
        alpha: float,
        gamma: float,
        rows: NDArray[np.intp],
    ) -> float:
        candidate = copy.copy(self)
        candidate._take(model, alpha, gamma, problem)
        candidate.alpha_, candidate.gamma_, candidate.l1_ratio_ = alpha, gamma, model.alpha

        def score(y: NDArray[Any], rows: NDArray[np.intp]) -> float:
            own = {
                name: np.asarray(value)[rows] if np.shape(value)[:1] == y.shape[:1] else value
                for name, value in keywords.items()
            }
            x = X.iloc[rows] if isinstance(X, pd.DataFrame) else X[rows]
            return float(scorer(candidate, x, y[rows], **own))

        if not (_is_metric(scorer) and np.isnan(problem.y[rows]).any()):
            return score(problem.targets(), rows)
        # A metric refuses NaN, and averages over the outputs. So it gets one output at a time.
        coefficients, intercepts = np.atleast_2d(candidate.coef_), np.ravel(candidate.intercept_)
        scores = []
        for m, y in enumerate(problem.y.reshape(len(problem.y), -1).T):
            candidate.coef_, candidate.intercept_ = coefficients[m], intercepts[m]
            if (seen := rows[~np.isnan(y[rows])]).size:
                scores.append(score(y, seen))
        return float(np.mean(scores)) if scores else np.nan

    def _start(self, problem: Problem) -> model_pb2.PathPoint | None:
        """The point at `alpha_` of the last fit, if that had the shape of this one."""
        if not (self.warm_start and hasattr(self, "model_")):
            return None
        if problem.classes is None:
            outputs = problem.y.size // len(problem.y)
        else:
            outputs = int(np.count_nonzero(np.bincount(problem.y, problem.weights)))
        earlier = len(self.model_.feature_names), len(self.model_.response_names)
        return self._point() if earlier == (problem.features.matrix.shape[1], outputs) else None

    def _point(self) -> model_pb2.PathPoint:
        return self.model_.message.points[int(np.abs(self.model_.lambdas - self.alpha_).argmin())]

    def _keep(self, search: Search, problem: Problem) -> None:
        self._take(search.model, search.alpha, search.gamma, problem)
        self.alpha_, self.gamma_, self.l1_ratio_ = search.alpha, search.gamma, search.model.alpha
        self.alphas_ = stacked(search.grids)
        self.__dict__.pop("scores_", None)
        if search.scores:
            self.scores_ = stacked(search.scores)
        point = self._point()
        self.dual_gap_ = point.gap
        self.n_iter_ = max(1, sum(point.iterations for point in self.model_.message.points))
        if not point.converged:
            message = f"the duality gap is {point.gap:.2g}, which is over tol; raise max_iter"
            warnings.warn(message, ConvergenceWarning, stacklevel=4)

    def _link(self, X: Table) -> NDArray[np.float64]:
        check_is_fitted(self)
        x = read_to_predict(self, X, self.model_.message, self._x_headings)
        return x @ self.coef_.T + self.intercept_


def _is_metric(scorer: Any) -> bool:
    """Whether it is from `make_scorer` or has a name, and is no plain function."""
    return hasattr(scorer, "set_score_request")


def _given(keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if value is not None}


class GroupPathRegressor(MultiOutputMixin, RegressorMixin, GroupPathEstimator):
    __doc__ = f"""Least squares for one or several outputs, which share their selected features.

    With `standardize=False`, its objective is that of MultiTaskElasticNet. NaN in `y` is a missing
    response, which is left out of the loss.
    {GroupPathEstimator.__doc__}"""

    def predict(self, X: Table) -> NDArray[np.float64]:
        return self._link(X)

    def score(self, X: Table, y: Table, sample_weight: Table = None) -> float:
        """R², averaged over the outputs, each on the rows where it is not missing. The columns of
        a frame `y` are matched by name."""
        X, y, sample_weight = read_tables(X, y, sample_weight)
        y = as_numbers(in_order(y, "y", self._y_headings), "y")
        if not np.isnan(y).any():
            return super().score(X, y, sample_weight)
        predicted, y = self.predict(X), y.reshape(len(y), -1)
        predicted = predicted.reshape(len(predicted), -1)
        if y.shape != predicted.shape:
            raise InvalidArgumentError(f"y has shape {y.shape}, but needs {predicted.shape}")
        weights = read_weights(sample_weight, len(y))
        scores = [
            r2_score(
                y[seen, m],
                predicted[seen, m],
                sample_weight=None if weights is None else weights[seen],
            )
            for m, seen in enumerate(~np.isnan(y.T))
            if seen.sum() > 1
        ]
        if not scores:
            raise InvalidArgumentError("no output has the two values that R² needs")
        return float(np.mean(scores))

    @property
    def mse_path_(self) -> NDArray[np.float64]:
        """Each fold's mean squared error at each of `alphas_`, as in MultiTaskElasticNetCV."""
        by_measure = self.scoring is None and self.measure in ("deviance", "mse")
        if not (by_measure or self.scoring == "neg_mean_squared_error"):
            raise AttributeError("mse_path_ needs cross-validation by squared error; see scores_")
        return -self.scores_

    def _read(self, X: Table, y: Table, sample_weight: Table) -> Problem:
        problem = read_regression(self, X, y, sample_weight)
        self._x_headings, self._y_headings = headings_of(X), headings_of(y)
        return problem

    def _take(self, model: Model, alpha: float, gamma: float, problem: Problem) -> None:
        super()._take(model, alpha, gamma, problem)
        if problem.y.ndim == 1:
            self.coef_, self.intercept_ = self.coef_[0], self.intercept_[0]


@dataclass(eq=False, repr=False, kw_only=True)
class GroupPathClassifier(ClassifierMixin, GroupPathEstimator):
    __doc__ = f"""Multinomial logistic regression, whose classes share their selected features.

    `coef_` has a row for each class, even if there are two. Beside the parameters below, it takes
    `class_weight`: "balanced", or a weight for some of the classes. That multiplies
    `sample_weight`, in the fit and in `measure`.
    {GroupPathEstimator.__doc__}"""

    class_weight: Literal["balanced"] | Mapping[Any, float] | None = None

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

    def _read(self, X: Table, y: Table, sample_weight: Table) -> Problem:
        problem = read_classification(self, X, y, sample_weight, self.class_weight)
        assert problem.classes is not None
        self.classes_, self._x_headings = problem.classes, headings_of(X)
        return problem

    def _take(self, model: Model, alpha: float, gamma: float, problem: Problem) -> None:
        super()._take(model, alpha, gamma, problem)
        rows = self._rows_of_classes()
        self.coef_ = _by_class(self.coef_.T, rows, 0).T
        self.intercept_ = _by_class(self.intercept_, rows, _NEVER)

    def _rows_of_classes(self) -> NDArray[np.intp]:
        """The model may order the classes otherwise, or leave out one that has no weight: -1."""
        position = {label: row for row, label in enumerate(self.model_.classes.tolist())}
        return np.array([position.get(label, -1) for label in self.classes_.tolist()])

    def _exported(self) -> model_pb2.Model:
        message, rows = copy.deepcopy(self.model_.message), self._rows_of_classes()
        for point in [message.null_model, *message.points]:
            for name, absent in {"intercept": _NEVER, "coefficients": 0}.items():
                for values in getattr(point, name), getattr(point, f"relaxed_{name}"):
                    table = np.reshape(values, (-1, len(message.response_names)))
                    values[:] = _by_class(table, rows, absent).ravel().tolist()
        message.response_names[:] = as_labels(self.classes_, "classes_")
        return message


def _by_class(values: NDArray[Any], rows: NDArray[np.intp], absent: float) -> NDArray[Any]:
    """`values` has the model's classes on its last axis, and the result has the estimator's."""
    return np.where(rows < 0, absent, values[..., rows])
