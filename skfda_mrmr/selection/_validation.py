"""The choice among validated candidates."""

import math

import numpy as np

from .._typing import Floats
from ._criteria import TIE


def first_best(scores: Floats) -> tuple[int, int]:
    """Return the first cell, row by row, with the highest of the scores.

    With a row a count and a column a candidate, ties thus go to the fewest
    points, and then to the simplest candidate.
    """
    best = float(np.fmax.reduce(scores, axis=None))
    if not math.isfinite(best):
        raise ValueError(
            "No candidate has a finite score in every fold. The scorer may be "
            "undefined on these folds, as R² and ROC AUC are on a single curve. "
            "Change cv or scoring."
        )
    return divmod(int((scores >= best - TIE * abs(best)).argmax()), scores.shape[1])
