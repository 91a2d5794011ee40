"""`ImpactClassifier` beside scikit-fda's logistic regression, and on large samples."""

import warnings
from functools import partial

import numpy as np
from skfda.ml.classification import LogisticRegression

from skfda_mrmr import ImpactClassifier
from skfda_mrmr.simulation import MODELS, BrownianMotion, LogisticModel, Point

from .timing import duration, peak_memory, race, side_by_side

SHAPES = [(2_000, 100), (20_000, 100), (100, 2_000), (100, 20_000)]


def beside_scikit_fda():
    ours, theirs = ImpactClassifier(random_state=0), LogisticRegression(max_features=3)
    laps = []
    for name in list(MODELS)[::10]:
        sample = MODELS[name].sample(100, random_state=0)
        pair = race(partial(ours.fit, *sample), partial(theirs.fit, *sample), rounds=2)
        laps.append([lap.seconds for lap in pair])
        yield {"model": name} | side_by_side(*laps[-1])
    yield {"model": "mean"} | side_by_side(*np.mean(laps, axis=0))


def scaling():
    psi = 6 * (Point(0.3) - Point(0.7))
    for n, size in SHAPES:
        t = np.linspace(0, 1, size)
        model = LogisticModel(BrownianMotion(), psi, grid_points=t)
        fit = partial(
            ImpactClassifier(random_state=0).fit, *model.sample(n, random_state=0)
        )
        (lap,) = race(fit, rounds=1)
        yield {
            "curves × points": f"{n:,} × {size:,}",
            "time": duration(lap.seconds),
            "peak memory": peak_memory(fit),
        }


def measure(_):
    with warnings.catch_warnings(action="ignore"):
        return {"100 × 100": list(beside_scikit_fda()), "scaling": list(scaling())}
