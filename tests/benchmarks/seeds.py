"""`ImpactPoints` on real data: do its intervals come again with another seed?"""

import time
import warnings
from itertools import combinations, permutations

import numpy as np
import pandas as pd

from skfda_mrmr import ImpactPoints

from .intervals import each
from .suite import read_sets

SEEDS = 0, 1, 2
CLEAR_CORRELATION = 0.7


def real_samples(folder):
    """Yield each set, each of its further responses, and each pair of its classes."""
    for name, kind, X, y, groups in read_sets(folder):
        values = X.data_matrix[..., 0]
        yield name, kind, values, y, groups
        if kind == "classes" and len(set(y)) > 2:
            for pair in combinations(sorted(set(y)), 2):
                rows = np.isin(y, pair)
                own = None if groups is None else groups[rows]
                yield f"{name} {pair[0]}, {pair[1]}", kind, values[rows], y[rows], own
        if kind == "continuous" and (path := folder / f"{name}.csv.gz").exists():
            for column, other in (
                pd.read_csv(path).dropna().filter(regex=r"^y\d").items()
            ):
                yield f"{name} {column}", kind, values, other.to_numpy(), groups


def with_each_seed(sample):
    name, kind, X, y, groups = sample
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        fits = [
            ImpactPoints(target=kind, random_state=s).fit(X, y, groups) for s in SEEDS
        ]
        coded = pd.factorize(y)[0] if kind == "classes" else y
        is_one_column = kind != "classes" or len(set(y)) == 2
        correlation = pd.DataFrame(X).corrwith(pd.Series(coded)).abs().max()
    spans = [fit.intervals_[["lower", "upper"]].to_numpy() for fit in fits]
    again = [
        ((low <= other[:, 1]) & (other[:, 0] <= high)).any()
        for own, other in permutations(spans, 2)
        for low, high in own
    ]
    return {
        "name": name,
        "counts": [len(own) for own in spans],
        "again": again,
        "is_clear": is_one_column and correlation > CLEAR_CORRELATION,
        "converged": [getattr(fit, "converged_", True) for fit in fits],
        "seconds": (time.perf_counter() - start) / len(SEEDS),
    }


def summary(found):
    clear = [count for row in found if row["is_clear"] for count in row["counts"]]
    shares = {
        "% of intervals that come again": np.concatenate([r["again"] for r in found]),
        "% empty with a clear effect": np.equal(clear, 0),
        "% converged": [row["converged"] for row in found],
    }
    counts = {"samples": len(found), "clear": len(clear) // len(SEEDS)}
    return counts | {name: f"{100 * np.mean(v):.1f}" for name, v in shares.items()}


def measure(args):
    yield summary(each(with_each_seed, list(real_samples(args.suite)), args.jobs))
