"""From a sample to a credible interval for the location of each point that matters."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.random import Generator

from ..._typing import Floats, Ints, Mask
from ...samples import Sample
from ..linear import EMPTY
from ._chains import Sampling, packed
from ._effects import N_DRAWS, find_effects
from ._gibbs import Draws, ridges_of
from ._intervals import holding, shortest_intervals, tally, two_modes, widened
from ._long_run import long_run
from ._pilot import first_model, standardized_curves
from ._places import Places
from ._point_model import settled
from ._point_terms import PointTerms
from ._run import Run, is_disputed, is_precise
from ._spread import spread_window

_SCHEDULE = (200, 800, 3200)  # sweeps of each chain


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


def locate_points(
    sample: Sample,
    *,
    usable: Ints,
    include: Ints,
    excluded: Mask,
    max_terms: int,
    level: float,
    rng: Generator,
    verbose: bool,
) -> Locations:
    """Settle the model by pilot runs, sample its posterior, and summarise that."""
    places = Places.of(sample.curves.grid_or_indices, excluded)
    runs = places.runs(usable)
    in_order = np.concatenate(runs)
    curves = standardized_curves(sample, in_order)
    plain = PointTerms.of(curves, runs)
    model = first_model(sample, plain, curves[in_order], curves[include], max_terms)
    model = settled(model)
    terms = model.terms

    factors = np.vstack([terms.factors, [EMPTY, EMPTY]])  # the last is an empty slot's
    term_places = np.append(places.of_points[terms.owners], EMPTY)[factors]
    included = places.of_points[include]
    run = long_run(
        model,
        _SCHEDULE,
        lambda draws, _: _Posterior(draws, term_places, included, places, level),
        Sampling(rng, sample.threads, verbose),
    )
    posterior, model, table = run

    spans = posterior.spans
    n_points = len(places.points)
    by_place, by_count = tally(posterior.pooled, n_points, model.n_slots + len(include))
    masses = [by_place[first : last + 1] for first, last in spans]
    peaks = places.points[spans[:, 0] + np.array([m.argmax() for m in masses], np.intp)]
    modes = {}
    for number, mass in enumerate(masses):
        offsets = two_modes(mass)
        if offsets is not None:
            first, second = places.points[spans[number, 0] + offsets]
            modes[number] = (int(first), int(second))

    draws = posterior.draws
    some = np.linspace(0, draws.scales.size - 1, N_DRAWS).astype(int)
    effects = find_effects(
        sample,
        model,
        factors=factors[packed(np.vstack([*draws.terms])[some])],
        ridges=ridges_of(table)[draws.scales.ravel()[some]],
        members=[places.points[first : last + 1] for first, last in spans],
        peaks=peaks,
        include=include,
        level=level,
    )
    return Locations(
        peaks=peaks,
        ends=places.points[spans],
        probabilities=holding(posterior.pooled, spans),
        effects=effects.table,
        by_point=by_place[places.of_points],
        by_count=by_count,
        run=run.describe(places),
        sign_certainty=effects.certainty,
        modes=modes,
        links=model.links,
        window=spread_window(model, sample.curves, places.only(usable), excluded),
        class_difference=sample.class_difference(),
    )


@dataclass(frozen=True)
class _Posterior:
    """The draws as sets of places. Those that are `included` are in every draw."""

    draws: Draws
    term_places: Ints
    included: Ints
    places: Places
    level: float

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
        return np.array([holding(draws, self._claims) for draws in self.by_chain])
