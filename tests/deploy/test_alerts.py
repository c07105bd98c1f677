"""The alert rules: when they fire, and that the server has what they ask about."""

import re
import subprocess
from pathlib import Path

import grpc
import yaml
from balancers import DEPLOY
from samples import features

from grouppath.v1 import service_pb2

CASES = Path(__file__).with_name("alert_cases.yaml")
RULES = yaml.safe_load((DEPLOY / "alerts.yaml").read_text())["groups"][0]["rules"]


def test_each_alert_fires_when_it_should():
    subprocess.run(
        ["promtool", "check", "rules", "--lint-fatal", DEPLOY / "alerts.yaml"], check=True
    )
    subprocess.run(["promtool", "test", "rules", CASES], check=True)
    tested = set(re.findall(r'alertname="(\w+)"', CASES.read_text()))
    assert tested == {rule["alert"] for rule in RULES}


def test_every_metric_and_label_that_a_rule_names_exists(cluster):
    (replica,) = cluster.add(1)
    replica.client.fit(features(20, 3, seed=0), features(20, 2, seed=1))
    series = "\n".join(replica.metrics())
    # A series for a code or a method appears with its first call.
    coming = {
        "code": {code.name for code in grpc.StatusCode},
        "method": set(service_pb2.DESCRIPTOR.services_by_name["GroupPathService"].methods_by_name),
    }
    for rule in RULES:
        selectors = re.findall(r"(grouppath_\w+)(\{.*?\})?", rule["expr"])
        assert selectors, rule
        for name, labels in selectors:
            own = "".join(re.findall(rf"^{name}\b.*", series, re.MULTILINE))
            assert own, name
            for label, wanted in re.findall(r'(\w+)=~?"(.*?)"', labels):
                present = set(re.findall(rf'{label}="(.*?)"', own))
                possible = coming.get(label, present)
                assert present and present | set(wanted.split("|")) <= possible, (name, label)
