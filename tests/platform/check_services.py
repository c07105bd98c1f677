"""Installs the tests' servers on a fresh Debian. `./dev platform services` runs this, as root."""

from command_line import ROOT, output_of

SERVERS = ["haproxy", "nginx", "postgresql", "prometheus"]
# The servers are fetched first and installed without a network, so that one that did start could
# not listen on this machine. cron, installed in the usual way, shows that a service can start.
SCRIPT = """
apt-get update -qq >&2
apt-get install -qq -y --no-install-recommends --download-only cron "$@" >&2

# Packages start nothing unless the system seems to have booted.
ln -s /bin/true /sbin/init
printf '#!/bin/sh\\necho N 2\\n' >/sbin/runlevel
chmod +x /sbin/runlevel

export APT_CONFIG=/tmp/apt.conf DEBIAN_FRONTEND=noninteractive
echo 'Acquire::Retries "0";' >$APT_CONFIG
unshare --net bash -ec 'source tools/install.sh; install_debian "$@"' - "$@"
apt-get install -qq -y --no-install-recommends cron >&2

sed 's/^/running /' /proc/[0-9]*/comm
ls /etc/init.d | sed 's/^/installed /'
ls /etc/rc2.d | sed -n 's/^S../enabled /p'
ls /etc/systemd/system/multi-user.target.wants | sed -n 's/\\(.*\\).service$/wanted \\1/p'
ls /usr/sbin | sed -n 's/^policy-rc.d.*/policy &/p'
"""


def test_installing_them_neither_starts_nor_enables_them():
    enter = 'source tools/roots.sh; in_root services "$@"'
    report = output_of("bash", "-c", enter, "-", "bash", "-ec", SCRIPT, "-", *SERVERS, cwd=ROOT)

    def those(kind):
        return {line.split()[1] for line in report.splitlines() if line.startswith(kind)}

    assert those("installed") >= {*SERVERS, "cron"}
    assert those("running") - {"bash", "sed"} == {"cron"}
    for at_boot in (those("enabled"), those("wanted")):
        assert at_boot & {*SERVERS, "cron"} == {"cron"}
    assert not those("policy")
