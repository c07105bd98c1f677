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


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_installs_and_fits_outside_the_checkout(tmp_path, source):
    pip = [sys.executable, "-m", "pip"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if source == "wheel":
        output_of(*pip, "wheel", *offline, "--wheel-dir", tmp_path, PACKAGE)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        # A repository of its own, so that changes not yet committed are tested too.
        copy = tmp_path / "repository"
        shutil.copytree(
            PACKAGE, copy / "client/python", ignore=shutil.ignore_patterns("__pycache__")
        )
        commit_all(copy)
        requirement = f"git+file://{copy}#subdirectory=client/python"
    site = tmp_path / "site"
    output_of(*pip, "install", *offline, "--target", site, requirement)

    code = "import grouppath as g; m = g.Client().fit([[1], [2], [8], [9]], list('aabb')); "
    code += "print(g.__file__, *m.predict([[0], [10]]))"
    printed = output_of(sys.executable, "-c", code, cwd=site).split()
    assert printed == [str(site / "grouppath" / "__init__.py"), "a", "b"]
    assert (site / "grouppath" / "py.typed").exists()
