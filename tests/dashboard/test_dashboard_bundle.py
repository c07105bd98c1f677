import subprocess

from command_line import ROOT
from http_service import HttpService


def test_the_server_embeds_a_current_bundle_with_its_licences(cli, tmp_path):
    fresh = tmp_path / "bundle"
    subprocess.run([ROOT / "tools" / "dashboard", "bundle", fresh], check=True)
    service = HttpService(cli)

    served = {}
    for file in fresh.iterdir():
        with service.open("/" + file.name.removeprefix("index.html")) as response:
            served[file.name] = response.read()
    stale = [name for name, content in served.items() if content != (fresh / name).read_bytes()]
    assert stale == [], "run tools/dashboard bundle, and build again"
    assert served["dashboard.js"].count(b"Permission is hereby granted") == 2
