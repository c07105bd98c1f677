"""The worst that one caller can do to a server, as loads that any test can apply.

    prepare(target)
    with applied({load: target for load in LOADS}) as outcomes:
        ...

Each load repeats in rounds, and goes on through refusals and faults. The sizes suit a server with
`--memory 512M`.
"""

import asyncio
import itertools
import multiprocessing
import os
import resource
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Iterator, Mapping
from contextlib import asynccontextmanager, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

import grpc
from bare_calls import (
    MIB,
    OPTIONS,
    Target,
    fit_request,
    host_and_port,
    limit_of,
    model_parts,
    prediction,
    ridge_request,
    upload_parts,
)

from grouppath.v1 import fit_pb2, model_pb2, options_pb2, service_pb2

# How long a round holds what it has opened.
HOLD_SECONDS = 8
# More than the server can hold at once.
LARGE_MODELS = [f"large-{number}" for number in range(6)]
# Rows, features and responses.
LONG_FIT_SHAPE = 2000, 200, 20

Outcomes = Counter[str]
Load = Callable[[Target, Outcomes], Awaitable[None]]


def prepare(target: Target) -> None:
    """Stores what the loads use: about 400 MiB."""
    with target.channel() as channel:
        target.call(channel, "Fit", fit_request(20, 1000, 1, "narrow", n_lambda=3))
        target.call(channel, "Fit", ridge_request("long-path", 40))
        target.call(channel, "Fit", fit_request(*LONG_FIT_SHAPE, "tall", n_lambda=2))
        for name in LARGE_MODELS:
            target.call(channel, "ImportModel", *model_parts(name, 60))


def long_fit() -> Any:
    """Thousands of folds keep the workers busy until it is cancelled."""
    folds = options_pb2.CrossValidationOptions(folds=2000)
    return fit_request(*LONG_FIT_SHAPE, cross_validation=folds)


async def _count(outcomes: Outcomes, work: Awaitable[Any]) -> Any:
    """Counts how `work` ends, and returns its result if it has one."""
    try:
        result = await work
    except grpc.aio.AioRpcError as error:
        # grpc.aio gives this code to a call that the server ends during a write.
        cut = error.code() == grpc.StatusCode.INTERNAL
        outcomes["cut off" if cut else limit_of(error) or error.code().name] += 1
    except (OSError, asyncio.InvalidStateError):
        outcomes["cut off"] += 1
    else:
        outcomes["ok"] += 1
        return result
    return None


async def _hold(outcomes: Outcomes, works: Iterable[Awaitable[Any]]) -> None:
    """Runs `works` at once for HOLD_SECONDS, and then abandons those that are still going."""
    tasks = [asyncio.ensure_future(_count(outcomes, work)) for work in works]
    try:
        await asyncio.sleep(HOLD_SECONDS)
    finally:
        outcomes.update("held" for task in tasks if task.cancel())
    for result in await asyncio.gather(*tasks, return_exceptions=True):
        if isinstance(result, Exception):
            raise result


def _channel(target: Target) -> Any:
    return grpc.aio.insecure_channel(target.grpc, OPTIONS)


async def _replies(target: Target, channel: Any, method: str, requests: Iterable[Any]) -> Any:
    return [reply async for reply in target.start(channel, method, iter(requests))]


async def _leave_open(target: Target, channel: Any, method: str, requests: Iterable[Any]) -> None:
    """Sends `requests`, and then neither ends the call nor reads from it."""
    call = target.start(channel, method)
    try:
        for request in requests:
            await call.write(request)
        await call.code()
    except asyncio.InvalidStateError:
        pass  # The call ended before all was sent. The read tells why.
    await call.read()


@asynccontextmanager
async def _connection(address: str) -> AsyncIterator[tuple[Any, Any]]:
    reader, writer = await asyncio.open_connection(*host_and_port(address))
    try:
        yield reader, writer
    finally:
        writer.transport.abort()


async def _pour(address: str, start: bytes, piece: bytes) -> None:
    """Sends a gibibyte, unless it is cut off."""
    async with _connection(address) as (_, writer):
        writer.write(start)
        for _ in range(1024 * MIB // len(piece)):
            writer.write(piece)
            await writer.drain()


async def endless_http_requests(target: Target, outcomes: Outcomes) -> None:
    """A chunked body and headers that never end, with no token."""
    head = b"PUT /v1/fits HTTP/1.1\r\nHost: localhost\r\n"
    chunk = b"%x\r\n%s\r\n" % (MIB, bytes(MIB))
    body = _pour(target.http, head + b"Transfer-Encoding: chunked\r\n\r\n", chunk)
    await _hold(outcomes, [body, _pour(target.http, head, b"X-More: more\r\n" * 10_000)])


async def large_requests(target: Target, outcomes: Outcomes) -> None:
    """40 requests of 30 MB at once. A quarter are fits, which are refused once they are checked."""
    predict = prediction("narrow", 3750, 1000).SerializeToString()
    fit = fit_request(3750, 1000, 1, alpha=2).SerializeToString()

    async def send(method: str, request: bytes) -> None:
        async with _channel(target) as channel:
            call = channel.unary_unary(f"/grouppath.v1.GroupPathService/{method}")
            await _count(outcomes, call(request, metadata=target.metadata))

    calls = 10 * ([("Predict", predict)] * 3 + [("CreateFit", fit)])
    await asyncio.gather(*itertools.starmap(send, calls))


async def pinned_models(target: Target, outcomes: Outcomes) -> None:
    """Streams that each keep a large model in memory."""
    async with _channel(target) as channel:
        requests = [[prediction(name, 1, 1250)] for name in LARGE_MODELS]
        await _hold(outcomes, (_leave_open(target, channel, "StreamPredict", r) for r in requests))


async def slow_watchers(target: Target, outcomes: Outcomes) -> None:
    """200 watchers of a large path, which read nothing."""
    watch = [service_pb2.WatchFitRequest(fit="long-path")]
    async with _channel(target) as channel:
        await _hold(outcomes, (_leave_open(target, channel, "WatchFit", watch) for _ in range(200)))


async def idle_streams(target: Target, outcomes: Outcomes) -> None:
    """4,095 streams that send nothing. They rest in between, or a tenant could do nothing else."""
    await asyncio.sleep(HOLD_SECONDS)
    async with _channel(target) as channel:
        streams = (_leave_open(target, channel, "StreamPredict", []) for _ in range(4095))
        await _hold(outcomes, streams)


async def idle_connections(target: Target, outcomes: Outcomes) -> None:
    """1,050 connections to the gRPC port, which send nothing."""

    async def stay() -> None:
        async with _connection(target.grpc) as (reader, _):
            await reader.read()
            raise ConnectionResetError

    await _hold(outcomes, (stay() for _ in range(1050)))


async def slow_http_clients(target: Target, outcomes: Outcomes) -> None:
    """330 clients that send a header a second."""

    async def trickle() -> None:
        async with _connection(target.http) as (_, writer):
            writer.write(b"GET /v1/fits HTTP/1.1\r\n")
            while True:
                writer.write(b"X-More: more\r\n")
                await writer.drain()
                await asyncio.sleep(1)

    await _hold(outcomes, (trickle() for _ in range(330)))


async def paused_upload(target: Target, outcomes: Outcomes) -> None:
    """An upload of nearly the largest size, which stops before its end."""
    async with _channel(target) as channel:
        parts = itertools.islice(upload_parts(120, held=True), 110)
        await _hold(outcomes, [_leave_open(target, channel, "UploadDataset", parts)])


async def long_fits(target: Target, outcomes: Outcomes) -> None:
    """More long fits than a small server has workers."""
    async with _channel(target) as channel:

        async def insist(method: str, request: Any, counts: Outcomes) -> bytes:
            """The tenant's other loads keep some of its calls out."""
            while not (
                replies := await _count(counts, _replies(target, channel, method, [request]))
            ):
                await asyncio.sleep(0.25)
            return replies[0]

        # A request that held the data would wait behind the large ones, and leave the workers idle.
        model = await insist("GetModel", service_pb2.GetModelRequest(model="tall"), Counter())
        request = long_fit()
        request.dataset_id = model_pb2.ModelSummary.FromString(model).dataset_id
        fits = []
        try:
            for _ in range(4):
                fits.append(fit_pb2.FitJob.FromString(await insist("CreateFit", request, outcomes)))
            await asyncio.sleep(4 * HOLD_SECONDS)
        finally:
            for fit in fits:
                cancel = insist("CancelFit", service_pb2.CancelFitRequest(fit=fit.id), Counter())
                with suppress(TimeoutError):
                    await asyncio.wait_for(cancel, 2 * HOLD_SECONDS)


async def endless_storing(target: Target, outcomes: Outcomes) -> None:
    """New data sets, one after another. Only the server's quota bounds the store."""
    async with _channel(target) as channel:
        parts = upload_parts(16, seed=outcomes.total())
        await _count(outcomes, _replies(target, channel, "UploadDataset", parts))


LOADS: list[Load] = [
    endless_http_requests,
    large_requests,
    pinned_models,
    slow_watchers,
    idle_streams,
    idle_connections,
    slow_http_clients,
    paused_upload,
    long_fits,
    endless_storing,
]


async def _apply(plan: Mapping[Load, Target], pipe: Connection) -> None:
    outcomes: dict[str, Outcomes] = {load.__name__: Counter() for load in plan}

    async def repeat(load: Load, target: Target) -> None:
        while True:
            await load(target, outcomes[load.__name__])
            await asyncio.sleep(0.25)

    tasks = [asyncio.create_task(repeat(load, target)) for load, target in plan.items()]
    await asyncio.to_thread(pipe.poll, None)
    for task in tasks:
        task.cancel()
    ends = await asyncio.gather(*tasks, return_exceptions=True)
    pipe.send((outcomes, [repr(end) for end in ends if isinstance(end, Exception)]))


def _run(plan: Mapping[Load, Target], pipe: Connection) -> None:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    asyncio.run(_apply(plan, pipe))


@contextmanager
def applied(plan: Mapping[Load, Target], niceness: int = 0) -> Iterator[dict[str, Outcomes]]:
    """Applies each load to its target from another process, so that it holds up no measurement.

    Once the block has ended, the result counts how each load's calls ended.
    """
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_run, args=(plan, theirs))
    process.start()
    theirs.close()
    assert process.pid
    # It is still starting up, so the threads that it will have inherit this.
    os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + niceness)
    outcomes: dict[str, Outcomes] = {}
    try:
        yield outcomes
        ours.send("stop")
        counted, errors = ours.recv()
        assert not errors, errors
        outcomes |= counted
    finally:
        process.kill()
        process.join()
