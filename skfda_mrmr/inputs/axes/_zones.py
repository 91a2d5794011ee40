"""A daily series and the dates that it is cut at, on the calendar of one time zone."""

import re
from typing import NamedTuple, Self

import numpy as np

from ..._checks import warn
from ..._typing import Floats, Ints
from ._calendar import Dates

_ZONED = re.compile(
    r"[ T](?P<hour>\d+):(?P<minute>\d\d)[\d:.]* ?"
    r"(?:Z|UTC|GMT|(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)"
)
_HOUR = 60  # in minutes, as all here
_NOON = 12 * _HOUR
_DAY = 24 * _HOUR


class _Clock(NamedTuple):
    """Each time of day, and how far its zone is ahead of UTC."""

    minutes: Floats
    offsets: Floats

    @classmethod
    def of(cls, dates: Dates) -> Self | None:
        """Read the times, if every one names its zone."""
        pairs = []
        for time in dates.times:
            match = _ZONED.fullmatch(time)
            if match is None:
                return None
            offset = int(match["hours"] or 0) * _HOUR + int(match["minutes"] or 0)
            minutes = int(match["hour"]) * _HOUR + int(match["minute"])
            pairs.append((minutes, -offset if match["sign"] == "-" else offset))
        return cls(*np.transpose(pairs)) if pairs else None

    @property
    def is_utc(self) -> bool:
        return not self.offsets.any()

    @property
    def marks_days(self) -> bool:
        """Whether all are at midnight, and so stand for the days as written."""
        return not self.minutes.any()


def on_one_calendar(series: Dates, dates: Dates) -> tuple[Ints, Ints]:
    """Return both sides' days. If their zones differ, one side's times are converted.

    Midnights stand for their days, and stay. Otherwise the side in UTC is converted,
    or else the series.
    """
    own = _Clock.of(series)
    other = _Clock.of(dates)
    if own is None or other is None:
        _warn_if_late(own, "series is", "dates")
        _warn_if_late(other, "dates are", "series")
        return series.days, dates.days
    is_one_zone = own.is_utc == other.is_utc and (
        np.isin(own.offsets, other.offsets).all()
        or np.isin(other.offsets, own.offsets).all()
    )
    if is_one_zone or (own.marks_days and other.marks_days):
        return series.days, dates.days
    if own.marks_days or (other.is_utc and not other.marks_days):
        return series.days, dates.days + _days_ahead(other, own)
    return series.days + _days_ahead(own, other), dates.days


def _days_ahead(clock: _Clock, zone: _Clock) -> Ints:
    """Return by how many days each date is later in the other zone."""
    minutes = clock.minutes - clock.offsets + np.median(zone.offsets)
    # Summer time moves a midnight by an hour, which one offset does not show.
    are_midnights = ((minutes + _HOUR) % _DAY <= 2 * _HOUR).all()
    return ((minutes + _HOUR * are_midnights) // _DAY).astype(np.intp)


def _warn_if_late(clock: _Clock | None, subject: str, others: str) -> None:
    """Warn of times in UTC that may be the midnights of a zone to the east."""
    if clock and clock.is_utc and (clock.minutes > _NOON).all():
        warn(
            f"The {subject} in UTC and late in the day, and the {others} name no time "
            "zone, so the days of UTC are taken. If those times are local midnights, "
            "the curves are a day off: convert them to the local zone first."
        )
