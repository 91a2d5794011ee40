from ._base import Learner
from ._export import export
from ._learners import check_learner, learner_kind
from ._predictors import PREDICTORS, Linear, Predictor
from ._whole_curves import PLS, has_base, whole_curve_learner

__all__ = [
    "PLS",
    "PREDICTORS",
    "Learner",
    "Linear",
    "Predictor",
    "check_learner",
    "export",
    "has_base",
    "learner_kind",
    "whole_curve_learner",
]
