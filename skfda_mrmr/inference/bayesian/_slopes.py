"""The posterior of the slopes, given a draw's terms and its scale.

With V = (G + λI)⁻¹ and the residual squares R = 1 − c′Vc, the noise variance is
R / χ²(n / d), and the slopes are normal with the mean Vc and that variance times V.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._typing import Floats, Ints
from ..linear import EMPTY, LEAST_SQUARES, Singles

_VALUES_AT_ONCE = 2**22


class Slopes(NamedTuple):
    """The conditional posteriors of D draws, with k slots and q responses.

    An empty slot has a mean and a variance of 0.
    """

    means: Floats  # (D, k, q)
    roots: Floats  # (D, k, k); V is a root times its transpose
    residuals: Floats  # (D, q, q)

    def draw(self, degrees_of_freedom: float, rng: Generator) -> Floats:
        """Draw the noise variance and then the slopes, once for each set of terms."""
        variances, axes = np.linalg.eigh(self.residuals)
        spreads = axes * np.sqrt(variances.clip(LEAST_SQUARES))[:, None]
        chi_squares = rng.chisquare(degrees_of_freedom, (len(self.means), 1, 1))
        normals = rng.standard_normal(self.means.shape)
        return self.means + self.roots @ normals @ spreads.mT / np.sqrt(chi_squares)


def slopes_given(
    values: Floats | Singles, responses: Floats, sets: Ints, ridges: Floats
) -> Slopes:
    """Return them for `sets` of rows of `values`, with a ridge for each slot."""
    is_used = sets != EMPTY
    used, positions = np.unique(sets, return_inverse=True)
    rows = values[used].astype(np.float64)
    rows[used == EMPTY] = 0
    gram = _gram_matrices(rows, positions)
    diagonal = np.arange(sets.shape[1])
    gram[:, diagonal, diagonal] += ridges
    roots = np.linalg.inv(np.linalg.cholesky(gram)).mT * is_used[:, :, None]
    whitened = roots.mT @ (rows @ responses.T)[positions]
    residuals = responses @ responses.T - whitened.mT @ whitened
    residuals += LEAST_SQUARES * np.eye(len(responses))
    return Slopes(roots @ whitened, roots, residuals)


def _gram_matrices(rows: Floats, sets: Ints) -> Floats:
    """Return that of each set, from one matrix of all the rows unless that is huge."""
    if len(rows) ** 2 <= _VALUES_AT_ONCE:
        return (rows @ rows.T)[sets[:, :, None], sets[:, None, :]]
    n_parts = 1 + sets.size * rows.shape[1] // _VALUES_AT_ONCE
    parts = (rows[part] for part in np.array_split(sets, n_parts))
    return np.concatenate([part @ part.mT for part in parts])
