"""The API as a tool like grpcurl sees it: through reflection alone, with the manual's requests."""

import re

import grpc
import pytest
from command_line import ROOT
from google.protobuf import descriptor_pool, json_format, message_factory
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

PAGE = (ROOT / "docs/api.md").read_text()


@pytest.fixture
def channel(cli):
    with grpc.insecure_channel(cli.serve().address, [("grpc.enable_http_proxy", 0)]) as opened:
        yield opened


def describe(channel, service):
    pool = descriptor_pool.DescriptorPool(ProtoReflectionDescriptorDatabase(channel))
    return pool.FindFileContainingSymbol(service).services_by_name[service.split(".")[-1]]


def call(channel, path, text):
    service, name = path.split("/")
    method = describe(channel, service).methods_by_name[name]
    request = json_format.Parse(text, message_factory.GetMessageClass(method.input_type)())
    parse = message_factory.GetMessageClass(method.output_type).FromString
    replies = channel.unary_stream(f"/{path}", response_deserializer=parse)
    return [json_format.MessageToDict(reply) for reply in replies(request.SerializeToString())]


def test_the_pages_requests_fit_and_predict(channel):
    commands = re.findall(r"grpcurl -plaintext -d '(.*?)' \S+ (\S+)", PAGE, re.DOTALL)
    events, (predicted,) = (call(channel, path, text) for text, path in commands)
    assert sum("point" in event for event in events) == 10
    assert predicted["labels"] == ["red", "blue"]


def test_the_page_has_every_call(channel):
    methods = describe(channel, "grouppath.v1.GroupPathService").methods
    table = PAGE.split("## Calls")[1].split("## Conventions")[0]
    assert set(re.findall(r"`(\w+)`", table)) == {method.name for method in methods}


def test_health_can_be_called_through_reflection(channel):
    assert call(channel, "grpc.health.v1.Health/Check", "{}") == [{"status": "SERVING"}]
