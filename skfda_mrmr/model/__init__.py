"""The whole job for one sample, and its file. Internal: import from `skfda_mrmr`.

Its names are in `__init__.pyi`, and load on first use: `skfda-mrmr predict` must not
wait for scikit-learn, scikit-fda or numba.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
