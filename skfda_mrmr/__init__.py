"""Minimum Redundancy Maximum Relevance variable selection for functional data.

Its names are in `__init__.pyi`, and load on first use: importing scikit-fda takes
seconds, which `skfda-mrmr --help` must not pay.
"""

import lazy_loader

from ._past import keep_old_paths

__version__ = "0.2.0"
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
_SUBMODULES = {"datasets", "plotting", "simulation", "study"}
__all__ = ["__version__", *(name for name in _names if name not in _SUBMODULES)]

keep_old_paths()
