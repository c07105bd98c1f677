"""Time against accuracy, with a panel for each plotted case."""

from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .compare import GAP, CaseResult, Run

PLOTTED = (
    "grouped-100x1000x5-rho0.2",
    "ungrouped-100x1000x5-rho0.2",
    "primary-cancers",
    "yeast",
)
# Colours that colour-blind readers can tell apart, and a marker besides.
STYLES = {
    "grouppath": ("#000000", "o"),
    "glmnet": ("#0072b2", "s"),
    "adelie": ("#d55e00", "^"),
    "scikit-learn": ("#009e73", "D"),
    "celer": ("#cc79a7", "v"),
    "skglm": ("#e69f00", "P"),
}


def _draw(axes: Axes, name: str, runs: list[Run]) -> None:
    points = sorted((run.gap, run.seconds) for run in runs if run.gap)
    if points:
        colour, marker = STYLES[name]
        axes.loglog(*zip(*points, strict=True), color=colour, marker=marker, ms=4, label=name)


def write_plot(results: list[CaseResult], file: Path) -> None:
    """Writes nothing if no plotted case was run. Capped runs have no gap, so they are left out."""
    plotted = [result for result in results if result.our_curve]
    if not plotted:
        return
    figure = Figure(figsize=(max(6, 3 * len(plotted)), 3.6), layout="constrained")
    panels = figure.subplots(1, len(plotted), squeeze=False)[0]
    for axes, result in zip(panels, plotted, strict=True):
        _draw(axes, "grouppath", result.our_curve)
        for peer, entry in result.peers.items():
            _draw(axes, peer, entry.runs)
        axes.axvline(GAP, color="grey", linestyle=":")
        axes.invert_xaxis()
        axes.grid(alpha=0.25)
        axes.set_title(result.name, fontsize=10)
        axes.set_xlabel("worst gap on the path")
    panels[0].set_ylabel("seconds for 100 values of λ")
    lines = {line.get_label(): line for a in panels for line in a.get_legend_handles_labels()[0]}
    figure.legend(
        handles=lines.values(), loc="outside upper center", ncols=len(STYLES), frameon=False
    )
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "grouppath"}):
        figure.savefig(file, metadata={"Date": None})
