"""Markdown tables of results."""

import statistics
from collections.abc import Iterable, Sequence

from .compare import CaseResult, Run
from .drivers import RELEASE

MEBIBYTE = 2**20


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [header, rule, *rows])


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{float(f'{value:.3g}'):,g}"


def _gap(gap: float) -> str:
    return f"{gap:.0e}".replace("e-0", "e-")


def _time(run: Run | None, *, with_gap: bool) -> str:
    if run is None or (run.gap is None and not run.bound):
        return "failed"
    if run.bound:
        return f"> {figure(run.seconds)}"
    return figure(run.seconds) + (f" ({_gap(run.gap)})" if with_gap and run.gap else "")


def _ratio(ratio: float, bound: bool) -> str:
    return f"{'> ' if bound else ''}{figure(ratio)}×"


def _comparison(results: list[CaseResult], *, equal_gap: bool) -> str:
    targets = list(results[0].ours)
    peers = list(dict.fromkeys(peer for result in results for peer in result.peers))
    ratios: dict[str, list[tuple[float, bool]]] = {target: [] for target in targets}
    rows = []
    for result in results:
        runs = {
            peer: entry.at_equal_gap if equal_gap else entry.runs[0]
            for peer, entry in result.peers.items()
        }
        usable = [run for run in runs.values() if run and (run.bound or run.gap is not None)]
        fastest = min(usable, key=lambda run: (run.seconds, run.bound), default=None)
        row = [result.name, *(figure(run.seconds) for run in result.ours.values())]
        row += [_time(runs[p], with_gap=not equal_gap) if p in runs else "" for p in peers]
        for target, ours in result.ours.items():
            if fastest:
                ratios[target].append((fastest.seconds / ours.seconds, fastest.bound))
            row.append(_ratio(*ratios[target][-1]) if fastest else "")
        rows.append(row)

    if ratios and all(ratios.values()):
        blanks = [""] * (len(targets) + len(peers))
        means = [
            _ratio(statistics.geometric_mean(r for r, _ in column), any(b for _, b in column))
            for column in ratios.values()
        ]
        rows.append(["**geometric mean**", *blanks, *(f"**{mean}**" for mean in means)])
        rows.append(["least", *blanks, *(_ratio(*min(column)) for column in ratios.values())])
    ours_columns = [f"grouppath, {target}" for target in targets]
    return table(["case", *ours_columns, *peers, *(f"speed-up, {t}" for t in targets)], rows)


def _beside_release(results: list[CaseResult]) -> str:
    rows, ratios = [], []
    for result in results:
        if (both := result.release) is None:
            continue
        ratios.append(both.released_seconds / both.seconds)
        rows.append(
            [
                result.name,
                figure(both.seconds),
                figure(both.released_seconds),
                f"{ratios[-1]:.2f}×",
                figure(both.peak_bytes / MEBIBYTE),
                f"{both.peak_bytes / both.released_peak_bytes:.2f}×",
                f"{both.share_of_estimate:.0%}",
            ]
        )
    if not rows:
        return ""
    for name, ratio in (
        ("**geometric mean**", statistics.geometric_mean(ratios)),
        ("least", min(ratios)),
    ):
        rows.append([name, "", "", f"{ratio:.2f}×", "", "", ""])
    header = ["case", "seconds", RELEASE, "speed-up", "peak MiB", f"over {RELEASE}", "of estimate"]
    return f"\nBeside release {RELEASE}:\n\n" + table(header, rows)


def comparison(results: list[CaseResult], *, equal_gap: bool) -> str:
    text = (
        "Seconds for 100 values of λ on one thread. grouppath reaches a gap of 1e-6 at every "
        "point. A speed-up is over the fastest peer; `>` marks a bound from a capped run.\n\n"
        "Peers at their default tolerance, with their worst gap:\n\n"
    ) + _comparison(results, equal_gap=False)
    if equal_gap:
        text += "\nPeers tightened to a gap of 1e-6:\n\n" + _comparison(results, equal_gap=True)
    return text + _beside_release(results)
