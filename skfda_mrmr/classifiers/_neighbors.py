"""k nearest neighbours along a ranking, as scikit-learn's `KNeighborsClassifier`.

Test curves are served in blocks, one to a vector lane, so memory grows with the
training set alone. Squared distances gain one column at a time, and the nearest
are sifted out by minima and maxima, with no branch to mispredict. The last bits
of a distance are given to its training curve's position and class: they break
ties in favour of the earlier curve, and they are the votes.
"""

import numpy as np
from numpy.typing import NDArray

from .._instructions import LANES, SIFTED, sift
from .._jit import aligned_empty, kernel, summing_kernel
from .._typing import Floats, Ints
from ._base import Codes

_BLOCK = 4 * LANES
_NORMAL = 1e-300  # the least distance, so that no key is a denormal number


def neighbors_path(
    train: Floats,
    codes: Ints,
    test: Floats,
    widths: Ints,
    n_neighbors: Floats,
    weights: Floats | None = None,
) -> Codes:
    """Vote among the nearest curves, in a distance with optional column `weights`."""
    n_classes = int(codes.max()) + 1
    class_bits = (n_classes - 1).bit_length()
    tags = np.arange(len(train)) << class_bits | codes
    padded = np.zeros((test.shape[1], len(test) + -len(test) % _BLOCK))
    padded[:, : len(test)] = test.T
    out = np.empty((len(widths), len(n_neighbors), padded.shape[1]), dtype=np.int32)
    _path(
        train.T.copy(),
        padded,
        np.ones(train.shape[1]) if weights is None else weights,
        widths,
        n_neighbors.astype(np.intp),
        tags,
        (1 << int(tags[-1]).bit_length()) - 1,
        (1 << class_bits) - 1,
        np.empty((n_classes, _BLOCK), dtype=np.int64),
        out,
    )
    return out[:, :, : len(test)]


@summing_kernel
def _path(
    train: Floats,
    test: Floats,
    weights: Floats,
    widths: Ints,
    n_neighbors: Ints,
    tags: Ints,
    tag_mask: int,
    class_mask: int,
    votes: NDArray[np.int64],
    out: Codes,
) -> None:
    # `block` is not a constant here, or its loops would be unrolled, not vectorised.
    n_train, block = train.shape[1], votes.shape[1]
    n_rows = n_train + SIFTED
    distances = aligned_empty(n_train * block).reshape(n_train, block)
    flat_keys = aligned_empty(n_rows * block)
    keys = flat_keys.reshape(n_rows, block)
    key_bits = flat_keys.view(np.int64).reshape(n_rows, block)
    for first in range(0, test.shape[1], block):
        distances[:] = 0.0
        summed = 0
        for step, width in enumerate(widths):
            for j in range(summed, width):
                queries, weight = test[j, first : first + block], weights[j]
                for i in range(n_train):
                    value = train[j, i]
                    for q in range(block):
                        distances[i, q] += weight * (queries[q] - value) ** 2
            summed = width
            for i in range(n_train):
                tag = tags[i]
                for q in range(block):
                    # At least that, as Simpson weights can be negative.
                    distance = np.float64(max(distances[i, q], _NORMAL))
                    key_bits[i, q] = distance.view(np.int64) & ~tag_mask | tag
            keys[n_train:] = np.inf
            for lane in range(0, block, LANES):
                for row in range(0, n_neighbors[-1], SIFTED):
                    remaining = max(n_train - row, SIFTED)
                    sift(flat_keys, row * block + lane, block, remaining)
            _vote(key_bits, class_mask, n_neighbors, votes, out[step], first)


@kernel
def _vote(
    nearest: NDArray[np.int64],
    class_mask: int,
    n_neighbors: Ints,
    votes: NDArray[np.int64],
    out: Codes,
    first: int,
) -> None:
    n_classes, block = votes.shape
    # A tally is its count above its class's complement: the largest wins, and
    # in a draw it is that of the first class.
    one = class_mask + 1
    for code in range(n_classes):
        votes[code] = class_mask - code
    counted = 0
    for option, k in enumerate(n_neighbors):
        for code in range(n_classes):
            for row in range(counted, k):
                for q in range(block):
                    votes[code, q] += one if nearest[row, q] & class_mask == code else 0
        counted = k
        winners = out[option, first : first + block]
        winners[:] = 0
        for code in range(n_classes):
            for q in range(block):
                winners[q] = max(winners[q], votes[code, q])
        for q in range(block):
            winners[q] = class_mask - (winners[q] & class_mask)
