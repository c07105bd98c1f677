"""Four ranks on four "machines": network namespaces that share only a bridge and the files."""

import json
import os

import pytest
from command_line import BINARY, EXAMPLES, ROOT, output_of, wait_until
from rank_processes import assert_outlasts_the_death_of, folders, launched, logged, ranks

PREFIX = f"grouppath-{os.getpid()}"
HUB = f"{PREFIX}-hub"
# No route leads out of the namespaces, and none leads in.
HOSTS = [f"10.77.0.{number}" for number in range(2, 6)]


def ip(namespace, command):
    return output_of("ip", "-n", namespace, *command.split())


@pytest.fixture
def machines():
    """The namespace of each host. The launcher runs in one more, which has the bridge."""
    names = {host: f"{PREFIX}-{host}" for host in HOSTS}
    made = []
    try:
        for name in [HUB, *names.values()]:
            output_of("ip", "netns", "add", name)
            made.append(name)
            ip(name, "link set lo up")
        ip(HUB, "link add name switch up type bridge")
        ip(HUB, "address add 10.77.0.1/24 dev switch")
        for number, (host, name) in enumerate(names.items()):
            ip(HUB, f"link add port{number} up master switch type veth peer name eth0 netns {name}")
            ip(name, f"address add {host}/24 dev eth0")
            ip(name, "link set eth0 up")
        yield names
    finally:
        for name in made:
            output_of("ip", "netns", "delete", name)


@pytest.fixture
def server(cli, machines):
    # It stands in for ssh. Open MPI tells machines apart by their names.
    agent = cli.folder / "agent"
    agent.write_text(f"""#!/bin/sh
        host=$1; shift
        exec ip netns exec {PREFIX}-$host unshare --uts sh -c "hostname node${{host##*.}}; $*"
    """)
    agent.chmod(0o755)
    launcher = f"ip netns exec {HUB} mpirun --allow-run-as-root --host {','.join(HOSTS)}"
    launcher += f" --mca plm_rsh_agent {agent} --mca plm_rsh_no_tree_spawn 1"
    launcher += " --mca pml ob1 --mca btl tcp,self --mca mpi_yield_when_idle 1"
    return cli.serve("--launcher", launcher, "--rank-folder", cli.folder)


def test_four_ranks_sum_over_tcp_and_outlast_the_death_of_one(cli, machines, server):
    def victim():
        places = [output_of("ip", "netns", "identify", str(pid)).strip() for pid in ranks(cli)]
        assert places == list(machines.values())
        return ranks(cli)[2]

    assert_outlasts_the_death_of(victim, cli, server, 4)
    (ended,) = logged(cli, "ranks ended")
    for name in machines.values():
        (link,) = json.loads(ip(name, "-json -statistics link show eth0"))
        assert link["stats64"]["tx"]["bytes"] > ended["bytes"] > 0
        assert link["stats64"]["tx"]["packets"] > ended["sums"] > 0


@pytest.fixture
def in_slurm(cli, machines):
    """The start of a command for a Slurm whose two nodes are the first two machines."""
    nodes = {f"node{number}": host for number, host in enumerate(HOSTS[:2])}
    settings = f"""
        ClusterName=test
        SlurmctldHost=hub(10.77.0.1)
        AuthType=auth/none
        CredType=cred/none
        ProctrackType=proctrack/linuxproc
        SlurmdParameters=config_overrides
        MailProg=/bin/true
        StateSaveLocation={cli.folder}/state
        SlurmctldPidFile={cli.folder}/slurmctld.pid
        SlurmdPidFile={cli.folder}/%n.pid
        SlurmdSpoolDir={cli.folder}/%n
        SlurmdLogFile={cli.folder}/%n.log
        TmpFS={cli.folder}/%n
    """.split()
    settings += [f"NodeName={node} NodeAddr={host} CPUs=1" for node, host in nodes.items()]
    settings.append("PartitionName=all Nodes=ALL Default=YES State=UP")
    cli.env["SLURM_CONF"] = str(cli.folder / cli.write("slurm.conf", "\n".join(settings) + "\n"))
    # The namespaces show no cgroups, and with this version Slurm does without them.
    cli.write("cgroup.conf", "CgroupPlugin=cgroup/v1\n")
    cli.env["PATH"] = f"{BINARY.parent}:{cli.env['PATH']}"
    cli.env |= {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "tcp,self"}

    def inside(namespace, name):
        named = ["unshare", "--uts", "sh", "-c", 'hostname "$0" && exec "$@"', name]
        return ["ip", "netns", "exec", namespace, *named]

    hub = inside(HUB, "hub")
    with open(cli.folder / "slurm.log", "w") as log:
        cli.start("-D", under=hub, binary="slurmctld", stdout=log, stderr=log)
        for node, host in nodes.items():
            (cli.folder / node).mkdir()
            cli.start(
                "-D", under=inside(machines[host], node), binary="slurmd", stdout=log, stderr=log
            )
    idle = [*hub, "sinfo", "--noheader", "--states=idle", "--format=%D"]
    wait_until(lambda: output_of(*idle, env=cli.env).strip() == "2")
    return hub


def test_the_slurm_script_fits_on_two_nodes(cli, in_slurm):
    fit = [EXAMPLES / "digits-train.csv", "--target", "digit", "--n-lambda", "10"]
    job = ["sbatch", "--wait", "--nodes=2", "--output=job.log", ROOT / "deploy/mpi/fit.sbatch"]
    submitted = cli.start(*job[1:], *fit, "-o", "split.json", under=in_slurm, binary=job[0])
    assert submitted.wait() == 0, (cli.folder / "job.log").read_text()
    cli.run("fit", *fit, "-o", "whole.json")
    split, whole = (json.loads((cli.folder / f"{n}.json").read_text()) for n in ("split", "whole"))
    assert split["options"]["ranks"] == 2
    assert all(point["converged"] for point in split["points"])
    assert [point["objective"] for point in split["points"]] == pytest.approx(
        [point["objective"] for point in whole["points"]], abs=1e-6 * whole["nullLoss"]
    )
    assert not launched(cli) and not folders(cli)
