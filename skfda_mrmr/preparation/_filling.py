"""What filling has done to curves, and whether their gaps give y away."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from .._checks import warn
from .._typing import Ints
from ..inputs.curves import Dense, Raw, Visits
from ._channel import Channel

_LEVEL = 0.01
_MOST_CLASSES = 10  # among numbers


def measured_visits(channel: Channel, raw: Raw) -> Visits | None:
    """Return the values that were measured, if the channel has filled in others."""
    if not channel.resampling:
        assert isinstance(raw, Dense)
        steps = channel.steps
        if not (steps.interpolate and np.isnan(raw.curves.matrix)[:, steps.kept].any()):
            return None
    visits = raw.to_visits()
    return visits.only(~np.isnan(visits.values))


def count_near(channel: Channel, visits: Visits, indices: Ints) -> Ints:
    """Count the curves with a value less than a step away from each point."""
    t = channel.steps.source.points
    counts = np.empty(len(indices), dtype=np.intp)
    for i, point in enumerate(channel.grid.points[indices]):
        reach = np.abs(t - point)[t != point].min(initial=np.inf) - channel.grid.slack
        counts[i] = len(set(visits.owners[np.abs(visits.times - point) < reach]))
    return counts


def warn_of_dropout(visits: Visits, y: Any, groups: Any = None) -> None:
    """Warn if the curves' number of values, or their last time, goes with y."""
    last = pd.Series(visits.times).groupby(visits.owners).max()
    sizes = pd.Series(visits.sizes)  # aligned with `last`, which lacks empty curves
    timing = pd.DataFrame({"number of values": sizes, "last time": last})
    columns = pd.DataFrame(np.reshape(y, (len(visits), -1))).infer_objects()
    # Replicates count as one.
    rows = slice(None) if groups is None else ~pd.Series(groups).duplicated()
    pvalues = {
        what: min(_pvalue(each[rows], column[rows]) for _, column in columns.items())
        for what, each in timing.items()
    }
    what = min(pvalues, key=pvalues.__getitem__)
    if pvalues[what] < _LEVEL:
        warn(
            f"The curves' {what} goes with y (p = {pvalues[what]:.1g}). Filled values "
            "carry that pattern, so the points may only show who dropped out. Keep to "
            "a range of times in which all were followed."
        )


def _pvalue(timing: pd.Series, y: pd.Series) -> float:
    known = timing.notna() & y.notna()
    timing = timing[known]
    y = y[known]
    if min(timing.nunique(), y.nunique()) < 2:
        return 1.0
    if y.dtype.kind in "iuf" and y.nunique() > _MOST_CLASSES:
        return stats.spearmanr(timing, y).pvalue
    return stats.kruskal(*(each for _, each in timing.groupby(y))).pvalue
