"""Clock times that run past midnight, and days that run past the new year."""

import numpy as np
import pandas as pd

from ..._checks import warn
from ..._typing import Floats, Ints
from ._grid import Grid
from ._times import DAY, DAY_OF_LEAP_YEAR, DAY_OF_YEAR

CARRIED = (
    "The times are taken to run past {}, so the later ones count on from there. If "
    "they do not, put them in order. To avoid the ambiguity, give the time since "
    "the start."
)

_PERIODS = {DAY_OF_YEAR: 365, DAY_OF_LEAP_YEAR: 366, "seconds": DAY}
_HALF = 0.5
_LONG_PAUSE = 0.25  # of a day or a year


def unwrap(grid: Grid, codes: Ints, owners: Ints, form: str | None) -> Floats:
    """Return each row's time, counting on past a midnight or a new year."""
    times = grid.points[codes]
    period = _PERIODS.get(grid.labels[0] or "")
    if not (form and period) or times.max() >= DAY:
        return times
    what = "midnight" if period == DAY else "a new year"
    turns = _count_turns(pd.Series(times / period), owners)
    if turns.any():
        warn(CARRIED.format(what))
    elif _has_a_long_pause(times, period):
        warn(
            f"The times may run over {what}, but are read as those of one day or year. "
            "If they do, list each curve's rows from its first to its last, or give "
            "the time since its start."
        )
    return times + period * turns


def _has_a_long_pause(times: Floats, period: int) -> bool:
    """Whether a gap among the times is far longer than the one around the end."""
    longest = np.diff(np.unique(times)).max(initial=0)
    around_the_end = period - np.ptp(times)
    return bool(longest > max(_LONG_PAUSE * period, 2 * around_the_end))


def _count_turns(t: pd.Series, owners: Ints) -> Floats:
    """Return the day of each row, from times of day between 0 and 1.

    An owner's order is believed if most turn alike, or if its own times show a night.
    """
    steps = t.groupby(owners).diff().fillna(0)
    is_turn = steps < -_HALF
    turns = is_turn.groupby(owners).cumsum()
    unwrapped = (t + turns).groupby(owners)
    start = unwrapped.first()
    end = unwrapped.last()
    in_order = (steps % 1 < _HALF).groupby(owners).all()
    has_turn = in_order & (end >= 1)

    # The step across midnight is a night if it is shorter than the rest of the day.
    # An owner that has a time twice runs for more than a day, so it has one too.
    step_across = (steps + 1).where(is_turn).groupby(owners).max()
    is_again = pd.DataFrame({"time": t, "owner": owners}).duplicated()
    has_night = (step_across < start + 1 - end) | is_again.groupby(owners).any()
    do_most_turn = has_turn.mean() > _HALF
    is_believed = has_turn & (has_night | do_most_turn)
    if not is_believed.any():
        return np.zeros(len(t))

    # The other owners turn where those that are believed have their pause.
    cut = (start[is_believed].median() + (end[is_believed] % 1).median()) / 2
    goes_by_cut = ~in_order | (t.groupby(owners).max() < cut)
    is_next_day = (t < cut) & goes_by_cut.to_numpy()[owners]
    days = turns.where(is_believed.to_numpy()[owners], is_next_day).astype(float)

    # A time that most owners have, and none twice, is on one day for all.
    by_time = days.groupby(t)
    is_shared = (by_time.transform("size") > _HALF * len(start)) & ~t.isin(t[is_again])
    return np.where(is_shared, by_time.transform("median").round(), days)
