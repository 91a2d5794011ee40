"""Each estimator at BLAS's default threads, beside itself on one thread."""

from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    PartialMRMR,
    StabilitySelection,
    fit_model,
    relevance_pvalues,
)
from skfda_mrmr._names import CLASSIFIERS, REGRESSORS

from ..walks import walks
from .timing import duration, race


def measure(args):
    rng = np.random.default_rng(0)
    X = walks(400, 200, rng)
    y = X[:, 20] * X[:, 60] + X[:, 80] + rng.normal(size=len(X))
    jobs = {
        "MRMR": partial(MRMR().fit, X, y),
        "PartialMRMR": partial(PartialMRMR().fit, X, y),
        "StabilitySelection": partial(StabilitySelection(n_resamples=20).fit, X, y),
        "relevance_pvalues": partial(relevance_pvalues, X, y, n_permutations=99),
        "fit_model": partial(fit_model, X, y, max_points=10),
    }
    for name in CLASSIFIERS + REGRESSORS:
        target = y if name in REGRESSORS else y > 0
        jobs[f"MRMRCV, {name}"] = partial(MRMRCV(name).fit, X, target)
    for name, job in jobs.items():

        def alone(job=job):
            with threadpool_limits(1):
                return race(job, rounds=1)[0].seconds

        pairs = [(race(job, rounds=1)[0].seconds, alone()) for _ in range(3)]
        default, one = np.min(pairs, axis=0)
        yield {
            "work": name,
            "default": duration(default),
            "ratio": f"{default / one:.2f}",
        }
