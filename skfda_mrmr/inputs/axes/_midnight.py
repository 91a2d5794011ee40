"""Clock times that run past midnight, and days that run past the new year."""

import numpy as np
import pandas as pd

from ..._checks import warn
from ..._typing import Floats, Ints
from ._grid import Grid
from ._times import DAY, DAY_OF_LEAP_YEAR, DAY_OF_YEAR

CARRIED = (
    "The times are taken to run past {}, so the later ones count on from there. If "
    "they do not, put them in order. To be spared this doubt, give the time since "
    "the start."
)

_PERIODS = {DAY_OF_YEAR: 365, DAY_OF_LEAP_YEAR: 366, "seconds": DAY}


def unwrap(grid: Grid, codes: Ints, owners: Ints, form: str | None) -> Floats:
    """Return each row's time, counting on past a midnight or a new year."""
    times, period = grid.points[codes], _PERIODS.get(grid.labels[0] or "")
    if not (form and period) or times.max() >= DAY:
        return times
    what = "midnight" if period == DAY else "a new year"
    if (turns := _count_turns(pd.Series(times / period), owners)).any():
        warn(CARRIED.format(what))
    elif np.diff(np.unique(times)).max(initial=0) > max(
        period / 4, 2 * (period - np.ptp(times))
    ):
        warn(
            f"The times may run over {what}, but are read as those of one day or year. "
            "If they do, list each curve's rows from its first to its last, or give "
            "the time since its start."
        )
    return times + period * turns


def _count_turns(t: pd.Series, owners: Ints) -> Floats:
    """Return the day of each row, from times of day between 0 and 1.

    An owner's order is believed if most turn alike, or if its own times show a night.
    """
    steps = t.groupby(owners).diff().fillna(0)
    turns = (steps < -0.5).groupby(owners).cumsum()
    own = pd.DataFrame({"at": t + turns, "turn": (steps + 1).where(steps < -0.5)})
    by_owner, is_again = own.groupby(owners), own.assign(at=t, turn=owners).duplicated()
    start, end = by_owner["at"].first(), by_owner["at"].last()
    in_order = (steps % 1 < 0.5).groupby(owners).all()
    is_night = by_owner["turn"].max() < start + 1 - end
    is_night |= is_again.groupby(owners).any()  # it runs for more than a day
    is_usual = (has_turn := in_order & (end >= 1)).mean() > 0.5
    if not (is_believed := has_turn & (is_night | is_usual)).any():
        return np.zeros(len(t))
    cut = (start[is_believed].median() + (end[is_believed] % 1).median()) / 2
    goes_by_cut = ~in_order | (t.groupby(owners).max() < cut)
    days = turns.where(
        is_believed.to_numpy()[owners], (t < cut) & goes_by_cut.to_numpy()[owners]
    )
    # A time that most owners have, and none twice, is on one day for all.
    days = days.astype(float).groupby(t)
    is_shared = (2 * days.transform("size") > len(start)) & ~t.isin(t[is_again])
    return np.where(is_shared, days.transform("median").round(), days.obj)
