"""The page on operations lists exactly what the server has."""

import re

from command_line import ROOT

PAGE = (ROOT / "docs" / "operations.md").read_text()


def test_every_flag_is_listed_with_its_variable(cluster):
    usage = cluster.cli.run("serve", "--help").stdout
    flags = re.findall(r"^  (--[\w-]+).*?\[(GROUPPATH_\w+)\]", usage, re.MULTILINE | re.DOTALL)
    listed = re.findall(r"^\| `(--[\w-]+)` \| `(\w+)`", PAGE, re.MULTILINE)
    assert flags and sorted(listed) == sorted(flags)


def test_every_metric_is_listed(cluster):
    (replica,) = cluster.add(1)
    list(replica.client.list_fits())
    names = {re.sub(r"(_bucket|_sum|_count)?(\{.*)?$", "", series) for series in replica.metrics()}
    assert set(re.findall(r"`(grouppath_\w+)`", PAGE)) == names
