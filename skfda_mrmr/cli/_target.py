"""A column of a user's file as the target, or as the groups."""

from collections.abc import Callable

import pandas as pd

from .._checks import check_name, warn
from .._messages import Doubt, cure, option
from ..files import Column, Reading
from ..inputs.axes import is_monotonic, is_number
from ..inputs.targets import is_mostly_numbers, warn_if_dates

_FEWEST_SAMPLES = 5
_MOST = 0.5
_MOST_CONDITIONS = 10
_EVENTS = {"1": 1, "yes": 1, "true": 1, "0": 0, "no": 0, "false": 0}
_FEWEST_REPEATS = 0.1  # of the curves
_PERFECT_CORRELATION = 1 - 1e-9


def find_column(reading: Reading, name: str) -> Column:
    """Return a column of the table, or say why there is none of this name."""
    if not reading.table:
        raise ValueError(
            f"All columns look like points of the curves. If {name!r} is among them, "
            + cure("name it in {labels}; if in another file, that with {reference}.")
        )
    return reading.table[check_name(name, "column", reading.table)]


def read_target(column: Column, kind: str | None) -> pd.Series:
    """Return numbers or labels, with NaN where there is none."""
    # 1.5 beside 1.50 would stay text.
    texts = column.as_text().dropna().to_numpy()
    is_measured = kind is None and is_mostly_numbers(texts) and column.is_measurement
    return column.typed(is_measured=is_measured or kind == "continuous")


def read_events(column: Column, place: Callable[[int], str]) -> pd.Series:
    """Return 1 for an event and 0 for a censored time, with NaN where neither is."""
    texts = column.as_text()
    events = texts.str.lower().str.replace(r"[.,]0+$", "", regex=True).map(_EVENTS)
    is_unknown = events.isna() & texts.notna()
    if is_unknown.any():
        row = is_unknown.idxmax()
        raise ValueError(
            f"Column {column.name!r} has {texts[row]!r} for {place(row)}. Write 1, yes "
            "or true for an event, and 0, no or false for a censored time."
        )
    return events


def check_numbers(
    values: pd.Series, name: str, place: Callable[[int], str], otherwise: str = ""
) -> None:
    """Refuse a response with a cell that is no number."""
    if values.dtype.kind in "if":
        return
    cells = values.dropna()
    warn_if_dates(cells.to_numpy())
    row = next((row for row, cell in cells.items() if not is_number(cell)), None)
    fault = "its numbers have different decimal marks"
    if row is not None:
        fault = f"it has {values[row]!r} for {place(row)}"
    advice = "Make every value a number" + otherwise + "."
    raise ValueError(f"Column {name!r} cannot be a response: {fault}. " + advice)


def warn_of_replicates(
    reading: Reading, target: str, y: pd.Series, is_classes: bool
) -> None:
    """Warn of a column that tells which curves are of one sample."""
    suspects = []
    for name, column in reading.table.items():
        ids = column.as_text()[y.index].dropna()
        n_ids = ids.nunique()
        own = y[ids.index]
        repeats = len(ids) - n_ids >= max(3, _FEWEST_REPEATS * len(column.cells))
        are_samples = n_ids >= _FEWEST_SAMPLES or column.is_named_id
        is_many = n_ids > own.nunique() or (are_samples and not is_classes)
        is_key = name in reading.keys
        if name == target or not repeats or own.groupby(ids).nunique().max() > 1:
            continue
        if is_key or (is_many and not _is_the_target(ids, own, column, is_classes)):
            suspects.append(((not is_key, column.is_measurement, -n_ids), name, n_ids))
    if suspects:
        _, name, count = min(suspects, key=lambda suspect: suspect[0])
        warn(
            f"Column {name!r} has {count} values for {len(y)} curves, and {target!r} "
            "is constant within each. If these are replicates, they pass for "
            "independent curves: noise gets findings, and the scores are optimistic. "
            "Pass " + option("groups", name) + ".",
            Doubt,
        )


def warn_of_pairs(reading: Reading, used: list[str], y: pd.Series) -> None:
    """Warn of a column of subjects, each of which has several values of the target."""
    has_conditions = y.nunique() <= _MOST_CONDITIONS
    for name, column in reading.table.items():
        is_subject = name in reading.keys or (column.is_named_id and has_conditions)
        if name in used or not is_subject:
            continue
        ids = column.as_text()[y.index].dropna()
        n_values = y[ids.index].groupby(ids).nunique()
        if len(n_values) >= _FEWEST_SAMPLES and (n_values > 1).mean() > _MOST:
            warn(
                f"Column {name!r} has {len(n_values)} values for {len(y)} curves, and "
                f"{used[0]!r} varies within them, as in a paired study. The curves are "
                "taken as independent, so differences between subjects can hide an "
                "effect or imitate one. To compare each with itself, pass "
                + option("groups", name)
                + ".",
                Doubt,
            )
            return


def _is_the_target(
    ids: pd.Series, y: pd.Series, column: Column, is_classes: bool
) -> bool:
    """Whether a column is the target's copy, or a measurement that it is cut from."""
    numbers = pd.to_numeric(ids.str.replace(",", "."), errors="coerce")
    if numbers.isna().any():
        return False
    ordered = y[numbers.sort_values().index].to_numpy()
    if is_classes:
        follows = (ordered[1:] != ordered[:-1]).sum() < y.nunique()
    else:
        follows = is_monotonic(ordered)
    # Samples may be numbered in the target's order, but have about as many curves each.
    sizes = ids.value_counts()
    could_be_id = column.is_named_id or sizes.min() > 1
    is_number_of_sample = not column.is_measurement and could_be_id
    could_be_y = not (is_classes or column.is_named_id)
    is_proportional = could_be_y and abs(numbers.corr(y)) > _PERFECT_CORRELATION
    return bool(is_proportional or (follows and not is_number_of_sample))
