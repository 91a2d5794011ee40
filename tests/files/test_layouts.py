"""Columns, a file for each curve, and times as the grid."""

import datetime
import io
from contextlib import nullcontext

import numpy as np
import openpyxl
import pandas as pd
import pytest

from skfda_mrmr.datasets import read_curves
from tests.helpers import reference_file

from .samples import FAT, IDS, VALUES, T, assert_curves, in_columns, in_rows

NOISE = np.random.default_rng(0).normal(size=(12, 20)).round(3)
WELLS = [f"{row}{column}" for row in "ABC" for column in range(1, 5)]


@pytest.mark.parametrize("values", [VALUES, NOISE], ids=["smooth", "noise"])
@pytest.mark.parametrize("corner", ["wavelength", "Raman_shift_cm-1", "x", "", "Länge"])
@pytest.mark.parametrize(
    "ids", [IDS, WELLS, list("abcdefghijkl")], ids=lambda ids: ids[0]
)
def test_columns_are_known_by_their_content(read, ids, corner, values):
    is_open = values is NOISE and ids is IDS and corner in ("x", "", "Länge")
    with pytest.warns(UserWarning, match="layout") if is_open else nullcontext():
        X, table = read(in_columns([corner, *ids], values=values))
    assert_curves(X, values=values)
    assert (table.to_dict("list"), X.argument_names) == ({"id": ids}, (corner or None,))


@pytest.mark.parametrize(
    "rows",
    [
        in_columns(),
        in_columns(["A title"], [], ["t", *range(1, 13)]),
        in_columns(["nm", *range(101, 113)]),
        in_columns(["t", *(f"V{i}" for i in range(1, 13))]),
        in_columns(IDS),
        in_columns(["nm", *IDS], grid=T[::-1], values=VALUES[:, ::-1]),
        in_columns(["", *IDS], grid=[f"{t} nm" for t in T]),
        [["", "nm", *IDS], *([i, *row] for i, row in enumerate(in_columns()))],
        [*in_columns(["nm", *IDS]), [">>>>>End Spectral Data<<<<<"]],
    ],
    ids=[
        "bare",
        "numbered",
        "coded",
        "V1",
        "from R",
        "descending",
        "units",
        "index",
        "footer",
    ],
)
@pytest.mark.filterwarnings("ignore:.*\\(.t.\\) could be the grid")
def test_other_forms_of_columns(read, rows):
    assert_curves(read(rows)[0])


def test_label_rows_are_the_table(read):
    above = ["nm", *IDS], ["fat:", *FAT], ["side", *["north", "south"] * 6]
    X, table = read(in_columns(*above))
    assert_curves(X)
    assert table.to_dict("list") == {"id": IDS, "fat": list(FAT), "side": above[2][1:]}


def test_a_copy_of_the_grid_before_each_curve(read):
    rows = [[cell for name in IDS for cell in (name, "")], ["nm", "abs"] * 12]
    rows += [
        [cell for value in row for cell in (t, value)]
        for t, row in zip(T, VALUES.T, strict=True)
    ]
    X, table = read(rows)
    assert_curves(X)
    assert table.iloc[:, 0].tolist() == IDS
    rows[5][4] += 2
    with pytest.raises(ValueError, match=r"column 5.* another grid"):
        read(rows)


@pytest.mark.parametrize(
    "values", [VALUES, abs(NOISE).cumsum(axis=1) + 0.5], ids=["peaks", "growth"]
)
def test_columns_without_a_grid_must_be_asked_for(read, values):
    X, table = read(values.T.tolist(), layout="columns", header=False)
    assert_curves(X, range(1, 21), values)
    assert table.shape == (12, 0)


@pytest.mark.parametrize("values", [VALUES, NOISE], ids=["smooth", "noise"])
@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("", range(12)),
        ("id", range(1001, 1013)),
        ("year", range(1990, 2002)),
        ("fat", np.sort(FAT)),
        ("day", pd.date_range("2024-01-01", periods=12).date),
    ],
)
@pytest.mark.parametrize("grid", [T, np.arange(1, 21)], ids=["nm", "counted"])
@pytest.mark.filterwarnings("ignore:.*\\(.day.\\) could be the grid")
def test_an_ordered_label_is_no_grid(read, grid, name, first, values):
    rows = in_rows(grid, first, values)
    rows[0][0] = name
    assert_curves(read(rows)[0], grid, values)


def test_a_doubt_names_the_layout(read):
    rows = in_columns(["t", *range(1, 13)], values=NOISE)
    with pytest.warns(UserWarning, match="layout='rows', or pass layout='columns'"):
        read(rows)
    assert_curves(read(rows, layout="columns")[0], values=NOISE)
    assert_curves(read(rows, layout="rows")[0], range(1, 13), NOISE.T)


@pytest.mark.parametrize(
    ("row", "cells", "message"),
    [
        (1, ["8O0", *VALUES[:, 0]], "line 2, column 1.*no point of the grid"),
        (1, [800], "line 2 has 1 cells"),
        (4, ["n.a.", *VALUES[:, 3]], "line 5, column 1"),
        (4, [820, *VALUES[:, 3]], "line 5.*repeats a point"),
        (4, [830, *VALUES[1:, 3]], "line 5 has 12 cells"),
        (4, [830, "<1", *VALUES[1:, 3]], r"line 5, column 2 \('S1'\)"),
        (0, ["nm", *IDS[:9]], "line 1 has 10 cells"),
    ],
)
def test_damaged_columns(read, row, cells, message):
    rows = in_columns(["nm", *IDS])
    rows[row] = cells
    with pytest.raises(ValueError, match=message):
        read(rows)


def test_numbers_for_the_curves_above_a_bare_grid(read):
    with pytest.raises(ValueError, match="line 1 looks like the curves' numbers"):
        read(in_columns(range(13)), layout="columns")


@pytest.mark.parametrize("name", ["Temperature", "T° 600"])
def test_a_plate_readers_temperature_is_no_well(read, name):
    rows = in_columns(
        ["Time", name, *WELLS],
        grid=[f"{hour}:30:00" for hour in range(20)],
        values=np.vstack([np.full(20, 37), VALUES]),
    )
    with pytest.warns(UserWarning, match=f"'{name}'.*left out"):
        X, table = read(rows)
    assert_curves(X, 1800 + 3600 * np.arange(20))
    assert (table["id"].tolist(), X.argument_names) == (WELLS, ("seconds",))
    assert_curves(read(rows, labels=name)[0], X.grid_points[0])


DAYS = pd.date_range("2023-01-22", periods=20)
HOURS = pd.date_range("2023-01-22 20:00", periods=20, freq="h")


@pytest.mark.parametrize("layout", ["rows", "columns"])
@pytest.mark.parametrize(
    ("times", "grid", "unit"),
    [
        (DAYS.strftime("%Y-%m-%d"), range(20), "days since 2023-01-22"),
        (DAYS.strftime("%d.%m.%Y"), range(20), "days since 2023-01-22"),
        (DAYS.strftime("%m/%d/%Y"), range(20), "days since 2023-01-22"),
        (
            HOURS.strftime("%Y-%m-%d %H:%M"),
            np.arange(20) / 24,
            "days since 2023-01-22 20:00",
        ),
        (HOURS.strftime("%H:%M"), 3600 * np.arange(20, 40), "seconds"),
        ([f"{day:%b} {day.day}" for day in DAYS], range(22, 42), "day of the year"),
        (DAYS.strftime("%d-%b"), range(22, 42), "day of the year"),
    ],
)
@pytest.mark.filterwarnings("ignore:The times are taken to run past midnight")
def test_times_as_the_grid(read, layout, times, grid, unit):
    X, _ = read(
        in_rows(times) if layout == "rows" else in_columns(["when", *IDS], grid=times)
    )
    assert_curves(X, grid)
    assert X.argument_names == (unit,)


def test_months(read):
    months = pd.date_range("2023-01-01", periods=20, freq="MS")
    assert_curves(read(in_rows(months.strftime("%b %Y")))[0], (months - months[0]).days)


def test_day_and_month_that_could_be_swapped(read):
    with pytest.raises(ValueError, match="day or the month comes first"):
        read(in_rows([f"01/{i:02}/2024" for i in range(1, 11)], values=VALUES[:, :10]))


def test_times_in_a_workbook(read):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in in_columns(
        ["Time", *IDS], grid=[datetime.timedelta(hours=2 * i) for i in range(20)]
    ):
        book.active.append(row)
    book.save(content)
    assert_curves(read(content.getvalue())[0], 7200 * np.arange(20))


@pytest.fixture
def folder(tmp_path):
    for number, (name, values) in enumerate(zip(IDS, VALUES, strict=True)):
        lines = [f"{t}\t{value}" for t, value in zip(T, values, strict=True)]
        title = "A title\n" * (number % 3) + "nm\tabsorbance\n"
        (tmp_path / f"{name}.txt").write_text(title + "\n".join(lines[::-1]))
    (tmp_path / ".DS_Store").write_bytes(b"\0")
    return tmp_path


def test_a_file_for_each_curve(folder):
    X, table = read_curves(folder)
    assert_curves(X)
    assert (table.to_dict("list"), X.argument_names) == ({"file": IDS}, ("nm",))
    X, table = read_curves(folder / f"{name}.txt" for name in ("S9", "S2"))
    assert_curves(X, values=VALUES[[8, 1]])
    X, table = read_curves(folder / "S3.txt")
    assert_curves(X, values=VALUES[[2]])
    assert table.to_dict("list") == {"file": ["S3"]}


def test_files_may_be_written_differently(folder):
    path = folder / "S5.txt"
    path.write_text(path.read_text().replace("\t", ";").replace(".", ","))
    assert_curves(read_curves(folder)[0])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("850\t", "851\t", "S5.txt is on another grid.*point 5 is at 851"),
        ("\n800\t", "\n#", "S5.txt is on another grid|S5.txt: line"),
        ("850\t", "850\t1\t", "S5.txt"),
        ("850\t", "850\tx", "S5.txt: line 17, column 2"),
    ],
)
def test_a_file_that_differs_is_named(folder, old, new, message):
    path = folder / "S5.txt"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(ValueError, match=message):
        read_curves(folder)


def test_no_files(tmp_path):
    for source in (tmp_path, []):
        with pytest.raises(ValueError, match=r"no files|is empty"):
            read_curves(source)


@pytest.mark.filterwarnings("ignore:.*is left out")
@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("columns.csv", (30, 20)),
        ("columns_with_labels.csv", (30, 20)),
        ("plate.csv", (18, 12)),
        ("one_spectrum.txt", (1, 20)),
        ("one_spectrum_named.csv", (1, 20)),
    ],
)
def test_reference_files(name, shape):
    assert read_curves(reference_file(f"files/{name}"))[0].data_matrix.shape == (
        *shape,
        1,
    )


@pytest.mark.parametrize("prefix", ["S", "A", "Sample "])
def test_sample_names_are_no_grid(read, prefix):
    rows = [[f"{prefix}{i}" for i in range(1, 13)], *VALUES.T]
    with pytest.warns(UserWarning, match=r"samples' names.*layout='columns'"):
        read(rows)
    assert_curves(read(rows, layout="columns")[0], range(1, 21))
    assert_curves(read(rows, layout="rows")[0], range(1, 13), VALUES.T)


@pytest.mark.parametrize("count", [30, 990, 1000, 5000])
@pytest.mark.parametrize("comment", ["# a remark", "# scan 12, gain 3.5", "#" * 150])
def test_any_number_of_leading_comments_is_passed_over(tmp_path, count, comment):
    values = np.random.default_rng(0).random((8, 5)).round(4)
    table = pd.DataFrame(values, columns=range(900, 905)).assign(kind=list("ab") * 4)
    path = tmp_path / "curves.csv"
    path.write_text(f"{comment}\n" * count + table.to_csv(index=False))
    X, labels = read_curves(path)
    np.testing.assert_allclose(X.data_matrix[..., 0], values)
    assert list(labels["kind"]) == list("ab") * 4
