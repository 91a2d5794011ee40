"""How each interval's point acts on y given the others, from the posterior's draws."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, stdtr, stdtrit

from ..._scaling import standardized
from ..._typing import Floats, Ints
from ...samples import Sample
from ..linear import EMPTY, Regression
from ._pilot import Model
from ._point_terms import PointTerms
from ._slopes import slopes_given
from ._tempering import slopes_design_effects

N_DRAWS = 64

_N_NODES = 40
_REACH = 4.0  # of the nodes, in standard deviations of a normal
_FLAT_RIDGE = 1e-12  # an included point has a flat prior, as a covariate has
_TINY_VARIANCE = 1e-300


class Effects(NamedTuple):
    """A `table` of each point's correlation, slope and the slope's credible interval.

    `certainty` is the posterior probability of the slope's likelier sign.
    """

    table: Floats
    certainty: Floats


class _Contrasts(NamedTuple):
    """Each interval's slope in each draw, for one standard deviation at its peak.

    The `variances` are still to be multiplied by that of the noise.
    """

    means: Floats  # (intervals, draws, responses)
    variances: Floats  # (intervals, draws)
    residuals: Floats  # (draws, responses, responses)

    @property
    def correlations(self) -> Floats:
        """The sizes of the partial correlations."""
        precisions = np.linalg.inv(self.residuals)
        explained = np.einsum("idq,dqr,idr->id", self.means, precisions, self.means)
        return np.sqrt(explained.clip(0) / (explained.clip(0) + self.variances))


def find_effects(
    sample: Sample,
    model: Model[PointTerms],
    *,
    factors: Ints,
    ridges: Floats,
    members: list[Ints],
    peaks: Ints,
    include: Ints,
    level: float,
) -> Effects:
    """Summarise the slopes of some draws, of which `factors` has the terms.

    Each interval has its grid points in `members`. Its slope in a draw is the sum of
    the slopes of the linear terms there. If a draw has none, that of the peak is added.
    """
    table = np.full((len(peaks), 4), np.nan)
    certainty = np.full(len(peaks), np.nan)
    if not len(peaks):
        return Effects(table, certainty)
    terms = model.terms
    n_covariates = sample.curves.fixed.shape[1]
    regression = _without_included(model.regression, n_covariates, include)
    factors, is_member = with_linear_terms(factors, terms, members, peaks)
    is_flat = np.isin(factors[..., 0], include) & (factors[..., 1] == EMPTY)
    ridges = np.where(is_flat, _FLAT_RIDGE, ridges[:, None])
    peak_units = units_per_deviation(sample, terms, peaks)
    weights = is_member * peak_units[:, None, None]
    contrasts = _contrasts(sample, regression, terms, factors, weights, ridges)
    y = sample.target.as_columns().T
    if len(y) > 1:
        table[:, 0] = np.median(contrasts.correlations, axis=1)
        return Effects(table, certainty)

    values = terms.values_of(_peaks_and_the_rest(model, members, peaks))
    sizes, freedom = slopes_design_effects(regression, values)
    freedom = freedom[: len(peaks), None]
    n_effective = regression.degrees_of_freedom / sizes[: len(peaks), None]
    scaled = standardized(y)[0]
    unit = regression.unit_of(scaled)
    centres = unit * contrasts.means[..., 0]
    noise = contrasts.residuals[:, 0, 0].clip(0) / n_effective
    errors = abs(unit) * np.sqrt(contrasts.variances * noise) + np.sqrt(_TINY_VARIANCE)

    table[:, 0] = np.median(np.sign(centres) * contrasts.correlations, axis=1)
    positive = stdtr(freedom, centres / errors).mean(axis=1)
    certainty = np.where(table[:, 0] > 0, positive, 1 - positive)
    if sample.target.has_units:
        quantiles = mixture_quantiles(centres, errors, freedom, level)
        table[:, 1:] = quantiles * (np.ptp(y) / np.ptp(scaled) / peak_units[:, None])
    return Effects(table, certainty)


def _contrasts(
    sample: Sample,
    regression: Regression,
    terms: PointTerms,
    factors: Ints,
    weights: Floats,
    ridges: Floats,
) -> _Contrasts:
    """Return weighted sums of each draw's slopes on the curves in their own unit."""
    pairs, sets = _distinct_pairs(factors, len(terms.variables))
    values = terms.values_of(pairs)
    slopes = slopes_given(regression.terms(values), regression.responses, sets, ridges)
    units = units_per_deviation(sample, terms, pairs[:, 0])
    weights = weights / (units * regression.lengths(values))[sets]
    means = np.einsum("idk,dkq->idq", weights, slopes.means)
    roots = np.einsum("idk,dkl->idl", weights, slopes.roots)
    return _Contrasts(means, np.vecdot(roots, roots) + _TINY_VARIANCE, slopes.residuals)


def _distinct_pairs(factors: Ints, n_variables: int) -> tuple[Ints, Ints]:
    """Return the terms that the draws have, and each slot's position among them."""
    codes = (factors[..., 0] + 1) * (n_variables + 1) + factors[..., 1] + 1
    distinct, sets = np.unique(codes, return_inverse=True)
    sets[codes == 0] = EMPTY
    return np.column_stack(np.divmod(distinct, n_variables + 1)) - 1, sets


def _peaks_and_the_rest(
    model: Model[PointTerms], members: list[Ints], peaks: Ints
) -> Ints:
    """Return the peaks' terms, and those of the best set that they do not stand for."""
    best = model.terms.factors[model.best.indices]
    is_inside = np.isin(model.terms.owners[best[:, 0]], np.concatenate(members))
    rest = best[~is_inside | (best[:, 1] != EMPTY)]
    return np.vstack([np.column_stack([peaks, np.full(len(peaks), EMPTY)]), rest])


def _without_included(
    regression: Regression, n_covariates: int, include: Ints
) -> Regression:
    """Take the included points out of what is fixed, since their slopes are wanted."""
    if not len(include):
        return regression
    rows = n_covariates + np.arange(len(include))
    return replace(regression, fixed=np.delete(regression.fixed, rows, axis=0))


def with_linear_terms(
    factors: Ints, terms: PointTerms, members: list[Ints], peaks: Ints
) -> tuple[Ints, Floats]:
    """Give each draw a linear term in each interval, and mark each interval's terms."""
    intervals = np.full(len(terms.owners) + 1, EMPTY)  # the last is for an empty slot
    for number, points in enumerate(members):
        intervals[:-1][np.isin(terms.owners, points)] = number
    numbers = np.arange(len(peaks))[:, None, None]

    def marks(factors: Ints) -> Floats:
        is_linear = factors[..., 1] == EMPTY
        return is_linear & (intervals[factors[..., 0]] == numbers)

    added = np.where(marks(factors).any(axis=2).T, EMPTY, peaks)
    added = np.stack([added, np.full_like(added, EMPTY)], axis=2)
    factors = np.concatenate([factors, added], axis=1)
    return factors, marks(factors)


def units_per_deviation(sample: Sample, terms: PointTerms, variables: Ints) -> Floats:
    """Return how much of the curves' own unit makes one unit of each variable."""
    owners = terms.owners[variables]
    ranges = np.ptp(terms.variables[owners], axis=1)
    raw_ranges = np.ptp(sample.curves.matrix[:, owners], axis=0)
    return np.divide(raw_ranges, ranges, np.ones(len(owners)), where=ranges > 0)


def mixture_quantiles(
    centres: Floats, errors: Floats, freedom: Floats, level: float
) -> Floats:
    """Return the median and credible limits of each row's mixture of t distributions.

    Each of those is stood in for by a few of its own quantiles, with weights. They lie
    closer together in the tails, where the ends of a credible interval are.
    """
    shares = [0.5, (1 - level) / 2, (1 + level) / 2]
    edges = ndtr(np.linspace(-_REACH, _REACH, _N_NODES + 1))
    nodes = stdtrit(freedom, (edges[:-1] + edges[1:]) / 2)
    weights = np.tile(np.diff(edges), centres.shape[1])
    quantiles = []
    for row in centres[..., None] + errors[..., None] * nodes[:, None]:
        order = row.argsort(axis=None)
        reached = (weights[order].cumsum() - weights[order] / 2) / weights.sum()
        quantiles.append(np.interp(shares, reached, row.ravel()[order]))
    return np.array(quantiles)
