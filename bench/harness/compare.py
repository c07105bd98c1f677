"""Times the solver and its peers on one case, at their default tolerances and at equal gap."""

import math
import statistics
import sys
from dataclasses import dataclass, field

from . import drivers
from .gap import worst_gap
from .peer import Peer, Timing
from .problem import Problem
from .release import BesideRelease, beside_release

GAP = 1e-6


@dataclass(frozen=True)
class Run:
    """A path's time and worst gap. With `bound`, the time that was wanted is over `seconds`."""

    tolerance: float
    seconds: float
    gap: float | None  # None if the run was capped, or lost points.
    bound: bool = False


@dataclass
class PeerResult:
    # Every run in order, from the one at the default tolerance.
    runs: list[Run]
    # None if it was not asked for, or if the peer lost points on the way.
    at_equal_gap: Run | None = None


@dataclass
class CaseResult:
    name: str
    # By SIMD target, best first.
    ours: dict[str, Run] = field(default_factory=dict)
    # At several tolerances, for the plot.
    our_curve: list[Run] = field(default_factory=list)
    peers: dict[str, PeerResult] = field(default_factory=dict)
    release: BesideRelease | None = None


@dataclass(frozen=True)
class Plan:
    timing: Timing
    peers: list[Peer]
    targets: list[str]
    equal_gap: bool
    release: bool
    # A run is capped at `cap_multiple` times our time, but within these seconds.
    min_cap: float
    max_cap: float
    # The fastest run at a default tolerance gets longer, since the headline rests on it.
    default_cap: float
    cap_multiple: float = 150


def _run_ours(problem: Problem, timing: Timing, target: str, tolerance: float) -> Run:
    figures, path = drivers.fit(
        problem, target=target, tolerance=tolerance, repeats=timing.repeats, budget=timing.budget
    )
    gap = worst_gap(problem.standardized, [problem.standardize_point(point) for point in path])
    # The margin is for rounding. Other tolerances are only plotted, at the gap that they reach.
    if tolerance == GAP and not gap <= GAP + 1e-11:
        raise RuntimeError(f"our gap is {gap:.3g} on {target}, over the tolerance {tolerance:g}")
    return Run(tolerance, float(figures["cpu_seconds" if timing.cpu_time else "seconds"]), gap)


def _run_peer(peer: Peer, problem: Problem, timing: Timing, tolerance: float, cap: float) -> Run:
    outcome = peer.run(problem, tolerance, cap, timing)
    if outcome is None:
        run = Run(tolerance, cap, None, bound=True)
    else:
        gap = worst_gap(problem, outcome[1])
        run = Run(tolerance, statistics.median(outcome[0]), gap if math.isfinite(gap) else None)
    print(f"  {peer.name}: {run}", file=sys.stderr)
    return run


def _tighten(
    peer: Peer, problem: Problem, timing: Timing, runs: list[Run], cap: float, aims: list[float]
) -> Run | None:
    """Appends runs aimed at each gap in turn until one reaches ours, or a cap bounds the time."""

    def aim_at(gap: float) -> None:
        last = runs[-1]
        assert last.gap is not None
        tolerance = last.tolerance * (gap / last.gap) ** (1 / peer.gap_exponent)
        runs.append(_run_peer(peer, problem, timing, tolerance, cap))

    for aim in aims:
        last = runs[-1]
        if last.gap is None or last.gap <= GAP or last.seconds > 0.9 * cap:
            break
        if aim < last.gap:
            aim_at(aim)
    if len(runs) > 1 and runs[-1].gap is not None and 0 < runs[-1].gap < GAP / 4:
        aim_at(0.7 * GAP)  # It was given more work than it needs.

    reached = [run for run in runs if run.gap is not None and run.gap <= GAP]
    if reached:
        return min(reached, key=lambda run: run.seconds)
    last = runs[-1]
    if last.gap is None and not last.bound:
        return None
    return Run(last.tolerance, max(run.seconds for run in runs), last.gap, bound=True)


def compare(name: str, problem: Problem, plan: Plan, *, plotted: bool) -> CaseResult:
    print(name, file=sys.stderr)
    result = CaseResult(name)
    for target in plan.targets:
        result.ours[target] = _run_ours(problem, plan.timing, target, GAP)
        print(f"  grouppath, {target}: {result.ours[target]}", file=sys.stderr)
    if plan.release:
        result.release = beside_release(problem, plan.timing)
        print(f"  {result.release}", file=sys.stderr)
    ours = next(iter(result.ours.values()), None)
    if plotted and ours is not None:
        others = [_run_ours(problem, plan.timing, plan.targets[0], t) for t in (1e-2, 1e-4, 1e-8)]
        result.our_curve = sorted([ours, *others], key=lambda run: -run.tolerance)

    # A capped run says nothing of its gap, so the first aim is looser than ours: the bound holds
    # even if the guess of the tolerance is somewhat too tight.
    aims = [*([5e-5] if plotted else []), 3 * GAP, 0.8 * GAP, 0.6 * GAP, 0.3 * GAP]
    wanted = plan.cap_multiple * ours.seconds if ours and not plotted else math.inf
    cap = max(plan.min_cap, min(plan.max_cap, wanted)) if plan.equal_gap else plan.min_cap
    default_cap = plan.default_cap
    for peer in plan.peers:
        if not peer.supports(problem):
            continue
        scaled = problem.standardized
        first = _run_peer(peer, scaled, plan.timing, peer.default_tolerance, max(cap, default_cap))
        entry = result.peers[peer.name] = PeerResult([first])
        if plan.equal_gap:
            entry.at_equal_gap = _tighten(peer, scaled, plan.timing, entry.runs, cap, aims)
        # Ratios are taken to the fastest peer, so the next need only be shown to be slower.
        if first.gap is not None:
            default_cap = min(default_cap, (3 if plan.equal_gap else 1) * first.seconds)
        if entry.at_equal_gap is not None and not entry.at_equal_gap.bound:
            cap = max(plan.min_cap, min(cap, entry.at_equal_gap.seconds))
    return result
