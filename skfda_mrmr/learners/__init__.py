"""Classifiers evaluated along a ranking. Internal: users name one in `MRMRCV`."""

from ._base import Learner
from ._learners import NAMES, check_learner, has_base, whole_curve_learner

__all__ = ["NAMES", "Learner", "check_learner", "has_base", "whole_curve_learner"]
