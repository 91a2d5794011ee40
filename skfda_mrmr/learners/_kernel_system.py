"""Ridge regression with a Gaussian kernel, for many penalties at once.

Above a few hundred curves the kernel goes through some of them, the landmarks
(Nyström's method), which makes time and memory linear.
"""

import numpy as np
from scipy.linalg import lstsq

from .._native import call_fortran, keep_scratch_memory
from .._typing import Floats, Ints
from ._predictors import gaussian, squared_distances

_MOST_EXACT = 384  # curves; up to so many, landmarks would save no time
_LANDMARKS = 256
_SPANNED = 1e-9  # a landmark of which the others leave this little adds only rounding
_SINGULAR = 1e-12  # of the largest singular value


class KernelSystem:
    """The equations for centred curves `z` and responses.

    If it `has_plane`, a linear kernel is added to the Gaussian one.
    """

    def __init__(
        self,
        z: Floats,
        responses: Floats,
        *,
        has_plane: bool = True,
        most_landmarks: int = _LANDMARKS,
    ) -> None:
        keep_scratch_memory()
        self._z = z
        self._responses = responses
        self._linear = slice(None if has_plane else 0)
        is_exact = len(z) <= _MOST_EXACT + most_landmarks - _LANDMARKS
        n_landmarks = len(z) if is_exact else most_landmarks
        # Evenly through the rows, which are often sorted by y or by time.
        self._landmarks = np.arange(n_landmarks) * len(z) // n_landmarks
        self._distances = squared_distances(z[self._landmarks], z)

    def predict(self, new: Floats, gammas: Floats, alphas: Floats) -> Floats:
        """Return each candidate's predictions. Those of one γ share a kernel matrix."""
        out = np.empty((len(alphas), len(new), self._responses.shape[1]))
        distances = squared_distances(new, self._z[self._landmarks])
        for gamma in set(gammas.tolist()):
            kept, weights, slopes = self.solve(gamma, alphas[gammas == gamma])
            columns = self._landmarks.searchsorted(kept)
            bumps = gaussian(gamma, distances.take(columns, 1))
            out[gammas == gamma] = bumps @ weights + new[:, self._linear] @ slopes
        return out

    def solve(self, gamma: float, alphas: Floats) -> tuple[Ints, Floats, Floats]:
        """Return the landmarks, and for each penalty their weights and the slopes."""
        z = self._z[:, self._linear]
        if len(self._landmarks) == len(z):
            gram = gaussian(gamma, self._distances)
            gram += z @ z.T
            weights = _ridge_solutions(gram, self._responses, alphas)
            return self._landmarks, weights, z.T @ weights
        kept, inverse = _inverse_factor(
            gaussian(gamma, self._distances.take(self._landmarks, axis=1))
        )
        n = len(z)
        rank = len(kept)
        # The rows are filled in place: fresh memory costs as much as the arithmetic.
        features = np.empty((rank + z.shape[1], n))
        bumps = features[:rank]
        features[rank:] = z.T
        self._distances.take(kept, axis=0, out=bumps, mode="clip")
        gaussian(gamma, bumps, out=bumps)
        call_fortran("dtrmm", *"RLTN", n, rank, 1.0, inverse, rank, bumps, n)
        solutions = _ridge_solutions(
            features @ features.T, features @ self._responses, alphas
        )
        return self._landmarks[kept], inverse @ solutions[:, :rank], solutions[:, rank:]


def _inverse_factor(gram: Floats) -> tuple[Ints, Floats]:
    """Return the rows that span the others, and the inverse of their upper factor."""
    n = len(gram)
    (rank, status) = np.zeros((2, 1), np.intc)
    order = np.empty(n, np.intc)
    work = np.empty(2 * n)
    call_fortran("dpstrf", "L", n, gram, n, order, rank, _SPANNED, work, status)
    inverse = np.triu(gram[: rank[0], : rank[0]])
    call_fortran("dtrtri", "L", "N", len(inverse), inverse, len(inverse), status)
    return order[: rank[0]].astype(np.intp) - 1, inverse


def _ridge_solutions(gram: Floats, right: Floats, alphas: Floats) -> Floats:
    (n, count) = right.shape
    penalised = np.empty(gram.shape)
    solutions = np.empty((len(alphas), count, n))
    failed = np.zeros(1, np.intc)
    for solution, alpha in zip(solutions, alphas, strict=True):
        penalised[:] = gram
        solution[:] = right.T
        penalised.flat[:: n + 1] += alpha
        call_fortran("dposv", "L", n, count, penalised, n, solution, n, failed)
        if failed[0] or not alpha:  # duplicated curves, and no penalty to speak of
            solution[:] = lstsq(gram + alpha * np.eye(n), right, _SINGULAR)[0].T
    return solutions.swapaxes(1, 2).copy()
