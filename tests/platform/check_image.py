"""Builds the image with buildah, and uses it. `./dev platform image` runs this, as root.

The base is a Debian made by debootstrap, so no registry is needed.
"""

import json
import os
import re
import signal
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from command_line import EXAMPLES, ROOT, output_of, wait_until

CACHE = Path(os.environ["GROUPPATH_TEST_CACHE"])
BASE, IMAGE = "localhost/grouppath-base", "localhost/grouppath"
# An overlay cannot be made on another, as inside a container. vfs works anywhere, by copying.
NESTED = output_of("stat", "--file-system", "--format=%T", CACHE).strip() == "overlayfs"
BUILDAH = ["buildah", "--root", CACHE / "images", "--runroot", CACHE / "images-run"]
BUILDAH += ["--storage-driver", os.environ.get("STORAGE_DRIVER", "vfs" if NESTED else "overlay")]
# Unlike the default, this needs no container runtime.
ISOLATION = "--isolation=chroot"


def buildah(*args):
    return output_of(*BUILDAH, *args).strip()


@pytest.fixture(scope="module")
def image():
    if BASE not in buildah("images", "--format", "{{.Name}}").split():
        empty = buildah("from", "scratch")
        buildah("add", empty, CACHE / "roots" / "debian12", "/")
        buildah("commit", "--rm", empty, BASE)
    ccache = Path(os.environ.get("CCACHE_DIR", CACHE.parent / "ccache"))
    ccache.mkdir(exist_ok=True)
    flags = [ISOLATION, "--format=oci", "--layers", "--pull-never", f"--build-arg=BASE={BASE}"]
    flags += ["--build-arg=CMAKE_BUILD_PARALLEL_LEVEL", f"--volume={ccache}:/root/.cache/ccache"]
    subprocess.run([*BUILDAH, "bud", *flags, "--tag", IMAGE, ROOT], check=True)
    return json.loads(buildah("inspect", "--type=image", IMAGE))["OCIv1"]["config"]


@pytest.fixture
def inside(image):
    """Gives the command line that runs a command in a new container, as the image's user."""
    container = buildah("from", "--pull-never", IMAGE)

    def command(*args, env=()):
        flags = [ISOLATION, f"--volume={EXAMPLES}:/examples:ro", *(f"--env={one}" for one in env)]
        return [*BUILDAH, "run", *flags, container, "--", *args]

    yield command
    buildah("rm", container)


FIT = ["fit", "/examples/digits-train.csv", "--target", "digit", "--name", "digits"]


def assert_predicts_digits(predictions):
    truth = pd.read_csv(EXAMPLES / "digits-test.csv")["digit"]
    assert (truth == predictions.split()[1:]).mean() > 0.85


def test_it_fits_and_predicts_as_its_own_user(image, inside):
    output_of(*inside(*image["Entrypoint"], *FIT))
    predict = "predict", "digits", "/examples/digits-test.csv", "--type", "class"
    assert_predicts_digits(output_of(*inside(*image["Entrypoint"], *predict)))
    owner = output_of(*inside("stat", "--format=%u:%g", "/var/lib/grouppath/store.db"))
    assert owner.strip() == image["User"] == "10001:10001"


def test_it_does_not_serve_everyone_unless_told_to(image, inside):
    command = inside(*image["Entrypoint"], *image["Cmd"])
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode != 0 and "--allow-anonymous" in result.stderr


def test_it_serves_and_its_health_check_tells_whether_it_does(image, inside):
    # The OCI format has no place for a health check, so it is read from the file.
    dockerfile = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
    check = json.loads(re.search(r"^HEALTHCHECK .*? CMD (.*)", dockerfile, re.M)[1])
    token = output_of(*inside("grouppath", "token", "--tokens", "tokens.txt")).strip()
    env = ["GROUPPATH_LISTEN=127.0.0.1:0", "GROUPPATH_HTTP=127.0.0.1:0"]
    # The shell says which process the server will be.
    serve = inside("sh", "-c", "echo $$; exec grouppath serve --tokens tokens.txt", env=env)

    def healthy():
        return subprocess.run(inside(*check, env=[f"GROUPPATH_HTTP={http}"])).returncode == 0

    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
        pid = int(server.stdout.readline())
        try:
            grpc, http = (server.stdout.readline().split()[1] for _ in range(2))
            wait_until(healthy)
            client = "--server", grpc, "--token", token
            output_of(*inside("grouppath", *FIT, *client))
            predict = "predict", "digits", "/examples/digits-test.csv", "--type", "class"
            assert_predicts_digits(output_of(*inside("grouppath", *predict, *client)))
        finally:
            os.kill(pid, signal.SIGTERM)
    assert server.returncode == 0
    assert not healthy()
