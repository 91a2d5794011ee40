"""A second file with what is known of each curve, joined to the first by id."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from .._checks import unknown_name, warn
from .._messages import cure, in_python, option
from ..inputs.axes import decimal_mark, is_number, read_number
from ..inputs.curves import with_index
from ._cells import Row, Sheet
from ._header import drop_trailing, read_names
from ._options import Options
from ._reading import Reading
from ._table import UNNAMED, Column, as_table
from ._values import MISSING, Block, Marks, read_body

On = str | Sequence[str] | bool | None

_FEW = 3  # rows that a header may have
_MADE_HERE = ("id", "file")  # names that the reader gives to ids, and not the user


def read_reference(
    path: Path, options: Options, keys: Iterable[str]
) -> dict[str, Column]:
    """Return the columns of a table, whose header has one of the `keys` if any has."""
    sheet = Sheet.open(path, options, of_curves=False)
    head = sheet.head
    width = max(row.n_filled for row in head[len(head) // 2 :])
    fewest = max(width - 1, min(width, 2))
    wide = [i for i, row in enumerate(head) if _width_as_header(row) >= fewest]
    wanted = {name.casefold() for key in keys for name in (key, key.partition("=")[2])}
    wanted.discard("")
    written = ({cell.strip().casefold() for cell in head[i].cells} for i in wide[:_FEW])
    keyed = (i for i, cells in zip(wide, written, strict=False) if cells & wanted)
    header, *rows = head[next(keyed, wide[0]) :]
    if not rows:
        raise ValueError(f"no rows follow the header on line {header.line}.")
    names = read_names(header, sheet.sep, rows)
    drop_trailing(names, rows)
    shown = decimal_mark(cell for row in rows for cell in row.cells)
    usual = "," if sheet.sep == ";" else "."
    mark = sheet.decimal or shown or options.decimal or usual
    marks = Marks(mark, is_given=mark == options.decimal)
    _, texts = read_body(sheet.body(rows[0].line, len(names)), [], marks, lambda *_: "")
    block = Block(rows, list(range(len(names))), names)
    return as_table(names, texts, marks, partial(block.place, header.line))


def _width_as_header(row: Row) -> int:
    """Count a row's cells, with an empty first one that may stand above the ids."""
    has_corner = len(row.cells) > 1 and not row.cell(0) and bool(row.cell(1))
    return row.n_filled + 1 if has_corner else row.n_filled


def as_columns(frame: pd.DataFrame) -> dict[str, Column]:
    """Return a DataFrame's columns, and any named index, as a file would have them."""
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"reference takes a path or a DataFrame; got {type(frame)}.")
    marks = Marks(".", is_given=True)
    columns = with_index(frame).convert_dtypes()
    texts = {k: ["" if pd.isna(c) else str(c) for c in columns[k]] for k in columns}
    return {str(k): Column(str(k), cells, marks) for k, cells in texts.items()}


def join(
    reading: Reading,
    reference: dict[str, Column],
    on: On,
    path: str,
    wanted: Sequence[str] = (),
) -> Reading:
    """Add the reference's columns to the table, empty for a curve that it lacks."""
    if isinstance(on, str):
        on = [on] if on in {*reading.table, *reference} else on.split(",")
    try:
        names = [] if on is False else on if isinstance(on, Sequence) else [None]
        keys = dict(_choose_keys(reading.table, reference, k, path) for k in names)
        own = _ids(reading.table, keys)
        ids = _ids(reference, keys.values())
        reference = _unanimous(reference, ids, path, wanted)
        rows = _match(own, ids, path) if keys else _in_order(reading, reference, path)
    except ValueError:
        if fault := _misshapen(reading, reference):
            raise ValueError(
                f"{path} seems to have {fault}, but needs a header and then a row for "
                "each sample. Rewrite it so."
                + in_python(" Or pass it as a DataFrame of that shape.")
            ) from None
        raise
    table = dict(reading.table)
    for name, column in reference.items():
        if name in keys.values() or (name in table and name.startswith(UNNAMED)):
            continue
        cells = ["" if i is None else column.cells[i] for i in rows]
        joined = replace(column, cells=cells)
        first = table.setdefault(name, joined)
        if first is joined:
            continue
        both = zip(rows, _meanings(first), _meanings(joined), strict=True)
        if any(row is not None and a != b for row, a, b in both):
            fault = f"Both the curves and {path} have a column {name!r}, and they "
            raise ValueError(fault + "differ. Rename one of the two.")
    return replace(reading, table=table)


def _misshapen(reading: Reading, reference: dict[str, Column]) -> str | None:
    """Say what the reference has, if its first line holds samples and no names."""
    ids = {text for column in reading.table.values() for text in column.texts}
    n_ids = len(ids & reference.keys())
    if n_ids > 1 and 2 * n_ids >= len(reference) > 2:
        return "a column for each sample"
    return "no header" if n_ids or all(map(is_number, reference)) else None


def _in_order(
    reading: Reading, reference: dict[str, Column], path: str
) -> Sequence[int | None]:
    n_rows = max((len(column.cells) for column in reference.values()), default=0)
    if n_rows != len(reading):
        raise ValueError(
            f"{path} has {n_rows} rows below its header for {len(reading)} curves, so "
            + cure("they cannot be joined by position. Name a column of ids with {on}.")
        )
    return range(n_rows)


def _ids(table: dict[str, Column], keys: Iterable[str]) -> list[Any]:
    rows = zip(*(table[key].texts for key in keys), strict=True)
    return [row if len(row) > 1 else row[0] for row in rows]


def _choose_keys(
    table: dict[str, Column], reference: dict[str, Column], on: str | None, path: str
) -> tuple[str, str]:
    """Return the name of the ids among the curves' columns, and the reference's."""
    by_case = {name.casefold(): name for name in reference}
    if on is None:
        shared = [name for name in table if name.casefold() in by_case]
        shared = [name for name in shared if not name.startswith(UNNAMED)] or shared
        if len(shared) != 1:
            advice = "Name the one with the ids with {on}, or join the rows in their "
            raise ValueError(
                f"The curves have the columns {list(table)}, and {path} has "
                f"{list(reference)}. "
                + cure(advice + "order with {}.", option("on", False))
                + _advise_two_names(table, reference)
            )
        return shared[0], by_case[shared[0].casefold()]
    name = str(on)
    first = next(iter(reference))
    if "=" in name and name not in table and name not in reference:
        own_name, _, their_name = name.partition("=")
        if own_name not in table:
            raise _no_such_ids(own_name, table, "Among the curves' columns", "")
        if their_name not in reference:
            raise _no_such_ids(their_name, reference, f"In {path}", "")
        return own_name, their_name
    own = name if name in table else next((k for k in _MADE_HERE if k in table), None)
    if own is None:
        advice = _advise_two_names(table, reference)
        raise _no_such_ids(name, table, "Among the curves' columns", advice)
    theirs = name if name in reference else by_case.get(name.casefold())
    takes_first = name == own and name in _MADE_HERE and first not in table[own].texts
    if theirs is None and not takes_first:
        advice = _advise_two_names(table, reference)
        raise _no_such_ids(name, reference, f"In {path}", advice)
    return own, theirs or first


def _no_such_ids(
    name: str, columns: dict[str, Column], where: str, advice: str
) -> ValueError:
    if not columns:
        return ValueError(f"{where}: there are no ids.")
    if advice:
        return ValueError(f"{where}: there is no column {name!r}." + advice)
    return ValueError(f"{where}: {unknown_name(name, 'column', columns)}")


def _advise_two_names(table: dict[str, Column], reference: dict[str, Column]) -> str:
    """Advise a pair of columns with different names, if most of their ids agree."""
    overlaps = {}
    for (own, ours), (theirs, other) in product(table.items(), reference.items()):
        our_ids = set(ours.texts) - {""}
        their_ids = set(other.texts) - {""}
        n_common = len(our_ids & their_ids)
        if 2 * n_common > min(len(our_ids), len(their_ids)):
            overlaps[own, theirs] = n_common
    if not overlaps:
        return ""
    own, theirs = max(overlaps, key=overlaps.__getitem__)
    if own == theirs:
        return ""
    return (
        f" The curves' {own!r} and the reference's {theirs!r} have ids in common. To "
        "join by those, use " + option("on", f"{own}={theirs}") + "."
    )


def _unanimous(
    reference: dict[str, Column], ids: list[Any], path: str, wanted: Sequence[str]
) -> dict[str, Column]:
    """Drop each column in which an id has two values; or refuse, if it may be used."""
    first = dict[Any, int]()
    kept = dict(reference)
    pairs = [(first.setdefault(key, i), i) for i, key in enumerate(ids) if key]
    repeats = [(a, b) for a, b in pairs if a != b]
    for name, column in reference.items() if repeats else ():
        cells = _meanings(column)
        texts = column.texts
        for a, b in [(a, b) for a, b in repeats if cells[a] != cells[b]][:1]:
            if name in (wanted or [name]):
                raise ValueError(
                    f"{path} gives the id {ids[a]!r} two references: {name!r} is "
                    f"{texts[a]!r} and {texts[b]!r}. Keep one, or their mean."
                )
            del kept[name]
    return kept


def _match(own: list[Any], ids: list[Any], path: str) -> list[int | None]:
    """Return the reference's row for each curve."""
    first = {key: row for row, key in reversed([*enumerate(ids)]) if key}
    rows = [first.get(key) for key in own]
    if rows.count(None) == len(rows):
        raise ValueError(
            f"No id of the curves, such as {own[0]!r}, is among those of {path}, such "
            f"as {ids[0]!r}. Ids match as text: spell them alike, or name another "
            "column with " + option("on") + "."
        )
    known = set(own) - {""}
    strays = {
        "curves without a reference": [key for key in own if key not in first],
        "references without a curve": [k for k in dict.fromkeys(ids) if k not in known],
    }
    counted = [f"{what}: {len(k)}, such as {k[0]!r}" for what, k in strays.items() if k]
    if counted:
        warn(f"In joining {path}, {'; '.join(counted)}.")
    return rows


def _meanings(column: Column) -> list[float | str]:
    """Return cells in a form in which 1.5 equals 1.50."""
    numbers = (read_number(text, column.marks.decimal) for text in column.texts)
    return [
        "" if text in MISSING else text if number is None else number
        for text, number in zip(column.texts, numbers, strict=True)
    ]
