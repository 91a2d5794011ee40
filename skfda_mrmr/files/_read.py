"""A user's own files of curves."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import Doubt, cure, reason
from ..inputs.axes import NUMBERED
from ..inputs.curves import Visits, table_columns
from ..inputs.targets import FEWEST_CURVES
from ._cells import Sheet
from ._folder import list_files, read_each
from ._grid_column import find_grid_column
from ._in_columns import read_columns
from ._in_rows import read_rows
from ._layout import runs_down
from ._long import read_frame, read_long
from ._options import Options
from ._other_kinds import advise_long, name_format
from ._reading import Reading
from ._reference import On, as_columns, join, read_reference
from ._series_advice import advise_series

_Path = str | PathLike[str]


def read_curves(
    path: _Path | Iterable[_Path] | pd.DataFrame,
    *,
    layout: str | None = None,
    reference: _Path | pd.DataFrame | None = None,
    on: On = None,
    labels: str | Iterable[str] | None = None,
    header: int | bool | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    long: Iterable[str | Iterable[str]] | None = None,
) -> tuple[Any, pd.DataFrame]:
    r"""Read curves from a file with a row or a column for each, or from a file each.

    The grid is the header, or the first column. It holds numbers, perhaps with a
    common prefix or unit, as in "X850" or "850 nm"; or dates, or clock times. Title
    rows and empty rows are passed over. The layout, the encoding, the separator and
    the decimal mark are found from the file; where it is ambiguous, the error names
    the place and the option to set.

    Parameters
    ----------
    path : str, path, list of them or DataFrame
        CSV, TSV or text, gzipped or not; or xlsx, with the ``excel`` extra. A folder,
        or a list, has a file of two columns for each curve. A DataFrame takes `long`.
    layout : {"rows", "columns"}, default=None
        Whether each curve is a row or a column. If the file allows both, the likelier
        is taken, with a warning.
    reference : str, path or DataFrame, default=None
        A second table, with a header and a row for each sample. Its columns are added
        to the table. Curves without a reference get NaN, with a warning.
    on : str, list of str or False, default=None
        The columns of ids by which the reference is joined, as text. None is the only
        column that both have. False joins the rows in their order. "Year=season" joins
        the curves' column "Year" to the reference's "season".
    labels : list of str, default=None
        Columns that are no part of the curves, whatever their headers look like. If
        the others' headers are no numbers, the grid is 0, 1, 2 and so on.
    header : int or False, default=None
        The header's line, counted from 1. False says that there is none: the columns
        are then called "1", "2" and so on, and the points are counted from 0.
    sep : str, default=None
        One character. A space stands for any run of spaces and tabs.
    decimal : {".", ","}, default=None
    encoding : str, default=None
        None is UTF-8, UTF-16 or UTF-32, and failing those Windows-1252.
    sheet : str, default=None
        Which sheet of a workbook to read, if several hold numbers.
    long : list, default=None
        For a table with a row for each value: the id's column, or a tuple of several;
        the time's; and one or more values'. Times may be dates.

    Returns
    -------
    X : FDataGrid or FDataIrregular
        On an increasing grid. Empty cells, and NA or NaN, are NaN. A long table gives a
        coordinate for each value, and an FDataIrregular unless the ids share all times.
    table : DataFrame
        A row for each curve. It has the other columns, less an unnamed one that only
        counts the rows; or the rows above the curves, of which the one that starts
        with the grid's name is called "id"; or "file", a file's name less its ending.
        Of a long table, it has the id and the columns that are constant within an id.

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
    parts = [_texts(each) for each in (() if long is None else [*long])]
    n_ids = len(parts[0]) if parts else 1
    names = (long,) if isinstance(long, str) else sum(parts, ())
    options = Options(
        layout, _texts(labels), header, sep, decimal, encoding, sheet, names, n_ids
    )
    reading = read_files(path, options, reference, on)
    columns = {name: column.typed() for name, column in reading.table.items()}
    return _as_fdata(reading), pd.DataFrame(columns, index=pd.RangeIndex(len(reading)))


def _texts(names: Any) -> tuple[str, ...]:
    is_one = isinstance(names, str) or not isinstance(names, Iterable)
    return () if names is None else tuple(map(str, [names] if is_one else names))


def _as_fdata(reading: Reading) -> Any:
    from skfda.representation import FDataGrid, FDataIrregular

    first = reading.first
    points = reading.points
    channels = reading.channels.values()
    unit = [NUMBERED] if points.is_counted else points.grid.labels
    names = {"argument_names": unit, "coordinate_names": list(reading.channels)}
    if isinstance(first, Visits):
        values = np.column_stack([each.to_visits().values for each in channels])
        starts = first.sizes.cumsum() - first.sizes
        return FDataIrregular(starts, first.times, values, **names)
    blocks = [each.to_dense().curves.values for each in channels]
    values = np.concatenate(blocks, axis=2) if len(blocks) > 1 else blocks[0]
    return FDataGrid(values, points.grid.points, **names)


def read_files(
    source: _Path | Iterable[_Path],
    options: Options,
    reference: _Path | pd.DataFrame | None = None,
    on: On = None,
) -> Reading:
    """Read as `read_curves` does, without scikit-fda."""
    if on is True or (on is not None and reference is None):
        raise ValueError(
            cure("{on} takes the column that joins a {reference}. Give both.")
        )
    is_file = isinstance(reference, str | PathLike)
    second = Path(reference).expanduser() if is_file else None  # type: ignore[arg-type]
    reading = _read_source(source, options, second)
    if reference is None:
        return reading
    if second is None:
        return join(reading, as_columns(reference), on, "the reference")
    with naming(second):
        own = Options(decimal=options.decimal, encoding=_encoding_for(second, options))
        table = read_reference(second, own, _texts(on or reading.table))
    try:
        return join(reading, table, on, str(second), options.wanted)
    except ValueError as error:
        raise _with_series_advice(error, source, options, len(reading)) from None


def _with_series_advice(
    error: ValueError, source: Any, options: Options, n_curves: int
) -> ValueError:
    """Return the error of a join, or a better one if the file is a daily series."""
    advice = series_advice(source, options)
    if not advice:
        return error
    if n_curves < FEWEST_CURVES:  # too few to be a curve in each column
        return ValueError(advice)
    return ValueError(reason(error) + " If its columns are not the curves: " + advice)


def series_advice(source: Any, options: Options) -> str:
    """Say how to cut curves from it, if the source is one file with a daily series."""
    paths = [source] if isinstance(source, str | PathLike) else source
    if not isinstance(paths, list) or len(paths) != 1 or options.long:
        return ""
    path = Path(paths[0]).expanduser()
    if not path.is_file():
        return ""
    advice = advise_series(Sheet.open(path, options, of_curves=False), options.wanted)
    return f"{path} cannot be used as it is. " + advice if advice else ""


def read_table(path: _Path, options: Options, keys: Iterable[str]) -> Reading:
    """Read a plain table without curves, whose header is likely to have the `keys`."""
    path = Path(path).expanduser()
    with naming(path):
        table = read_reference(path, options, keys)
    decimal = next(iter(table.values())).marks.decimal
    return Reading({}, table, lambda row: f"row {row + 1} below the header", decimal)


def _read_source(source: Any, options: Options, besides: Path | None) -> Reading:
    if hasattr(source, "columns"):
        return read_frame(table_columns(source), options)
    source = [source] if isinstance(source, str | PathLike) else source
    paths = [Path(each).expanduser() for each in source]
    if not paths:
        raise ValueError("The list of files is empty. Check the pattern that made it.")
    if len(paths) == 1 and not paths[0].is_dir():
        return _read_file(paths[0], options)
    if options.long:
        raise ValueError(cure("{long} reads a single file. Join the tables into one."))
    paths = [f for p in paths for f in (list_files(p, besides) if p.is_dir() else [p])]
    each_alone = replace(options, layout=options.layout or "columns")
    return read_each(paths, options, partial(_read_file, options=each_alone))


def _read_file(path: Path, options: Options) -> Reading:
    with naming(path):
        sheet = Sheet.open(path, options, of_curves=not options.long)
        if options.long:
            return read_long(path, sheet, options)
        advice, n_curves = name_format(sheet)
        if not advice and (long := advise_long(path, sheet, options)):
            advice = advise_series(sheet, options.wanted) or long
        try:
            reading = _read_wide(path, sheet, options)
        except ValueError as error:
            raise ValueError(advice or reason(error)) from None
        is_long = advice and n_curves is None
        if n_curves not in (None, len(reading)) or (is_long and options.channels):
            raise ValueError(advice)
    if is_long:
        warn(f"{path} is read as {len(reading)} curves. " + advice, Doubt)
    return reading


def _read_wide(path: Path, sheet: Sheet, options: Options) -> Reading:
    down = None if options.layout == "rows" else find_grid_column(sheet.head, options)
    if not runs_down(path, sheet.head, down, options):
        return read_rows(path, sheet, options)
    reading = read_columns(path, sheet, down, options)
    if len(reading) == 1 and not options.layout:
        return read_each([path], options, lambda _: reading)
    return reading


def _encoding_for(reference: Path, options: Options) -> str | None:
    """Take a given code page for the reference's too, unless that is in Unicode."""
    if options.encoding is None:
        return None
    with reference.open("rb") as file:
        start = file.read(2**20)
    is_unicode = b"\0" in start or "\ufffd" not in start.decode(errors="replace")[:-1]
    return None if is_unicode else options.encoding


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name into any error that reading it gives."""
    try:
        yield
    except MemoryError:
        raise MemoryError(
            f"Cannot read {path}: it does not fit into memory, of which reading takes "
            "about five times its size. Split it, or leave some of its columns out."
        ) from None
    except (ValueError, csv.Error) as error:
        raise ValueError(f"Cannot read {path}: " + reason(error)) from None
