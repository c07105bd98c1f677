"""The command line of bench/run."""

import argparse
import json
import re
import sys
from dataclasses import asdict
from pathlib import Path

from . import (
    drivers,
    estimators,
    large_data,
    r_client,
    ranks,
    report,
    scale,
    service,
    start,
    studies,
    tables,
)
from .cases import Cases, all_cases
from .compare import Plan, compare
from .glmnet_peer import Glmnet
from .hard_cases import hard_cases
from .peer import Timing
from .plot import PLOTTED, write_plot
from .python_peers import Adelie, Celer, ScikitLearn, Skglm

# The usually faster ones come first, which lowers the caps of the rest.
PEERS = [Adelie(), Glmnet(), ScikitLearn(), Celer(), Skglm()]
MEASUREMENTS = {
    "sparse": scale.large_sparse,
    "kernels": scale.kernels,
    "scaling": scale.scaling,
    "folds": service.cross_validation,
    "r": r_client.cross_validation,
    "memory": service.memory,
    "overhead": service.overhead,
    "estimator": estimators.one_alpha,
    "predict": service.predict,
    "replicas": studies.replicas,
    "ranks": ranks.two_against_one,
    "tables": tables.load,
    "start": start.start,
    "widths": large_data.widths,
    "upload": large_data.upload,
    "bulk": large_data.bulk,
    "in-place": large_data.in_place,
}


def _processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else "unknown processor"


def _chosen_cases(args: argparse.Namespace) -> Cases:
    cases = (
        hard_cases(args.data, args.seed) if args.hard else all_cases(args.data, quick=args.quick)
    )
    chosen = {name: make for name, make in cases.items() if re.search(args.case, name)}
    if not chosen:
        sys.exit(f"--case {args.case} matches none of: {', '.join(cases)}")
    return chosen


def _write_cases(args: argparse.Namespace) -> None:
    args.folder.mkdir(parents=True, exist_ok=True)
    for name, make in _chosen_cases(args).items():
        make().write(args.folder / f"{name}.case")


def _time_threads(args: argparse.Namespace) -> None:
    cases = _chosen_cases(args) if args.hard else scale.large_simulations(quick=args.quick)
    print(scale.threads(cases))


def _compare(args: argparse.Namespace) -> None:
    cases = _chosen_cases(args)
    peers = [peer for peer in PEERS if not args.peer or peer.name in args.peer]
    available = [] if args.peers_only else drivers.simd_targets()
    plan = Plan(
        Timing(args.repeats, budget=0.3 if args.quick else 2, cpu_time=args.cpu_time),
        peers,
        targets=[target for i, target in enumerate(available) if i == 0 or target == "avx2"],
        equal_gap=not (args.no_equal_gap or args.hard),
        release=args.release or args.hard,
        min_cap=min(args.cap, 1 if args.quick else 3),
        max_cap=min(args.cap, 2) if args.quick else args.cap,
        default_cap=args.default_cap,
    )
    versions = {peer.name: peer.version() for peer in peers}
    setup = ", ".join([_processor(), *(f"{name} {version}" for name, version in versions.items())])
    args.output.mkdir(parents=True, exist_ok=True)
    results, failures, text = [], [], ""
    for name, make in cases.items():
        try:
            results.append(compare(name, make(), plan, plotted=name in PLOTTED))
        except RuntimeError as error:
            failures.append(f"{name} failed, and is not in the tables: {error}")
            continue
        # Written after each case, so that an interrupted run leaves what it has.
        text = f"{setup}.\n\n{report.comparison(results, equal_gap=plan.equal_gap)}"
        (args.output / "results.md").write_text(text)
        raw = {"processor": _processor(), "peers": versions, "cases": list(map(asdict, results))}
        (args.output / "results.json").write_text(json.dumps(raw, indent=1) + "\n")
    if peers and not args.hard:
        write_plot(results, args.output / "accuracy.svg")
    print(text)
    print(f"The tables and raw figures are in {args.output}", file=sys.stderr)
    if failures:
        with (args.output / "results.md").open("a") as file:
            print("", *failures, sep="\n", file=file)
        sys.exit("\n".join(failures))


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="./dev bench", description="The default command is peers."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    sized = argparse.ArgumentParser(add_help=False)
    sized.add_argument("--quick", action="store_true", help="a smaller, shorter run")
    chosen = argparse.ArgumentParser(add_help=False, parents=[sized])
    chosen.add_argument("--data", type=Path, metavar="DIR", help="the folder of real data sets")
    chosen.add_argument("--hard", action="store_true", help="the hard suite, in place of the usual")
    chosen.add_argument("--seed", type=int, default=0, help="for the hard suite's simulations (0)")
    chosen.add_argument("--case", default="", metavar="REGEX", help="only cases that match")

    peers = commands.add_parser(
        "peers", parents=[chosen], help="Time whole paths beside the peers."
    )
    peers.set_defaults(run=_compare)
    names = [peer.name for peer in PEERS]
    peers.add_argument(
        "--peer", action="append", choices=[*names, "none"], help="only this peer; repeatable"
    )
    peers.add_argument("--release", action="store_true", help="also time the last release")
    peers.add_argument("--peers-only", action="store_true", help="leave grouppath out")
    peers.add_argument("--no-equal-gap", action="store_true", help="default tolerances only")
    peers.add_argument(
        "--cap", type=float, default=20, help="most seconds for a tightened run (20)"
    )
    peers.add_argument(
        "--default-cap", type=float, default=60, help="the same at a peer's own tolerance (60)"
    )
    peers.add_argument("--repeats", type=int, default=5, help="most runs for one median (5)")
    peers.add_argument("--cpu-time", action="store_true", help="for a machine that is not idle")
    peers.add_argument(
        "--output", type=Path, metavar="DIR", default=drivers.BUILD / "bench-results"
    )

    cases = commands.add_parser("cases", parents=[chosen], help="Write the cases for the drivers.")
    cases.set_defaults(run=_write_cases)
    cases.add_argument("folder", type=Path)

    threads = commands.add_parser("threads", parents=[chosen], help=scale.threads.__doc__)
    threads.set_defaults(run=_time_threads)

    gaps = commands.add_parser("gaps", help=studies.gaps.__doc__)
    gaps.add_argument("--data", type=Path, metavar="DIR", help="the folder of real data sets")
    gaps.set_defaults(run=lambda args: print(studies.gaps(args.data)))

    for name, measure in MEASUREMENTS.items():
        command = commands.add_parser(name, parents=[sized], help=measure.__doc__)
        command.set_defaults(run=lambda args, measure=measure: print(measure(quick=args.quick)))

    words = sys.argv[1:]
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "peers")
    args = parser.parse_args(words)
    args.run(args)


if __name__ == "__main__":
    main()
