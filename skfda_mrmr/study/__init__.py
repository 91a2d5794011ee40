"""Comparing selectors: on simulated models, as in the paper, or on any curves."""

from ._entrants import check_models as check_models
from ._evaluate import Evaluation, evaluate
from ._problem import Problem as Problem
from ._problem import read_problem as read_problem
from ._real_data import reproduce as reproduce
from ._run import load_study, run_study
from ._select import Choice as Choice
from ._select import Procedure as Procedure
from ._select import select as select
from .tables import StudyResult

# The other names are for the command line, and private.
__all__ = ["Evaluation", "StudyResult", "evaluate", "load_study", "run_study"]
