"""Validation of everything but the number of points."""

from typing import Any

from ._cv_results import Trials
from ._mrmr_cv import MRMRCV


class FixedCountCV(MRMRCV):
    """Keep `max_features` points, or all there are, and validate the other choices."""

    def _validate(self, *arguments: Any) -> Trials:
        return super()._validate(*arguments).at_largest_count()
