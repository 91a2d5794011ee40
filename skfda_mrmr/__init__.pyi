from . import datasets, plotting, simulation, study
from .model import PointModel, fit_model, load_model
from .preparation import CurvePreparation
from .selection import (
    MRMR,
    MRMRCV,
    BestSubset,
    DesignPoints,
    ImpactClassifier,
    ImpactPoints,
    ImpactWindows,
    PartialMRMR,
    StabilitySelection,
    relevance_pvalues,
)

__version__: str
__all__ = [
    "MRMR",
    "MRMRCV",
    "BestSubset",
    "CurvePreparation",
    "DesignPoints",
    "ImpactClassifier",
    "ImpactPoints",
    "ImpactWindows",
    "PartialMRMR",
    "PointModel",
    "StabilitySelection",
    "__version__",
    "fit_model",
    "load_model",
    "relevance_pvalues",
]
