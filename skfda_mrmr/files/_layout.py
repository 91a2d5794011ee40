"""The second stage: cells in, the way that the curves run out.

`_decide` is the table in docs/files.md. The first column and the header decide, and
the values only where those cannot.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import cure, option
from .._typing import Floats
from ..inputs.axes import (
    Axis,
    counts,
    decimal_mark,
    find_axis,
    is_monotonic,
    read_numbers,
)
from ._cells import Row
from ._grid_column import GridColumn, names_a_grid, steps_evenly
from ._header import find_header, resembles_values
from ._options import Options

_SAMPLE = re.compile(r"A|(?i:s|sample|spectrum|scan|well|rep|replicate|subject)[\W_]*")
_ROWS = 50
_COLUMNS = 200
_FEWEST_TO_TELL = 5
# In the correlation of neighbours.
_SMOOTH = 0.5
_SMOOTHER = 0.4
_CONSTANT = 1e-20  # a sum of squares that only rounding gives


class _Layout(NamedTuple):
    """The likelier layout, and whether a warning should offer the other."""

    is_columns: bool
    is_doubtful: bool = False


def runs_down(
    path: Path, head: list[Row], down: GridColumn | None, options: Options
) -> bool:
    """Whether the file has a column for each curve. A doubt is a warning."""
    if options.layout:
        return options.layout == "columns"
    if down is None or down.is_among(options.labels):
        return False
    is_columns, is_doubtful = _decide(down, _header(head, down, options), options)
    if is_doubtful:
        taken, other = ("columns", "rows") if is_columns else ("rows", "columns")
        name = f" ({down.name!r})" if down.name else ""
        warn(
            f"In {path}, column {down.column + 1}{name} could be the grid or a label. "
            f"The curves are taken to be its {taken}. "
            + cure(
                "Confirm that with {}, or pass {}.",
                option("layout", taken),
                option("layout", other),
            )
        )
    return is_columns


def _decide(down: GridColumn, header: Axis | None, options: Options) -> _Layout:
    is_grid = header is not None and _is_a_grid(header)
    is_wanted = options.expects(down.axis) and not (down.is_id or down.is_dose)
    if not (down.is_named and down.is_ordered) and options.expects(header) != is_wanted:
        return _Layout(is_wanted)  # only one way has the points that a model needs
    if not (down.is_ordered or (down.is_named and not is_grid)):
        return _Layout(False)
    is_headed = is_grid and (down.above or not is_monotonic(down.axis.points))
    if max(row.n_used for row in down.rows) - down.column == 2 and not is_headed:
        return _Layout(True)  # a single curve
    lean = -1 if down.is_beside_words else _lean(down)
    if down.is_named:
        return _checked(True, lean, is_plain=not is_grid)
    if header is None:
        return _without_a_grid(down, lean, bool(options.labels))
    return (_under_a_grid if is_grid else _under_numbers)(down, header, lean)


def _without_a_grid(down: GridColumn, lean: int, has_labels: bool) -> _Layout:
    numbers_ids = down.is_id and counts(down.axis.points)
    is_values = not down.is_regular and (has_labels or lean < 0)
    is_plain = down.is_regular and not (down.is_id or down.is_dose)
    return _checked(not (numbers_ids or is_values), lean, is_plain=is_plain)


def _under_a_grid(down: GridColumn, header: Axis, lean: int) -> _Layout:
    could_be_axis = down.is_regular or down.counts_rows or names_a_grid(down.name)
    if down.is_dose or not could_be_axis:
        return _Layout(False)
    if lean > 0 and "ppm" in down.name:  # a chemical shift, or else a concentration
        return _Layout(True, is_doubtful=True)
    is_usual = down.is_id or down.counts_rows or steps_evenly(header.points)
    return _checked(False, lean, is_plain=is_usual and not names_a_grid(down.name))


def _under_numbers(down: GridColumn, header: Axis, lean: int) -> _Layout:
    """Let the values decide, with a warning if they overrule the names."""
    is_samples = names_samples(header)
    is_counter = down.is_id or down.counts_rows
    is_label = down.is_id or down.is_dose
    by_names = is_samples and not is_label and (down.is_regular or is_counter)
    if lean and (is_samples or not is_counter):
        return _Layout(lean > 0, is_doubtful=by_names != (lean > 0))
    is_even = down.is_regular and not is_counter
    could_be_axis = is_samples or names_a_grid(down.name) or is_even
    return _checked(by_names, lean, is_plain=down.is_dose or not could_be_axis)


def _checked(is_columns: bool, lean: int, *, is_plain: bool) -> _Layout:
    """Doubt a layout that the values speak against, or that only they could confirm."""
    return _Layout(is_columns, is_columns != (lean > 0) if lean else not is_plain)


def _is_a_grid(header: Axis) -> bool:
    only_counts = names_samples(header) or counts(header.points)
    return is_monotonic(header.points) and not only_counts


def names_samples(axis: Axis) -> bool:
    """Whether headers start as samples' names do, such as S1 or A1."""
    is_absorbance = axis.prefix == "A" and not counts(axis.points)
    return bool(_SAMPLE.fullmatch(axis.prefix)) and not is_absorbance


def _header(head: list[Row], down: GridColumn, options: Options) -> Axis | None:
    """Return the numbers that the header gives the other columns, if it does."""
    position = find_header(head, options)
    cells = head[position].cells
    if options.header is False:
        return find_axis([str(number) for number in range(len(cells))])
    axis = find_axis(cells)
    if options.expects(axis):
        return axis
    is_minority = 2 * len(axis.points) < head[position].n_filled - 1
    if len(axis.points) < 2 or (is_minority and not steps_evenly(axis.points)):
        return None
    is_wells = axis.rival and counts(axis.points)
    return None if is_wells or resembles_values(axis, head[position + 1 :]) else axis


def _lean(down: GridColumn) -> int:
    """Return 1 if the values are smooth only downwards, and -1 if only across."""
    columns = range(down.column + 1, min(len(down.rows[0].cells), _COLUMNS))
    cells = [list(map(row.cell, columns)) for row in down.rows[:_ROWS]]
    mark = decimal_mark(cell for row in cells for cell in row) or "."
    table = pd.DataFrame([read_numbers(row, mark) for row in cells])
    table = table.where(np.isfinite(table)).dropna(axis=1, how="all").dropna(how="all")
    values = table.interpolate(limit_direction="both").to_numpy()
    downward = _smoothness(values)
    across = _smoothness(values.T)
    if max(downward, across) < _SMOOTH or abs(downward - across) < _SMOOTHER:
        return 0
    return 1 if downward > across else -1


def _smoothness(values: Floats) -> float:
    """Return the usual correlation of neighbours in a column.

    What all columns share is taken out, and so is a trend, which sorted doses give.
    """
    if len(values) < _FEWEST_TO_TELL or values.shape[1] < 2:
        return 0.0
    own = values - np.median(values, axis=1, keepdims=True)
    own /= np.abs(own).max() or 1.0
    line = np.vander(np.arange(len(own)), 2)
    own -= line @ np.linalg.lstsq(line, own)[0]
    squares = (own**2).sum(axis=0)
    steps = (np.diff(own, axis=0) ** 2).sum(axis=0)
    varies = squares > _CONSTANT
    shares = steps[varies] / squares[varies]
    return 1 - float(np.median(shares)) / 2 if varies.any() else 0
