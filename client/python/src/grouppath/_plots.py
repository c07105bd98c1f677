"""The two pictures of a fit. They need matplotlib, which is the package's "plot" extra."""

from typing import TYPE_CHECKING

import numpy as np

from grouppath._errors import InvalidArgumentError
from grouppath._model import Model
from grouppath._options import enum_word
from grouppath._position import strengths
from grouppath.v1 import options_pb2

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _lambda_axes(model: Model, ax: "Axes | None") -> "Axes":
    """Axes on which λ falls from left to right, with the cross-validated choices marked."""
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError:
            raise ImportError("plots need matplotlib: pip install matplotlib") from None
        _, ax = pyplot.subplots(layout="constrained")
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
        # Matplotlib would read $…$ as mathematics, and leave out a name that starts with _.
        name = "\N{ZERO WIDTH SPACE}" + model.feature_names[features[column]].replace("$", r"\$")
        ax.plot(model.lambdas, curves[:, column], marker=marker, label=name)
    ax.set_ylabel("strength")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False, fontsize="small", loc="upper left")
    return ax


def plot_cross_validation(model: Model, *, ax: "Axes | None" = None) -> "Axes":
    """The held-out error at each λ with its standard error, and each blend of a relaxed fit."""
    if not model.message.HasField("cross_validation"):
        raise InvalidArgumentError("the model was fitted without cv")
    curve = model.message.cross_validation
    ax = _lambda_axes(model, ax)
    ax.errorbar(model.lambdas, list(curve.mean), list(curve.standard_error), fmt=".", ecolor="0.75")
    for blend in curve.relaxed_curves:
        ax.plot(model.lambdas, list(blend.mean), linewidth=1, label=f"γ = {blend.gamma:g}")
    ax.set_ylabel(f"held-out {enum_word(options_pb2.Measure, curve.measure or 1)}")
    ax.legend(frameon=False, fontsize="small")
    return ax
