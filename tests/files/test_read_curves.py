import csv
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from skfda_mrmr.datasets import read_curves
from skfda_mrmr.files import _limits
from tests.helpers import reference_file

GRID = [850, 850.5, 851, 853, 860.25, 1000]
VALUES = (np.random.default_rng(0).normal(size=(5, 6)) * 10).round(4)
VALUES[2, 3] = VALUES[3, 5] = np.nan
LABELS = {
    "kind": ["pâté", "lean, raw", "None", "b", "b"],
    "fat (%)": [1.5, 20, 3, 4, 5],
}
TABLE = pd.concat([pd.DataFrame(LABELS), pd.DataFrame(VALUES, columns=GRID)], axis=1)


def assert_is_the_table(X, table):
    assert_array_equal(X.grid_points[0], GRID)
    assert_allclose(X.data_matrix[..., 0], VALUES, rtol=1e-15)
    assert table.to_dict("list") == LABELS


@settings(max_examples=300)
@given(
    sep=st.sampled_from(",;\t| "),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(
        ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
    ),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(
        ["", "Exported 2024-03-01, run 7\n\n", "# points: 6\nsep=;\n"]
    ),
    header=st.sampled_from(["{}", "{} nm", "X{}"]),
    order=st.permutations(range(8)) | st.just([7, 6, 5, 4, 3, 2, 0, 1]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    flags=st.sets(st.sampled_from(["index", "trailing", "empty rows", "gzip"])),
)
def test_any_usual_form(
    read, sep, decimal, encoding, end, title, header, order, quoting, flags
):
    names = {t: header.format(f"{t:g}".replace(".", decimal)) for t in GRID}
    table = TABLE.rename(columns=names).iloc[:, order]
    options = {"sep": sep, "decimal": decimal, "quoting": quoting}
    missing = "NA" if sep == " " else ""
    lines = table.to_csv(index="index" in flags, na_rep=missing, **options).splitlines()
    if "trailing" in flags:
        lines = [line + sep for line in lines]
    if "empty rows" in flags:
        lines = [lines[0], "", *lines[1:3], sep * 7, "  ", *lines[3:], ""]
    content = (title + "\n".join(lines)).replace("\n", end).encode(encoding)
    X, others = read(gzip.compress(content) if "gzip" in flags else content)
    assert_is_the_table(X, others)
    assert X.argument_names == ("nm" if "nm" in header else None,)


def workbook(**sheets):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="openpyxl") as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, startrow=2, startcol=1)
    return content.getvalue()


def test_workbook(read):
    assert_is_the_table(*read(workbook(notes=pd.DataFrame(["a"]), data=TABLE)))
    two = workbook(other=TABLE[:2], data=TABLE)
    assert_is_the_table(*read(two, sheet="data"))
    with pytest.raises(ValueError, match="several sheets"):
        read(two)
    with pytest.raises(ValueError, match=r"line 5, column 5 \('850'\): 'n\.d\.'"):
        read(workbook(data=TABLE.replace(VALUES[1, 0], "n.d.")))


@pytest.mark.parametrize(
    ("text", "options", "grid", "first"),
    [
        ('"y" "1" "2"\n"r1" "a" 0.5 7\n"r2" "b" 1 2', {}, [1, 2], [0.5, 7]),
        (
            "# 10 20 40\n 1.5e+00  -2.0e+00\t3\n# the end",
            {},
            [10, 20, 40],
            [1.5, -2, 3],
        ),
        ("y;1;2\na;1.234,5;\N{MINUS SIGN}2", {}, [1, 2], [1234.5, -2]),
        ('y,1,2\na,"1,234.5", 2 ', {}, [1, 2], [1234.5, 2]),
        ("y;1;2\na;1,234;2,500", {}, [1, 2], [1.234, 2.5]),
        ("y\t1\t2\na\t1,234\t987", {"decimal": "."}, [1, 2], [1234, 987]),
        ("y;1.5;2.5\na;1,25;2", {}, [1.5, 2.5], [1.25, 2]),
        ("NIR,NIR,NIR,NIR\ny,5,6,7\na,1,3,2", {}, [5, 6, 7], [1, 3, 2]),
        ("y,jan,feb\na,3,1\nb,4,9", {"labels": "y"}, [0, 1], [3, 1]),
        ("2020,1,2\n7,3,1", {"labels": ["2020"]}, [1, 2], [3, 1]),
        ("a,1,3,1\nb,2,4,9", {"header": False, "labels": ["2"]}, [0, 1], [3, 1]),
        ("9,2,4\n1,3,2", {"header": 1}, [2, 4, 9], [3, 2, 1]),
        ("y:1:2\na:3:1", {"sep": ":"}, [1, 2], [3, 1]),
    ],
)
def test_other_forms(read, text, options, grid, first):
    X, _ = read(text, **options)
    assert (X.grid_points[0].tolist(), X.data_matrix[0, :, 0].tolist()) == (grid, first)


def test_other_columns_lose_nothing(read):
    _, table = read(",id,y,n,1,2\n9,007, a ,3,0,5\n4,7,NA,4,1,3")
    assert table.fillna("?").to_dict("list") == {
        "Unnamed: 0": [9, 4],
        "id": ["007", "7"],
        "y": ["a", "?"],
        "n": [3, 4],
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "nothing to read"),
        ("y,1,2\n", "no curves follow"),
        ("y,jan,feb,mar\na,3,1,2\nb,4,9,1", "line 1 has no grid.*labels"),
        ("Title\n\ny,1,2\na,3,1\n\nb,4,<1", r"line 6, column 3 \('2'\): '<1'"),
        ("y,1,2\na,3,inf", "line 2, column 3"),
        ("y,1,2\na,3,True\nb,4,False", "line 2, column 3"),
        ("y;1;2\na;3,5;1,25\nb;4,5;1.5", r"line 3, column 3.*'1\.5'"),
        ("y\t1\t2\na\t1,234\t987", "line 2, column 2.*1234 or 1.234.*decimal"),
        ("y;1;2\na;1.234;987", "1.234 or 1234"),
        ("y,1,2,3\na,3,1,2\nb,4,1", "line 3 has 3 cells where the table has 4"),
        ("y,1,2,3\na,3,1,2\nb,4,1,2,5\nc,1,1,2", "line 3 has 5 cells"),
        ('y,1,2\na,3,1\n"b,4,1\nc,1,1', "line 3 has 1 cells"),
        (
            "y,1,2,2,3\na,3,1,2,1\nb,9,7,8,9\nb,9,7,8,9",
            "column 4.*repeats a point|looks like a curve",
        ),
        ("y,858,860_5,862\na,3,1,2", r"column 3 \('860_5'\).*labels"),
        ("y,858,,862\na,3,1,2", "line 1, column 3 is among"),
        ("y,,860,862\na,3.5,1,2", "line 1, column 2 is among"),
        ("y,#REF!,860,862\na,3,1,2", "column 2.*is among"),
        ("y,about 858,860,862\na,3,1,2", "column 2.*is among"),
        ("y,y,1,2\na,b,1,5", "column 2.*repeats a header"),
        (TABLE.dropna().to_csv(header=False, index=False), "header=False"),
        (gzip.compress(b"y,1,2\n" * 99)[:-9], "gzip data are damaged"),
        (gzip.compress(b"y,1,2\n" * 99)[:10] + b"\xff" * 30, "gzip data are damaged"),
        (b"PK\x03\x04 and no more", "as an xlsx workbook"),
        (b"\x89PNG\0\0\0\0" * 9, "not text"),
        ("1," * 200_001, "limit of 200,000 columns"),
    ],
    ids=lambda value: ascii(value)[:30] if isinstance(value, str) else "bytes",
)
def test_errors_name_the_place(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_labels_keep_their_own_decimal_mark(read):
    assert read("y;1;2\n22.5;1,5;2,25")[1]["y"].item() == 22.5


@pytest.mark.filterwarnings("error")
def test_accents_are_composed(read):
    _, table = read("e\u0301,empty,1,2\ne\u0301,,1,5\n\xe9,,2,7")
    assert table["\xe9"].tolist() == ["\xe9", "\xe9"]


def test_row_of_totals(read):
    text = "y,850,851,853\na,1,2,3\nb,2,3,4\nc,1,3,5\nTotal,854,858,862"
    with pytest.warns(UserWarning, match="Line 5 of .* is called 'Total'"):
        read(text)


def test_another_code_page(read):
    content = "y,1,2\nмясо,1,5".encode("cp1251")
    with pytest.warns(UserWarning, match="line 2.*encoding"):
        read(content)
    assert read(content, encoding="cp1251")[1]["y"].item() == "мясо"


def test_size_limit_holds_after_unpacking(read, monkeypatch):
    monkeypatch.setattr(_limits, "MOST_BYTES", 10_000)
    text, archive = "y,1,2\n" + "a,3,1\n" * 2000, io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("sheet.xml", text)
    for content in (text, gzip.compress(text.encode()), archive.getvalue()):
        with pytest.raises(ValueError, match="which is the limit"):
            read(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_real_files_read_as_with_pandas():
    folder = reference_file("data/suite")
    for path in [*folder.glob("*.gz"), *folder.parent.glob("*.csv*")]:
        expected = pd.read_csv(path)
        values = expected.filter(regex=r"^\d")
        X, table = read_curves(path)
        assert_array_equal(X.data_matrix[..., 0], values)
        assert_array_equal(X.grid_points[0], values.columns.astype(float))
        assert list(table) == list(expected.columns.drop(values.columns))
        assert table.iloc[:, 0].tolist() == expected.iloc[:, 0].tolist()
