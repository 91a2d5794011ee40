"""Minimum Redundancy Maximum Relevance variable selection for functional data."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._past import keep_old_paths

if TYPE_CHECKING:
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

__version__ = "0.1.0"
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

_HOMES = {
    "CurvePreparation": "preparation",
    "PointModel": "model",
    "fit_model": "model",
    "load_model": "model",
}
_SUBMODULES = ("datasets", "plotting", "simulation", "study")

keep_old_paths()


def __getattr__(name: str) -> Any:
    # Importing scikit-fda takes seconds, which `skfda-mrmr --help` must not pay.
    if name in __all__:
        return getattr(
            import_module("." + _HOMES.get(name, "selection"), __name__), name
        )
    if name in _SUBMODULES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_SUBMODULES])
