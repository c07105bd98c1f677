"""One replica of the real binary on SQLite, with tokens for several tenants."""

import hashlib
import resource
from typing import Any

from bare_calls import Target
from command_line import CommandLine


class LimitedServer:
    def __init__(
        self, cli: CommandLine, *flags: Any, files: tuple[int, int] | None = None, tenants: int = 2
    ) -> None:
        """`files` is the soft and the hard limit on its open files."""
        tokens = [f"token-{number}" for number in range(tenants)]
        self._tokens = cli.folder / "tokens.txt"
        self._lines = {token: self._line(token, f"tenant-{token}", "write") for token in tokens}
        self._write_tokens()
        ports = ["--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--drain-seconds", 0]
        with (cli.folder / "server.log").open("a") as log:
            self.process = cli.start(
                *("serve", *ports, "--tokens", self._tokens, *flags),
                stderr=log,
                preexec_fn=files and (lambda: resource.setrlimit(resource.RLIMIT_NOFILE, files)),
            )
        lines = [self.process.stdout.readline().split() for _ in range(2)]
        assert all(lines), (cli.folder / "server.log").read_text()
        self.tenants = [Target(lines[0][1], lines[1][1], token) for token in tokens]

    def revoke(self, tenant: Target) -> None:
        del self._lines[tenant.token]
        self._write_tokens()

    @staticmethod
    def _line(token: str, tenant: str, access: str) -> str:
        return f"{hashlib.sha256(token.encode()).hexdigest()} {tenant} {access}\n"

    def _write_tokens(self) -> None:
        draft = self._tokens.with_suffix(".new")
        draft.write_text("".join(self._lines.values()))
        draft.replace(self._tokens)
