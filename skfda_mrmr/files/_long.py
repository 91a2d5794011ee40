"""A long table: a row for each id and time, with a column for each value."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._checks import check_name, list_some, warn
from .._messages import cure, option
from .._typing import Floats, Ints
from ..inputs.axes import Grid, as_dates, is_number, read_times, time_form, unwrap
from ..inputs.curves import Raw, Visits, as_floats, with_index
from ._cells import Sheet
from ._doubts import warn_of_totals
from ._header import drop_trailing, numbered, read_names
from ._options import Options
from ._reading import Reading
from ._reference import as_columns
from ._table import Column, as_table
from ._values import MISSING, Block, find_marks, read_body

_MOST_NAMED = 5


def read_long(path: Path, sheet: Sheet, options: Options) -> Reading:
    """Read a curve for each id, in the order in which the ids first appear."""
    block = _find_block(sheet, options)
    marks = find_marks(sheet, block, (), options.decimal)
    body = sheet.body(block.rows[0].line, len(block.names))
    numbers, texts = read_body(body, block.columns, marks, block.place)
    table = as_table(block.names, texts, marks, lambda i: block.place(None, i))
    values = dict(zip(np.take(block.names, block.columns), numbers.T, strict=True))
    return _gather(table, values, options, path, block.names, body.lines)


def read_frame(frame: Any, options: Options) -> Reading:
    """Read a DataFrame in the same way. Its other columns keep their types."""
    if not options.long or frame.columns.has_duplicates:
        raise ValueError(
            "A DataFrame takes long=[id, time, value], and columns of different names. "
            "One with a row for each curve can be X as it is."
        )
    frame = with_index(frame).rename(columns=str)
    names = [check_name(name, "column", frame.columns) for name in options.long]
    time, *measured = names[options.n_ids :]
    values = dict(zip(measured, as_floats(frame[measured]).T, strict=True))
    if frame[time].dtype.kind == "m":
        frame[time] = frame[time].dt.total_seconds()
    columns = as_columns(frame.drop(columns=measured))
    table = {k: replace(column, given=frame[k]) for k, column in columns.items()}
    return _gather(table, values, options, None, [*frame], range(len(frame)))


def _gather(
    table: dict[str, Column],
    values: dict[str, Floats],
    options: Options,
    path: Path | None,
    headers: list[str],
    lines: Sequence[int],
) -> Reading:
    keys = options.long[: options.n_ids]
    (time, *names) = options.long[options.n_ids :]
    source, word = (path, "line") if path else ("the DataFrame", "row")

    def place(name: str) -> Callable[[int], str]:
        where = f"column {headers.index(name) + 1} ({name!r})"
        return lambda row: f"{word} {lines[row]}, {where}"

    codes = {key: _factorize(table[key], place(key))[0] for key in keys}
    owners = pd.DataFrame(codes).groupby([*keys], sort=False).ngroup().to_numpy()
    firsts = np.unique(owners, return_index=True)[1]
    ids = [", ".join(table[key].texts[row] for key in keys) for row in firsts]
    column = table.pop(time)
    times, unit = _read_times(column, owners, place(time))
    order = np.lexsort((times, owners))
    is_twice = (np.diff(owners[order]) == 0) & (np.diff(times[order]) == 0)
    for first, second in (order[i : i + 2] for i in np.flatnonzero(is_twice)[:1]):
        raise ValueError(
            f"{word}s {lines[first]} and {lines[second]} give the id "
            f"{ids[owners[first]]!r} the same time twice. "
            + _advise_key(table, pd.DataFrame({0: owners, 1: times}), options)
        )
    first_ids = [table[keys[0]].texts[row] for row in firsts]
    warn_of_totals(first_ids, lambda _: f"An id of {source}")
    channels: dict[str | None, Raw] = {}
    for name in names:
        visits = Visits(len(ids), owners, times, values[name], unit).only(order)
        channels[name] = visits.on_any_common_grid()
    constant = {}
    varying = []
    for name, each in table.items():
        rows, clashes = _by_id(each, owners)
        if not len(clashes):
            given = None if each.given is None else each.given.iloc[rows]
            cells = [each.texts[row] for row in rows]
            constant[name] = replace(each, cells=cells, given=given)
        elif name not in options.labels:
            pair = rows[owners[clashes[0]]], clashes[0]
            both = " and ".join(f"{each.texts[i]!r} on {word} {lines[i]}" for i in pair)
            varying.append(f"{name!r} (id {ids[owners[pair[0]]]!r} has {both})")
    if varying:
        warn(
            f"In {source}, these columns vary within an id, and are left out: "
            f"{list_some(varying, _MOST_NAMED)}. Correct them; "
            + cure("or name them in {long} to read them as curves, or in {labels}.")
        )
    whose = f"the curve with {', '.join(keys)} "
    mark = column.marks.decimal
    return Reading(channels, constant, lambda i: whose + repr(ids[i]), mark, keys)


def _advise_key(table: dict[str, Column], rows: pd.DataFrame, options: Options) -> str:
    """Name the one or two columns that tell all the repeated rows apart, if any do."""
    keys = options.long[: options.n_ids]
    rest = options.long[options.n_ids :]
    every = rows.assign(**{k: c.texts for k, c in table.items()})
    found = []
    # Where only some curves repeat a time, a column that splits the others is no id.
    others = every[~rows[0].isin(rows[0][rows.duplicated()])].groupby(0).nunique()
    names = [k for k, c in table.items() if c.is_named_id or (others[k] == 1).all()]
    for more in [*combinations(names, 1), *combinations(names[:_MOST_NAMED], 2)]:
        count = every.groupby([0, *more]).ngroups
        if 2 * count <= len(rows) and not every.duplicated([0, 1, *more]).any():
            doubts = not table[more[0]].is_named_id, count, every[more[0]].nunique()
            found.append((len(more), *doubts, more))
    if not found:
        return "Keep one, or their mean."
    advice = option("long", [(*keys, *min(found)[-1]), *rest])
    return cure("More columns tell such rows apart. Add them to the id: {}.", advice)


def _find_block(sheet: Sheet, options: Options) -> Block:
    """Return the rows below the one that has most of the names."""
    rows = sheet.head
    wanted = set(options.long)
    names = numbered(len(rows[0].cells))
    if options.header is not False:
        header = max(rows, key=lambda row: len(wanted & set(map(str.strip, row.cells))))
        rows = rows[rows.index(header) + 1 :]
        if not rows:
            raise ValueError(f"no rows follow the header on line {header.line}.")
        names = read_names(header, sheet.sep, rows)
    drop_trailing(names, rows)
    columns = [names.index(check_name(name, "column", names)) for name in options.long]
    if twice := [name for name in wanted if names.count(name) > 1]:
        raise ValueError(f"it has the header {twice[0]!r} twice. Rename one.")
    return Block(rows, sorted(columns[options.n_ids + 1 :]), names)


def _factorize(column: Column, place: Callable[[int], str]) -> tuple[Ints, list[str]]:
    codes, texts = pd.factorize(np.array(column.texts, dtype=object))
    for code in np.flatnonzero(texts == "")[:1]:
        where = place(int((codes == code).argmax()))
        raise ValueError(f"{where} is empty. Fill it in, or remove that row.")
    return codes, texts.tolist()


def _read_times(
    column: Column, owners: Ints, place: Callable[[int], str]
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
            raise ValueError(f"the times in {column.name!r} differ in decimal mark.")
        grid = as_dates(Grid((numbers.to_numpy(np.float64),), (column.name,)))
    return unwrap(grid, codes, owners, form), grid.labels[0]


def _by_id(column: Column, owners: Ints) -> tuple[Ints, Ints]:
    """Return each id's first row that is not empty, and those that differ from it."""
    cells = pd.Series(column.texts, dtype=object)
    is_known = ~cells.isin(MISSING)
    rows = is_known.groupby(owners).idxmax().to_numpy()
    return rows, np.flatnonzero(is_known & (cells != cells.to_numpy()[rows][owners]))
