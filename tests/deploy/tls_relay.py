"""TLS in front of PostgreSQL, in records of the largest size, as a pooler or a cloud's proxy sends.

PostgreSQL's own records are half as large, and always fit in libpq's buffer.
"""

import select
import socket
import socketserver
import ssl
import subprocess
import threading
from contextlib import suppress
from pathlib import Path

from postgres import Postgres, private_host

LARGEST_RECORD = 16384


class TlsRelay(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, postgres: Postgres, folder: Path) -> None:
        super().__init__((private_host(), 0), _Connection)
        self.address = "{}:{}".format(*self.server_address)
        self.target = postgres.host, postgres.port
        self.full_records = 0
        request = """openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes
            -subj /CN=relay -keyout relay.key -out relay.crt"""
        subprocess.run(request.split(), cwd=folder, check=True, capture_output=True)
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(folder / "relay.crt", folder / "relay.key")
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *exception: object) -> None:
        self.shutdown()
        self.server_close()


class _Connection(socketserver.BaseRequestHandler):
    server: TlsRelay

    def handle(self) -> None:
        # The client asks for TLS in 8 bytes, and S agrees.
        self.request.recv(8, socket.MSG_WAITALL)
        self.request.sendall(b"S")
        self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with (
            suppress(OSError),
            self.server.tls.wrap_socket(self.request, server_side=True) as client,
            socket.create_connection(self.server.target) as database,
        ):
            database.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while True:
                if client.pending() or client in select.select([client, database], [], [])[0]:
                    database.sendall(_receive(client))
                    continue
                answer = _receive(database)
                # The rest of a long answer follows within moments.
                while len(answer) > 4096 and select.select([database], [], [], 0.02)[0]:
                    answer += _receive(database)
                self.server.full_records += len(answer) // LARGEST_RECORD
                client.sendall(answer)


def _receive(source: socket.socket) -> bytes:
    if received := source.recv(1 << 20):
        return received
    raise ConnectionResetError
