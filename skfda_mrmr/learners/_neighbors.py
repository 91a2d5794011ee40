"""k nearest neighbours along a ranking, as scikit-learn's `KNeighborsClassifier`.

Test curves are served in blocks, one to a vector lane, so memory grows with the
training set alone. Squared distances gain one column at a time. A distance's
leading bits and its curve's class make a 32-bit key, and the smallest keys are
sifted out by minima and maxima, with no branch to mispredict. Where the leading
bits leave a vote in doubt, the full distances decide; ties go to the earlier curve.
"""

import numpy as np
from numpy.typing import NDArray

from .._native import LANES, LARGEST_INT, SIFTED, aligned_empty, kernel, sift
from .._typing import Floats, Ints
from ._base import Codes

_Keys = NDArray[np.int32]

_BLOCK = 4 * LANES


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
    padded = np.zeros((test.shape[1], len(test) + -len(test) % _BLOCK))
    padded[:, : len(test)] = test.T
    out = np.empty((len(widths), len(n_neighbors), padded.shape[1]), dtype=np.int32)
    distances = aligned_empty(len(train) * _BLOCK).reshape(-1, _BLOCK)
    keys = aligned_empty((len(train) + SIFTED) * _BLOCK // 2).view(np.int32)
    _path(
        train.T.copy(),
        codes,
        padded,
        np.ones(train.shape[1]) if weights is None else weights,
        widths,
        n_neighbors.astype(np.intp),
        (1 << (n_classes - 1).bit_length()) - 1,
        np.empty((n_classes, _BLOCK), dtype=np.int32),
        distances,
        keys,
        out,
    )
    return out[:, :, : len(test)]


@kernel  # not fused: `OrderedNeighbors` must round, and so tie, alike
def _path(
    train: Floats,
    codes: Ints,
    test: Floats,
    weights: Floats,
    widths: Ints,
    n_neighbors: Ints,
    class_mask: int,
    votes: _Keys,
    distances: Floats,
    flat_keys: _Keys,
    out: Codes,
) -> None:
    # `block` is not a constant here, or its loops would be unrolled, not vectorised.
    n_train = train.shape[1]
    block = votes.shape[1]
    most = n_neighbors[-1]
    keys = flat_keys.reshape(n_train + SIFTED, block)
    doubts = np.empty(block, dtype=np.int32)
    nearest = np.empty(most)
    for first in range(0, test.shape[1], block):
        distances[:] = 0.0
        summed = 0
        for step, width in enumerate(widths):
            for j in range(summed, width):
                queries = test[j, first : first + block]
                weight = weights[j]
                for i in range(n_train):
                    value = train[j, i]
                    for q in range(block):
                        distances[i, q] += weight * (queries[q] - value) ** 2
            summed = width
            for i in range(n_train):
                code = codes[i]
                for q in range(block):
                    bits = np.float64(distances[i, q]).view(np.int64)
                    keys[i, q] = bits >> 32 & LARGEST_INT & ~class_mask | code
            keys[n_train:] = LARGEST_INT
            for lane in range(0, block, LANES):
                for row in range(0, most + 1, SIFTED):
                    remaining = max(n_train - row, SIFTED)
                    sift(flat_keys, row * block + lane, block, remaining)
            _find_doubts(keys, most, class_mask, doubts)
            for q in range(block):
                if doubts[q]:
                    _sort_exactly(distances, codes, q, nearest, keys)
            _vote(keys, class_mask, n_neighbors, votes, out[step], first)


@kernel.inner
def _find_doubts(keys: _Keys, most: int, class_mask: int, out: _Keys) -> None:
    """Mark the lanes in which a finer distance might change the order of classes."""
    for q in range(len(out)):
        out[q] = np.int32(keys[most - 1, q] ^ keys[most, q]) <= np.int32(class_mask)
    for row in range(1, most):
        for q in range(len(out)):
            change = np.uint32((keys[row - 1, q] ^ keys[row, q]) - 1)
            out[q] |= change < np.uint32(class_mask)  # in the class, and only there


@kernel.inner
def _sort_exactly(
    distances: Floats, codes: Ints, q: int, nearest: Floats, keys: _Keys
) -> None:
    """Write the classes of lane `q`'s nearest curves over its keys, in order."""
    last = len(nearest) - 1
    for i in range(len(codes)):
        distance = distances[i, q]
        row = min(i, last)
        if i > last and distance >= nearest[last]:
            continue
        while row and distance < nearest[row - 1]:
            nearest[row], keys[row, q] = nearest[row - 1], keys[row - 1, q]
            row -= 1
        nearest[row] = distance
        keys[row, q] = codes[i]


@kernel.inner
def _vote(
    keys: _Keys,
    class_mask: int,
    n_neighbors: Ints,
    votes: _Keys,
    out: Codes,
    first: int,
) -> None:
    n_classes, block = votes.shape
    votes[:] = 0
    lead = np.empty(block, dtype=np.int32)
    counted = 0
    for option, k in enumerate(n_neighbors):
        winners = out[option, first : first + block]
        lead[:] = -1
        for code in range(n_classes):
            for row in range(counted, k):
                for q in range(block):
                    votes[code, q] += np.int32((keys[row, q] ^ code) & class_mask) == 0
            for q in range(block):
                winners[q] = code if votes[code, q] > lead[q] else winners[q]
                lead[q] = max(lead[q], votes[code, q])
        counted = k
