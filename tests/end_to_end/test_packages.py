"""The Debian packages, and the libraries as an outside CMake project uses them."""

import os
import re
import shutil

import pytest
from command_line import BINARY, EXAMPLES, ROOT, commit_all, output_of
from example_output import assert_path_and_predictions

FIND_PACKAGE, FETCH_CONTENT = re.findall(
    r"```cmake\n(.*?)```", (ROOT / "docs/cpp.md").read_text(), re.DOTALL
)
# The packages that each library must do without.
UNNEEDED = {
    "solver": ["Protobuf", "gRPC", "PkgConfig"],
    "client": ["Eigen3", "hwy", "TBB", "SQLite3", "spdlog", "CLI11"],
}
each_library = pytest.mark.parametrize("library", UNNEEDED)


def configure(cli, library, finding, *options):
    (cli.folder / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.25)
        project(outside LANGUAGES CXX)
        {finding}
        add_executable(app {library}.cc)
        target_link_libraries(app PRIVATE grouppath::{library})
    """)
    shutil.copy(EXAMPLES / "cpp" / f"{library}.cc", cli.folder)
    options = [*options, *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in UNNEEDED[library])]
    # Unoptimised and cached, since only the wiring is under test.
    options.append("-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
    output_of("cmake", "-B", "build", "-G", "Ninja", *options, cwd=cli.folder)


def build_and_check(cli, library):
    cached = os.environ | {"CCACHE_BASEDIR": str(cli.folder)}
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
    output_of("cmake", "--build", "build", "--parallel", jobs, cwd=cli.folder, env=cached)
    address = [cli.serve().address] if library == "client" else []
    assert_path_and_predictions(cli, output_of(cli.folder / "build/app", *address))


def install(cli):
    output_of("cmake", "--install", BINARY.parent, "--prefix", cli.folder / "staged")
    # An installation may be moved.
    return (cli.folder / "staged").rename(cli.folder / "prefix")


@each_library
def test_an_outside_project_finds_an_installed_library(cli, library):
    options = [f"-DCMAKE_PREFIX_PATH={install(cli)}", "-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON"]
    configure(cli, library, FIND_PACKAGE.replace("solver", library), *options)
    build_and_check(cli, library)


def test_a_program_written_against_the_first_release_still_works(cli):
    output_of(ROOT / "build/tests/end_to_end/first_release", cli.serve().address, cli.folder)


def test_a_component_that_does_not_exist_is_named(cli):
    finding = FIND_PACKAGE.replace("solver", "server")
    with pytest.raises(AssertionError, match="no component server"):
        configure(cli, "solver", finding, f"-DCMAKE_PREFIX_PATH={install(cli)}")


@each_library
def test_an_outside_project_fetches_a_library(cli, library):
    # A repository of its own, so that changes not yet committed are tested too.
    repository = cli.folder / "repository"
    for folder in ["cmake", "solver", "proto", "model", "client"]:
        shutil.copytree(ROOT / folder, repository / folder, ignore=shutil.ignore_patterns("python"))
    shutil.copy(ROOT / "CMakeLists.txt", repository)
    commit_all(repository)
    client_alone = ["-DGROUPPATH_BUILD_CLIENT=ON", "-DGROUPPATH_BUILD_SOLVER=OFF"]
    finding = FETCH_CONTENT.replace("/path/to/grouppath", str(repository))
    configure(cli, library, finding, *(client_alone if library == "client" else []))
    build_and_check(cli, library)


def test_only_public_headers_are_installed_and_they_need_no_others(cli):
    include = install(cli) / "include"
    headers = {str(file.relative_to(include)) for file in include.rglob("*.h")}
    public = {f"grouppath/{file.name}" for file in ROOT.glob("*/include/grouppath/*.h")}
    messages = ["data", "fit", "model", "options", "predict"]
    assert headers == public | {f"grouppath/v1/{name}.pb.h" for name in messages}
    text = "".join((include / header).read_text() for header in headers)
    included = set(re.findall(r'#include ["<](.*/.*)[">]', text))
    assert {name.split("/")[0] for name in included - headers} == {"absl", "google"}


def owners(files):
    """The Debian packages that hold these libraries."""
    found = output_of("dpkg-query", "--search", *(f"*-linux-gnu/{name}" for name in files))
    return {line.split(":")[0] for line in found.splitlines()}


def test_the_debian_packages_hold_the_installation_and_name_what_it_needs(cli):
    output_of("cpack", "--config", BINARY.parent / "CPackConfig.cmake", "-B", cli.folder)
    (runtime,) = cli.folder.glob("grouppath_*.deb")
    (development,) = cli.folder.glob("libgrouppath-dev_*.deb")
    (mpi,) = cli.folder.glob("grouppath-mpi_*.deb")
    for package in (runtime, development, mpi):
        output_of("dpkg-deb", "--extract", package, cli.folder / "root")
    unpacked, installed = cli.folder / "root/usr", install(cli)
    assert {file.name for file in unpacked.rglob("*") if file.is_file()} == {
        file.name for file in installed.rglob("*") if file.is_file()
    }

    binary = unpacked / "bin/grouppath"
    needed = re.findall(r"NEEDED +(\S+)", output_of("objdump", "--private-headers", binary))
    depends = output_of("dpkg-deb", "--field", runtime, "Depends")
    # A dependency may add a suffix to its package's name, as libspdlog1.10-fmt9 does.
    assert needed and all(re.search(rf"\b{re.escape(name)}", depends) for name in owners(needed))
    fit = [binary, "fit", EXAMPLES / "linnerud.csv", "--target", "Weight,Waist,Pulse"]
    assert "all certified" in output_of(*fit, env=cli.env)
    assert "mpi" not in depends and "libopenmpi" in output_of("dpkg-deb", "--field", mpi, "Depends")
    assert "all certified" in output_of(*fit, "--ranks=2", env=cli.env)
