"""/openapi.json: valid, complete, and true of the server that serves it."""

import re
import subprocess
import sys

import samples
from command_line import ROOT
from http_service import HttpService
from openapi_spec_validator import validate

from grouppath.v1 import service_pb2


def operations(document):
    return {
        f"{method.upper()} {path}": operation
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def test_it_is_valid_and_has_every_call_and_the_manual_every_route(cli):
    document = HttpService(cli).json("/openapi.json")
    validate(document)
    routes = operations(document)
    calls = service_pb2.DESCRIPTOR.services_by_name["GroupPathService"].methods_by_name
    assert set(calls) <= {operation["operationId"] for operation in routes.values()}
    assert all(operation["description"] for operation in routes.values())
    alpha = document["components"]["schemas"]["FitOptions"]["properties"]["alpha"]
    assert alpha["description"].startswith("α, from 0 (ridge)")

    page = (ROOT / "docs/http.md").read_text()
    listed = re.findall(r"`((?:GET|POST|DELETE) /v1/[^`]+)`", page)
    assert {re.sub("FIT|MODEL|ID", "*", route) for route in listed} == {
        re.sub(r"\{\w+\}", "*", route) for route in routes if "/v1/" in route
    }
    for route in "POST /v1/datasets", "POST /v1/models/{model}:predict":
        for parameter in routes[route]["parameters"]:
            assert parameter["in"] == "path" or f"`{parameter['name']}`" in page


def test_generated_requests_meet_no_fault_and_replies_match_the_description(cli):
    model = cli.fit(samples.classification(), "kind", "--n-lambda", 5, "--cv", 3, "--relax")
    service = HttpService(cli, "--max-fit-seconds", 1)
    # Or nearly every request would end at the search for its subject. Nothing is deleted before the
    # others have run.
    settings = f'[parameters]\nfit = "m"\nmodel = "m"\ndatasetId = "{model["datasetId"]}"\n'
    cli.write("schemathesis.toml", settings)
    checks = "not_a_server_error,content_type_conformance,response_schema_conformance"
    command = [sys.executable, "-m", "schemathesis.cli", "run", service.url + "openapi.json"]
    command += f"--checks {checks} --phases fuzzing --max-examples 40 --seed 0".split()
    command += ["--suppress-health-check", "all", "--generation-database", "none"]
    for choice in "--exclude-method", "--include-method":
        result = subprocess.run(
            [*command, choice, "DELETE"],
            cwd=cli.folder,
            env=cli.env | {"no_proxy": "*"},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stdout + result.stderr
    assert service.metric('grouppath_calls_total{code="OK"') > 100
    assert "call failed" not in (cli.folder / "server.log").read_text()
