"""Times to an event, of which some are censored, as one response."""

from typing import Any

import numpy as np

from ..._typing import Floats


def is_survival(y: Any) -> bool:
    """Whether y is a structured array of two fields, as scikit-survival's is."""
    return isinstance(y, np.ndarray) and len(y.dtype.names or ()) == 2


def martingale_residuals(y: Any) -> Floats:
    """Return each event, less Nelson and Aalen's cumulative hazard at its time."""
    fields = (np.ravel(y[name]) for name in y.dtype.names)
    events, times = sorted(fields, key=lambda field: field.dtype != bool)
    if events.dtype != bool or times.dtype.kind not in "iuf":
        raise ValueError(
            "A survival target has a boolean field for the event and a numeric one for "
            f"the time; got {y.dtype}. Use sksurv.util.Surv.from_arrays(event, time)."
        )
    for curve in np.flatnonzero(~(np.isfinite(times) & (times >= 0)))[:1]:
        raise ValueError(
            f"The survival time of curve {curve} is {times[curve]}. Give one of 0 or "
            "more, or drop that curve."
        )
    if not events.any():
        raise ValueError("Every survival time is censored. That takes some events.")
    _, codes, ending = np.unique(times, return_inverse=True, return_counts=True)
    at_risk = ending[::-1].cumsum()[::-1]
    return events - (np.bincount(codes, events) / at_risk).cumsum()[codes]
