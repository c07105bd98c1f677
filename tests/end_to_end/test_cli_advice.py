"""Every refusal of the readers that names a flag: doing as it says gives the right model.

tests/tables/advice_test.cc has the ambiguous files, whose readings it compares cell by cell. Here
are the others, where the right model is that of a tidy file of the same four observations.
"""

import json
import re
import shlex
import shutil

import pytest
from command_line import ROOT
from numpy.testing import assert_allclose
from samples import coefficients

A, B, Y = "1.5 2.5 3.5 5.5", "2.5 0.5 4.5 1.5", "1.1 2.3 2.9 5.2"
IDS = "s1 s2 s3 s4"
FIT = "fit --lambda 0.1 --tolerance 1e-12 --name m -o m.json"


def columns(*texts, delimiter=","):
    """A table with a column for each text's words."""
    return "".join(delimiter.join(row) + "\n" for row in zip(*map(str.split, texts), strict=True))


def lines(*texts):
    return "".join(",".join(text.split()) + "\n" for text in texts)


GEO = '!Series_title\t"t"\n!Sample_geo_accession\t"s1"\t"s2"\t"s3"\t"s4"\n'
GEO += "!Sample_characteristics_ch1" + "".join(f'\t"y: {y}"' for y in Y.split())
GEO += (
    '\n!series_matrix_table_begin\n"ID_REF"\t"s1"\t"s2"\t"s3"\t"s4"\n%s!series_matrix_table_end\n'
)
PAIRS = [f"1:{a} 2:{b}" for a, b in zip(A.split(), B.split(), strict=True)]
PEDIGREE = [f"{heading} 0 0 0 0" for heading in ("PAT", "MAT", "SEX", "PHENOTYPE")]
FILES = {
    "t.csv": columns(f"a {A}", f"b {B}", f"y {Y}"),
    "spaces.txt": columns(f"a {A}", f"b {B}", f"y {Y}", delimiter=" "),
    "x.csv": columns(f"a {A}", f"b {B}"),
    "y.csv": columns(f"y {Y}"),
    "xid.csv": columns(f"id {IDS}", f"a {A}", f"b {B}"),
    "bare.csv": columns(A, B, Y),
    "g.raw": columns("FID f f f f", f"IID {IDS}", *PEDIGREE, f"a {A}", f"b {B}", delimiter=" "),
    "g.pheno": columns("f f f f", IDS, Y, delimiter=" "),
    "years.csv": columns(f"2001 {A}", f"7.5 {B}", f"99.5 {Y}"),
    "gap.csv": columns("a 1.5 2.5 NA 5.5", f"b {B}", f"y {Y}"),
    "mark.csv": columns("a 1.5 2.5 ND 5.5", f"b {B}", f"y {Y}"),
    "filled.csv": columns(f"a 1.5 2.5 {9.5 / 3} 5.5", f"b {B}", f"y {Y}"),
    "gaps.csv": columns(f"a {A}", f"b {B}", "c 1.5 NA 1.5 NA", "d NA 2.5 NA 2.5", f"y {Y}"),
    "marked_y.csv": columns(f"a {A} 7.5", f"b {B} 1.5", f"y {Y} ."),
    "weight.csv": columns(f"a {A} 7.5", f"b {B} 1.5", f"y {Y} 9.5", "w 1 1 1 1 NA"),
    "more.csv": columns(f"a {A}", f"b {B}", f"y {Y}", "w1 1 1 1 1", "w2 1 1 1 1", "k p q p q"),
    "empty_y.csv": columns(f"y {Y}", "z NA NA NA NA"),
    "whole.csv": columns(f"a {A}", f"b {B}", "y 1 2 2 5"),
    "shifted.csv": columns(f"a {A}", f"b {B}", "y 1.5 2.25 2.75 5.5", "o 0.5 0.25 0.75 0.5"),
    "twice.csv": "a,a,y\n" + columns(f"a {A}", f"b {B}", f"y {Y}"),
    "note.csv": columns(f"id {IDS}", f"y {Y}", "note k l m n"),
    "two_ids.csv": columns(f"a {A}", f"first {IDS}", "alias s2 s1 s4 s3", f"b {B}"),
    "other.csv": columns("name s1 s2 s3 s4", f"y {Y}"),
    "long.csv": columns(f"0.3 {A}", f"7.5 {B}"),
    "rows_id.csv": lines("gene u1 u2 u3 u4", f"a {A}", f"b {B}"),
    "extra.csv": lines("gene k9 u1 u2 u3 u4", f"a 0.5 {A}", f"b 0.5 {B}"),
    "x.svm": "".join(f"{y} {pairs}\n" for y, pairs in zip(Y.split(), PAIRS, strict=True)),
    "unlabelled.svm": "".join(f"{pairs}\n" for pairs in PAIRS),
    "x.mtx": "%%MatrixMarket matrix coordinate real general\n4 2 8\n"
    + columns("1 2 3 4 1 2 3 4", "1 1 1 1 2 2 2 2", f"{A} {B}", delimiter=" "),
    "empty.geo": GEO % "",
    "full.geo": GEO % lines(f'"a" {A}', f'"b" {B}').replace(",", "\t"),
    "counts.csv": lines(f"gene {IDS}", f"a {A}", f"b {B}"),
    "t.arff": "@relation t\n@attribute a real\n@attribute b real\n@attribute y real\n@data\n"
    + columns(A, B, Y),
}


def case(command, words, remove="", add="", right="t.csv --target y"):
    """`command` is refused with `words`. Without `remove` and with `add`, it fits as `right`."""
    return pytest.param(command, words, remove, add, right, id=command)


T, XY = "t.csv --target y", "--x x.csv --y y.csv"
FILLED = "filled.csv --target y"
FITS = [
    case("t.csv", "to predict with --target", add="--target y"),
    case("--x x.csv", "or pass --x and --y", add="--y y.csv"),
    case("t.csv --target z", 'its columns are "a", "b", "y"', "--target z", "--target y"),
    case("bare.csv --target y", "give a number from 1 to 3", "--target y", "--target 3"),
    case("years.csv --target 99.5", "--header", add="--header"),
    case("--x g.raw --y g.pheno --target 1", "holds the rows' ids", "1", "3"),
    case("x.mtx --target y", "use --x and --y", "x.mtx", "--x x.mtx --y y.csv"),
    case("gap.csv --target y", "pass --impute mean", add="--impute mean", right=FILLED),
    case("mark.csv --target y", "or --impute mean", add='--na "ND" --impute mean', right=FILLED),
    case("gaps.csv --target y --drop-incomplete", "pass --impute mean", add="--impute mean"),
    case("marked_y.csv --target y", 'pass --na "."', add='--na "." --drop-incomplete'),
    case("marked_y.csv --target y --alpha 1", 'pass --na "."', add='--na "."'),
    case("weight.csv --target y --weights w", "pass --drop-incomplete", add="--drop-incomplete"),
    case("--x x.csv --y empty_y.csv", 'pass --exclude "z"', add='--exclude "z"'),
    case(
        "whole.csv --target y",
        "--family gaussian",
        add="--family gaussian",
        right="shifted.csv --target y --offset o",
    ),
    case("more.csv --target y,k", "name one column with --target", "y,k", "y --exclude k"),
    case(
        "more.csv --target k --family gaussian",
        "--family gaussian needs",
        "k --family gaussian",
        "y --exclude k",
    ),
    case("more.csv --exclude k --target y --weights 'w*'", "must be one", "'w*'", "w1"),
    case(f"{T} --weights y", "by --target and again by --weights", "--weights y"),
    case("t.csv --weights y --target 'y*'", "all have other roles", "--weights y"),
    case(f"{T} --exclude z", '--exclude names "z"', "--exclude z"),
    case(f"{T} --text-columns z", '--text-columns names "z"', "--text-columns z"),
    case(f"{T} --row-names z", '--row-names is "z"', "--row-names z"),
    case(f"{XY} --row-names z", "neither file has", "--row-names z"),
    case(f"{T} --row-names a --no-row-names", "exclude each other", "--row-names a"),
    case(f"{T} --sheet 1", "--sheet does not apply", "--sheet 1"),
    case(f"{T} --decimal dot", "must be point or comma", "dot", "point"),
    case(f"{T} --delimiter commas", "must be comma, tab", "commas", "comma"),
    case(f"{T} --format csv2", "must be text", "csv2", "text"),
    case(f"{T} --skip-lines=-1", "must be at least 0", "--skip-lines=-1", "--skip-lines 0"),
    case(f"{T} --encoding western", "such as windows-1252", "western", "windows-1252"),
    case("latin.csv --target y --encoding utf-8", "with --encoding", "utf-8", "windows-1252"),
    case("twice.csv --target y --header", "pass --skip-lines", add="--skip-lines 1"),
    case(
        "--x xid.csv --y note.csv --target y --covariates note",
        "out of --covariates",
        "--covariates note",
    ),
    case(
        "--x two_ids.csv --y other.csv",
        "the right one with --row-names",
        add="--row-names first --exclude alias",
    ),
    case("--x long.csv --y y.csv", "or --skip-lines", add="--skip-lines 1"),
    case("--x rows_id.csv --y y.csv", "pass --transpose", add="--transpose"),
    case("--x extra.csv --y y.csv --transpose", "in --annotation", add="--annotation k9"),
    case("--x rows_id.csv --y y.csv --annotation z", '--annotation names "z"', "z", "gene"),
    case("--x rows_id.csv --y y.csv --samples z", '--samples names "z"', "z", "'u*'"),
    case("--x - --y -", "only one of --x and --y", "--x - --y -", XY),
    case("--x x.csv --y x.mtx", "--y must be a table", "x.mtx", "y.csv"),
    case("x.svm --transpose", "--transpose does not apply", "--transpose"),
    case("t.arff --target y --transpose", "--transpose does not apply", "--transpose"),
    case("--x unlabelled.svm --format svmlight", "responses with --y", add="--y y.csv"),
    case("spaces.txt --target y --format svmlight", "pass --format text", "svmlight", "text"),
    case(
        "empty.geo --target y",
        "as --x, and this as --y",
        "empty.geo",
        "--x counts.csv --y empty.geo",
    ),
    case("full.geo --target y --samples s1", "--samples does not apply", "--samples s1"),
]


@pytest.fixture
def files(cli):
    for name, text in FILES.items():
        cli.write(name, text)
    (cli.folder / "latin.csv").write_bytes(FILES["t.csv"].replace("b", "é").encode("latin1"))
    return cli


def fitted(cli, command):
    cli.run(*shlex.split(f"{FIT} {command}"))
    model = json.loads((cli.folder / "m.json").read_text())
    rows = coefficients(model)
    return [*rows[rows.any(axis=1)].ravel(), *model["points"][0]["intercept"]]


def followed(command, remove, add):
    head, _, tail = command.rpartition(remove) if remove else (command, "", "")
    return f"{head} {add} {tail}"


@pytest.mark.parametrize(("command", "words", "remove", "add", "right"), FITS)
def test_advice_on_a_fit(files, command, words, remove, add, right):
    assert words in files.refusal(*shlex.split(f"{FIT} {command}"))
    assert_allclose(fitted(files, followed(command, remove, add)), fitted(files, right), atol=1e-6)


@pytest.mark.parametrize(
    ("fit", "command", "words", "remove", "add"),
    [
        (T, "assess m x.csv", "or pass --x and --y", "x.csv", XY),
        (T, "assess m renamed.csv", "name its own with --target", "", "--target z"),
        (T, "assess m --x x.csv --y wide_y.csv", "name them with --target", "", "--target z"),
        (T, "predict m t.csv --offset y", "--offset does not apply", "--offset y", ""),
        (T, "predict m mark5.csv", "and --drop-incomplete", "", "--na ND --drop-incomplete"),
        (T, "predict m turned.mtx", "pass --transpose", "", "--transpose"),
        (f"{T} --covariates b", "predict m t.csv --covariates a,b", "has 1 covariate", "a,b", "b"),
        (
            f"{T} --covariates b",
            "assess m a.csv",
            "as --covariate-file",
            "",
            "--covariate-file b.csv",
        ),
        ("offset.csv --target y --offset o", "predict m moved.csv", "(--offset)", "", "--offset p"),
    ],
)
def test_advice_on_new_rows(files, fit, command, words, remove, add):
    a, b, zeros = f"a {A}", f"b {B}", "0.5 0 0.5 0"
    files.write("renamed.csv", columns(a, b, f"z {Y}"))
    files.write("wide_y.csv", columns(f"u {A}", f"z {Y}"))
    files.write("mark5.csv", columns(f"{a} ND", f"{b} 1.5"))
    files.write(
        "turned.mtx",
        "%%MatrixMarket matrix coordinate real general\n2 4 8\n"
        + columns("1 1 1 1 2 2 2 2", "1 2 3 4 1 2 3 4", f"{A} {B}", delimiter=" "),
    )
    files.write("a.csv", columns(a, f"y {Y}"))
    files.write("b.csv", columns(b))
    files.write("offset.csv", columns(a, b, f"y {Y}", f"o {zeros}"))
    files.write("moved.csv", columns(a, b, f"p {zeros}"))
    fitted(files, fit)
    assert words in files.refusal(*command.split())
    printed = files.run(*followed(command, remove, add).split()).stdout
    # Rows are numbered once some have been left out.
    assert (
        re.sub(r"(?m)^\w+,", "", printed) == files.run(*command.split()[:2], fit.split()[0]).stdout
    )


def test_advice_on_a_model_whose_offset_has_no_name(files):
    files.write("offset.csv", columns(f"a {A}", f"b {B}", f"y {Y}", "o 0.5 0 0.5 0"))
    fitted(files, "offset.csv --target y --offset o")
    model = json.loads((files.folder / "m.json").read_text())
    files.write("m.json", json.dumps(model | {"offsetNames": []}))
    assert "name its columns with --offset" in files.refusal("predict", "m.json", "offset.csv")
    assert files.csv("predict", "m.json", "offset.csv", "--offset", "o") == files.csv(
        "predict", "m", "offset.csv"
    )


def test_advice_on_a_sheet(cli):
    shutil.copy(ROOT / "tests/tables/samples/openpyxl.xlsx", cli.folder / "b.xlsx")
    fit = "--x b.xlsx --y b.xlsx --sheet Data --y-sheet"
    assert '"Traits"' in cli.refusal(*f"{FIT} {fit} Nothing".split())
    fitted(cli, f"{fit} Traits")
    assert json.loads((cli.folder / "m.json").read_text())["rows"] == 4
