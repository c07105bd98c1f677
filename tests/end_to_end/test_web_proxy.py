"""A web proxy in the environment is for other machines. The one here only notes what is asked."""

import json
import socketserver
import threading

import pytest
from command_line import ROOT, wait_until

import grouppath
from grouppath._connection import is_loopback


@pytest.fixture
def asked(cli, monkeypatch):
    """The first line of each request that reached the proxy."""
    lines = []

    class Note(socketserver.StreamRequestHandler):
        def handle(self):
            lines.append(self.rfile.readline().decode())

    with socketserver.TCPServer(("127.0.0.1", 0), Note) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.01]).start()
        for name in ("grpc_proxy", "https_proxy", "no_proxy", "no_grpc_proxy"):
            monkeypatch.delenv(name, raising=False)
            cli.env.pop(name, None)
        cli.env["http_proxy"] = f"http://127.0.0.1:{proxy.server_address[1]}"
        monkeypatch.setenv("http_proxy", cli.env["http_proxy"])
        yield lines
        proxy.shutdown()


def test_clients_go_straight_to_loopback_however_it_is_spelt(cli, asked):
    port = cli.serve().address.split(":")[1]
    for host in ["127.0.0.1", "localhost", "LocalHost", "dns:///localhost", "ipv4:127.0.0.1"]:
        assert cli.listed("--server", f"{host}:{port}") == []
        with grouppath.Client(f"{host}:{port}") as client:
            assert list(client.list_models()) == []
    assert asked == []


@pytest.mark.parametrize("host", ["127.invalid", "localhost.invalid"])
def test_clients_ask_the_proxy_for_any_other_host(cli, asked, host):
    command = cli.start("list", "--server", f"{host}:1", "--connect-timeout", 120)
    wait_until(lambda: asked)
    command.kill()
    assert asked[0].startswith(f"CONNECT {host}:1 ")
    client = grouppath.Client(f"{host}:2", connect_timeout=0)
    with client, pytest.raises(grouppath.UnavailableError):
        client.get_model("m")
    assert any(line.startswith(f"CONNECT {host}:2 ") for line in asked)


def test_python_knows_the_same_addresses_of_this_machine_as_cpp():
    addresses = json.loads((ROOT / "tests/client/loopback.json").read_text())
    everything = addresses["loopback"] + addresses["elsewhere"]
    assert list(filter(is_loopback, everything)) == addresses["loopback"]
