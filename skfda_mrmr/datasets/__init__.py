"""The three real data sets of the paper, each as ``(FDataGrid, y)``."""

from ._bundled import load_growth, load_tecator
from ._phoneme import fetch_phoneme

__all__ = ["fetch_phoneme", "load_growth", "load_tecator"]
