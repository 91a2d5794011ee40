"""Your own curves, from a file or a daily series, and the paper's real data sets."""

from ..files import read_curves
from ._bundled import load_growth, load_tecator
from ._lagged import lagged_curves
from ._phoneme import fetch_phoneme

__all__ = [
    "fetch_phoneme",
    "lagged_curves",
    "load_growth",
    "load_tecator",
    "read_curves",
]
