from . import datasets, plotting, simulation, study
from .model import PointModel, fit_model, load_model
from .preparation import CurvePreparation
from .selection import (
    MRMR,
    MRMRCV,
    DesignPoints,
    ImpactPoints,
    PartialMRMR,
    StabilitySelection,
    relevance_pvalues,
)

__version__: str
__all__ = [
    "MRMR",
    "MRMRCV",
    "CurvePreparation",
    "DesignPoints",
    "ImpactPoints",
    "PartialMRMR",
    "PointModel",
    "StabilitySelection",
    "__version__",
    "fit_model",
    "load_model",
    "relevance_pvalues",
]
