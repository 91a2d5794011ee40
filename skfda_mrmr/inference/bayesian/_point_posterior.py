"""What draws of terms say of where the points are, in any model of points."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..._typing import Floats, Ints
from ..linear import EMPTY
from ._chains import packed
from ._gibbs import Draws
from ._intervals import holding, shortest_intervals, tally, two_modes, widened
from ._places import Places
from ._run import Run, is_disputed, is_precise


@dataclass(frozen=True)
class Locations:
    """All that the sampler has found. Intervals are given by indices of grid points."""

    peaks: Ints
    ends: Ints
    probabilities: Floats
    effects: Floats
    by_point: Floats
    by_count: Floats
    run: Run = field(default_factory=Run)
    sign_certainty: Floats | None = None
    modes: dict[int, tuple[int, int]] = field(default_factory=dict)  # by interval
    links: tuple[str, ...] = ()
    window: Ints | None = None  # its ends, if the effect is clearly spread over one
    class_difference: tuple[str, Floats] | None = None


@dataclass(frozen=True)
class PointPosterior:
    """The draws as sets of places. Those that are `included` are in every draw.

    Chains agree on an interval if they do once it is wider by `leeway` on each side.
    There is none if the share of draws without any place is above `most_without`.
    """

    draws: Draws
    term_places: Ints
    included: Ints
    places: Places
    level: float
    leeway: int = 0
    most_without: float = 1.0

    def locations(self, n_slots: int) -> Locations:
        """Return the intervals and the probabilities, as yet without any effects."""
        points = self.places.points
        spans = self.spans
        by_place, by_count = tally(
            self.pooled, len(points), n_slots + len(self.included)
        )
        masses = [by_place[first : last + 1] for first, last in spans]
        peaks = spans[:, 0] + np.array([mass.argmax() for mass in masses], np.intp)
        modes = {}
        for number, mass in enumerate(masses):
            offsets = two_modes(mass)
            if offsets is not None:
                first, second = points[spans[number, 0] + offsets]
                modes[number] = (int(first), int(second))
        return Locations(
            peaks=points[peaks],
            ends=points[spans],
            probabilities=holding(self.pooled, spans),
            effects=np.empty((len(spans), 0)),
            by_point=by_place[self.places.of_points],
            by_count=by_count,
            modes=modes,
        )

    @cached_property
    def by_chain(self) -> Ints:
        shape = self.draws.scales.shape
        drawn = self.term_places[packed(self.draws.terms)].reshape(*shape, -1)
        always = np.broadcast_to(self.included, (*shape, len(self.included)))
        return packed(np.dstack([drawn, always]))

    @cached_property
    def pooled(self) -> Ints:
        return np.vstack([*self.by_chain])

    @cached_property
    def spans(self) -> Ints:
        """The first and the last place of each credible interval."""
        if (self.pooled == EMPTY).all(axis=1).mean() > self.most_without:
            return np.empty((0, 2), np.intp)
        found = shortest_intervals(self.pooled, self.places.stretches, self.level)
        # At a low level, they could be more than any draw has.
        likeliest = np.argsort(-holding(self.pooled, found), kind="stable")
        found = found[np.sort(likeliest[: self.pooled.shape[1]])]
        return widened(found, self.pooled, self.places.stretches, self.level)

    @cached_property
    def disputed(self) -> Ints | None:
        """An interval that one chain is sure of, and another doubts."""
        is_doubted = is_disputed(self._shares_of_claims)
        return self._claims[is_doubted.argmax()] if is_doubted.any() else None

    @property
    def is_settled(self) -> bool:
        return self.disputed is None and is_precise(self._shares_of_claims)

    @cached_property
    def _claims(self) -> Ints:
        stretches = self.places.stretches
        found = [shortest_intervals(d, stretches, self.level) for d in self.by_chain]
        return np.concatenate(found)

    @cached_property
    def _shares_of_claims(self) -> Floats:
        # Not below 0, as -1 stands for an empty slot.
        claims = (self._claims + np.array([-1, 1]) * self.leeway).clip(0)
        return np.array([holding(draws, claims) for draws in self.by_chain])
