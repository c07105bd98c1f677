"""Writes the samples in this folder with the formats' own tools. The tests only read them.

It needs anndata and openpyxl, in an environment of their own since anndata asks for an older
pandas than the tests use, and the programs plink2 and soffice.
"""

import datetime
import gzip
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import anndata
import h5py
import numpy as np
import openpyxl
import pandas as pd
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from scipy import sparse

HERE = Path(__file__).parent
X = np.array([[1, 0, 2], [0, 3, 0], [4, 0, 0], [0, 5, 6.5]], dtype=np.float32)
CELLS = ["AAAC-1", "AAAG-1", "AACT-1", "AAGT-1"]
GENES = ["CD3E", "MS4A1", "LYZ"]
GENE_IDS = ["ENSG01", "ENSG02", "ENSG03"]
TYPES = pd.Categorical(["T", "B", "T", "NA"])


def keep(path: Path) -> None:
    """HDF5 files are mostly padding, so they are kept gzipped."""
    (HERE / f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))


def write_compressed(group: h5py.Group) -> None:
    matrix = sparse.csr_matrix(X)
    for name in ["data", "indices", "indptr"]:
        group[name] = getattr(matrix, name)


def numbered_cells(folder: Path) -> None:
    """Bytes, with the index that anndata makes up and the ids in a column."""
    obs = pd.DataFrame({"sample": ["d1", "d2", "d3", "d4"]})
    anndata.AnnData(40 * X.astype(np.uint8), obs=obs).write_h5ad(folder / "numbered.h5ad")
    keep(folder / "numbered.h5ad")


def annotated_data(folder: Path) -> None:
    obs = pd.DataFrame(
        {
            "cell_type": TYPES,
            "cluster": pd.Categorical([2, 0, 2, 1]),
            "age": [30.5, 41.0, 52.0, 63.0],
            "treated": [True, False, True, False],
            "visits": pd.array([1, None, 3, 4], dtype="Int64"),
            "donor": pd.array(["d1", "d2", None, "d1"], dtype="string"),
        },
        index=CELLS,
    )
    var = pd.DataFrame({"gene_ids": GENE_IDS}, index=GENES)
    anndata.settings.allow_write_nullable_strings = True
    kinds = [
        ("dense", X, None),
        ("csr", sparse.csr_matrix(X), "gzip"),
        ("csc", sparse.csc_matrix(X), None),
        ("lzf", X, "lzf"),
    ]
    for name, x, compression in kinds:
        path = folder / f"{name}.h5ad"
        data = anndata.AnnData(x, obs=obs, var=var)
        data.write_h5ad(path, compression=compression, convert_strings_to_categoricals=False)
        keep(path)

    def changed(name: str) -> h5py.File:
        file = h5py.File(shutil.copy(folder / "dense.h5ad", folder / name), "r+")
        del file["X"]
        return file

    with changed("declared.h5ad") as file:
        file.create_dataset("X", shape=(30_000, 30_000), dtype="f4", chunks=(100, 100))
    with changed("linked.h5ad") as file:
        file["X"] = h5py.ExternalLink("dense.h5ad", "X")
    keep(folder / "declared.h5ad")
    keep(folder / "linked.h5ad")


def older_layouts(folder: Path) -> None:
    """Those of anndata 0.6 and 0.7, which today's reads but does not write."""
    text = h5py.string_dtype()
    with h5py.File(folder / "v0.6.h5ad", "w") as file:
        write_compressed(file.create_group("X"))
        file["X"].attrs.update(h5sparse_format="csr", h5sparse_shape=X.shape)
        fields = [("index", "S6"), ("cell_type", "i1")]
        file["obs"] = np.array(list(zip(CELLS, TYPES.codes, strict=True)), dtype=fields)
        file["var"] = np.array([(gene,) for gene in GENES], dtype=[("index", "S5")])
        file["uns/cell_type_categories"] = np.array(TYPES.categories, dtype="S2")
    with h5py.File(folder / "v0.7.h5ad", "w") as file:
        file["X"] = X
        for name, index, columns in [("obs", CELLS, ["cell_type"]), ("var", GENES, [])]:
            file[f"{name}/_index"] = np.array(index, dtype=text)
            file[name].attrs.update({"_index": "_index", "column-order": columns})
            file[name].attrs.update({"encoding-type": "dataframe", "encoding-version": "0.1.0"})
        file["obs/cell_type"] = TYPES.codes
        file["obs/__categories/cell_type"] = np.array(TYPES.categories, dtype=text)
        file["obs/__categories/cell_type"].attrs["ordered"] = False
        file["obs/cell_type"].attrs["categories"] = file["obs/__categories/cell_type"].ref
    for name in ["v0.6.h5ad", "v0.7.h5ad"]:
        assert list(anndata.read_h5ad(folder / name).obs["cell_type"]) == list(TYPES)
        keep(folder / name)

    with h5py.File(folder / "tenx.h5", "w") as file:
        write_compressed(file.create_group("matrix"))
        file["matrix/shape"] = X.T.shape
        for name, texts in [
            ("barcodes", CELLS),
            ("features/name", GENES),
            ("features/id", GENE_IDS),
        ]:
            file[f"matrix/{name}"] = np.array(texts, dtype="S")
    keep(folder / "tenx.h5")


def workbooks(folder: Path) -> None:
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Four samples, measured in spring"])
    sheet = book.create_sheet("Data")
    sheet["B2"] = "Table S1"
    bold = CellRichText("do", TextBlock(InlineFont(b=True), "se"))
    rows = [
        ["sample", bold, "share", "day", "fed", "y"],
        ["s1", 0.1, 0.25, datetime.date(2024, 2, 29), True, "p"],
        ["s2", 1e-7, 0.5, datetime.date(2024, 3, 1), False, "q"],
        ["s3", 1234.5, 1, datetime.date(2024, 2, 29), True, "p"],
        ["s4", -2, 0, datetime.date(2024, 3, 1), True, "é"],
    ]
    for row, values in enumerate(rows, start=4):
        for column, value in enumerate(values, start=2):
            sheet.cell(row, column, value)
        sheet.cell(row, 3).number_format = '[Red]#,##0.0" days"'
        sheet.cell(row, 4).number_format = "0%"
    traits = book.create_sheet("Traits")
    for values in [["sample", "fat"], ["s4", 4.5], ["s3", 3.5], ["s2", 2.5], ["s1", 1.5]]:
        traits.append(values)
    mangled = book.create_sheet("Mangled")
    for values in [["ratio", "z"], [1.25, 0.5], [datetime.date(2024, 5, 1), 1.5], [2.75, 2.5]]:
        mangled.append(values)
    book.save(HERE / "openpyxl.xlsx")

    sheet["C7"] = "=1234+0.5"
    book.save(folder / "libreoffice.xlsx")
    shutil.copy(folder / "libreoffice.xlsx", HERE / "uncomputed.xlsx")
    profile = f"-env:UserInstallation=file://{folder}/profile"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", str(HERE)]
    subprocess.run([*convert, str(folder / "libreoffice.xlsx")], check=True)

    with (
        zipfile.ZipFile(HERE / "openpyxl.xlsx") as source,
        zipfile.ZipFile(folder / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as bomb,
    ):
        for name in source.namelist():
            padding = b" " * (40 << 20) if name.endswith("sheet1.xml") else b""
            bomb.writestr(name, source.read(name) + padding)
    keep(folder / "bomb.xlsx")


def genotypes(folder: Path) -> None:
    """`swapped` has the same calls, but its variants in reverse, and counts rs2's other allele."""
    people = ["1 11 0 0 1 2", "1 12 0 0 2 1", "2 11 0 0 1 0", "3 31 0 0 2 -9", "4 41 0 0 0 2"]
    calls = ["A A C T G G", "A G C C G T", "G G T T G G", "G G 0 0 G G", "G G C C T T"]
    lines = [f"{person} {own}\n" for person, own in zip(people, calls, strict=True)]
    (folder / "in.ped").write_text("".join(lines))
    (folder / "in.map").write_text("".join(f"1 rs{i} 0 {i}00\n" for i in (1, 2, 3)))
    (folder / "ref.txt").write_text("rs2 T\n")
    (folder / "positions.txt").write_text("rs1 900\nrs2 800\nrs3 700\n")
    for step in [
        "--pedmap in --make-bed --out genotypes",
        "--bfile genotypes --export A --out genotypes",
        "--bfile genotypes --update-map positions.txt --make-pgen --sort-vars --out sorted",
        "--pfile sorted --ref-allele force ref.txt 2 1 --make-bed --out swapped",
        "--bfile swapped --export A include-alt --out swapped",
    ]:
        subprocess.run(
            ["plink2", "--silent", "--memory", "1000", *step.split()], cwd=folder, check=True
        )
    for name in ["genotypes", "swapped"]:
        for ending in ["bed", "bim", "fam", "raw"]:
            shutil.copy(folder / f"{name}.{ending}", HERE)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for write in [annotated_data, numbered_cells, older_layouts, workbooks, genotypes]:
            write(Path(scratch))
