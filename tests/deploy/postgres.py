"""A private PostgreSQL on loopback, which asks for a password as a real one does."""

import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

from command_line import wait_until


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def private_host():
    """A loopback address at which no other program takes a port, even while ours is away."""
    return "127." + ".".join(str(1 + secrets.randbelow(254)) for _ in range(3))


def program(name):
    """Debian keeps servers off a user's PATH."""
    folders = [*Path("/usr/lib/postgresql").glob("*/bin"), "/usr/sbin", os.environ["PATH"]]
    found = shutil.which(name, path=os.pathsep.join(map(str, folders)))
    assert found, f"{name} is missing; ./dev test installs it"
    return found


class Postgres:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="grouppath-"))
        self.host, self.port, self.password = private_host(), free_port(), secrets.token_hex()
        (self.folder / "password").write_text(self.password)
        # Popen's own `user` would fork, which a process with gRPC's threads does not survive.
        self._launcher = ["setpriv", "--pdeathsig=QUIT"]
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            user = pwd.getpwnam("nobody")
            self._launcher += [f"--reuid={user.pw_uid}", f"--regid={user.pw_gid}", "--clear-groups"]
            for path in (self.folder, self.folder / "password"):
                os.chown(path, user.pw_uid, user.pw_gid)
        flags = "-D data -U grouppath -A scram-sha-256 --pwfile password -E UTF8 --no-locale -N"
        subprocess.check_output(
            [*self._launcher, program("initdb"), *flags.split()], cwd=self.folder
        )
        self.process = None

    def start(self):
        # Only processes crash here, so nothing needs to reach the disk.
        flags = f"-D data -h {self.host} -p {self.port} -c unix_socket_directories= -c fsync=off"
        with open(self.folder / "log", "a") as log:
            command = [*self._launcher, program("postgres"), *flags.split()]
            self.process = subprocess.Popen(command, stderr=log, cwd=self.folder)
        wait_until(self._accepts)

    def _accepts(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        return subprocess.call([program("pg_isready"), "-q", "-d", self._url("postgres")]) == 0

    def stop(self, how=signal.SIGQUIT):
        """SIGINT shuts down cleanly. After SIGQUIT the next start recovers from the log."""
        self.process.send_signal(how)
        self.process.wait()

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder)

    def _url(self, database):
        return f"postgresql://grouppath@{self.host}:{self.port}/{database}"

    def new_store(self):
        name = f"store_{secrets.token_hex(4)}"
        self.query(self._url("postgres"), f"CREATE DATABASE {name}")
        return self._url(name)

    def query(self, store, sql):
        """The values of a query of one column."""
        return self._run("psql", "-XAtq", "-d", store, "-c", sql).splitlines()

    def dump(self, store):
        return self._run("pg_dump", "--no-owner", store)

    def restore(self, store, dump):
        self._run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", store, text=dump)

    def _run(self, name, *args, text=""):
        env = os.environ | {"PGPASSWORD": self.password}
        return subprocess.check_output([program(name), *args], env=env, input=text, text=True)
