"""A new process's first fit, and the commands, beside the imports that they need."""

import os
import re
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from skfda_mrmr.datasets import load_tecator

from .timing import duration, race

BASELINE = "from skfda import FDataGrid"
FIT = """
from skfda_mrmr import MRMR
from skfda_mrmr.datasets import load_tecator
MRMR().fit(*load_tecator())
"""
README = Path(__file__).parents[2] / "README.md"
FIT_MODEL = """
from skfda_mrmr import fit_model
from skfda_mrmr.datasets import load_growth
fit_model(*load_growth())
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


def first_runs(rounds=3):
    """Yield what compiling adds, from an empty cache, over scikit-fda's import."""
    example = re.search(r"```python\n(.*?)```", README.read_text(), re.DOTALL)[1]
    steps = {"import scikit-fda": BASELINE, "the README's example": example}
    steps["a first fit_model, after it"] = FIT_MODEL
    laps = []
    for _ in range(rounds):
        with tempfile.TemporaryDirectory() as cache:
            laps.append([])
            for code in steps.values():
                start = time.perf_counter()
                python(code, cache)
                laps[-1].append(time.perf_counter() - start)
    best = np.min(laps, axis=0)
    for name, seconds in zip(steps, best, strict=True):
        ratio = f"{seconds / best[0]:.1f}×"
        yield {"work": name, "time": duration(seconds), "over the import": ratio}


def measure(_):
    return {"from an empty cache": first_runs(), "start_up": later_runs()}


def later_runs():
    with tempfile.TemporaryDirectory() as cache:

        def command(words):
            return partial(python, COMMAND.format(words.split()), cache)

        write_tecator(path := f"{cache}/tecator.csv")
        pd.read_csv(path, index_col=0)[:3].drop(columns="fat").to_csv(
            few := f"{cache}/few.csv"
        )
        works = {"a fit of MRMR": partial(python, FIT, cache)}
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
        **dict(zip(works, laps, strict=True)),
    }
    times |= {"import pandas": pandas, "predict, three curves": predict}
    return [
        {"work": name, "time": duration(lap.seconds)} for name, lap in times.items()
    ]
