"""`R CMD check` of the R package, which runs its own tests, its examples and its vignette."""

import re
import shutil
import subprocess

from command_line import ROOT, output_of


def test_the_package_passes_its_check_with_no_test_skipped(tmp_path, r_environment):
    # The check would otherwise look up the dependencies in CRAN's index.
    index = tmp_path / "repository" / "src" / "contrib"
    index.mkdir(parents=True)
    (index / "PACKAGES").touch()
    (tmp_path / "profile").write_text(
        f'options(repos = c(CRAN = "file://{tmp_path}/repository"))\n'
    )
    environment = r_environment | {
        "GROUPPATH_SOURCE": str(ROOT),
        "R_PROFILE_USER": str(tmp_path / "profile"),
        "TMPDIR": str(tmp_path),
    }
    shutil.copytree(ROOT / "client" / "r", tmp_path / "source")
    output_of("R", "CMD", "build", "source", cwd=tmp_path, env=environment)
    (archive,) = tmp_path.glob("grouppath_*.tar.gz")
    # The build has just run the vignette. The manual would need LaTeX.
    command = ["R", "CMD", "check", "--no-manual", "--no-vignettes", archive]
    check = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    tests = "".join(log.read_text() for log in tmp_path.glob("*.Rcheck/tests/testthat.Rout*"))
    assert "Status: OK" in check.stdout, check.stdout + check.stderr + tests
    assert re.search(r"FAIL 0 \| WARN 0 \| SKIP 0 \| PASS [1-9]", tests), tests
    vignette = (tmp_path / "grouppath.Rcheck/grouppath/doc/grouppath.html").read_text()
    assert "Every point is certified" in vignette


def test_the_package_has_the_projects_version():
    version = re.search(r"^Version: (.*)", (ROOT / "client/r/DESCRIPTION").read_text(), re.M)[1]
    assert re.search(
        rf"project\(\s*grouppath\s+VERSION {version}\b", (ROOT / "CMakeLists.txt").read_text()
    )
