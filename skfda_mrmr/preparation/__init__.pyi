from ._steps import Preparation
from ._transformer import CurvePreparation

__all__ = ["CurvePreparation", "Preparation"]
