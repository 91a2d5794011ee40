"""A long table: a row for each id and time, with a column for each value."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from .._checks import check_name, list_some, warn
from .._messages import cure
from .._typing import Floats, Ints
from ..inputs.axes import Grid, as_dates, is_number, read_times, time_form
from ..inputs.curves import Raw, Visits
from ._cells import Sheet
from ._doubts import warn_of_totals
from ._header import drop_trailing, numbered, read_names
from ._options import Options
from ._reading import Reading
from ._table import Column, as_table
from ._values import MISSING, Block, find_marks, read_body

_MOST_NAMED = 5


def read_long(path: Path, sheet: Sheet, options: Options) -> Reading:
    """Read a curve for each id, in the order in which the ids first appear."""
    block = _find_block(sheet, options)
    id_name, time_name, *value_names = options.long
    marks = find_marks(sheet, block, (), options.decimal)
    body = sheet.body(block.rows[0].line, len(block.names))
    values, texts = read_body(body, block.columns, marks, block.place)
    table = as_table(block.names, texts, marks, lambda i: block.place(None, i))
    lines = np.asarray(body.lines)

    def place(name: str) -> Callable[[int], str]:
        return lambda row: block.place(lines[row], block.names.index(name))

    owners, ids = _factorize(table[id_name], place(id_name))
    warn_of_totals(ids, lambda _: f"An id of {path}")
    times, unit = _read_times(table.pop(time_name), place(time_name))
    order = np.lexsort((times, owners))
    for i in np.flatnonzero(
        (np.diff(owners[order]) == 0) & (np.diff(times[order]) == 0)
    )[:1]:
        first, second = order[i : i + 2]
        raise ValueError(
            f"lines {lines[first]} and {lines[second]} give the id "
            f"{ids[owners[first]]!r} the same time twice. Keep one, or their mean."
        )
    is_common = len(times) == len(ids) * len(np.unique(times))
    channels: dict[str | None, Raw] = {}
    for name in value_names:
        column = values[order, block.columns.index(block.names.index(name))]
        visits = Visits(len(ids), owners[order], times[order], column, unit)
        channels[name] = visits.to_dense() if is_common else visits
    constant = {name: _by_id(column, owners) for name, column in table.items()}
    if varying := [repr(k) for k in table if not (constant[k] or k in options.labels)]:
        warn(
            f"In {path}, these columns vary within an id, and are left out: "
            f"{list_some(varying, _MOST_NAMED)}. "
            + cure("Name them in {long} to read them as curves, or else in {labels}.")
        )
    return Reading(
        channels,
        {name: column for name, column in constant.items() if column},
        lambda curve: f"the curve with {id_name} {ids[curve]!r}",
        marks.decimal,
    )


def _find_block(sheet: Sheet, options: Options) -> Block:
    """Return the rows below the one that has most of the names."""
    rows, wanted = sheet.head, set(options.long)
    names = numbered(len(rows[0].cells))
    if options.header is not False:
        header = max(rows, key=lambda row: len(wanted & set(map(str.strip, row.cells))))
        if not (rows := rows[rows.index(header) + 1 :]):
            raise ValueError(f"no rows follow the header on line {header.line}.")
        names = read_names(header, sheet.sep, rows)
    drop_trailing(names, rows)
    columns = [names.index(check_name(name, "column", names)) for name in options.long]
    if twice := [name for name in wanted if names.count(name) > 1]:
        raise ValueError(f"it has the header {twice[0]!r} twice. Rename one.")
    return Block(rows, sorted(columns[2:]), names)


def _factorize(column: Column, place: Callable[[int], str]) -> tuple[Ints, list[str]]:
    codes, texts = pd.factorize(np.array(column.texts, dtype=object))
    for code in np.flatnonzero(texts == "")[:1]:
        raise ValueError(
            f"{place(int((codes == code).argmax()))} is empty. Fill it in, or remove "
            "that row."
        )
    return codes, texts.tolist()


def _read_times(
    column: Column, place: Callable[[int], str]
) -> tuple[Floats, str | None]:
    """Return each row's time, and what the times count."""
    codes, texts = _factorize(column, place)
    form = time_form(texts[0])
    for code, text in enumerate(texts):
        if not (time_form(text) == form if form else is_number(text)):
            raise ValueError(
                f"{place(int((codes == code).argmax()))}: {text!r:.30} is no time. "
                "Write all as numbers, or all as dates in one form."
            )
    if form:
        grid = read_times(texts, form, in_order=False)
    else:
        numbers = Column(column.name, texts, column.marks).typed(is_measured=True)
        if numbers.dtype.kind not in "if":
            raise ValueError(
                f"the times in {column.name!r} differ in their decimal mark."
            )
        grid = as_dates(Grid((numbers.to_numpy(np.float64),), (column.name,)))
    return grid.points[codes], grid.labels[0]


def _by_id(column: Column, owners: Ints) -> Column | None:
    """Return each id's cell, if its rows agree. Empty ones do not count."""
    cells = pd.Series(column.texts, dtype=object)
    known = cells.mask(cells.isin(MISSING)).groupby(owners)
    if known.nunique().max() > 1:
        return None
    return Column(
        column.name,
        known.first().fillna(cells.groupby(owners).first()).tolist(),
        column.marks,
    )
