"""Files that could be read wrongly in silence, and files that could take for ever."""

import gzip
import io
import re
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest

from skfda_mrmr.files import _limits

from .samples import FAT, IDS, VALUES, T, assert_curves, in_rows


def as_text(rows, sep):
    return "\n".join(sep.join(map(str, row)) for row in rows)


def as_workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(list(row))
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("headers", "grid"),
    [
        ([f"{'VIS' if t < 930 else 'NIR'}_{t}" for t in T], T),
        ([f"{'UV' if t < 830 else 'VIS' if t < 930 else 'NIR'}{t}nm" for t in T], T),
        (
            [f"VIS_{t}" if t < 930 else f"NIR_{t + 500}" for t in T],
            T + 500 * (T >= 930),
        ),
        ([f"X{t}".replace("-", ".") for t in T - 930], T - 930),
        ([f"X{t:g}".replace("-", ".") for t in (T - 830) / 20], (T - 830) / 20),
        ([f"X{t}".replace("-", ".") for t in T - 1000], T - 1000),
    ],
)
def test_blocks_of_headers_are_one_grid(read, headers, grid):
    X, table = read(in_rows(headers))
    assert_curves(X, grid)
    assert list(table) == ["id"]


def test_a_whole_year_of_days(read):
    days, values = (
        pd.date_range("2023-01-01", "2023-12-31"),
        np.tile(VALUES, 19)[:, :365],
    )
    X, _ = read(in_rows([f"{day:%b} {day.day}" for day in days], values=values))
    assert_curves(X, range(1, 366), values)


@pytest.mark.parametrize(
    "headers",
    [
        [f"{kind}_{t}" for kind in ("abs", "refl") for t in T[:10]],
        [f"{side}{i}" for side in ("left", "right") for i in range(1, 11)],
        [*(f"VIS_{t}" for t in T[:18]), "NIR_1500", "NIR_1510"],
        [f"{site}_{year}" for year in (2020, 2021) for site in "abcdefghij"],
        [*T[:15], *(f"NIR_{t}" for t in T[15:])],
    ],
)
def test_blocks_that_are_not_one_grid(read, headers):
    with (
        pytest.warns(UserWarning, match="blocks of headers.*labels"),
        suppress(ValueError),
    ):
        read(in_rows(headers))
    with pytest.warns(UserWarning, match="numbered from 0"):
        assert_curves(read(in_rows(headers), labels="id")[0], range(20))


def test_a_few_numbered_labels_are_no_block(read):
    X, table = read(in_rows(["y1", "y2", "y3", *T[3:]]))
    assert_curves(X, T[3:], VALUES[:, 3:])
    assert list(table) == ["id", "y1", "y2", "y3"]


@pytest.mark.parametrize("n_curves", [12, 1200], ids=["in the head", "below it"])
def test_a_point_among_decimal_commas(read, n_curves):
    rows = in_rows(ids=["a"] * n_curves, values=np.resize(VALUES, (n_curves, 20)))
    rows[-1][5] = "stray"
    text = as_text(rows, ";").replace(".", ",").replace("stray", "2.617")
    with pytest.raises(
        ValueError, match=f"line {n_curves + 1}, column 6.*2.617 or 2617"
    ):
        read(text)
    with pytest.warns(UserWarning, match="'2.617' is read as 2617"):
        read(text, decimal=",")
    with pytest.raises(ValueError, match="not a finite number"):
        read(text.replace("2.617", "2.617e3"))


def test_a_label_does_not_decide_the_decimal_mark(read):
    values = (2 + VALUES).round(3)
    rows = in_rows(ids=["1,2", *IDS[1:]], values=np.char.mod("%.3f", values))
    X, table = read(as_text(rows, "\t"))
    assert_curves(X, values=values)
    assert table["id"][0] == "1,2"


def test_a_workbooks_numbers_keep_their_values_beside_text(read):
    fat = 1.125 + np.arange(12)
    X, table = read(
        as_workbook(
            in_rows(
                T.tolist(), fat.tolist(), np.char.replace(VALUES.astype(str), ".", ",")
            )
        )
    )
    assert_curves(X)
    assert table["id"].tolist() == fat.tolist()


def test_a_pasted_column_with_three_decimals(read):
    text = (
        as_text(in_rows(ids=["fat"] * 12), ";")
        .replace(".", ",")
        .replace("fat", "1.125")
    )
    with pytest.warns(UserWarning, match="'1.125' is read as 1.125"):
        assert read(text)[1]["id"][0] == 1.125
    assert read(text, decimal=",")[1]["id"][0] == 1125


@pytest.mark.parametrize(
    "first", [[f"Var{i}" for i in range(20)], range(1, 21), (1e7 / T).round(1)]
)
@pytest.mark.parametrize("second", [T, T / 1000])
def test_a_grid_on_the_second_line(read, first, second):
    rows = in_rows(first)
    rows.insert(1, ["", *second])
    with pytest.raises(ValueError, match=r"line 2 looks like a grid.*header=2"):
        read(rows)
    X, table = read(rows, header=2)
    assert_curves(X, second)
    assert table.to_dict("list") == {"id": IDS}


def test_a_second_header_above_few_points(read):
    rows = in_rows(T[:6], values=VALUES[:, :6])
    rows.insert(1, ["eV", *(1239.84 / T[:6]).round(3)])
    with pytest.raises(ValueError, match="line 2 looks like a grid"):
        read(rows)


def test_headers_of_joined_files(read):
    with pytest.raises(ValueError, match="line 14 repeats the header"):
        read(in_rows() + in_rows())
    with pytest.raises(ValueError, match="line 14, column 2"):
        read(2 * in_rows([f"{t} nm" for t in T]))
    with pytest.warns(UserWarning, match="line 14 looks like a grid"):
        read(in_rows() + in_rows(T + 1))


@pytest.mark.parametrize("n_cells", [1, 2, 20])
def test_a_short_row_is_no_comment(read, n_cells):
    rows = in_rows(ids=[f"#{i}" for i in range(1, 13)])
    assert len(read([*rows, ["# measured in May", 2024]])[0]) == 12
    rows[3] = rows[3][:n_cells]
    with pytest.raises(ValueError, match=f"line 4 has {n_cells} cells"):
        read(rows)


@pytest.mark.parametrize("name", ["id", "cage"])
def test_ids_that_are_equal_only_as_numbers(read, name):
    rows = in_rows(ids=[f"1.{i}" for i in range(1, 13)])
    rows[0][0] = name
    assert read(rows)[1][name].nunique() == 12


def test_a_measurement_may_be_spelt_in_two_ways(read):
    rows = in_rows(ids=["1.5", "1.50", "2", "2.0", *FAT[4:]])
    rows[0][0] = "fat"
    assert read(rows)[1]["fat"].tolist() == [1.5, 1.5, 2, 2, *FAT[4:]]


@pytest.mark.parametrize(
    ("column", "lab"),
    [(0, 100 * FAT), (4, 100 * FAT), (20, FAT / 10), (20, np.arange(12) % 2)],
)
def test_a_lab_value_without_a_header(read, column, lab):
    rows = np.insert(VALUES, column, lab, axis=1).tolist()
    with pytest.warns(UserWarning, match=f"column {column + 1} does not continue"):
        read(rows, header=False)
    X, _ = read(rows, header=False, labels=[column + 1])
    assert_curves(X, range(20))


def test_detectors_that_overlap(read):
    with pytest.warns(
        UserWarning, match="turns back at line 1, column 14.*from 910 to 885"
    ):
        read(in_rows([*T[:12], *(T[12:] - 35)]))
    assert_curves(read(in_rows(np.roll(T, 7), values=np.roll(VALUES, 7, axis=1)))[0])


def with_sheet(rows):
    """Return a workbook with these rows, in XML, below a small table."""
    source, content = (
        zipfile.ZipFile(io.BytesIO(as_workbook([["y", 1, 2], ["a", 3, 1]]))),
        io.BytesIO(),
    )
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            archive.writestr(
                name, re.sub(b"(?=</sheetData>)", rows.encode(), source.read(name))
            )
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gzip.compress(b"\n" * 6_000_000), "5,000,000 lines"),
        (lambda: b"y,1,2\r" + b"a,3,1\r" * 5_000_001, "5,000,000 lines"),
        (
            lambda: with_sheet(
                '<row r="2000000000"><c r="A2000000000"><v>1</v></c></row>'
            ),
            "1,048,576 rows",
        ),
        (
            lambda: with_sheet(
                "".join(f'<row r="{i}"><c r="XFD{i}"/></row>' for i in range(3, 5000))
            ),
            "50,000,000 cells",
        ),
    ],
    ids=["blank lines", "short rows", "far row", "far column"],
)
def test_limits(read, make, message):
    with pytest.raises(ValueError, match=f"more than {message}.* the limit"):
        read(make())


def test_limit_on_cells(read, monkeypatch):
    monkeypatch.setattr(_limits, "MOST_CELLS", 100)
    with pytest.raises(ValueError, match="more than 100 cells"):
        read(in_rows())


def test_a_workbooks_labels_do_not_decide_its_mark(read):
    values = np.where(VALUES > 0.6, 2, 2.001 + VALUES.round(2))
    assert_curves(
        read(as_workbook(in_rows(T.tolist(), ["1,5"] * 12, values.round(3).tolist())))[
            0
        ],
        values=values,
    )


def test_a_value_that_is_joined_to_a_label(read):
    with pytest.warns(UserWarning, match="Column 4 holds cells such as '8.9:a'"):
        read("@data\n1.5,2,4,8.9:a\n3,1,2,7.5:b\n2,2,5,1.5:a", header=False)


def test_formulas_without_stored_values(read):
    with pytest.warns(UserWarning, match="1 formulas, from cell C3 on"):
        read(as_workbook([["y", 1, 2], ["a", 3, 1], ["b", 4, "=B3*2"]]))


def test_a_first_curve_that_is_a_line_is_not_refused(read):
    values = np.vstack([np.linspace(5, 9, 20).round(6), VALUES[1:]])
    with pytest.warns(UserWarning, match="line 2 looks like a grid"):
        assert_curves(read(in_rows(values=values))[0], values=values)


@pytest.mark.parametrize("prefix", ["", "X"])
def test_compact_dates(read, prefix):
    days = pd.date_range("2023-12-15", periods=20, freq="16D")
    X, _ = read(in_rows(prefix + days.strftime("%Y%m%d")))
    assert_curves(X, 16 * np.arange(20))
    assert X.argument_names == ("days since 2023-12-15",)


def test_a_unit_with_a_number_in_it(read):
    assert_curves(read(in_rows([f"Abs {t} cm-1" for t in T]))[0])
