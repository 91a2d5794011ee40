"""Whether an effect that is modelled by points is really spread over a window."""

from dataclasses import dataclass

import numpy as np

from ..._typing import Floats, Ints, Mask
from ...inputs.curves import TIMING, Curves
from ._pilot import Model
from ._places import Places
from ._point_terms import PointTerms
from ._window_terms import WindowTerms

# The windows are laid out more coarsely than for their own model, which is quicker.
_GROWTH = 1.6
_STARTS_PER_WIDTH = 4
_NARROWEST = 3  # grid points
_LOG_ODDS = 3.0  # about 20 to 1


def spread_window(
    model: Model[PointTerms],
    curves: Curves,
    places: Places,
    excluded: Mask,
) -> Ints | None:
    """Return a window's first and last grid point, if windows explain y far better.

    A short chain may take windows, as well as the model's best set of points. Its own
    best set is compared with that one.
    """
    windows = WindowTerms.of(curves, places, excluded, _GROWTH, _STARTS_PER_WIDTH)
    # The timing of aligned curves is smooth by construction, so it is never one point.
    channels = curves.grid_or_indices.channel_names(places.points[windows.firsts])
    is_wide = windows.stops - windows.firsts >= _NARROWEST
    wide = np.flatnonzero(is_wide & (channels != TIMING))
    if not len(wide):
        return None
    rival = model.search(_Mixed(windows, wide, model.terms, model.best.indices))
    taken = wide[rival.indices[rival.indices < len(wide)]]
    if not len(taken) or rival.log_posterior < model.best.log_posterior + _LOG_ODDS:
        return None
    terms = model.regression.terms(windows.values(taken))
    strongest = taken[
        ((terms @ model.regression.responses.T) ** 2).sum(axis=1).argmax()
    ]
    return places.points[[windows.firsts[strongest], windows.stops[strongest] - 1]]


@dataclass(frozen=True)
class _Mixed:
    """Some windows, and then some terms of the points' model."""

    windows: WindowTerms
    of_windows: Ints
    points: PointTerms
    of_points: Ints

    @property
    def priors(self) -> Floats:
        own = self.windows.priors[self.of_windows]
        return np.append(own, self.points.priors[self.of_points])

    def values(self, indices: Ints) -> Floats:
        n_windows = len(self.of_windows)
        is_window = indices < n_windows
        means = self.windows.values(self.of_windows[indices[is_window]])
        others = self.points.values(self.of_points[indices[~is_window] - n_windows])
        return np.vstack([means, others])  # a table asks for its terms in their order
