"""Random curves in every form are read exactly; damaged, never wrongly in silence."""

import csv
import io
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from skfda_mrmr.datasets import read_curves


def other_mark(cell):
    return "2.617" if "," in cell else "2,617"


DAMAGES = {
    "lost cell": lambda rows, i, j: rows[i].pop(j),
    "extra cell": lambda rows, i, j: rows[i].insert(j, "7"),
    "word": lambda rows, i, j: rows[i].__setitem__(j, "n.d."),
    "other mark": lambda rows, i, j: rows[i].__setitem__(j, other_mark(rows[i][j])),
    "cut short": lambda rows, i, j: rows.__setitem__(i, rows[i][:j]),
    "header again": lambda rows, i, j: rows.insert(i + 1, rows[0]),
}


def make_curves(rng, is_smooth, is_even):
    n_curves, n_points = rng.integers(6, 15), rng.integers(10, 30)
    steps = np.full(n_points, 2.5) if is_even else rng.uniform(1, 4, n_points).round(2)
    values = rng.normal(size=(n_curves, n_points))
    if is_smooth:
        values = values.cumsum(axis=1) / 10 + rng.normal(size=(n_curves, 1))
    # The last digit keeps every value from looking like thousands.
    return (400 + steps.cumsum()).round(2), (values.round(3) + 1e-4).round(4)


def write(path, rows, sep):
    text = io.StringIO()
    csv.writer(text, delimiter=sep).writerows(rows)
    path.write_text(text.getvalue(), newline="")


@settings(max_examples=400)
@given(
    seed=st.integers(0, 2**32),
    layout=st.sampled_from(["rows", "columns", "files"]),
    sep=st.sampled_from(",;\t| "),
    decimal=st.sampled_from(".,"),
    id_form=st.sampled_from(["S{}", "#{}", "lot-{}b"]),
    flags=st.sets(st.sampled_from(["smooth", "even", "descending", "reference"])),
    damage=st.none() | st.sampled_from(sorted(DAMAGES)),
)
@pytest.mark.slow
def test_read_exactly_or_refused_or_warned_of(
    tmp_path_factory, seed, layout, sep, decimal, id_form, flags, damage
):
    rng, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("any")
    grid, values = make_curves(rng, "smooth" in flags, "even" in flags)
    ids, order = (
        [id_form.format(i + 1) for i in range(len(values))],
        -1 if "descending" in flags else 1,
    )

    def cells(numbers):
        return [str(number).replace(".", decimal) for number in numbers]

    rows = [["id" if layout == "rows" else "nm", *cells(grid[::order])]]
    rows += [
        [name, *cells(curve[::order])] for name, curve in zip(ids, values, strict=True)
    ]
    tables = {"curves": rows}
    if layout != "rows":
        parts = (
            {"curves": rows}
            if layout == "columns"
            else {row[0]: [rows[0], row] for row in rows[1:]}
        )
        tables = {
            name: list(map(list, zip(*part, strict=True)))
            for name, part in parts.items()
        }
    if damage:
        table = tables[rng.choice(list(tables))]
        DAMAGES[damage](
            table, rng.integers(1, len(table)), rng.integers(1, len(table[0]))
        )
    for name, table in tables.items():
        write(folder / f"{name}.csv", table, sep)
    options = {}
    if "reference" in flags:
        known = [[name, *cells([i + 0.5])] for i, name in enumerate(ids)]
        write(folder / "lab.txt", [["id", "fat"], *known[::-1]], sep)
        options = {"reference": folder / "lab.txt", "on": "id"}

    with warnings.catch_warnings(action="error", category=UserWarning):
        try:
            X, table = read_curves(
                folder if layout == "files" else folder / "curves.csv", **options
            )
        except (ValueError, UserWarning) as doubt:
            if not damage:
                pytest.fail(f"A sound file was not read: {doubt}")
            return
    assert_allclose(X.grid_points[0], grid, rtol=1e-14)
    assert_allclose(X.data_matrix[..., 0], values, rtol=1e-14)
    assert table.iloc[:, 0].tolist() == ids
    assert not options or table["fat"].tolist() == [i + 0.5 for i in range(len(ids))]
