from ._base import Learner
from ._curve_kernel import curve_kernel
from ._evidence import evidence_of, whole_curve_evidence
from ._export import export
from ._functional import (
    Converting,
    is_functional,
    needs_whole_curves,
    on_whole_curves,
    taking,
)
from ._learners import check_learner, learner_kind, unit_free
from ._predictors import PREDICTORS, Blended, Linear, Predictor, softmax
from ._whole_curves import PLS, has_base, whole_curve_learner

__all__ = [
    "PLS",
    "PREDICTORS",
    "Blended",
    "Converting",
    "Learner",
    "Linear",
    "Predictor",
    "check_learner",
    "curve_kernel",
    "evidence_of",
    "export",
    "has_base",
    "is_functional",
    "learner_kind",
    "needs_whole_curves",
    "on_whole_curves",
    "softmax",
    "taking",
    "unit_free",
    "whole_curve_evidence",
    "whole_curve_learner",
]
