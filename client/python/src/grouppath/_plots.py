"""The pictures of a fit. They need matplotlib, which is the package's "plot" extra."""

from typing import TYPE_CHECKING

import numpy as np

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


def _as_label(name: str) -> str:
    # Matplotlib would read $…$ as mathematics, and leave out a name that starts with _.
    return "\N{ZERO WIDTH SPACE}" + name.replace("$", r"\$")


def _lambda_axes(model: Model, ax: "Axes | None") -> "Axes":
    """Axes on which λ falls from left to right, with the cross-validated choices marked."""
    ax = _axes(ax)
    if model.lambdas[-1] > 0:
        ax.set_xscale("log")
    ax.xaxis.set_inverted(True)
    ax.set_xlabel("λ")
    if model.message.HasField("cross_validation"):
        ax.axvline(model.lambda_min, color="0.3", linestyle="--", linewidth=1, label="λ min")
        ax.axvline(model.lambda_one_se, color="0.3", linestyle=":", linewidth=1, label="λ 1se")
    return ax


def plot_path(model: Model, *, labels: int = 8, ax: "Axes | None" = None) -> "Axes":
    """Each feature's strength along the path, with the `labels` strongest named."""
    features = np.unique(np.concatenate([point.support for point in model.points]))
    curves = np.zeros((len(model.points), len(features)))
    for row, point in zip(curves, model.points, strict=True):
        row[np.searchsorted(features, point.support)] = strengths(
            model.message, point.support, point.coefficients
        )
    order = np.argsort(-curves.max(axis=0), kind="stable")

    ax = _lambda_axes(model, ax)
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


def plot_cross_validation(model: Model, *, ax: "Axes | None" = None) -> "Axes":
    """The held-out error at each λ with its standard error, and that of each other γ and α."""
    if not model.message.HasField("cross_validation"):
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


def plot_stability(model: Model, *, features: int = 20, ax: "Axes | None" = None) -> "Axes":
    """The most frequent `features`, under each threshold's bound on expected false selections."""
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
