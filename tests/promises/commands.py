"""Commands whose output a release fixed, on a file that can be made again."""

import numpy as np
import pandas as pd

COMMANDS = [
    "select {} --target fat",
    "select {} --target fat --points 3 --method CP RD --seed 4",
    "select {} --target fat --derivative 1 --exclude 880:886 --groups batch",
    "select {} --target kind",
    "select {} --target kind --learner qda --points 2",
    "select {} --target kind --learner knn --method MID",
    "select {} --target dose --alpha 0.01 --method CP",
    "evaluate {} --target fat --quiet",
    "evaluate {} --target kind --methods RD RP Base --quiet",
]


def write_curves(path):
    rng = np.random.RandomState(0)  # its stream is frozen
    values = rng.normal(size=(60, 24)).cumsum(axis=1).round(4)
    fat = values[:, 9] - values[:, 4] + rng.normal(size=60)
    pd.DataFrame(values, columns=[f"{850 + 2 * i} nm" for i in range(24)]).assign(
        fat=fat.round(3),
        dose=(values[:, 12] + rng.normal(size=60)).round(3),
        kind=np.where(fat + rng.normal(size=60) > 0, "fatty", "lean"),
        batch=np.arange(60) % 20,
    ).to_csv(path, index=False)
