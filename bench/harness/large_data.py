"""Narrow data, uploads, bulk prediction and fits in place, through the binary and Python."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import adelie
import numpy as np
import pandas as pd

from . import drivers, genotypes
from .python_peers import NO_LIMIT
from .report import MEBIBYTE, figure, table

sys.path.append(str(drivers.ROOT / "client" / "python" / "src"))
import grouppath


@dataclass
class Usage:
    seconds: float
    peak_bytes: int


def _binary() -> Path:
    return drivers.program("grouppath", folder=".")


def _binaries() -> dict[str, Path]:
    return {drivers.RELEASE: drivers.released("grouppath"), "now": _binary()}


@contextlib.contextmanager
def _folder() -> Iterator[Path]:
    # Beside the build rather than in /tmp, which may be in memory: the store's syncs must count.
    with tempfile.TemporaryDirectory(dir=drivers.BUILD) as name:
        yield Path(name)


def _run(binary: Path, folder: Path, arguments: str) -> Usage:
    """GNU time starts the binary, since a child of this process would inherit its peak memory."""
    command = ["/usr/bin/time", "-f", "%M", "-o", "usage", str(binary), *arguments.split()]
    start = time.perf_counter()
    with (folder / "out").open("w") as out:
        result = subprocess.run(command, cwd=folder, stdout=out, stderr=subprocess.PIPE, text=True)
    if result.returncode != 0:
        raise RuntimeError(result.stderr)
    return Usage(time.perf_counter() - start, 1024 * int((folder / "usage").read_text()))


@contextlib.contextmanager
def _client(binary: Path, store: str) -> Iterator[grouppath.Client]:
    command = [str(binary), "serve", "--listen=127.0.0.1:0", "--http=off", "--stop-on-eof"]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--log-level=error", "--store", store], **pipes) as server:
        assert server.stdout is not None
        with grouppath.Client(server.stdout.readline().split()[1]) as client:
            yield client


def _write_bytes(folder: Path, rows: int, columns: int) -> None:
    """x.npy, of genotypes as bytes in C order, and y.csv, of which 40 columns explain a third."""
    rng = np.random.default_rng(0)
    x = rng.integers(0, 2, (rows, columns), np.int8) + rng.integers(0, 2, (rows, columns), np.int8)
    signal = x[:, :40] @ rng.normal(size=(40, 5))
    np.save(folder / "x.npy", x)
    y = signal / signal.std(axis=0) + 1.4 * rng.normal(size=signal.shape)
    pd.DataFrame(y).add_prefix("t").to_csv(folder / "y.csv", index=False)


def widths(*, quick: bool) -> str:
    """The whole fit command on a file of bytes, beside release 0.1.0."""
    rows, binaries = [], _binaries()
    for shape in [(1_000, 20_000)] if quick else [(1_000, 20_000), (10_000, 20_000)]:
        with _folder() as folder:
            _write_bytes(folder, *shape)
            size = (folder / "x.npy").stat().st_size
            for name, binary in binaries.items():
                fit = f"fit --x x.npy --y y.csv --max-features 200 -o m.json --store {name}.db"
                used = _run(binary, folder, fit)
                solver = json.loads((folder / "m.json").read_text())["solveSeconds"]
                stored = sum(file.stat().st_size for file in folder.glob(f"{name}.db*"))
                figures = [size / MEBIBYTE, used.seconds, solver]
                ratios = [f"{total / size:.2f}×" for total in (used.peak_bytes, stored)]
                rows.append(
                    [f"{shape[0]:,} × {shape[1]:,}, {name}", *map(figure, figures), *ratios]
                )
    header = ["case", "file MiB", "command, s", "solver, s", "peak memory / file", "store / file"]
    return table(header, rows)


def _write_and_sync(path: Path, x: Any) -> None:
    with path.open("wb") as file:
        file.write(x.data)
        os.fsync(file.fileno())


def upload(*, quick: bool) -> str:
    """Doubles from Python into a store. GROUPPATH_BENCH_POSTGRES adds an empty database's URL."""
    rows, rng, binaries = [], np.random.default_rng(0), _binaries()
    with _folder() as folder:
        stores = {"SQLite": str(folder / "store.db")}
        if url := os.environ.get("GROUPPATH_BENCH_POSTGRES"):
            stores["PostgreSQL"] = url
        for kind, store in stores.items():
            # The release comes first, since it cannot open a store that has been upgraded.
            for name, binary in binaries.items():
                with _client(binary, store) as client:
                    for height in [2_500] if quick else [2_500, 25_000]:
                        x, y = rng.normal(size=(height, 1_000)), rng.normal(size=height)
                        plain = _best(lambda x=x: _write_and_sync(folder / "plain", x))
                        # Each upload has other data, or the server would not need it.
                        sent = _best(lambda x=x, y=y: client.upload_dataset(x, y + rng.normal()))
                        figures = map(figure, (x.nbytes / 1e6, plain, sent))
                        rows.append([f"{kind}, {name}", *figures, f"{sent / plain:.1f}×"])
    return table(["store", "MB", "write and sync, s", "upload, s", "ratio"], rows)


def _best(work: Callable[..., object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=3))


def _prediction_rows(folder: Path, client: grouppath.Client, x: Any) -> list[list[str]]:
    np.save(folder / "new.npy", x)
    model = grouppath.Model.load(folder / "m.json")
    b, a = model.coefficients().to_numpy(), model.intercept().to_numpy()
    stored = client.import_model(model).id

    def numpy_files() -> None:
        np.savetxt(folder / "out", np.load(folder / "new.npy") @ b + a, delimiter=",")

    in_memory = _best(lambda: x @ b + a)
    ways = {
        "Model.predict": (_best(lambda: model.predict(x)), in_memory),
        "Client.predict": (_best(lambda: client.predict(stored, x)), in_memory),
        "command, file to CSV": (
            _best(lambda: _run(_binary(), folder, "predict m.json new.npy")),
            _best(numpy_files),
        ),
    }
    return [
        [f"{len(x):,} rows of {x.dtype}, {way}", figure(ours), figure(peer), f"{ours / peer:.2f}×"]
        for way, (ours, peer) in ways.items()
    ]


def bulk(*, quick: bool) -> str:
    """Many rows of 2,000 features, of which the model uses up to 200, beside NumPy's product."""
    rows = []
    with _folder() as folder, _client(_binary(), str(folder / "served.db")) as client:
        _write_bytes(folder, 2_000, 2_000)
        _run(_binary(), folder, "fit --x x.npy --y y.csv --max-features 200 -o m.json --store s.db")
        for height in [5_000] if quick else [5_000, 50_000]:
            real = np.random.default_rng(1).random((height, 2_000))
            for x in real, (3 * real).astype(np.int8):
                rows += _prediction_rows(folder, client, x)
    return table(["case", "grouppath, s", "NumPy, s", "ratio"], rows)


def _adelie_matrix(folder: Path, people: int) -> Any:
    """adelie's own genotype matrix, in memory and standardised."""
    packed = np.memmap(folder / "g.bed", np.uint8, "r", 3).reshape(-1, (people + 3) // 4)
    parts = []
    # Its converter takes a byte for each call, so it gets about a gigabyte at a time.
    step = 2**30 // people
    for first in range(0, len(packed), step):
        calls = genotypes.calls(packed[first : first + step], people)
        file = adelie.io.snp_unphased(str(folder / f"{first}.snpdat"))
        file.write(np.asfortranarray(calls.T), impute_method="mean")
        file.read()
        # For genotypes it takes every mean as 0 and every deviation as 1, unless it is told.
        none, one, two = ((calls == count).sum(axis=1) for count in range(3))
        means = (one + 2 * two) / (none + one + two)
        deviations = np.sqrt((one + 4 * two - (one + 2 * two) * means) / people)
        parts.append(adelie.matrix.standardize(adelie.matrix.snp_unphased(file), means, deviations))
    return parts[0] if len(parts) == 1 else adelie.matrix.concatenate(parts, axis=1)


def _adelie_fit(folder: Path, people: int, lambdas: list[float]) -> tuple[float, int]:
    """The seconds at its default tolerance, once the matrix is loaded, and the number selected."""
    x = _adelie_matrix(folder, people)
    y = pd.read_csv(folder / "traits.csv", index_col="IID").to_numpy()
    start = time.perf_counter()
    state = adelie.grpnet(
        x,
        adelie.glm.multigaussian(np.ascontiguousarray(y)),
        lmda_path=np.array(lambdas) / genotypes.TRAITS,  # Its loss is a mean over responses.
        penalty=np.ones(x.shape[1]),
        max_iters=NO_LIMIT,
        early_exit=False,
        progress_bar=False,
    )
    seconds = time.perf_counter() - start
    if len(state.lmdas) != len(lambdas):
        raise RuntimeError("adelie did not finish the path")
    return seconds, int(np.count_nonzero(state.betas[-1].data)) // genotypes.TRAITS


def _in_place_row(people: int, variants: int, *, with_peer: bool) -> list[str]:
    with _folder() as folder:
        genotypes.write(folder, people, variants)
        fit = f"fit --x g.bed --y traits.csv --in-place --max-features {variants // 100} -o m.json"
        used = _run(_binary(), folder, f"{fit} --store s.db --threads 1")
        points = json.loads((folder / "m.json").read_text())["points"]
        row = [f"{people:,} × {variants:,}", figure((folder / "g.bed").stat().st_size / 1e6)]
        row += [str(len(points)), str(points[-1]["selectedFeatures"])]
        row += [f"{max(point.get('gap', 0) for point in points):.1e}"]
        row += [figure(used.peak_bytes / MEBIBYTE), figure(used.seconds)]
        if not with_peer:
            return [*row, "", "", ""]
        peer, selected = _adelie_fit(folder, people, [point["lambda"] for point in points])
        return [*row, str(selected), figure(peer), f"{peer / used.seconds:.1f}×"]


def in_place(*, quick: bool) -> str:
    """A .bed file of up to 5 GB, read in place on one thread, beside adelie's genotype matrix."""
    rows = [_in_place_row(10_000, 20_000, with_peer=True)]
    if not quick:
        rows += [_in_place_row(100_000, 20_000, with_peer=True)]
        # adelie would take hours.
        rows += [_in_place_row(100_000, 200_000, with_peer=False)]
    header = ["people × variants", "MB", "points", "selected", "worst gap", "peak MiB", "seconds"]
    return table([*header, "adelie selected", "adelie, s", "speed-up"], rows)
