"""`fit_model` on two threads, and what the kernel on whole curves costs it."""

from functools import partial
from unittest.mock import patch

import numpy as np

from skfda_mrmr import fit_model

from .timing import duration, race


def measure(args):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(600, 100)).cumsum(axis=1)
    y = X[:, 20] * X[:, 60] / 5 + X[:, 80] + rng.normal(size=len(X))
    for name, target in {"a response": y, "classes": y > 0}.items():
        fit = partial(fit_model, X, target)

        def without_rival(fit=fit):
            with patch(
                "skfda_mrmr.model._assessment._LINEAR", {"ridge", "kernel", "blend"}
            ):
                return fit()

        one, two, bare = race(fit, partial(fit, n_jobs=2), without_rival, rounds=2)
        assert np.array_equal(one.result.points, two.result.points)
        assert one.result.scores.equals(two.result.scores)
        yield {
            "600 curves of 100 points": name,
            "one job": duration(one.seconds),
            "two": duration(two.seconds),
            "ratio": f"{one.seconds / two.seconds:.2f}×",
            "the kernel on whole curves adds": f"{one.seconds / bare.seconds - 1:.0%}",
        }
