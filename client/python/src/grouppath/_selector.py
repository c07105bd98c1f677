"""A feature selector for scikit-learn, by stability selection."""

import numbers
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, clone
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted
from typing_extensions import Self

from grouppath._errors import InvalidArgumentError
from grouppath._estimator_data import read_groups, read_tables
from grouppath._estimator_fit import fit_model
from grouppath._estimator_options import penalty_options, seed_of
from grouppath._estimators import GroupPathEstimator
from grouppath._features import column_starts
from grouppath._frames import Table


@dataclass(eq=False, repr=False)
class StabilitySelector(SelectorMixin, BaseEstimator):
    """Keeps the features that are among the first to be selected in most halves of the rows.

    Parameters
    ----------
    estimator : GroupPathRegressor or GroupPathClassifier
        Gives the loss and the kind of penalty, and where the fit runs. Its `alpha`, its grid and
        its cross-validation are not used.
    threshold : float
        The share of the half-samples that must select a feature. It may be changed after `fit`.
    n_half_samples : int
    max_selected : int or None
        The most features that each half-sample selects. None is √(0.8 p).
    random_state : int, RandomState or None
        Seeds the half-samples.

    Attributes
    ----------
    frequencies_ : ndarray
        For each column of X, the share of the half-samples that selected it.
    false_selections_ : float
        A bound on the expected number of kept features that have no effect, if none of those is
        selected more often than the average feature is. It is infinite for a threshold below 0.6.
    model_ : grouppath.Model
        For `stability`, `stability_bounds` and plots. Its path has one point.
    """

    estimator: GroupPathEstimator
    _: KW_ONLY
    threshold: float = 0.75
    n_half_samples: int = 100
    max_selected: int | None = None
    random_state: Any = 0

    # With routing, `groups` comes only if set_fit_request asks for it.
    __metadata_request__fit: ClassVar = {"groups": False}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags = get_tags(self.estimator).input_tags
        tags.target_tags.required = True
        return tags

    def fit(self, X: Table, y: Table, sample_weight: Table = None, *, groups: Table = None) -> Self:
        """Rows with equal `groups` stay in one half-sample."""
        self._check_parameters()
        X, y, sample_weight, groups = read_tables(X, y, sample_weight, groups=groups)
        estimator = clone(self.estimator)
        problem = estimator._read(X, y, sample_weight)
        options = penalty_options(estimator, problem) | {
            "n_lambda": 1,
            "stability": self.n_half_samples,
            "max_selected": self.max_selected,
            "seed": seed_of(self.random_state),
            "fold_groups": read_groups(groups, len(problem.y)),
        }
        self.model_ = fit_model(estimator.server, problem, options)
        message = self.model_.message
        # The levels of a column are one group, though a level that a half lacks stays 0 in it.
        frequencies = np.array(message.stability.frequencies)
        self.frequencies_ = np.maximum.reduceat(frequencies, column_starts(message))
        self.n_features_in_ = estimator.n_features_in_
        self.__dict__.pop("feature_names_in_", None)
        if hasattr(estimator, "feature_names_in_"):
            self.feature_names_in_ = estimator.feature_names_in_
        return self

    @property
    def false_selections_(self) -> float:
        check_is_fitted(self)
        # The bound for a lower threshold holds for this one too.
        bounds = self.model_.message.stability.bounds
        held = [bound.false_selections for bound in bounds if bound.frequency <= self.threshold]
        return float(min(held, default=np.inf))

    def _check_parameters(self) -> None:
        if not isinstance(self.estimator, GroupPathEstimator):
            raise InvalidArgumentError(
                f"estimator is {self.estimator!r}, but must be a GroupPathRegressor or a "
                "GroupPathClassifier"
            )
        l1_ratio = np.ravel(self.estimator.l1_ratio)
        if len(l1_ratio) != 1 or l1_ratio[0] == 0:
            raise InvalidArgumentError(
                f"the estimator's l1_ratio is {self.estimator.l1_ratio!r}, but stability selection "
                "needs one value, above 0"
            )
        if not (isinstance(self.n_half_samples, numbers.Integral) and int(self.n_half_samples) > 1):
            raise InvalidArgumentError(
                f"n_half_samples is {self.n_half_samples!r}, but must be a whole number from 2 up"
            )
        self._check_threshold()

    def _check_threshold(self) -> None:
        if not (isinstance(self.threshold, numbers.Real) and 0 < self.threshold <= 1):
            raise InvalidArgumentError(
                f"threshold is {self.threshold!r}, but must be above 0 and at most 1"
            )

    def _get_support_mask(self) -> NDArray[np.bool_]:
        check_is_fitted(self)
        self._check_threshold()
        return self.frequencies_ >= self.threshold
