"""The permutation test, beside the same test written with `dcor.rowwise`."""

import warnings
from functools import partial

import dcor
import numpy as np

from skfda_mrmr import PartialMRMR, relevance_pvalues
from skfda_mrmr.datasets import fetch_phoneme, load_tecator

from .timing import duration, race, side_by_side

TIMED, PERMUTATIONS = 9, 999


def plain_test(X, y, n_permutations):
    rng, columns = np.random.default_rng(0), X.data_matrix[..., 0].T.copy()

    def relevance(values):
        repeated = np.tile(values.astype(float), (len(columns), 1))
        return dcor.rowwise(dcor.distance_correlation_sqr, columns, repeated)

    null = [relevance(y[rng.permutation(len(y))]).max() for _ in range(n_permutations)]
    return (1 + (np.c_[null] >= relevance(y)).sum(axis=0)) / (1 + n_permutations)


def measure(args):
    samples = {
        "Tecator, classes": load_tecator(),
        "Tecator, fat": load_tecator(target="fat"),
        "Phoneme": fetch_phoneme(path=args.phoneme),
    }
    for name, (X, y) in samples.items():
        test = partial(relevance_pvalues, X, y, random_state=0)
        stop = PartialMRMR(5, alpha=0.05, random_state=0)
        ours, theirs, stopped = race(
            test, partial(plain_test, X, y, TIMED), partial(stop.fit, X, y), rounds=2
        )
        with warnings.catch_warnings(action="ignore"):  # nine are too few for a user
            assert np.array_equal(test(n_permutations=TIMED), theirs.result)
        whole = theirs.seconds * (1 + PERMUTATIONS) / (1 + TIMED)
        yield {
            "data": name,
            **side_by_side(ours.seconds, whole),
            "the stop": f"{duration(stopped.seconds)}, {len(stop.pvalues_)} points",
        }
