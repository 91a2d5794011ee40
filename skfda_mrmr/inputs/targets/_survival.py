"""Times to an event, of which some are censored, as one response."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..._checks import warn
from ._target import Target


@dataclass(frozen=True, eq=False)
class Survival(Target):
    """The martingale residuals of a `record` of times and `events`.

    Their spread goes with the length of follow-up, whatever the hazard is.
    """

    record: Any = None
    events: Any = None

    only_mean_tells = True
    legend = "events, less those expected"

    @property
    def words(self) -> str:
        return f"a survival time, with {self.events.sum()} events"

    @property
    def facts(self) -> dict[str, Any]:
        return {"kind": "survival", "n_events": int(self.events.sum())}

    @property
    def original(self) -> NDArray[Any]:
        return self.record

    def rising(self, name: Any) -> str:
        return "an earlier event"

    def rows(self, indices: Any) -> Self:
        record = self.record[indices]
        events = self.events[indices]
        return replace(super().rows(indices), record=record, events=events)


def is_survival(y: Any) -> bool:
    """Whether y is a structured array of several fields, as scikit-survival's is."""
    return isinstance(y, np.ndarray) and len(y.dtype.names or ()) > 1


def warn_if_survival(columns: list[NDArray[Any]]) -> None:
    """Warn of responses that look like an event, beside a time and perhaps an entry."""
    times = [each for each in columns if not np.isin(each, (0, 1)).all()]
    if len(times) + 1 == len(columns) <= 3 and np.min(times) >= 0:
        warn(
            "y has a column of 0 and 1 beside what may be times. They are read as "
            "separate responses, so a point that only drives drop-out would count. For "
            "survival, give sksurv.util.Surv.from_arrays(event, time)."
        )


def read_survival(y: Any) -> Survival:
    """Take each event, less Nelson and Aalen's cumulative hazard at its time."""
    if len(y.dtype.names) > 2:
        raise ValueError(
            f"y has the fields {y.dtype.names}, and survival takes only an event and a "
            "time. Late entry is not supported: count the times from each one's entry. "
            "For several responses, give a DataFrame."
        )
    fields = (np.ravel(y[name]) for name in y.dtype.names)
    events, times = sorted(fields, key=lambda field: field.dtype != bool)
    if events.dtype != bool or times.dtype.kind not in "iuf":
        raise ValueError(
            "A survival target has a boolean field for the event and a numeric one for "
            f"the time; got {y.dtype}. Use sksurv.util.Surv.from_arrays(event, time)."
        )
    is_wrong = ~(np.isfinite(times) & (times >= 0))
    if is_wrong.any():
        curve = int(is_wrong.argmax())
        raise ValueError(
            f"The survival time of curve {curve} is {times[curve]}. Give one of 0 or "
            "more, or drop that curve."
        )
    if not events.any():
        raise ValueError("Every survival time is censored. That takes some events.")
    _, codes, ending = np.unique(times, return_inverse=True, return_counts=True)
    at_risk = ending[::-1].cumsum()[::-1]
    hazards = (np.bincount(codes, events) / at_risk).cumsum()[codes]
    return Survival(events - hazards, None, np.ravel(y), events)
