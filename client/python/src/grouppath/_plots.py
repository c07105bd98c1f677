"""The pictures of a fit. They need matplotlib, which is the package's "plot" extra."""

from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from grouppath._errors import InvalidArgumentError
from grouppath._model import Model
from grouppath._options import enum_word
from grouppath._position import strengths
from grouppath.v1 import options_pb2

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _axes(ax: "Axes | None") -> "Axes":
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError:
            raise ImportError("plots need matplotlib: pip install matplotlib") from None
        _, ax = pyplot.subplots(layout="constrained")
    return ax


def _model_of(fitted: Model | BaseEstimator) -> Model:
    if isinstance(fitted, Model):
        return fitted
    check_is_fitted(fitted)
    if not isinstance(model := getattr(fitted, "model_", None), Model):
        raise InvalidArgumentError(
            f"a plot needs a Model or one of this package's estimators, not {fitted!r}; in a "
            "pipeline or a search, pass the step or the best_estimator_"
        )
    return model


def _as_label(name: str) -> str:
    # Matplotlib would read $…$ as mathematics, and leave out a name that starts with _.
    return "\N{ZERO WIDTH SPACE}" + name.replace("$", r"\$")


def _lambda_axes(fitted: Model | BaseEstimator, ax: "Axes | None") -> "Axes":
    """Axes on which λ falls from left to right, with the cross-validated choices marked."""
    model, ax = _model_of(fitted), _axes(ax)
    if model.lambdas[-1] > 0:
        ax.set_xscale("log")
    # With nothing but a mark on them, Matplotlib would warn that the axes have no width.
    ax.update_datalim([(value, 0) for value in model.lambdas], updatey=False)
    ax.xaxis.set_inverted(True)
    ax.set_xlabel("λ")
    if model.message.HasField("cross_validation"):
        ax.axvline(model.lambda_min, color="0.3", linestyle="--", linewidth=1, label="λ min")
        ax.axvline(model.lambda_one_se, color="0.3", linestyle=":", linewidth=1, label="λ 1se")
    elif not isinstance(fitted, Model) and hasattr(fitted, "scores_"):
        ax.axvline(fitted.alpha_, color="0.3", linestyle="--", linewidth=1, label="λ chosen")
    return ax


def plot_path(model: Model | BaseEstimator, *, labels: int = 8, ax: "Axes | None" = None) -> "Axes":
    """Each feature's strength along the path, with the `labels` strongest named."""
    fitted, model = model, _model_of(model)
    features = np.unique(np.concatenate([point.support for point in model.points]))
    curves = np.zeros((len(model.points), len(features)))
    for row, point in zip(curves, model.points, strict=True):
        row[np.searchsorted(features, point.support)] = strengths(
            model.message, point.support, point.coefficients
        )
    order = np.argsort(-curves.max(axis=0), kind="stable")

    ax = _lambda_axes(fitted, ax)
    marker = "o" if len(model.points) == 1 else ""
    if len(order) > labels:
        ax.plot(model.lambdas, curves[:, order[labels:]], color="0.8", linewidth=0.7, marker=marker)
    for column in order[:labels]:
        name = _as_label(model.feature_names[features[column]])
        ax.plot(model.lambdas, curves[:, column], marker=marker, label=name)
    ax.set_ylabel("strength")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False, fontsize="small", loc="upper left")
    return ax


def _plot_scores(estimator: Any, ax: "Axes | None") -> "Axes":
    """For an estimator that cross-validated by a scorer, of which its model knows nothing."""
    ax = _lambda_axes(estimator, ax)
    grids = np.atleast_2d(estimator.alphas_)
    tables = estimator.scores_.reshape(*grids.shape, -1)
    for l1_ratio, grid, scores in zip(np.ravel(estimator.l1_ratio), grids, tables, strict=True):
        if len(grids) > 1 and l1_ratio != estimator.l1_ratio_:
            ax.plot(grid, scores.mean(axis=1), linewidth=1, label=f"α = {l1_ratio:g}")
            continue
        errors = scores.std(axis=1) / np.sqrt(max(1, scores.shape[1] - 1))
        ax.errorbar(grid, scores.mean(axis=1), errors, fmt=".", ecolor="0.75")
    ax.set_ylabel(
        f"held-out {estimator.scoring if isinstance(estimator.scoring, str) else 'score'}"
    )
    ax.legend(frameon=False, fontsize="small")
    return ax


def plot_cross_validation(model: Model | BaseEstimator, *, ax: "Axes | None" = None) -> "Axes":
    """The held-out error at each λ with its standard error, and that of each other γ and α."""
    fitted, model = model, _model_of(model)
    if not model.message.HasField("cross_validation"):
        if hasattr(fitted, "scores_"):
            return _plot_scores(fitted, ax)
        raise InvalidArgumentError("the model was fitted without cv")
    curve = model.message.cross_validation
    ax = _lambda_axes(model, ax)
    ax.errorbar(model.lambdas, list(curve.mean), list(curve.standard_error), fmt=".", ecolor="0.75")
    for blend in curve.relaxed_curves:
        ax.plot(model.lambdas, list(blend.mean), linewidth=1, label=f"γ = {blend.gamma:g}")
    for other in curve.alpha_curves:
        if other.alpha != model.alpha:
            lambdas = list(getattr(other, "lambda"))
            ax.plot(lambdas, list(other.mean), linewidth=1, label=f"α = {other.alpha:g}")
    if curve.alpha_curves:
        ax.set_title(f"α = {model.alpha:g} was chosen", fontsize="medium")
    ax.set_ylabel(f"held-out {enum_word(options_pb2.Measure, curve.measure or 1)}")
    ax.legend(frameon=False, fontsize="small")
    return ax


def plot_stability(
    model: Model | BaseEstimator, *, features: int = 20, ax: "Axes | None" = None
) -> "Axes":
    """The most frequent `features`, under each threshold's bound on expected false selections."""
    model = _model_of(model)
    frequent, bounds = model.stability().head(features), model.stability_bounds()
    ax = _axes(ax)
    ax.barh(range(len(frequent)), frequent, tick_label=[_as_label(name) for name in frequent.index])
    ax.yaxis.set_inverted(True)
    ax.set_xlim(0, 1)
    ax.set_xlabel("frequency of selection")
    for threshold in bounds["frequency"]:
        ax.axvline(threshold, color="0.3", linestyle=":", linewidth=1)
    above = ax.secondary_xaxis("top")
    above.set_xticks(bounds["frequency"], [f"{most:.2g}" for most in bounds["false_selections"]])
    above.set_xlabel("expected false selections, at most", loc="right")
    return ax
