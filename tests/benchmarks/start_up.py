"""A new process's first fit, beside the import of scikit-fda alone."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from .timing import duration, race

BASELINE = "from skfda import FDataGrid"
FIT = """
from skfda_mrmr import MRMR
from skfda_mrmr.datasets import load_tecator
MRMR().fit(*load_tecator())
"""


def python(code, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)


def measure(_):
    with tempfile.TemporaryDirectory() as cache:
        fit = partial(python, FIT, cache)
        (first,) = race(fit, rounds=1)
        baseline, cached = race(partial(python, BASELINE, cache), fit, rounds=7)
    for name, lap in {"first ever": first, "with kernels cached": cached}.items():
        yield {
            "import and fit": name,
            "time": duration(lap.seconds),
            "scikit-fda's import": duration(baseline.seconds),
            "difference": f"{lap.seconds - baseline.seconds:.1f} s",
        }
