"""From a sample to its effect curve, and the windows in which the effect acts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from ..._scaling import standardized
from ..._typing import Floats, Ints, Mask
from ...samples import Sample
from ..linear import EMPTY, Regression, Table
from ._chains import N_CHAINS, Sampling, packed
from ._gibbs import Draws, ridges_of
from ._long_run import long_run
from ._pilot import (
    Model,
    after,
    first_model,
    prewhitened,
    searched,
    standardized_curves,
    tempered,
    with_residual_weights,
)
from ._places import Places
from ._run import Run, is_disputed, is_precise
from ._slopes import slopes_given
from ._window_summary import Cells, Core, Window, find_cores, holds_effect, summarize
from ._window_terms import WindowTerms, cell_widths

_SCHEDULE = (400, 1600, 6400)  # sweeps of each chain
_MOST_CURVES_PER_CHAIN = 600
_FEWEST_CURVES_PER_CHAIN = 100
_VALUES_IN_MEMORY = 2**22
_TERMS_AT_ONCE = 64


@dataclass(frozen=True)
class Windows:
    """All that the sampler has found. Places are given by indices of grid points.

    `members` has the grid points of each window, and `weights` their shares in its
    mean. `coefficients` has rows for the effect curve's mean, lower limit and upper
    limit.
    """

    windows: list[Window]
    members: list[Ints]
    weights: list[Floats]
    coefficients: Floats
    chance_of_any: float
    is_signed: bool
    run: Run


def locate_windows(
    sample: Sample,
    *,
    usable: Ints,
    excluded: Mask,
    max_terms: int,
    level: float,
    rng: Generator,
    verbose: bool,
) -> Windows:
    """Settle the model by pilot runs, sample its posterior, and summarise that."""
    grid = sample.curves.grid_or_indices
    # A constant point shows no effect, so it is in no window and adds to no effect.
    places = Places.of(grid, excluded).only(usable)
    points = standardized_curves(sample, places.points)[places.points]
    terms = WindowTerms.of(sample.curves, places, excluded)
    model = _settled(first_model(sample, terms, points, points[:0], max_terms))

    widths = cell_widths(grid, excluded)
    is_signed = sample.target.as_columns().shape[1] == 1
    drawer = _CurveDrawer(
        terms,
        model.regression,
        unit=_unit_of_y(sample, model.regression, is_signed),
        widths=widths[places.points],
        is_signed=is_signed,
    )

    def summarized(draws: Draws, table: Table) -> _Posterior:
        return _Posterior(draws, drawer.draw(draws, table, rng), places, level)

    run = long_run(model, _SCHEDULE, summarized, Sampling(rng, sample.threads, verbose))
    posterior = run.posterior
    curves = posterior.pooled
    spreads = _spreads(sample, model, places)
    cells = Cells(drawer.widths, spreads, places.stretches)
    found = summarize(curves, posterior.cores, cells, level)
    members = [places.points[w.start[0] : w.end[0] + 1] for w in found]
    band = np.quantile(curves.T.copy(), [(1 - level) / 2, (1 + level) / 2], axis=1)
    coefficients = np.zeros((3, len(excluded)))
    coefficients[:, places.points] = np.vstack([curves.mean(axis=0), band])
    return Windows(
        windows=[
            each._replace(start=places.points[each.start], end=places.points[each.end])
            for each in found
        ],
        members=members,
        weights=[widths[own] / widths[own].sum() for own in members],
        coefficients=coefficients,
        chance_of_any=float((posterior.draws.terms != EMPTY).any(axis=2).mean()),
        is_signed=is_signed,
        run=run.describe(places),
    )


def _settled(model: Model[WindowTerms]) -> Model[WindowTerms]:
    """Take every step of the pilot, in order."""
    steps = [
        searched,
        prewhitened,
        with_residual_weights,
        tempered,
    ]
    return after(steps, model)


def _spreads(sample: Sample, model: Model[WindowTerms], places: Places) -> Floats:
    """Return the spread of the filtered curves at each place, in the curves' unit."""
    units = np.ptp(sample.curves.matrix, axis=0)[places.points]
    units /= np.ptp(model.points, axis=1).clip(np.finfo(float).tiny)
    return units * model.regression.filtered(model.points).std(axis=1)


def _unit_of_y(sample: Sample, regression: Regression, is_signed: bool) -> float:
    """Return how much of y, or how many deviations of several, a response of 1 is."""
    if not is_signed:
        return regression.degrees_of_freedom**0.5
    y = sample.target.as_columns().T
    scaled = standardized(y)[0]
    return regression.unit_of(scaled) * float(np.ptp(y) / np.ptp(scaled))


@dataclass(frozen=True)
class _CurveDrawer:
    """Draws the slopes for sets of windows, and sums them up to step functions."""

    terms: WindowTerms
    regression: Regression
    unit: float
    widths: Floats
    is_signed: bool

    def draw(self, draws: Draws, table: Table, rng: Generator) -> Floats:
        """Return effect curves for some draws, as (n_chains, n_draws, n_places)."""
        n_places = len(self.widths)
        n_sweeps = draws.scales.shape[1]
        room = max(_VALUES_IN_MEMORY // (N_CHAINS * n_places), _FEWEST_CURVES_PER_CHAIN)
        count = min(n_sweeps, _MOST_CURVES_PER_CHAIN, room)
        some = np.linspace(0, n_sweeps - 1, count).astype(int)
        sets = packed(np.vstack([*draws.terms[:, some]]))
        curves = np.zeros((len(sets), n_places))
        if sets.size:
            ridges = ridges_of(table)[draws.scales[:, some].reshape(-1, 1)]
            heights = self._heights(table, sets, ridges, rng)
            for own in np.moveaxis(heights, 2, 0):  # of each response
                steps = self._step_functions(sets, own)
                curves = steps if self.is_signed else np.hypot(curves, steps)
        return curves.reshape(N_CHAINS, count, n_places)

    def _heights(
        self, table: Table, sets: Ints, ridges: Floats, rng: Generator
    ) -> Floats:
        """Draw the slopes, and return them as heights of the effect curve."""
        responses = table.values[len(table.log_priors) :].astype(np.float64)
        given = slopes_given(table.values, responses, sets, ridges)
        slopes = given.draw(table.degrees_of_freedom / table.design_effect, rng)

        used, positions = np.unique(sets, return_inverse=True)
        parts = np.array_split(used, 1 + len(used) // _TERMS_AT_ONCE)
        lengths = [self.regression.lengths(self.terms.values(part)) for part in parts]
        edges = np.append(0, self.widths.cumsum())
        firsts = self.terms.firsts[used]
        extents = edges[self.terms.stops[used]] - edges[firsts]
        factors = (
            self.unit / self.terms.units[firsts] / np.concatenate(lengths) / extents
        )
        return slopes * factors[positions][..., None]

    def _step_functions(self, sets: Ints, heights: Floats) -> Floats:
        curves = np.zeros((len(sets), len(self.widths)))
        places = np.arange(len(self.widths))
        for slot in range(sets.shape[1]):
            rows = np.flatnonzero(sets[:, slot] != EMPTY)
            own = sets[rows, slot, None]
            is_in = (self.terms.firsts[own] <= places) & (
                places < self.terms.stops[own]
            )
            curves[rows] += heights[rows, slot, None] * is_in
        return curves


@dataclass(frozen=True)
class _Posterior:
    """The draws of terms, and each chain's effect curves."""

    draws: Draws
    by_chain: Floats
    places: Places
    level: float

    @property
    def pooled(self) -> Floats:
        return self.by_chain.reshape(-1, self.by_chain.shape[2])

    @cached_property
    def cores(self) -> list[Core]:
        return find_cores(self.pooled, self.places.stretches, self.level)

    @property
    def disputed(self) -> Ints | None:
        """A range in which one chain is sure of an effect, and another doubts it."""
        ranges, shares = self._claims
        is_doubted = is_disputed(shares)
        return ranges[is_doubted.argmax()] if is_doubted.any() else None

    @property
    def is_settled(self) -> bool:
        _, shares = self._claims
        return self.disputed is None and is_precise(shares[:, : len(self.cores)])

    @cached_property
    def _claims(self) -> tuple[Ints, Floats]:
        """The cores and each place that a chain is sure of, with the chains' shares."""
        ranges = [(core.first, core.last) for core in self.cores]
        shares = [holds_effect(self.by_chain, core).mean(axis=1) for core in self.cores]
        for has_sign in (self.by_chain > 0, self.by_chain < 0):
            by_place = has_sign.mean(axis=1)
            for place in np.flatnonzero(by_place.max(axis=0) >= self.level).tolist():
                ranges.append((place, place))
                shares.append(by_place[:, place])
        return np.array(ranges, np.intp), np.reshape(shares, (-1, N_CHAINS)).T
