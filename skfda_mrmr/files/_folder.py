"""A file of two columns for each curve."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._checks import warn
from .._typing import Floats
from ..inputs.axes import Grid
from . import _limits
from ._cells import Body, Sheet
from ._grid_column import first_point
from ._options import Options
from ._reading import Reading, on_grid
from ._table import Column
from ._values import Marks, read_body

_DESKTOP_LITTER = {"Thumbs.db", "desktop.ini"}


def list_files(folder: Path, besides: Path | None) -> list[Path]:
    """Return a folder's files, with S2 before S10, less hidden ones and `besides`."""
    paths = [
        path
        for path in folder.iterdir()
        if not (path.name.startswith((".", "~$")) or path.name in _DESKTOP_LITTER)
        and not (besides and path.name == besides.name and path.samefile(besides))
    ]
    if inner := [path.name for path in paths if path.is_dir()]:
        warn(f"{folder} holds folders, such as {min(inner)!r}, which are not read.")
    files = [path for path in paths if path.name not in inner]
    if not files:
        raise ValueError(
            f"{folder} holds no files. Name the folder that has the curves."
        )

    def natural(path: Path) -> list[str]:
        parts = re.split(r"(\d+)", path.name)
        return [part.rjust(20) if part.isdigit() else part for part in parts]

    return sorted(files, key=natural)


def read_each(
    paths: Sequence[Path], options: Options, read: Callable[[Path], Reading]
) -> Reading:
    """Return a curve for each file, as `read` reads one, and the files' names."""
    first = _one_curve(paths[0], read)
    _limits.check_limit(2 * len(paths) * first.values.size, _limits.MOST_CELLS, "cells")
    values = _read_alike(paths, options, first) if len(paths) > 1 else first.values
    if values is None:
        values = np.vstack([_one_curve(path, read, first).values for path in paths])
    stems = [Path(path.name.removesuffix(".gz")).stem for path in paths]
    table = {"file": Column("file", stems, Marks("."))}
    return replace(
        first,
        channels=on_grid(values, first.points),
        table=table,
        place=lambda i: f"the curve of {paths[i]}",
    )


def _one_curve(
    path: Path, read: Callable[[Path], Reading], first: Reading | None = None
) -> Reading:
    reading = read(path)
    if len(reading) != 1 or reading.points.is_counted:
        raise ValueError(
            f"{path} is not one curve with its grid. Among several files, each must "
            "have two columns: the points, in order, and the values. Move any other "
            "away."
        )
    own = reading.points.grid
    grid = (first or reading).points.grid
    is_shifted = own.start != grid.start and f"it starts on {own.start}"
    if how := is_shifted or own.difference_from(grid):
        raise ValueError(
            f"{path} is on another grid than the first file: {how}. Interpolate the "
            "curves to a common grid, or move it away."
        )
    return reading


def _read_alike(
    paths: Sequence[Path], options: Options, first: Reading
) -> Floats | None:
    """Read all the rows at once, if the files are written as the first is.

    Finding each one's layout would take ten times as long. None leaves that to do.
    """
    n_points = first.values.shape[1]
    texts = []
    try:
        options = replace(options, sep=Sheet.open(paths[0], options).sep)
        for path in paths:
            sheet = Sheet.open(path, options)
            start = first_point(sheet.rows(), 0, "number")
            if start is None or start.line == options.header:
                return None
            body = sheet.body(start.line, 2, footer=True)
            if len(body.lines) != n_points:
                return None
            texts.append(body.text)
        whole = Body(b"\n".join(texts), range(n_points * len(paths)), 2, body.sep)
        cells, _ = read_body(whole, [0, 1], Marks(first.decimal), lambda *_: "")
    except (ValueError, csv.Error):
        return None
    points, values = (column.reshape(len(paths), n_points) for column in cells.T)
    order = points[0].argsort()
    own = Grid((points[0, order],))
    is_same = (points == points[0]).all() and not own.difference_from(first.points.grid)
    return values.take(order, axis=1) if is_same else None
