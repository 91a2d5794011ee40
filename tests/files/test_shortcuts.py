"""The reader's quick ways, each against the way that looks at every cell."""

from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from skfda_mrmr.files._cells import _all_numbers
from skfda_mrmr.files._rows import read_rows, regular_rows
from skfda_mrmr.inputs import read_number

CELLS = st.sampled_from(
    ["1"] * 20
    + ["", " ", "#", "a", '"2"', '"', '"3,4"', '"5""', ",", "\r", "6\r7", "\n"]
)


@settings(max_examples=500)
@given(
    rows=st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=3),
    end=st.sampled_from(["\n", "\r\n", "\r", ",\n", ",\r\n"]),
    cut=st.booleans(),
)
def test_regular_rows_are_those_that_csv_reads(rows, end, cut):
    text = "".join(",".join(row) + end for row in [("a", "b"), *rows])
    content = (text.rstrip("\r\n") if cut else text).encode()
    if regular := regular_rows(content, ",", 2, width=2):
        body, lines = regular
        expected = [row for row, _ in read_rows(content, ",", 2)]
        kept = [cells for (_, cells), _ in read_rows(body, ",")]
        assert list(zip(lines, kept, strict=True)) == expected
        for cells in kept:
            assert len(cells) >= 2
            assert not any(cells[2:])
            assert not cells[0].startswith("#")


def test_usual_files_are_regular():
    for row in [b"a,1\n", b'"a",1\r\n', b"a,1,\n"]:
        _, lines = regular_rows(b"title\n\n" + row * 3 + b"\n", ",", 3, width=2)
        assert lines == range(3, 6)


@given(
    texts=st.lists(
        st.text("0011-+e.,", min_size=1, max_size=3), min_size=1, max_size=2
    ),
    decimal=st.sampled_from(".,"),
)
def test_a_column_is_read_as_its_cells_are(texts, decimal):
    expected = [read_number(text, decimal) for text in texts]
    numbers = _all_numbers(texts, decimal)
    if None in expected:
        assert numbers is None
    else:
        assert_array_equal(numbers, expected)
