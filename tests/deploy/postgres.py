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
from disk import Disk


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
    def __init__(self, primary=None, disk_size=None):
        """A standby of `primary`, if given. With `disk_size`, its tables are on a small `disk`."""
        self.folder = Path(tempfile.mkdtemp(prefix="grouppath-"))
        self.host, self.port = private_host(), free_port()
        self.password = primary.password if primary else secrets.token_hex()
        self.process, self.disk, self._disk_size = None, None, disk_size
        (self.folder / "password").write_text(self.password)
        # Popen's own `user` would fork, which a process with gRPC's threads does not survive.
        self._launcher = ["setpriv", "--pdeathsig=QUIT"]
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            user = pwd.getpwnam("nobody")
            self._launcher += [f"--reuid={user.pw_uid}", f"--regid={user.pw_gid}", "--clear-groups"]
            for path in (self.folder, self.folder / "password"):
                os.chown(path, user.pw_uid, user.pw_gid)
        if primary:
            self.follow(primary)
            return
        flags = "-D data -U grouppath -A scram-sha-256 --pwfile password -E UTF8 --no-locale -N"
        self._make_data("initdb", *flags.split())
        with open(self.folder / "data" / "pg_hba.conf", "a") as rules:
            rules.write("host replication all 127.0.0.0/8 scram-sha-256\n")

    def follow(self, primary):
        """Replaces its data by a copy of the primary's, which it will follow once it is started."""
        self._remove_data()
        flags = "-D data --write-recovery-conf --checkpoint fast --no-sync --no-manifest"
        self._make_data("pg_basebackup", *flags.split(), "-d", primary.url("postgres"))

    def _make_data(self, name, *args):
        env = os.environ | {"PGPASSWORD": self.password}
        subprocess.check_output([*self._launcher, program(name), *args], cwd=self.folder, env=env)
        if self._disk_size:
            # Only the tables: PostgreSQL stops when it cannot write its log.
            tables = self.folder / "data" / "base"
            moved = tables.rename(self.folder / "base")
            self.disk = Disk(tables, self._disk_size)
            subprocess.check_call(["cp", "-a", f"{moved}/.", tables])
            shutil.rmtree(moved)

    def _remove_data(self):
        if self.disk:
            self.disk.remove()
        shutil.rmtree(self.folder / "data", ignore_errors=True)

    def configure(self, setting, value):
        self.query(self.url("postgres"), f"ALTER SYSTEM SET {setting} = '{value}'")
        self.query(self.url("postgres"), "SELECT pg_reload_conf()")

    def start(self):
        # Only processes crash here, so nothing needs to reach the disk.
        flags = f"-D data -h {self.host} -p {self.port} -c unix_socket_directories= -c fsync=off"
        with open(self.folder / "log", "a") as log:
            command = [*self._launcher, program("postgres"), *flags.split()]
            self.process = subprocess.Popen(command, stderr=log, cwd=self.folder)
        wait_until(self._accepts)

    def _accepts(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        return subprocess.call([program("pg_isready"), "-q", "-d", self.url("postgres")]) == 0

    def stop(self, how=signal.SIGQUIT):
        """SIGINT shuts down cleanly. After SIGQUIT the next start recovers from the log."""
        self.process.send_signal(how)
        self.process.wait()

    def remove(self):
        self.stop()
        self._remove_data()
        shutil.rmtree(self.folder)

    def url(self, database):
        return f"postgresql://grouppath@{self.host}:{self.port}/{database}"

    def new_store(self):
        name = f"store_{secrets.token_hex(4)}"
        self.query(self.url("postgres"), f"CREATE DATABASE {name}")
        return self.url(name)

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


class ReplicatedPostgres:
    """A primary and a synchronous streaming standby. A store's URL names both, in a fixed order."""

    def __init__(self, disk_size=None):
        self.primary = Postgres(disk_size=disk_size)
        self.primary.start()
        self.standby = Postgres(self.primary, disk_size)
        self.standby.start()
        self.password = self.primary.password
        self._hosts = ",".join(f"{one.host}:{one.port}" for one in (self.primary, self.standby))
        for one in (self.primary, self.standby):
            one.configure("synchronous_standby_names", "*")
            one.configure("wal_retrieve_retry_interval", "100ms")

    def start(self):
        self.primary.start()

    def stop(self, how=signal.SIGQUIT):
        self.primary.stop(how)

    def fail_over(self):
        """The primary crashes, the standby is promoted, and the old primary returns read-only."""
        self.primary.stop()
        self.primary, self.standby = self.standby, self.primary
        assert self.query("postgres", "SELECT pg_promote()") == ["t"]
        self.standby.follow(self.primary)
        self.standby.start()

    def remove(self):
        self.primary.remove()
        self.standby.remove()

    def new_store(self):
        return f"postgresql://grouppath@{self._hosts}/{self.primary.new_store().split('/')[-1]}"

    def query(self, store, sql):
        return self.primary.query(self.primary.url(store.split("/")[-1]), sql)
