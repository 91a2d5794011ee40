"""A second file with what is known of each curve, joined to the first by id."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from .._checks import unknown_name, warn
from .._messages import cure, option
from ..inputs import decimal_mark, read_number
from ._cells import Sheet
from ._header import read_names
from ._options import Options
from ._reading import Reading
from ._table import Column
from ._values import MISSING, Marks, read_body

_FEW = 3  # rows that a header may have
_MADE_HERE = ("id", "file")  # names that the reader gives to ids, and not the user


def read_reference(
    path: Path, options: Options, keys: Iterable[str]
) -> dict[str, Column]:
    """Return the columns of a table, whose header has one of the `keys` if any has."""
    sheet = Sheet.open(path, options, of_curves=False)
    head = sheet.head
    width = max(row.n_filled for row in head[len(head) // 2 :])
    wide = [
        i for i, row in enumerate(head) if row.n_filled >= max(width - 1, min(width, 2))
    ]
    wanted = {key.casefold() for key in keys}
    keyed = (
        i
        for i in wide[:_FEW]
        if any(c.strip().casefold() in wanted for c in head[i].cells)
    )
    position = next(keyed, wide[0])
    header, rows = head[position], head[position + 1 :]
    if not rows:
        raise ValueError(f"no rows follow the header on line {header.line}.")
    names = read_names(header, sheet.sep, rows)
    while not (names[-1] or any(row.cell(len(names) - 1) for row in rows)):
        names.pop()
    shown = decimal_mark(cell for row in rows for cell in row.cells)
    mark = (
        sheet.decimal or shown or options.decimal or ("," if sheet.sep == ";" else ".")
    )
    marks = Marks(mark, is_given=mark == options.decimal)
    _, texts = read_body(sheet.body(rows[0].line, len(names)), [], marks, lambda *_: "")
    table = {}
    for index, name in enumerate(names):
        column = Column(name or f"Unnamed: {index}", texts[index], marks)
        if column.name in table:
            raise ValueError(
                f"line {header.line} has the header {name!r} twice. Rename one."
            )
        if name or not column.is_index:
            table[column.name] = column
    return table


def join(
    reading: Reading, reference: dict[str, Column], on: str | bool | None, path: Path
) -> Reading:
    """Add the reference's columns to the table, empty for a curve that it lacks."""
    if on is False:
        rows: Sequence[int | None] = range(_count_rows(reading, reference, path))
    else:
        own, key = _choose_keys(reading.table, reference, on, path)
        ids, reference = (
            reference[key].texts,
            {n: c for n, c in reference.items() if n != key},
        )
        rows = _match(reading.table[own].texts, ids, reference, path)
    table = dict(reading.table)
    for name, column in reference.items():
        joined = replace(
            column, cells=["" if row is None else column.cells[row] for row in rows]
        )
        if name in table and any(
            row is not None and a != b
            for row, a, b in zip(
                rows, _meanings(table[name]), _meanings(joined), strict=True
            )
        ):
            raise ValueError(
                f"Both the curves and {path} have a column {name!r}, and they differ. "
                "Rename one of the two."
            )
        table.setdefault(name, joined)
    return replace(reading, table=table)


def _count_rows(reading: Reading, reference: dict[str, Column], path: Path) -> int:
    n_rows = max((len(column.cells) for column in reference.values()), default=0)
    if n_rows != len(reading.values):
        raise ValueError(
            f"{path} has {n_rows} rows below its header for {len(reading.values)} "
            "curves, so they cannot be joined by position. Name a column of ids with "
            + option("on")
            + "."
        )
    return n_rows


def _choose_keys(
    table: dict[str, Column],
    reference: dict[str, Column],
    on: str | bool | None,
    path: Path,
) -> tuple[str, str]:
    """Return the name of the ids among the curves' columns, and the reference's."""
    made = [name for name in _MADE_HERE if name in table][:1]
    by_case = {name.casefold(): name for name in reference}
    if on is None:
        shared = [name for name in table if name.casefold() in by_case]
        if len(shared) != 1:
            raise ValueError(
                f"The curves have the columns {list(table)}, and {path} has "
                f"{list(reference)}. "
                + cure(
                    "Name the one with the ids with {on}, or join the rows in their "
                    "order with {}.",
                    option("on", False),
                )
            )
        return shared[0], by_case[shared[0].casefold()]
    name = str(on)
    if name not in reference:
        if name in table and name.casefold() in by_case:
            return name, by_case[name.casefold()]
        if name not in made:
            raise ValueError(f"In {path}: {unknown_name(name, 'column', reference)}")
        return name, next(iter(reference))
    if name not in table and not made:
        listed = unknown_name(name, "column", table) if table else "there are no ids."
        raise ValueError(f"Among the curves' columns: {listed}")
    return name if name in table else made[0], name


def _match(
    own: list[str], ids: list[str], reference: dict[str, Column], path: Path
) -> list[int | None]:
    """Return the reference's row for each curve."""
    first: dict[str, int] = {}
    meanings = (
        {name: _meanings(column) for name, column in reference.items()}
        if len(set(ids)) < len(ids)
        else {}
    )
    for row, key in enumerate(ids):
        if key and (earlier := first.setdefault(key, row)) != row:
            for name, cells in meanings.items():
                if cells[earlier] != cells[row]:
                    texts = reference[name].texts
                    raise ValueError(
                        f"{path} gives the id {key!r} two references: {name!r} is "
                        f"{texts[earlier]!r} and {texts[row]!r}. Keep one, or their "
                        "mean."
                    )
    rows = [first.get(key) for key in own]
    if rows.count(None) == len(rows):
        raise ValueError(
            f"No id of the curves, such as {own[0]!r}, is among those of {path}, such "
            f"as {ids[0]!r}. Ids match as text: spell them alike, or name another "
            "column with " + option("on") + "."
        )
    known = set(own)
    lacking = [key for key, row in zip(own, rows, strict=True) if row is None]
    unused = [key for key in first if key not in known] + [
        key for key in ids if not key
    ]
    counted = [
        f"{what}: {len(keys)}, such as {keys[0]!r}"
        for what, keys in (
            ("curves without a reference", lacking),
            ("references without a curve", unused),
        )
        if keys
    ]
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
