"""Random walks on 30 wavelengths, with a response that lies at 870 and 890 nm."""

from functools import cache

import numpy as np
import pandas as pd
from skfda import FDataGrid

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
