"""Your own file of curves, and the three real data sets of the paper."""

from ..files import read_curves
from ._bundled import load_growth, load_tecator
from ._phoneme import fetch_phoneme

__all__ = ["fetch_phoneme", "load_growth", "load_tecator", "read_curves"]
