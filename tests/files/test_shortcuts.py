"""The reader's quick ways, each against the way that looks at every cell."""

import csv
import io

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from skfda_mrmr.files._cells import Body, Sheet
from skfda_mrmr.files._values import Marks, read_body
from skfda_mrmr.inputs.axes import read_number, read_numbers

CELLS = st.sampled_from(
    ["1"] * 20 + ["", " ", "a", '"2"', '"', '"3,4"', '"5""', '6"', ",", '"7\r8"', "\n"]
)
NUMBERS = st.text("0011-+e.,", min_size=1, max_size=4)


@settings(max_examples=500)
@given(
    rows=st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=3),
    end=st.sampled_from(["\n", "\r\n", "\r", ",\n", ",\r\n"]),
)
def test_rows_are_those_that_csv_reads(rows, end):
    def cells(text):
        reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
        return [
            [cell.strip() for cell in row] for row in reader if "".join(row).strip()
        ]

    text = "".join(",".join(row) + end for row in rows)
    expected = cells(text)
    sheet = Sheet(text.encode())
    sheet.sep = ","
    try:
        kept = cells(sheet.body(1, 2).text.decode())
    except ValueError:
        assert not expected or any(len(row) < 2 or any(row[2:]) for row in expected)
    else:
        assert kept == expected
        assert all(len(row) >= 2 and not any(row[2:]) for row in kept)


@given(texts=st.lists(NUMBERS, min_size=1, max_size=2), decimal=st.sampled_from(".,"))
def test_a_column_is_read_as_its_cells_are(texts, decimal):
    expected = np.array([read_number(text, decimal) for text in texts], dtype=float)
    assert_array_equal(read_numbers(texts, decimal), expected)


@settings(max_examples=500)
@given(text=NUMBERS, decimal=st.sampled_from(".,"))
def test_pandas_reads_by_the_same_grammar(text, decimal):
    body, expected = Body(f"a;{text}".encode(), [1], 2, ";"), read_number(text, decimal)
    try:
        values, _ = read_body(body, [1], Marks(decimal), lambda *_: "")
    except ValueError:
        assert expected is None
    else:
        assert_allclose(values.item(), expected, rtol=1e-15)
