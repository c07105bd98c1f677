"""What can be known of the Dockerfile, Compose and Kubernetes files without an engine."""

import re
import subprocess

import pytest
import yaml
from balancers import DEPLOY
from command_line import BINARY, ROOT

COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]


@pytest.fixture(scope="module")
def rendered(tmp_path_factory):
    file = tmp_path_factory.mktemp("kustomize") / "all.yaml"
    file.write_bytes(subprocess.check_output(["kubectl", "kustomize", DEPLOY]))
    return file


@pytest.fixture
def of_kind(rendered):
    objects = list(yaml.safe_load_all(rendered.read_text()))
    return lambda kind: {one["metadata"]["name"]: one for one in objects if one["kind"] == kind}


def test_the_dockerfile_passes_hadolint():
    subprocess.run(["hadolint", ROOT / "Dockerfile"], check=True)


def test_the_dockerfile_needs_neither_buildkit_nor_dockers_image_format():
    text = (ROOT / "Dockerfile").read_text()
    assert not re.findall(r"^(?:SHELL|RUN --|COPY --(?!from=|chown=)|\w+ .*<<).*", text, re.M)


def test_the_compose_file_fits_its_schema():
    check = "check-jsonschema", "--builtin-schema", "vendor.compose-spec"
    subprocess.run([*check, DEPLOY / "compose.yaml"], check=True)


def test_the_kubernetes_objects_fit_their_schemas(rendered):
    report = subprocess.check_output(["kubernetes-validate", "--strict", rendered], text=True)
    assert report.count(" passed for ") == len(list(yaml.safe_load_all(rendered.read_text())))


def test_the_kubernetes_objects_refer_to_each_other(of_kind):
    deployments = of_kind("Deployment")
    pods = {name: one["spec"]["template"] for name, one in deployments.items()}

    def selected(selector):
        (name,) = [name for name, pod in pods.items() if pod["metadata"]["labels"] == selector]
        return name

    budgets = of_kind("PodDisruptionBudget").values()
    assert {selected(one["spec"]["selector"]["matchLabels"]) for one in budgets} == set(pods)
    for scaler in of_kind("HorizontalPodAutoscaler").values():
        assert "replicas" not in deployments[scaler["spec"]["scaleTargetRef"]["name"]]["spec"]
    for service in of_kind("Service").values():
        (container,) = pods[selected(service["spec"]["selector"])]["spec"]["containers"]
        ports = {value for port in container["ports"] for value in port.values()}
        assert {port.get("targetPort", port["port"]) for port in service["spec"]["ports"]} <= ports

    balancer = pods["grouppath-balancer"]["spec"]
    env = {one["name"]: one.get("value") for one in balancer["containers"][0]["env"]}
    assert of_kind("Service")[env["REPLICAS"].split(".")[0]]["spec"]["clusterIP"] == "None"
    files = of_kind("ConfigMap")[balancer["volumes"][0]["configMap"]["name"]]["data"]
    assert files == {"haproxy.cfg": (DEPLOY / "haproxy.cfg").read_text()}


def test_a_drain_ends_before_the_replica_is_killed(of_kind):
    pod = of_kind("Deployment")["grouppath-replica"]["spec"]["template"]["spec"]
    env = {one["name"]: one.get("value") for one in pod["containers"][0]["env"]}
    assert int(env["GROUPPATH_DRAIN_SECONDS"]) + 5 <= pod["terminationGracePeriodSeconds"]
    replica = COMPOSE["replica"]
    grace = int(replica["stop_grace_period"].removesuffix("s"))
    assert int(replica["environment"]["GROUPPATH_DRAIN_SECONDS"]) + 5 <= grace


def test_the_files_name_only_the_settings_and_the_version_of_this_binary(rendered):
    known = re.findall(
        r"GROUPPATH_\w+", subprocess.check_output([BINARY, "serve", "-h"], text=True)
    )
    version = subprocess.check_output([BINARY, "--version"], text=True).split()[1]
    text = "".join(f.read_text() for f in (ROOT / "Dockerfile", DEPLOY / "compose.yaml", rendered))
    assert set() < set(re.findall(r"GROUPPATH_\w+", text)) <= set(known)
    assert re.findall(r"image: grouppath:(.*)", text) == [version] * 2
