"""The three measures of how much less the rows tell than independent ones would."""

import numpy as np
from scipy.special import chdtri

from ..._typing import Floats
from ..linear import NEGLIGIBLE_LENGTH, DesignEffects, Regression, Table, unit_rows

_MOST_POINTS_AVERAGED = 50
_LEVEL = 0.1  # at which a term's own design effect is believed
_N_SHUFFLES = 99
_N_EXCEEDING = 2  # of those: the second highest is a 98 % quantile
_FAMILY_WISE_LEVEL = 0.01
_HIGHEST_SHARE = 1 - 1e-9


def mean_design_effect(regression: Regression, points: Floats) -> float:
    """Return y's mean design effect over the grid, or 1 if that is more."""
    some = points[:: 1 + len(points) // _MOST_POINTS_AVERAGED]
    some = unit_rows(regression.terms(some))
    some = some[some.any(axis=1)]
    if not len(some):
        return 1.0
    free = regression.degrees_of_freedom
    effects = [
        regression.clusters.design_effects(some, response[None], free).sizes
        for response in regression.responses
    ]
    return max(float(np.mean(effects)), 1.0)


def local_design_effect(regression: Regression, values: Floats) -> float:
    """Return the largest of these terms' design effects that is significant, or 1."""
    if not (len(values) and regression.has_groups):
        return 1.0
    own = regression.clusters.of_associations(*regression.own_parts(values))
    return float(own.sizes[own.are_significant(_LEVEL / len(values))].max(initial=1))


def slopes_design_effects(regression: Regression, values: Floats) -> DesignEffects:
    """Return the design effect for each term's slope, and the freedom of its t law.

    Within groups each slope has its own, so one peak at which the subjects differ does
    not widen the intervals of the others.
    """
    sizes = np.full(len(values), regression.design_effect)
    if not regression.has_groups:
        return DesignEffects(sizes, regression.degrees_of_freedom / sizes)
    own = regression.clusters.of_slopes(*regression.own_parts(values))
    sizes = own.sizes.clip(1)
    of_rows = regression.degrees_of_freedom / sizes
    return DesignEffects(
        sizes, np.where(own.are_significant(_LEVEL), own.freedom, of_rows)
    )


def tail_inflation(table: Table) -> float:
    """Return how far the best term's likelihood ratio is inflated when y is permuted.

    The normal likelihood overrates a sparse peak that meets a few curves of a rare
    class by chance. As in genomic control, a high quantile of the permuted statistic is
    set against its bound by Bonferroni's inequality. For usual data this is below 1.
    """
    n_terms = len(table.log_priors)
    responses = table.values[n_terms:]
    rng = np.random.default_rng(0)
    orders = np.tile(np.arange(responses.shape[1]), (_N_SHUFFLES, 1))
    orders = rng.permuted(orders, axis=1)
    terms = table.values[:n_terms]
    explained = sum((terms @ response[orders].T) ** 2 for response in responses)
    shares = explained / (table.squares[:n_terms, None] + NEGLIGIBLE_LENGTH)
    share = min(np.sort(shares.max(axis=0))[-_N_EXCEEDING], _HIGHEST_SHARE)
    statistic = -table.degrees_of_freedom * np.log1p(-share)
    return float(statistic / chdtri(len(responses), _FAMILY_WISE_LEVEL / n_terms))
