from ._steps import Preparation, check_scalar
from ._transformer import CurvePreparation

__all__ = ["CurvePreparation", "Preparation", "check_scalar"]
