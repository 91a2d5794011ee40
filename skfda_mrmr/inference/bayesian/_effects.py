"""How each interval's point acts on y given the others, from the posterior's draws."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, stdtr, stdtrit

from ..._typing import Floats, Ints
from ...samples import Sample
from ..linear import EMPTY, Regression, standardized
from ._point_terms import PointTerms
from ._slopes import slopes_given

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


def find_effects(
    sample: Sample,
    regression: Regression,
    terms: PointTerms,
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
    regression = _without_included(regression, sample.curves.fixed.shape[1], include)
    factors, is_member = _with_linear_terms(factors, terms, members, peaks)

    n_variables = len(terms.variables) + 1
    codes = (factors[..., 0] + 1) * n_variables + factors[..., 1] + 1
    distinct, sets = np.unique(codes, return_inverse=True)
    pairs = np.column_stack(np.divmod(distinct, n_variables)) - 1
    values = terms.values_of(pairs)
    sets[codes == 0] = EMPTY
    is_flat = np.isin(factors[..., 0], include) & (factors[..., 1] == EMPTY)
    ridges = np.where(is_flat, _FLAT_RIDGE, ridges[:, None])
    slopes = slopes_given(regression.terms(values), regression.responses, sets, ridges)

    # Axes are the interval, the draw, and then the slot or the response.
    units = _units_per_deviation(sample, terms, np.append(pairs[:, 0], peaks))
    sizes = units[: len(pairs)] * regression.lengths(values)
    peak_units = units[len(pairs) :]
    contrasts = is_member * (peak_units[:, None, None] / sizes[sets])
    means = np.einsum("idk,dkq->idq", contrasts, slopes.means)
    variances = (np.einsum("idk,dkl->idl", contrasts, slopes.roots) ** 2).sum(axis=2)
    variances += _TINY_VARIANCE
    explained = np.einsum(
        "idq,dqr,idr->id", means, np.linalg.inv(slopes.residuals), means
    )
    correlations = np.sqrt(explained.clip(0) / (explained.clip(0) + variances))
    y = sample.target.as_columns().T
    if len(y) > 1:
        table[:, 0] = np.median(correlations, axis=1)
        return Effects(table, certainty)

    scaled = standardized(y)[0]
    unit = regression.unit_of(scaled)
    centres = unit * means[..., 0]
    freedom = regression.degrees_of_freedom / regression.design_effect
    errors = np.sqrt(unit**2 * variances * slopes.residuals[:, 0, 0].clip(0) / freedom)
    errors += np.sqrt(_TINY_VARIANCE)
    table[:, 0] = np.median(np.sign(centres) * correlations, axis=1)
    positive = stdtr(freedom, centres / errors).mean(axis=1)
    certainty = np.where(table[:, 0] > 0, positive, 1 - positive)
    if sample.target.has_units:
        shares = np.array([0.5, (1 - level) / 2, (1 + level) / 2])
        quantiles = _mixture_quantiles(centres, errors, freedom, shares)
        table[:, 1:] = quantiles * (np.ptp(y) / np.ptp(scaled) / peak_units[:, None])
    return Effects(table, certainty)


def _without_included(
    regression: Regression, n_covariates: int, include: Ints
) -> Regression:
    """Take the included points out of what is fixed, since their slopes are wanted."""
    if not len(include):
        return regression
    rows = n_covariates + np.arange(len(include))
    return replace(regression, fixed=np.delete(regression.fixed, rows, axis=0))


def _with_linear_terms(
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


def _units_per_deviation(sample: Sample, terms: PointTerms, variables: Ints) -> Floats:
    """Return how much of the curves' own unit makes one unit of each variable."""
    owners = terms.owners[variables]
    ranges = np.ptp(terms.variables[owners], axis=1)
    raw_ranges = np.ptp(sample.curves.matrix[:, owners], axis=0)
    return np.divide(raw_ranges, ranges, np.ones(len(owners)), where=ranges > 0)


def _mixture_quantiles(
    centres: Floats, errors: Floats, freedom: float, shares: Floats
) -> Floats:
    """Return quantiles of each row's mixture of Student's distributions.

    Each of those is stood in for by a few of its own quantiles, with weights. They lie
    closer together in the tails, where the ends of a credible interval are.
    """
    edges = ndtr(np.linspace(-_REACH, _REACH, _N_NODES + 1))
    nodes = stdtrit(freedom, (edges[:-1] + edges[1:]) / 2)
    weights = np.tile(np.diff(edges), centres.shape[1])
    quantiles = []
    for row in centres[..., None] + errors[..., None] * nodes:
        order = row.argsort(axis=None)
        reached = (weights[order].cumsum() - weights[order] / 2) / weights.sum()
        quantiles.append(np.interp(shares, reached, row.ravel()[order]))
    return np.array(quantiles)
