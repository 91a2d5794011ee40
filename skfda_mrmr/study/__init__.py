"""Comparing selectors: on simulated models, as in the paper, or on any curves."""

from ._evaluate import Evaluation, evaluate
from ._result import StudyResult
from ._run import load_study, run_study

__all__ = ["Evaluation", "StudyResult", "evaluate", "load_study", "run_study"]
