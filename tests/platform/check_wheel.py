"""Installs the wheel on a Debian with only Python. `./dev platform wheel` runs this, as root."""

import os
import shutil
import sys
from pathlib import Path

from command_line import EXAMPLES, ROOT, output_of

SCRIPT = """
apt-get update -qq >&2
apt-get install -qq -y --no-install-recommends python3-venv >&2
python3 -m venv /venv
/venv/bin/pip install --quiet --no-index --find-links wheels grouppath >&2
export PATH=/venv/bin:$PATH

dpkg-query -W -f 'package ${Package}\\n'
grouppath fit digits-train.csv --target digit --n-lambda 10 --name digits >/dev/null
grouppath export digits --format onnx --output digits.onnx
grouppath predict digits digits-test.csv | wc -l | sed 's/^/lines /'
python - <<'END'
import os, grouppath, pandas

train, test = (pandas.read_csv(f"digits-{name}.csv") for name in ("train", "test"))
x, y = train.drop(columns="digit"), train["digit"]
fitted = grouppath.GroupPathClassifier(alphas=20, eps=0.01).fit(x, y)
print("estimator", fitted.score(test[x.columns], test["digit"]))
print("children", len(open(f"/proc/self/task/{os.getpid()}/children").read().split()))
print("onnx", len(fitted.to_onnx()))
model = grouppath.Client().fit(x, y, family="multinomial", n_lambda=10)
print("client", (model.predict(test) == test["digit"]).mean())
END
"""


def test_the_wheel_needs_nothing_but_python():
    source = Path(os.environ["GROUPPATH_TEST_CACHE"]) / "roots/wheel/src"
    (wheel,) = (ROOT / "build/packages").glob("*.whl")
    # Fetched out here, where pip knows the way to its registry.
    pinned = ["--constraint", ROOT / "tools/requirements.txt"]
    output_of(sys.executable, "-m", "pip", "download", *pinned, "--dest", source / "wheels", wheel)
    for table in EXAMPLES.glob("digits-*.csv"):
        shutil.copy(table, source)
    enter = 'source tools/roots.sh; in_root wheel "$@"'
    report = output_of("bash", "-c", enter, "-", "bash", "-eo", "pipefail", "-c", SCRIPT, cwd=ROOT)

    lines = [line.split() for line in report.splitlines()]
    packages = [name for kind, name in lines if kind == "package"]
    assert "python3" in packages
    assert not [name for name in packages if name.startswith(("libprotobuf", "libtbb", "g++"))]
    found = {kind: float(value) for kind, value in lines if kind != "package"}
    assert found["lines"] == len((EXAMPLES / "digits-test.csv").read_text().splitlines())
    assert found["estimator"] > 0.9 and found["client"] > 0.9
    assert found["children"] == 0 and found["onnx"] > 1000
