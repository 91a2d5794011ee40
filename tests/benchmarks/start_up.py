"""A new process's first fit and `select`, beside the import of scikit-fda alone."""

import os
import subprocess
import sys
import tempfile
from functools import partial

import pandas as pd

from skfda_mrmr.datasets import load_tecator

from .timing import duration, race

BASELINE = "from skfda import FDataGrid"
FIT = """
from skfda_mrmr import MRMR
from skfda_mrmr.datasets import load_tecator
MRMR().fit(*load_tecator())
"""
SELECT = "from skfda_mrmr.__main__ import main; raise SystemExit(main({}))"


def write_tecator(path):
    X, fat = load_tecator(target="fat")
    table = pd.DataFrame(X.data_matrix[..., 0], columns=X.grid_points[0].round(1))
    table.assign(fat=fat, kind=fat > 20).to_csv(path)


def python(code, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.check_output([sys.executable, "-c", code], env=environment)


def measure(_):
    with tempfile.TemporaryDirectory() as cache:
        fit = partial(python, FIT, cache)
        (first,) = race(fit, rounds=1)
        baseline, cached = race(partial(python, BASELINE, cache), fit, rounds=7)
        laps = {"a fit, the first ever": first, "a fit": cached}
        write_tecator(path := f"{cache}/tecator.csv")
        for options in ("fat", "kind", "fat --alpha 0.05"):
            code = SELECT.format(["select", path, "--target", *options.split()])
            (laps[f"select --target {options}"],) = race(partial(python, code, cache))
    for name, lap in laps.items():
        yield {
            "work": name,
            "time": duration(lap.seconds),
            "scikit-fda's import": duration(baseline.seconds),
            "difference": f"{lap.seconds - baseline.seconds:.1f} s",
        }
