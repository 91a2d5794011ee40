"""Random walks on 30 wavelengths, with a response that lies at 870 and 890 nm."""

from functools import cache

import numpy as np
import pandas as pd
from skfda.representation import FDataGrid, FDataIrregular

from skfda_mrmr import CurvePreparation, fit_model

T = 850 + 2 * np.arange(30)
_rng = np.random.RandomState(0)  # its stream is frozen
VALUES = 3 + (0.05 + 0.1 * _rng.normal(size=(160, 30))).cumsum(axis=1)
FAT = 10 * (VALUES[:, 20] - VALUES[:, 10]) + 0.5 * _rng.normal(size=160)
KINDS = np.array(["lean", "medium", "rich"])[np.digitize(FAT, [3.5, 6.5])]
TARGETS = {
    "fat": pd.Series(FAT, name="fat"),
    "both": pd.DataFrame({"fat": FAT, "salt": VALUES[:, 5] ** 2}),
    "three": pd.Series(KINDS, name="kind"),
    "two": pd.Series(1 + 4 * (FAT > 5)),
}
KNOWN, NEW = (
    FDataGrid(VALUES[:100], T, argument_names=["nm"]),
    pd.DataFrame(VALUES[100:], columns=T),
)
CASES = [
    *(
        (learner, target)
        for learner in ("ridge", "kernel")
        for target in ("fat", "both")
    ),
    *(
        (learner, target)
        for learner in ("knn", "lda", "nb", "qda", "svm", "blend")
        for target in ("two", "three")
    ),
]


@cache
def model_of(learner="ridge", target="fat", **preparation):
    prepare = CurvePreparation(**preparation)
    return fit_model(
        KNOWN,
        TARGETS[target][:100],
        learners=learner,
        methods="RP",
        n_points=3,
        prepare=prepare,
    )


def gait(n=90, seed=0):
    """Return two channels and two covariates; y lies at knee 4 and at hip 30."""
    rng = np.random.default_rng(seed)
    age, site = rng.normal(50, 10, n), rng.choice(list("abc"), n)
    knee, hip = rng.normal(size=(n, 12)), 1000 * rng.normal(size=(n, 8))
    y = (
        age / 5
        + (site == "b")
        + 2 * knee[:, 4]
        + hip[:, 3] / 600
        + rng.normal(0, 0.3, n)
    )
    channels = {
        "knee": FDataGrid(knee, range(12)),
        "hip": FDataGrid(hip, 10 * np.arange(8)),
    }
    return pd.DataFrame({"age": age, "site": site} | channels), y


def visits(n=120, size=4, seed=0):
    """Return sparse noisy curves, a function of their true values, and y."""
    rng = np.random.default_rng(seed)
    weights, times = rng.normal(size=(n, 2)), np.sort(rng.uniform(size=(n, size)))
    times[0, 0], times[1, -1] = 0, 1

    def truth(t):
        return 10 + 4 * t + weights[:, :1] + 2 * weights[:, 1:] * np.sin(np.pi * t)

    values = truth(times) + rng.normal(0, 0.3, times.shape)
    X = FDataIrregular(size * np.arange(n), times.ravel(), values.ravel())
    return X, truth, truth(0.5).ravel() + rng.normal(0, 0.3, n)
