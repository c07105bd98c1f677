"""Calls to the service, with credentials, retries and this package's exceptions."""

import os
import random
import time
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from grouppath._errors import InvalidArgumentError, UnavailableError, error_for

Reply = TypeVar("Reply", bound=Message)
FilePath = str | os.PathLike[str]


def tls_credentials(
    tls_ca: FilePath | None, client_cert: FilePath | None, client_key: FilePath | None
) -> grpc.ChannelCredentials:
    if (client_cert is None) != (client_key is None):
        raise InvalidArgumentError("client_cert and client_key must be given together")
    files = (tls_ca, client_key, client_cert)
    return grpc.ssl_channel_credentials(*(Path(f).read_bytes() if f else None for f in files))


def _is_passing(code: grpc.StatusCode, details: str) -> bool:
    """Whether to try again. A proxy that loses its replica resets the stream, with any code."""
    if code in (grpc.StatusCode.INTERNAL, grpc.StatusCode.UNKNOWN):
        return "RST_STREAM" in details or "Stream removed" in details
    return code in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)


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
            (
                "grpc.enable_http_proxy",
                int(not address.startswith(("127.", "localhost:", "[::1]"))),
            ),
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 2000),
            # A ping finds a server that went silent, such as a paused replica.
            ("grpc.keepalive_time_ms", 30_000),
            ("grpc.keepalive_timeout_ms", 20_000),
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

    def upload(
        self, method: str, requests: Callable[[], Iterator[Message]], reply: type[Reply]
    ) -> Reply:
        """Makes a call with one reply, and sends `requests()` anew on each attempt."""
        *_, result = self.stream(method, requests, reply)
        return result

    def stream(
        self, method: str, requests: Callable[[], Iterator[Message]], reply: type[Reply]
    ) -> Generator[Reply, None, None]:
        """Yields the replies. After an outage it asks `requests` for what is still to be done."""
        # On the wire, every kind of call is a stream in both directions.
        start: Any = self._channel.stream_stream(
            f"/grouppath.v1.GroupPathService/{method}",
            request_serializer=lambda message: message.SerializeToString(),
            response_deserializer=reply.FromString,
        )
        failing_since = None
        while True:
            call = start(requests(), metadata=self._metadata)
            try:
                for message in call:
                    self._patience = self._retry_timeout
                    failing_since = None
                    yield message
                return
            except grpc.RpcError:
                code, details = call.code(), call.details() or ""
            finally:
                call.cancel()
            if self._closed or not _is_passing(code, details):
                raise error_for(code.value[0], details)
            failing_since = failing_since or time.monotonic()
            waited = time.monotonic() - failing_since
            if waited >= self._patience:
                raise UnavailableError(f"cannot reach grouppath at {self._address}: {details}")
            time.sleep(min(0.05 + waited / 2, 2) * random.uniform(0.5, 1))
