"""Comparing selectors: on simulated models, as in the paper, or on real curves."""

from ._entrants import check_models as check_models
from ._evaluate import Evaluation, evaluate
from ._real_data import reproduce as reproduce
from ._run import draw_sample, load_study, run_study
from .tables import StudyResult

# The other names are for the command line, and private.
__all__ = [
    "Evaluation",
    "StudyResult",
    "draw_sample",
    "evaluate",
    "load_study",
    "run_study",
]
