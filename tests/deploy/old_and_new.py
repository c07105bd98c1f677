"""The clients of release 0.1.0 with today's server, and the reverse. `./dev upgrade`."""

import os
import re
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest
from command_line import BINARY, ROOT, output_of
from drawn_studies import as_flags, as_python, draw_study, python_arguments, write_files
from message_fields import compile_protos, declared, used
from samples import RESPONSES, classification, regression
from study_checks import assert_certified_independently

import grouppath
from grouppath._options import options_message
from grouppath.v1.options_pb2 import FitOptions

OLD = Path(os.environ["GROUPPATH_RELEASE_BINARY"])
LACKS = r"the server is of release 0\.1\.0, which "
pytestmark = pytest.mark.filterwarnings("ignore::grouppath.GroupPathWarning")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The release's own tree."""
    folder = tmp_path_factory.mktemp("release")
    commit = output_of(ROOT / "tools/build_release", "0.1.0", "--commit").strip()
    output_of("git", "archive", "--output", folder / "tree.tar", commit, cwd=ROOT)
    with tarfile.open(folder / "tree.tar") as archive:
        archive.extractall(folder / "tree")
    return folder / "tree"


def run_its_tests(source, *flags):
    """With today's binary."""
    env = os.environ | {"GROUPPATH_TEST_BINARY": str(BINARY)}
    output_of(sys.executable, "-m", "pytest", "-q", *flags, cwd=source, env=env)


# Its tests of its manual, and of how it is built and packed.
NOT_ITS_BEHAVIOUR = [
    "--deselect=tests/end_to_end/test_cli_usage.py::test_the_manual_has_every_flag",
    "--ignore=tests/client/python/test_python_package.py",
    "--ignore=tests/end_to_end/test_packages.py",
    "--ignore=tests/end_to_end/test_api_page.py",
    "--ignore=tests/end_to_end/test_examples.py",
]


def test_its_python_package_passes_its_own_tests_with_a_new_server(source):
    # The file that it saves lacks the fields that it does not know.
    others = "-k", "not test_a_saved_model_is_the_command_lines_file"
    run_its_tests(source, "tests/client/python", *others, *NOT_ITS_BEHAVIOUR)


def test_its_tests_of_the_command_line_pass_with_the_new_one(source):
    run_its_tests(source, "tests/end_to_end", *NOT_ITS_BEHAVIOUR)


def test_its_tests_of_python_pass_with_the_new_package(source):
    paths = f"pythonpath={ROOT}/client/python/src {ROOT}/build/python tests/end_to_end"
    # One lists every option, and one wants an error for splits that are now fitted.
    others = "-k", "not test_every_option_reaches and not (scikit_learns_names and once)"
    run_its_tests(source, "tests/client/python", "-o", paths, *others, *NOT_ITS_BEHAVIOUR)


def test_the_program_that_stands_for_its_headers_compiles_with_them_and_names_them_all(
    source, tmp_path
):
    program = ROOT / "tests/end_to_end/first_release.cc"
    protos = [file.relative_to(source / "proto") for file in source.glob("proto/**/*.proto")]
    output_of("protoc", f"--cpp_out={tmp_path}", *protos, cwd=source / "proto")
    folders = [f"-I{folder}" for folder in [tmp_path, *source.glob("*/include")]]
    output_of("c++", "-std=c++20", "-fsyntax-only", *folders, program)

    text = "".join(header.read_text() for header in source.glob("*/include/grouppath/*.h"))
    text = re.sub(r"//.*|#.*| private:[^}]*|class Connection;|namespace grpc \{[^}]*\}", "", text)
    # What is not of the standard library or Abseil, and starts as a type, a function or a constant.
    names = set(re.findall(r"(?<![:\w])(?:[A-Z]|k[A-Z])\w+", text))
    names |= set(re.findall(r"(?m)^  \w[^(=\n]* (\w+)(?: = [^;\n]*)?;", text))
    assert len(names) > 150 and not names - set(re.findall(r"\w+", program.read_text()))


@pytest.fixture
def old(cli):
    """A client of a server of the release, which the command line uses too."""
    flags = "--listen", "127.0.0.1:0", "--http", "off", "--log-level", "off"
    address = cli.start("serve", *flags, binary=OLD).stdout.readline().split()[1]
    cli.env["GROUPPATH_SERVER"] = address
    with grouppath.Client(address) as client:
        yield client


def is_empty(client):
    return not [*client.list_fits(), *client.list_datasets(), *client.list_models()]


HALVES = np.arange(45), np.arange(45, 90)
# Python's keywords, and the flags if the command line has them.
NEW_OPTIONS = [
    ({"impute": "mean"}, "--impute mean"),
    ({"impute": "median"}, "--impute median"),
    ({"class_weights": "balanced"}, "--class-weights balanced"),
    ({"class_weights": {"ant": 2}}, "--class-weights ant=2"),
    ({"cv": 3, "alpha": [0.5, 1]}, "--cv 3 --alpha 0.5,1"),
    ({"cv": 3, "cv_repeats": 2}, "--cv 3 --cv-repeats 2"),
    ({"cv": 3, "fold_groups": np.arange(90) // 2}, "--cv 3 --fold-groups f5"),
    ({"cv": 3, "held_out": True}, "--cv 3 --keep-held-out"),
    ({"cv": 3, "measure": "auc"}, "--cv 3 --measure auc"),
    ({"cv": 3, "measure": "balanced_error"}, "--cv 3 --measure balanced-error"),
    ({"splits": [HALVES, HALVES[::-1]]}, ""),
    ({"stability": 4, "seed": 1, "max_selected": 2}, "--stability 4 --max-selected 2"),
    ({"ranks": 2}, "--ranks 2"),
]


def test_no_new_option_reaches_it(source, cli, old):
    table = classification()
    file = cli.write("t.csv", table)
    pool = compile_protos(source / "proto", ["grouppath/v1/options.proto"], cli.folder)
    untried = declared(FitOptions.DESCRIPTOR)
    untried -= declared(pool.FindMessageTypeByName("grouppath.v1.FitOptions"))
    for keywords, flags in NEW_OPTIONS:
        untried -= used(options_message(keywords, list))
        with pytest.raises(grouppath.UnimplementedError, match=LACKS + "would ignore the option"):
            old.fit(table.drop(columns="kind"), table.kind, **keywords)
        if flags:
            error = cli.refusal("fit", file, "--target", "kind", *flags.split())
            assert re.search(LACKS + "would ignore the option", error)
    assert is_empty(old) and not untried


# All that a study could draw and the release lacks, and what could have it refused.
NEW = """missing_responses impute class_weights fold_groups cv_repeats alphas held_out measure
    stability ranks in_place gaps drop standardize_response"""
NOTHING_NEW = dict.fromkeys(NEW.split(), False) | {"folds": "cv"}


def fit_both_ways(study, cli, client):
    """Two functions, each of which returns the model."""
    x, y = write_files(study, cli.folder)
    command = "fit", "--x", x, "--y", y, *as_flags(study, cli.folder), "--name", "m"

    def by_python():
        return client.fit(as_python(study, x), in_place=study.in_place, **python_arguments(study))

    return command, by_python


@pytest.mark.parametrize("form", ["csv", "csr", "csc", "bed", "f8", "f4", "i1", "u1"])
def test_it_fits_the_same_values_whatever_their_width(cli, old, form):
    how = NOTHING_NEW | {"gaps": form == "bed", "covariates": False}
    study = draw_study(len(form), form=form, **how)
    command, by_python = fit_both_ways(study, cli, old)
    warnings = cli.run(*command).stderr
    assert ("will not remember" in warnings) == (form == "bed")
    assert_certified_independently(study, old.read_model("m"), cli.folder)
    if form == "bed":
        with pytest.warns(grouppath.GroupPathWarning, match="no alleles"):
            by_python()
    assert_certified_independently(study, by_python(), cli.folder)


def test_it_fits_covariates_unpenalised_with_a_warning_that_it_will_forget_them(cli, old):
    study = draw_study(0, form="f4", covariates=True, **NOTHING_NEW)
    assert "will not remember" in cli.run(*fit_both_ways(study, cli, old)[0]).stderr
    assert_certified_independently(study, old.read_model("m"), cli.folder)


@pytest.mark.parametrize(
    ("new", "lack"),
    [
        ({"form": "csv", "missing_responses": True}, "takes no missing values"),
        ({"form": "i1", "missing_responses": True}, "takes no missing values"),
        *(
            ({"form": form, "gaps": True, "impute": True}, "takes no missing values")
            for form in ("csv", "f8", "f4", "csr")
        ),
        ({"form": "f8", "in_place": True}, "cannot read a file in place"),
        ({"form": "bed", "in_place": True}, "cannot read a file in place"),
    ],
)
def test_no_new_kind_of_data_reaches_it(cli, old, new, lack):
    study = draw_study(0, python=True, classes=False, **NOTHING_NEW | new)
    command, by_python = fit_both_ways(study, cli, old)
    assert re.search(LACKS + lack, cli.refusal(*command))
    with pytest.raises(grouppath.UnimplementedError, match=LACKS + lack):
        by_python()
    assert is_empty(old)


def test_the_other_calls_say_what_it_lacks(cli, old):
    table = regression()
    cli.fit(table, RESPONSES)
    table.loc[3, ["y1", "f1"]] = np.nan
    gaps = cli.write("gaps.csv", table.fillna({"f1": 0}))
    filled = "--impute", "mean", "--store", "new.db", "--output", "new.json"
    cli.run("fit", cli.write("new.csv", table), "--target", RESPONSES, *filled)
    x, y = table.iloc[:, :5].fillna(0), table.iloc[:, 5:]
    new = grouppath.Model.load(cli.folder / "new.json")
    for lack, command, call in [
        ("takes no missing values", ["assess", "m", gaps], lambda: old.assess_model("m", x, y)),
        ("cannot delete a fit", ["delete", "--fit", "m"], lambda: old.delete_fit("m")),
        ("would drop the model's fill", ["import", "new.json"], lambda: old.import_model(new)),
    ]:
        assert re.search(LACKS + lack, cli.refusal(*command))
        with pytest.raises(grouppath.UnimplementedError, match=LACKS + lack):
            call()


def test_every_command_of_its_command_line_works_with_a_new_server(cli):
    cli.env["GROUPPATH_SERVER"] = cli.serve().address

    def run(*words, **how):
        return cli.run(*words, binary=OLD, **how).stdout

    rows = cli.write("t.csv", classification())
    fit = "fit", rows, "--target", "kind", "--n-lambda", 6, "--cv", 3
    assert "all certified" in run(*fit, "--relax", "--name", "old", "--output", "old.json")
    # It also reads a model that has what it does not know.
    cli.run(*fit, "--impute", "mean", "--stability", 4, "--alpha", "0.5,1", "--name", "new")
    for model in ("old", "new"):
        for command in (
            ["predict", model, rows, "--type", "response"],
            ["predict", model, rows, "--lambda", 0.05, "--exact"],
            ["show", model, "--coefficients"],
            ["show", model, "--path"],
        ):
            assert run(*command) == cli.run(*command).stdout
        assert "all certified" in run("watch", model)
        assert (
            run("assess", model, rows).split()[:14]
            == cli.run("assess", model, rows).stdout.split()[:14]
        )
    run("export", "old", "--output", "exported.json")
    assert run("import", "exported.json", "--name", "copy").strip() in run("list")
    assert "all certified" in run("refit", "old", "--lambda", 0.1)
    endless = run(*cli.endless_fit(), "--detach").strip()
    assert "is cancelled" in run("cancel", endless) and endless in run("list", "--fits")
    run("delete", "copy")
    run("delete", "--dataset", run("list", "--datasets").splitlines()[-1].split()[0])
