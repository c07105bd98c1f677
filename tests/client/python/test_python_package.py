import json
import os
import re
import shutil
import sys

import pytest
from command_line import BINARY, EXAMPLES, ROOT, commit_all, output_of

import grouppath

PACKAGE = ROOT / "client" / "python"


def test_the_generated_messages_are_current(tmp_path):
    def contents(source):
        return {file.name: file.read_text() for file in source.glob("grouppath/v1/*_pb2.py*")}

    output_of(ROOT / "tools" / "python_stubs", tmp_path)
    assert contents(tmp_path) == contents(PACKAGE / "src") != {}, "run tools/python_stubs"


def test_the_version_is_the_binarys():
    assert grouppath.__version__ in output_of(BINARY, "--version").split()


def test_the_manuals_examples_run(tmp_path, monkeypatch, capsys):
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    exec("\n".join(blocks), {})
    assert float(capsys.readouterr().out.split()[0]) > 0.95
    assert (tmp_path / "path.png").exists() and (tmp_path / "cv.png").exists()


def install(requirement, site, **env):
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"]
    pip = [sys.executable, "-m", "pip", "install", *offline, "--target", site]
    output_of(*pip, requirement, env=os.environ | env)
    assert (site / "grouppath" / "py.typed").exists()


FITS = """import grouppath as g
x, y = [[1], [2], [8], [9]], list("aabb")
for fitted in g.Client().fit(x, y), g.GroupPathClassifier(0.01).fit(x, y):
    print(*fitted.predict([[0], [10]]))
"""


def test_the_wheel_has_the_engine_the_command_and_their_libraries(tmp_path):
    site = tmp_path / "site"
    install(PACKAGE, site, GROUPPATH_ENGINE="required", GROUPPATH_BUILD_DIR=str(BINARY.parent))
    alone = {"PATH": "/usr/bin:/bin", "PYTHONPATH": str(site)}
    assert output_of(sys.executable, "-c", FITS, env=alone) == "a b\na b\n"
    version = output_of(site / "bin/grouppath", "--version", env=alone)
    assert version == output_of(BINARY, "--version")
    # What the manylinux policies let a wheel take from the system.
    usual = re.compile(r"lib(c|m|z|dl|rt|pthread|resolv|gcc_s|stdc\+\+|expat)\.so")
    for program in (site / "grouppath/bin/grouppath", *site.glob("_grouppath_engine*.so")):
        found = re.findall(r"(\S+) => (\S+)", output_of("ldd", program))
        outside = [name for name, file in found if not file.startswith(str(site))]
        assert len(found) > len(outside) and [n for n in outside if not usual.match(n)] == []

    licences = site / "grouppath/licences"
    (listing,) = site.glob("grouppath-*/sboms/auditwheel.cdx.json")
    parts = json.loads(listing.read_text())["components"]
    bundled = {part["name"] for part in parts if part["purl"].startswith("pkg:deb")}
    assert bundled and bundled | {"libeigen3-dev"} <= {file.stem for file in licences.iterdir()}
    assert "TERMS AND CONDITIONS" in (licences / "common-licenses/Apache-2.0").read_text()


@pytest.mark.parametrize(
    ("sources", "reason"), [([], "without the C\\+\\+ sources"), (["cmake", "solver"], "absl")]
)
def test_from_git_it_installs_as_a_client_if_it_cannot_build(tmp_path, sources, reason):
    # A repository of its own, so that changes not yet committed are tested too.
    copy = tmp_path / "repository"
    for folder in ["client/python", *sources]:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "CMakeLists.txt", copy)
    commit_all(copy)
    # As on a machine that has a compiler, but none of the libraries.
    toolchain = tmp_path / "bare.cmake"
    toolchain.write_text(
        "set(CMAKE_FIND_ROOT_PATH /none)\nset(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)"
    )
    site = tmp_path / "site"
    url = f"git+file://{copy}#subdirectory=client/python"
    install(url, site, CMAKE_TOOLCHAIN_FILE=str(toolchain))

    assert not (site / "bin").exists()
    assert output_of(sys.executable, "-c", FITS, cwd=site) == "a b\na b\n"
    with pytest.raises(
        AssertionError, match=f"BinaryNotFoundError: .*without its engine .*{reason}"
    ):
        output_of(sys.executable, "-c", FITS, cwd=site, env={"PATH": str(tmp_path)})
