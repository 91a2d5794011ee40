"""Tables and arrays of any library in, a matrix of floats and its labels out."""

import sys
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import warn
from ..._typing import Floats


def is_fdata(X: Any) -> bool:
    """Whether X is one of scikit-fda's objects, without importing it for nothing."""
    skfda = sys.modules.get("skfda")
    return skfda is not None and isinstance(X, skfda.FData)


def split_frame(X: Any) -> tuple[dict[str | None, Any], pd.DataFrame | None]:
    """Return scikit-fda's objects in X by their column, and any other columns."""
    if is_fdata(X):
        return {None: X}, None
    if isinstance(X, pd.Series) and is_fdata(X.array):
        return {None if X.name is None else str(X.name): X.array}, None
    is_row = (
        isinstance(X, pd.Series) and X.dtype == object and X.index.dtype.kind == "O"
    )
    if is_row and any(map(is_fdata, X)):
        X = pd.DataFrame({k: v if is_fdata(v) else [v] for k, v in X.items()})
    kinds = set(map(type, X.dtypes)) if isinstance(X, pd.DataFrame) else ()
    if not any(kind.__name__.startswith("FData") for kind in kinds):
        return {}, None
    names = X.columns.map(str)
    if names.has_duplicates:
        raise ValueError(
            f"X has two columns called {names[names.duplicated()][0]!r}. Rename one."
        )
    curves: dict[str | None, Any] = {}
    others: dict[str | None, Any] = {}
    for name, (_, column) in zip(names, X.items(), strict=True):
        (curves if is_fdata(column.array) else others)[name] = column.array
    return curves, pd.DataFrame(others, index=range(len(X)))


def row_labels(X: Any) -> pd.Index | None:
    """Return pandas' index of X's curves, which prepared ones keep as an attribute."""
    if isinstance(X, pd.DataFrame) or (isinstance(X, pd.Series) and is_fdata(X.array)):
        return X.index
    return getattr(X, "row_labels", None) if is_fdata(X) else None


def with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """Return a copy in which a named index is a column, unless it is one already."""
    return frame.reset_index(drop=not {*frame.index.names} - {None, *frame.columns})


def check_cells(name: Any, column: pd.Series) -> None:
    """Refuse a column with a whole curve in each cell."""
    for cell in column.dropna().to_numpy(object) if column.dtype == object else ():
        if is_fdata(cell):
            cure = "Join them into one: skfda.concatenate(column)."
        elif isinstance(cell, list | tuple | dict | set | np.ndarray | pd.Series):
            cure = "If they are curves, use FDataGrid(np.vstack(column), grid_points)."
        else:
            continue
        raise ValueError(
            f"Each cell of the column {name!r} must be one value, or the whole column "
            f"one FDataGrid, but it has cells of the type {type(cell).__name__}. {cure}"
        )


def table_columns(X: Any) -> pd.DataFrame | None:
    """Return a table of any library as pandas' own, or one row of it; else None."""
    if isinstance(X, pd.DataFrame | pd.Series):
        return X if X.ndim == 2 else X.to_frame().T.infer_objects()
    if isinstance(X, np.ndarray | list) or (frame := _as_frame(X)) is None:
        return None
    columns = {column.name: column.to_numpy() for column in frame.iter_columns()}
    return pd.DataFrame({k: v if v.ndim == 1 else list(v) for k, v in columns.items()})


def column_labels(X: Any) -> pd.Index | None:
    """Return the labels of X's columns, if it carries any."""
    if isinstance(X, pd.DataFrame):  # narwhals refuses repeated labels
        return X.columns
    if isinstance(X, np.ndarray):
        return pd.Index(X.dtype.names) if X.dtype.names else None
    if hasattr(X, "coords") and len(getattr(X, "dims", ())) == 2:  # xarray
        return _coordinate(X, X.dims[1]) if X.dims[1] in X.coords else None
    frame = _as_frame(X)
    return None if frame is None else pd.Index(frame.columns)


def take_columns(table: Any, positions: list[int]) -> Any:
    """Return some columns of a table of pandas, polars or Arrow; any other X whole."""
    if isinstance(table, pd.DataFrame):
        return table.iloc[:, positions]
    frame = _as_frame(table)
    return table if frame is None else frame[:, positions].to_native()


def as_floats(X: Any) -> Floats:
    """Return a 2-D array, with NaN for whatever is missing."""
    if isinstance(X, np.ndarray) and X.dtype.names:
        X = pd.DataFrame(X)
    elif not isinstance(X, pd.Series) and (frame := table_columns(X)) is not None:
        X = frame
    if isinstance(X, pd.DataFrame):
        X = _numeric_frame(X)
    elif isinstance(X, pd.Series) and any(map(is_fdata, X)):
        check_cells(X.name, X)
    elif np.ma.is_masked(X):
        X = X.astype(np.float64).filled(np.nan)
    if type(X) is np.ndarray and X.dtype == np.float64 and X.ndim == 2 and X.size:
        return X  # so a saved model predicts without scikit-learn
    from sklearn.utils import check_array

    try:
        return check_array(X, dtype=np.float64, ensure_all_finite=False, input_name="X")
    except ValueError:
        _explain(X)
        raise


def _as_frame(X: Any) -> Any:
    import narwhals.stable.v2 as nw

    arrow = sys.modules.get("pyarrow")
    if arrow and isinstance(X, arrow.RecordBatch):
        X = arrow.Table.from_batches([X])  # which is all that narwhals knows of Arrow
    frame = nw.from_native(X, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        raise TypeError(
            "X is a lazy frame, which holds no values yet. Collect it first."
        )
    return frame if isinstance(frame, nw.DataFrame) else None


def _coordinate(X: Any, dimension: Any) -> pd.Index:
    labels = X[dimension].to_index()
    unit = X[dimension].attrs.get("units")
    is_plain = labels.nlevels == 1
    return labels.rename(f"{dimension} ({unit})") if unit and is_plain else labels


def _numeric_frame(frame: pd.DataFrame) -> Any:
    if all(dtype.kind in "biuf" for dtype in set(frame.dtypes)):
        return frame.to_numpy(dtype=np.float64, na_value=np.nan)
    for header, column in frame.items():
        check_cells(header, column)
        unreadable = column.notna()
        if column.dtype.kind not in "mM":  # which pandas would count in nanoseconds
            unreadable &= pd.to_numeric(column.astype(object), errors="coerce").isna()
        if unreadable.any():
            raise ValueError(
                f"Column {header!r} of X holds {column[unreadable].iloc[0]!r:.60}, "
                "which is not a number. X takes one number a cell: drop labels, dates "
                "and identifiers from it, and check the separator and the decimal mark "
                "that the file was read with. Beside covariates, the curves go into "
                "one column, as an FDataGrid."
            )
    return frame.astype(object).where(frame.notna(), np.nan)


def _explain(X: Any) -> None:
    """Raise a clearer error than NumPy's, if the cause is a usual one."""
    cells = np.asarray(X, dtype=object)
    if cells.ndim > 2:
        raise ValueError(
            f"X has {cells.ndim} dimensions, with shape {cells.shape}, and an array "
            "must have a row a curve and a column a point. For surfaces or "
            "vector-valued curves, say which with FDataGrid(X, grid_points)."
        ) from None
    if cells.ndim == 1 and len(cells) and all(np.ndim(row) == 1 for row in cells):
        lengths = np.array([len(row) for row in cells])
        other = lengths != lengths[0]
        if other.any():
            raise ValueError(
                f"The curves differ in length: curve 0 has {lengths[0]} values, and "
                f"curve {other.argmax()} has {lengths[other.argmax()]}. Interpolate "
                "them to a common grid."
            ) from None
        raise ValueError("X holds each curve in one cell. Pass np.vstack(X).") from None
    if cells.ndim == 1 and len(cells):
        raise ValueError(
            f"X is a single row of {len(cells)} values, and must have a row for each "
            "curve. Reshape your data: X.reshape(1, -1) is one curve."
        ) from None
    if cells.ndim == 2 and cells.size and not np.iscomplexobj(X):
        try:
            _numeric_frame(pd.DataFrame(cells))
        except ValueError as error:
            raise error from None


def warn_of_order(X: Any, y: Any, groups: Any = None) -> None:
    """Warn if pandas' indices have the same labels in different orders."""
    first = "X"
    rows = row_labels(X)
    for name, each in (("y", y), ("groups", groups)):
        if not isinstance(each, pd.Series | pd.DataFrame):
            continue
        if rows is None:
            first = name
            rows = each.index
        elif not rows.equals(each.index) and Counter(rows) == Counter(each.index):
            warn(
                f"The index of {name} has the labels of {first}'s rows in another "
                "order, but rows are matched by position. To match them by label, "
                f"pass {name}.loc[{first}.index]; if the positions are right, pass "
                f"{name}.to_numpy()."
            )
