"""The marginal likelihood of a set of terms, whose slopes have a normal prior.

For terms with the Gram matrix G and the products C with the q responses, the slopes and
the noise variance are integrated out::

    log evidence = −(q / 2) log det(I + G / λ) − (n / 2d) log det(I − C′ (G + λI)⁻¹ C)

Here n is the degrees of freedom, d the design effect, and λ the ridge.
"""

import math

import numpy as np

from ..._native import log2, summing_kernel
from ..._typing import Floats
from ._updates import State, Table

LEAST_SQUARES = 1e-14  # products have lost the digits of any smaller sum of squares
LOG_2 = math.log(2)
NEVER = -1e30  # the logarithm of a prior of 0, which sums can still hold


@summing_kernel.inner
def write_gram(state: State, gram: Floats, k: int, ridge: float) -> None:
    """Write the lower half of the Gram matrix of the k terms and the responses."""
    n_responses, size = state.cross.shape
    n_terms = size - n_responses
    for a in range(k + n_responses):
        first = state.queue[a] if a < k else n_terms + a - k
        for b in range(a + 1):
            second = state.queue[b] if b < k else n_terms + b - k
            product = state.cross[b - k, first] if b >= k else 0.0
            for i in range(k):
                product += state.basis[i, first] * state.basis[i, second]
            gram[a, b] = product
        if a < k:
            gram[a, a] -= ridge


@summing_kernel.inner
def log_evidence_of(
    table: Table, gram: Floats, factor: Floats, k: int, ridge: float
) -> float:
    """Evaluate it from the pivots of an LDL′ factorisation of the Gram matrix."""
    n_responses = len(table.with_responses)
    gain = table.degrees_of_freedom / (2 * table.design_effect)
    log_evidence = 0.0
    for a in range(k + n_responses):
        for b in range(a + 1):
            entry = gram[a, b]
            for i in range(b):
                entry -= factor[i, a] * factor[b, i]
            factor[b, a] = entry  # L D above the diagonal, and L below it
            if b < a:
                factor[a, b] = entry / factor[b, b]
        pivot = factor[a, a] if factor[a, a] > LEAST_SQUARES else LEAST_SQUARES
        if a < k:
            factor[a, a] = pivot + ridge
            log_evidence -= (
                n_responses / 2 * float(log2(np.float32(1 + pivot / ridge))) * LOG_2
            )
        else:
            factor[a, a] = pivot
            log_evidence -= gain * math.log(pivot)
    return log_evidence
