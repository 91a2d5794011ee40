"""A user's own file of curves."""

import csv
from collections.abc import Collection, Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from skfda import FDataGrid

from .._checks import check_count, check_name
from .._messages import option, reason
from .._typing import Floats
from ._cells import keep_body, read_cells
from ._doubts import check_not_transposed, is_astray, warn_of_totals
from ._layout import Layout, find_decimal, find_layout
from ._plausibility import resembles_values
from ._text import read_text


def read_curves(
    path: str | PathLike[str],
    *,
    labels: str | Iterable[str] | None = None,
    header: int | bool | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> tuple[FDataGrid, pd.DataFrame]:
    r"""Read a file with a row for each curve, and the grid in its header.

    The curves are the columns whose headers are numbers, perhaps with a common
    prefix or unit, as in "X850" or "850 nm". Title rows and empty rows are passed
    over. The encoding, the separator and the decimal mark are found from the file;
    where it leaves a doubt, the error names the place and the option to set.

    Parameters
    ----------
    path : str or path
        CSV, TSV or text, gzipped or not; or xlsx, with the ``excel`` extra. The
        limits are 1 GB once unpacked, and 200,000 columns.
    labels : list of str, default=None
        Columns that are no part of the curves, whatever their headers look like. If
        the others' headers are no numbers, the grid is 0, 1, 2 and so on.
    header : int or False, default=None
        The header's line, counted from 1. False says that there is none: the columns
        are then called "1", "2" and so on, and the numeric ones are the curves.
    sep : str, default=None
        One character. A space stands for any run of spaces and tabs.
    decimal : {".", ","}, default=None
    encoding : str, default=None
        None is UTF-8, UTF-16 or UTF-32, and failing those Windows-1252.
    sheet : str, default=None
        Which sheet of a workbook to read, if several hold numbers.

    Returns
    -------
    X : FDataGrid
        On an increasing grid. Empty cells, and NA or NaN, are NaN.
    table : DataFrame
        The other columns, less an unnamed one that only counts the rows.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from skfda_mrmr.datasets import read_curves
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "spectra.csv")
    ...     _ = path.write_text("fat;852 nm;850 nm\n22,5;2,61;2,62\n8,4;2,83;2,84")
    ...     X, table = read_curves(path)
    >>> X.grid_points[0], table["fat"].tolist()
    (array([850., 852.]), [22.5, 8.4])
    """
    path = Path(path).expanduser()
    labels = [labels] if isinstance(labels, str) else labels
    names = [] if labels is None else [str(label) for label in labels]
    _check_options(header, sep, decimal)
    content, is_workbook = read_text(path, encoding, sheet)
    try:
        layout = find_layout(content, "," if is_workbook else sep, header, names)
        if header is None and resembles_values(layout.family, layout.head):
            raise ValueError(
                f"line {layout.header_line} looks like a curve, not like a grid. If "
                "the file has no header, pass "
                + option("header", False)
                + "; if this is it, "
                + option("header", layout.header_line)
                + "."
            )
        decimal = decimal or find_decimal(layout)
        axis = _check_axis(layout, decimal, names)
        body, lines = keep_body(content, layout)
        del content  # pandas needs the room
        values, table = read_cells(body, lines, layout, decimal)
        if not names:
            check_not_transposed(table, layout)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"Cannot read {path}: " + reason(error)) from None
    warn_of_totals(table, lines, path)
    if (np.diff(axis) < 0).any():
        axis, values = np.sort(axis), values.take(axis.argsort(), axis=1)
    return FDataGrid(values, axis, argument_names=(layout.family.label,)), table


def _check_options(header: Any, sep: Any, decimal: Any) -> None:
    if header is not None and header is not False:
        check_count(header, "header, a line counted from 1, if not False or None,")
    if sep is not None and not (
        isinstance(sep, str) and len(sep) == 1 and sep not in '"\r\n'
    ):
        raise ValueError(f"sep must be one character, or ' ' for spaces; got {sep!r}.")
    if decimal is not None:
        check_name(decimal, "decimal mark", (".", ","))


def _check_axis(layout: Layout, decimal: str, labels: Collection[str]) -> Floats:
    family, line = layout.family, layout.header_line
    columns = list(family.numbers)
    # A spreadsheet leaves headers that are text as they were, whatever its own mark.
    axis = family.values(family.decimal() or decimal)
    if not np.isfinite(axis).all():
        column = columns[np.isfinite(axis).argmin()]
        raise ValueError(
            f"{layout.place(line, column)} is written unlike the other headers."
        )
    if (repeated := pd.Index(axis).duplicated()).any():
        raise ValueError(
            f"{layout.place(line, columns[repeated.argmax()])} repeats a point of the "
            "grid. Drop or rename one of the two."
        )
    for column, name in enumerate(layout.names):
        if (
            column not in family.numbers
            and name not in labels
            and is_astray(layout, column)
        ):
            raise ValueError(
                f"{layout.place(line, column)} is among the grid's columns, but its "
                "header is not a number like theirs. Correct it, or name the column in "
                + option("labels")
                + "."
            )
    return axis
