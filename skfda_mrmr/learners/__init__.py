"""Classifiers and regressors along a ranking. Internal: users name one."""

from ._base import Learner
from ._learners import check_learner, learner_kind
from ._whole_curves import PLS, has_base, whole_curve_learner

__all__ = [
    "PLS",
    "Learner",
    "check_learner",
    "has_base",
    "learner_kind",
    "whole_curve_learner",
]
