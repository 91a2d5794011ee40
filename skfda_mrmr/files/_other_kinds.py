"""Files that are not what they would be read as: long tables, .ts and ARFF."""

import csv
import re
import warnings
from dataclasses import replace
from itertools import combinations, islice, product
from pathlib import Path
from typing import Any

import pandas as pd

from .._messages import cure, in_python, option, reason
from ..inputs import axes
from ._cells import Sheet
from ._header import numbered, read_names
from ._long import read_long
from ._options import Options

_MOST_COLUMNS = 24
_MOST_ROWS = 20_000
_FEWEST_ROWS = 12
_FEWEST_TIMES = 3


def advise_long(path: Path, sheet: Sheet, options: Options) -> str:
    """Name the columns of a long table, if it reads so, or a model needs them."""
    rows = sheet.head
    width = len(sheet.head[-1].cells)
    if options.layout or not 2 < width <= _MOST_COLUMNS:
        return ""
    if any(len({row.cell(i) for row in rows[1:]}) < 3 for i in range(width)):
        rows = list(islice(sheet.rows(), _MOST_ROWS))  # the head may hold too few ids
    rows = [row for row in rows if row.n_filled > 2 and len(row.cells) + 1 >= width]
    names = numbered(width)
    header: int | None = False
    fewest = max(2, min((row.n_numbers for row in rows[1:]), default=0))
    has_words = len(rows) > 1 and rows[0].n_numbers < fewest
    if has_words and options.header is not False:
        names = read_names(rows.pop(0), sheet.sep, rows)
        header = options.header
    points = axes.find_axis(names).points
    if len(points) > 2 and not axes.counts(points):
        return ""
    cells = {k: [row.cell(i) for row in rows] for i, k in enumerate(names) if k}
    long = len(rows) >= _FEWEST_ROWS and _guess(pd.DataFrame(cells), len(points))
    if not (long or set(options.channels or [""]) <= set(cells) - {"1"}):
        return ""
    tried = replace(options, header=header)
    how = _tried(path, tried, *long) if long else option("long")
    if header != options.header:
        how += in_python(",") + " " + option("header", False)
    advice = "It looks like a long table. Name its id, time and values with " + how
    return advice + cure("; or else give its {layout}.")


def _tried(path: Path, options: Options, keys: Any, *rest: str) -> str:
    """Advise these columns, with whatever reading them is refused for."""
    ids = (keys,) if isinstance(keys, str) else keys
    advice = option("long", [keys, *rest])
    options = replace(options, long=(*ids, *rest), n_ids=len(ids))
    try:
        with warnings.catch_warnings(action="ignore"):
            read_long(path, Sheet.open(path, options, of_curves=False), options)
    except (ValueError, csv.Error) as error:
        return advice + ", once this is mended (" + reason(error) + ")"
    return advice


def _guess(table: pd.DataFrame, n_points: int) -> list[Any] | None:
    """Return an id and a time that tell all rows apart, and the values' columns."""
    sizes = table.nunique()
    runs = (table == table.shift()).mean() > 0.5
    reads = table[:5].map(lambda c: axes.is_number(c) or bool(axes.time_form(c))).any()
    numeric = [k for k in table if reads[k] and not axes.REPLICATE_NAME.match(k)]
    most = len(table) // max(_FEWEST_TIMES, n_points + 1)
    few = [k for k in table if 2 <= sizes[k] <= most]
    few.sort(key=lambda k: (not axes.ID_NAME.fullmatch(k), sizes[k]))
    numeric.sort(key=lambda k: (not axes.TIME_NAME.match(k), runs[k], sizes[k]))
    decimal = {k for k in numeric if table[k][:5].str.contains("[.,]").any()}
    choices = [c for n in (1, 2, 3) for c in combinations(few[:6] if n > 1 else few, n)]
    choices.sort(key=lambda ids: len(decimal & {*ids}))  # a target is unique too
    # Beside numbered headers, the subjects that recur in each condition are no time.
    times = [k for k in numeric if n_points < 3 or not axes.ID_NAME.fullmatch(k)]
    for time, ids in product(times, choices):
        if time in ids or table.duplicated([*ids, time]).any():
            continue
        by_id = table.groupby(list(ids))
        t = pd.to_numeric(table[time].str.replace(",", "."), errors="coerce")
        rises = (t.groupby(by_id.ngroup()).diff().dropna() > 0).all()
        restarts = rises and (t.diff() < 0).sum() > _FEWEST_TIMES
        recurs = restarts or _FEWEST_TIMES <= sizes[time] <= len(table) / 2
        values = [k for k in numeric if k != time and by_id[k].nunique().max() > 1]
        if recurs and values and by_id.ngroups <= most:
            keys, values = ([k for k in table if k in each] for each in (ids, values))
            return [tuple(keys) if keys[1:] else keys[0], time, *values]
    return None


def name_format(sheet: Sheet) -> tuple[str, int | None]:
    """Return advice on a .ts or ARFF file, and its rows; 0 if they cannot be read."""
    lines = filter(lambda line: line.strip()[:1] not in b"#%", sheet.lines)
    start = re.match(rb"(?i)\s*@(relation|problemname)", next(lines, b""))
    if not start:
        return "", None
    rest = list(lines)
    is_ts = len(start[1]) > len("relation")
    data = [line for line in rest if not line.lstrip().startswith(b"@")]
    is_nested = any(re.search(rb":.*[,:]|\(" if is_ts else rb"\\n|^{", x) for x in data)
    kind, way = (".ts", "aeon or sktime") if is_ts else ("ARFF", "scipy.io.arff")
    advice = f"It is in the {kind} format. Load it with {way}, and make an FDataGrid."
    return advice, 0 if is_nested else len(data)
