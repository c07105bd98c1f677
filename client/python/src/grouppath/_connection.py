"""Calls to the service, with credentials, retries and this package's exceptions."""

import ipaddress
import os
import re
import time
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any, TypeVar

import grpc
from google.protobuf import empty_pb2
from google.protobuf.message import Message

from grouppath._errors import InvalidArgumentError, NotFoundError, UnavailableError, error_for
from grouppath._retries import Failure, Retries

Reply = TypeVar("Reply", bound=Message)
FilePath = str | os.PathLike[str]

# A ping finds a server that went silent, such as a paused replica. Together these are a little over
# the 45 seconds of silence that the C++ client allows a watch.
_PING_INTERVAL_MS = 30_000
_PING_TIMEOUT_MS = 20_000


def tls_credentials(
    tls_ca: FilePath | None, client_cert: FilePath | None, client_key: FilePath | None
) -> grpc.ChannelCredentials:
    if (client_cert is None) != (client_key is None):
        raise InvalidArgumentError("client_cert and client_key must be given together")
    files = (tls_ca, client_key, client_cert)
    return grpc.ssl_channel_credentials(*(Path(f).read_bytes() if f else None for f in files))


def is_loopback(address: str) -> bool:
    """Whether HOST:PORT, with or without one of gRPC's schemes, always means this machine."""
    host = re.sub(r"^(.*/|dns:|ipv[46]:)", "", address).rpartition(":")[0]
    host = host.strip("[]").removesuffix(".").lower()
    try:
        ip = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    ip = getattr(ip, "ipv4_mapped", None) or ip
    return ip.is_loopback or ip.is_unspecified


def _failure_of(call: Any) -> Failure:
    text = dict(call.trailing_metadata() or ()).get("grpc-retry-pushback-ms")
    pushback = None if text is None else int(text) / 1000 if text.isdecimal() else -1
    return Failure(call.code(), call.details() or "", pushback)


def _keeping_errors(requests: Iterator[Message], errors: list[Exception]) -> Iterator[Message]:
    """gRPC reads requests on a thread of its own, and reports an exception there as UNKNOWN."""
    try:
        yield from requests
    except Exception as error:
        errors.append(error)
        raise


class Connection:
    """A channel to one address. Any thread may use it."""

    def __init__(
        self,
        address: str,
        credentials: grpc.ChannelCredentials | None,
        token: str | None,
        connect_timeout: float,
        retry_timeout: float,
    ) -> None:
        if ":" not in address or address.startswith(("http://", "https://")):
            raise InvalidArgumentError(
                f"server is {address!r}, but must be HOST:PORT, as in localhost:50051"
            )
        if token and not (token.isascii() and token.isprintable()):
            raise InvalidArgumentError("the token must be printable ASCII")
        options = [
            # A web proxy named in the environment cannot reach this machine's loopback.
            ("grpc.enable_http_proxy", int(not is_loopback(address))),
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 2000),
            ("grpc.keepalive_time_ms", _PING_INTERVAL_MS),
            # gRPC's earlier releases use the first of these, and its later ones the second.
            ("grpc.keepalive_timeout_ms", _PING_TIMEOUT_MS),
            ("grpc.http2.ping_timeout_ms", _PING_TIMEOUT_MS),
            # By default pings stop after two, on a stream on which this side sends nothing.
            ("grpc.http2.max_pings_without_data", 0),
        ]
        self._channel = (
            grpc.secure_channel(address, credentials, options)
            if credentials
            else grpc.insecure_channel(address, options)
        )
        self._address = address
        self._closed = False
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._patience = connect_timeout
        self._retry_timeout = retry_timeout

    def close(self) -> None:
        self._closed = True
        self._channel.close()

    def call(self, method: str, request: Message, reply: type[Reply]) -> Reply:
        return self.upload(method, lambda: iter([request]), reply)

    def delete(self, method: str, request: Message) -> None:
        """A retry that finds nothing to delete has lost only the reply to an earlier try."""
        retried: list[Failure] = []
        try:
            list(self.stream(method, lambda: iter([request]), empty_pb2.Empty, retried=retried))
        except NotFoundError:
            # A try that the server refused did nothing.
            if all(failure.pushback is not None for failure in retried):
                raise

    def upload(
        self, method: str, requests: Callable[[], Iterator[Message]], reply: type[Reply]
    ) -> Reply:
        """Makes a call with one reply, and sends `requests()` anew on each attempt."""
        *_, result = self.stream(method, requests, reply)
        return result

    def stream(
        self,
        method: str,
        requests: Callable[[], Iterator[Message]],
        reply: type[Reply],
        *,
        advances: Callable[[Reply], bool] = lambda _: False,
        retried: list[Failure] | None = None,
    ) -> Generator[Reply, None, None]:
        """Yields the replies. After an outage it asks `requests` for what is still to be done.

        A reply that `advances` is not sent again on a retry, and so restarts the retry timeout.
        The failures that are retried are added to `retried`.
        """
        # On the wire, every kind of call is a stream in both directions.
        start: Any = self._channel.stream_stream(
            f"/grouppath.v1.GroupPathService/{method}",
            request_serializer=lambda message: message.SerializeToString(),
            response_deserializer=reply.FromString,
        )
        retries = Retries()
        while True:
            own_errors: list[Exception] = []
            call = start(_keeping_errors(requests(), own_errors), metadata=self._metadata)
            try:
                for message in call:
                    self._patience = self._retry_timeout
                    if advances(message):
                        retries = Retries()
                    yield message
                return
            except grpc.RpcError:
                failure = _failure_of(call)
            finally:
                call.cancel()
            if own_errors:
                raise own_errors[0]
            self._wait_or_raise(failure, retries)
            if retried is not None:
                retried.append(failure)

    def _wait_or_raise(self, failure: Failure, retries: Retries) -> None:
        code = failure.code.value[0]
        if self._closed or not retries.is_temporary(failure):
            raise error_for(code, failure.message)
        refused = failure.pushback is not None
        if refused:
            # A refusal is an answer, so the address is right.
            self._patience = self._retry_timeout
        if (pause := retries.pause_after(failure, self._patience)) is not None:
            time.sleep(pause)
        elif refused:
            gave_up = f"gave up after retrying for {self._patience:g} s"
            raise error_for(code, f"{gave_up}: {failure.message}")
        else:
            raise UnavailableError(f"cannot reach grouppath at {self._address}: {failure.message}")
