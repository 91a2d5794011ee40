"""A new process's first fit, and the commands, beside the imports that they need."""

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
COMMAND = "from skfda_mrmr.__main__ import main; raise SystemExit(main({}))"
COMMANDS = [
    ("select", "fat"),
    ("fit", "fat"),
    ("select", "kind"),
    ("fit", "kind"),
    ("select", "fat --alpha 0.05"),
]


def write_tecator(path):
    X, fat = load_tecator(target="fat")
    table = pd.DataFrame(X.data_matrix[..., 0], columns=X.grid_points[0].round(1))
    table.assign(fat=fat, kind=fat > 20).to_csv(path)


def python(code, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.check_output([sys.executable, "-c", code], env=environment)


def measure(_):
    with tempfile.TemporaryDirectory() as cache:

        def command(words):
            return partial(python, COMMAND.format(words.split()), cache)

        write_tecator(path := f"{cache}/tecator.csv")
        pd.read_csv(path, index_col=0)[:3].drop(columns="fat").to_csv(
            few := f"{cache}/few.csv"
        )
        works = {"a fit of MRMR": partial(python, FIT, cache)}
        (first,) = race(*works.values(), rounds=1)
        for name, options in COMMANDS:
            works[f"{name} --target {options}"] = command(
                f"{name} {path} --target {options}"
            )
        baseline, *laps = race(
            partial(python, BASELINE, cache), *works.values(), rounds=4
        )
        command(f"fit {path} --target fat --save {cache}/m.json")()
        pandas, predict = race(
            partial(python, "import pandas", cache),
            command(f"predict {cache}/m.json {few}"),
            rounds=7,
        )
    times = {
        "import scikit-fda": baseline,
        "a fit of MRMR, the first ever": first,
        **dict(zip(works, laps, strict=True)),
    }
    times |= {"import pandas": pandas, "predict, three curves": predict}
    return [
        {"work": name, "time": duration(lap.seconds)} for name, lap in times.items()
    ]
