"""A server that lives as long as this process, for clients that have no address."""

import atexit
import contextlib
import os
import re
import subprocess
import tempfile
import threading
import time
import weakref
from pathlib import Path

from grouppath._binary import find_binary, plain_environment
from grouppath._connection import Connection
from grouppath._errors import UnavailableError

# The server stops when its standard input closes, which happens however this process ends. The
# shell then removes the folder, which this process may not be there to do.
_SERVE_THEN_REMOVE = 'folder=$1; shift; "$@"; rm -rf -- "$folder"'
# The state of an open connection, in /proc/net/tcp.
_ESTABLISHED = "01"
# Closing takes a moment. But a child of fork may hold a connection open for good.
_MOST_SECONDS_TO_CLOSE = 2


class _Server:
    def __init__(self, store: str | None) -> None:
        binary = find_binary()
        folder = Path(tempfile.mkdtemp(prefix="grouppath-"))
        tokens = ["--tokens", str(folder / "tokens")]
        command = [binary, "serve", "--listen", "127.0.0.1:0", "--http", "off", "--stop-on-eof"]
        command += ["--store", store or str(folder / "store.db?sync=off"), *tokens]
        environment = plain_environment()
        # As a variable, which a binary of release 0.1.0 ignores.
        environment["GROUPPATH_READ_ANY_FILE"] = "1"
        with tempfile.TemporaryFile() as log:
            # The token keeps out the machine's other users. If it fails, so does the server.
            self.token = subprocess.run(
                [binary, "token", *tokens],
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
                text=True,
            ).stdout.strip()
            self.process = subprocess.Popen(
                ["/bin/sh", "-c", _SERVE_THEN_REMOVE, "grouppath", str(folder), *command],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
                # Ctrl-C is for the fit, not for the server.
                start_new_session=True,
            )
            assert self.process.stdout is not None
            with self.process.stdout as output:
                kind, _, self.address = output.readline().decode().strip().partition(" ")
            if kind != "grpc":
                self.stop()
                log.seek(0)
                reason = log.read().decode(errors="replace").strip()
                raise UnavailableError(f"{binary} serve did not start: {reason}")

    def release(self) -> None:
        assert self.process.stdin is not None
        self.process.stdin.close()

    def has_callers(self) -> bool:
        try:
            sockets = map(str.split, Path("/proc/net/tcp").read_text().splitlines())
        except OSError:
            return False
        port = f":{int(self.address.rpartition(':')[2]):04X}"
        return any(own.endswith(port) and state == _ESTABLISHED for _, own, _, state, *_ in sockets)

    def stop(self) -> None:
        self.release()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=30)


_lock = threading.Lock()
_servers: dict[str | None, _Server] = {}
_connections: weakref.WeakSet[Connection] = weakref.WeakSet()


def connect(store: str | None, connect_timeout: float, retry_timeout: float) -> Connection:
    """To this process's server on `store`, or on a temporary store if that is None."""
    # The same relative path is another file after a change of folder. The server judges a URL.
    if store is not None and not re.search("[:=]", store):
        store = os.path.abspath(store)
    with _lock:
        if store not in _servers or _servers[store].process.poll() is not None:
            _servers[store] = _Server(store)
        server = _servers[store]
        connection = Connection(server.address, None, server.token, connect_timeout, retry_timeout)
        _connections.add(connection)
        return connection


@atexit.register
def _stop_all() -> None:
    # gRPC would log the server's farewell on a connection that is still open, and it closes them
    # on a thread of its own.
    for connection in list(_connections):
        connection.close()
    deadline = time.monotonic() + _MOST_SECONDS_TO_CLOSE
    for server in _servers.values():
        while server.has_callers() and time.monotonic() < deadline:
            time.sleep(0.005)
        server.stop()


def _forget_after_fork() -> None:
    global _lock
    _lock = threading.Lock()
    for server in _servers.values():
        server.release()
    _servers.clear()
    _connections.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)
