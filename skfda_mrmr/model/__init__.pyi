from ._arguments import check_procedure, check_target, has_decimals
from ._assessment import Assessment, assess
from ._contents import Contents, ValidationCurve
from ._fit import build_model, fit_model
from ._matching import Points, read_new
from ._model import PointModel, load_model
from ._prediction import NewCurves
from ._procedure import Choice, Procedure

__all__ = [
    "Assessment",
    "Choice",
    "Contents",
    "NewCurves",
    "PointModel",
    "Points",
    "Procedure",
    "ValidationCurve",
    "assess",
    "build_model",
    "check_procedure",
    "check_target",
    "fit_model",
    "has_decimals",
    "load_model",
    "read_new",
]
