"""Gives the manifests to a real API server. `./dev platform kubernetes` runs this.

There is no node, so no pod starts. The namespace enforces the strictest Pod Security Standard.
"""

import json
import secrets
import subprocess
from contextlib import ExitStack

import pytest
import yaml
from balancers import DEPLOY
from command_line import output_of, wait_until
from postgres import free_port, private_host

NAMESPACE = {
    "apiVersion": "v1",
    "kind": "Namespace",
    "metadata": {
        "name": "grouppath",
        "labels": {
            f"pod-security.kubernetes.io/{mode}": "restricted" for mode in ("enforce", "warn")
        },
    },
}


@pytest.fixture(scope="module")
def kubectl(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kubernetes")
    token, port = secrets.token_hex(), free_port()
    (folder / "tokens.csv").write_text(f"{token},admin,admin,system:masters\n")
    (folder / "config").touch()
    output_of("openssl", "genrsa", "-out", folder / "accounts.key")
    etcd, peer = (f"http://{private_host()}:{port}" for _ in range(2))
    programs = [
        f"""etcd --data-dir etcd --listen-client-urls {etcd} --advertise-client-urls {etcd}
            --listen-peer-urls {peer}""",
        f"""kube-apiserver --etcd-servers {etcd} --bind-address 127.0.0.1 --secure-port {port}
            --advertise-address 127.0.0.1 --endpoint-reconciler-type none --cert-dir .
            --token-auth-file tokens.csv --authorization-mode RBAC
            --service-cluster-ip-range 10.0.0.0/24 --service-account-issuer test
            --service-account-key-file accounts.key
            --service-account-signing-key-file accounts.key""",
    ]
    command = ["kubectl", f"--kubeconfig={folder}/config", f"--cache-dir={folder}/cache"]
    command += [f"--server=https://127.0.0.1:{port}", f"--token={token}", "--namespace=grouppath"]
    command += [f"--certificate-authority={folder}/apiserver.crt", "--warnings-as-errors"]

    def run(*args, given=None):
        """`given` is an object for its standard input."""
        text = json.dumps(given)
        return subprocess.run([*command, *args], input=text, capture_output=True, text=True)

    with ExitStack() as exits:
        log = exits.enter_context((folder / "log").open("w"))
        running = []
        for program in programs:
            process = subprocess.Popen(program.split(), cwd=folder, stdout=log, stderr=log)
            running.append(exits.enter_context(process))
            exits.callback(process.kill)

        def ready():
            assert all(one.poll() is None for one in running), (folder / "log").read_text()
            return run("get", "--raw=/readyz").returncode == 0

        wait_until(ready)
        succeeded(run("create", "-f-", given=NAMESPACE))
        # In a whole cluster, a controller makes this.
        succeeded(run("create", "serviceaccount", "default"))
        yield run


def succeeded(result):
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture
def objects():
    return list(yaml.safe_load_all(output_of("kubectl", "kustomize", DEPLOY)))


@pytest.fixture
def pods(objects):
    """Those that the deployments would make."""
    templates = [one["spec"]["template"] for one in objects if one["kind"] == "Deployment"]
    assert len(templates) == 2
    for template in templates:
        template["metadata"]["generateName"] = "pod-"
    return [{"apiVersion": "v1", "kind": "Pod"} | template for template in templates]


def test_every_object_is_admitted_without_a_warning(kubectl, objects):
    created = succeeded(kubectl("apply", "--validate=strict", "-k", DEPLOY))
    assert created.count(" created\n") == len(objects)
    succeeded(kubectl("apply", "--validate=strict", "-k", DEPLOY))


def test_the_pods_are_admitted_as_restricted(kubectl, pods):
    for pod in pods:
        succeeded(kubectl("create", "--validate=strict", "-f-", given=pod))


def test_this_server_refuses_a_pod_that_could_gain_privileges(kubectl, pods):
    pods[0]["spec"]["containers"][0]["securityContext"]["allowPrivilegeEscalation"] = True
    assert "violates PodSecurity" in kubectl("create", "-f-", given=pods[0]).stderr
