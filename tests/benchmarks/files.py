"""Reading a large file, beside `pandas.read_csv` told its format."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from skfda_mrmr import fit_model
from skfda_mrmr.datasets import read_curves

from .timing import duration

# In a process of its own, as `tracemalloc` misses the parser's memory. Linux only.
SCRIPT = """
import re, sys, time
import pandas as pd, psutil
import contextlib, glob, io, skfda.representation.grid
from skfda_mrmr.cli import main
from skfda_mrmr.datasets import read_curves
if hasattr(pd.options.mode, "max_threads"):
    pd.options.mode.max_threads = int(sys.argv[2])
path, before = sys.argv[1], psutil.Process().memory_info().rss
start = time.perf_counter()
{call}
seconds = time.perf_counter() - start
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(seconds, 1024 * int(peak) - before)
"""
FORMS = {
    "10 MB, 1,100 × 1,000": (1_100, 1_000, "a.csv", {}),
    "100 MB, 11,000 × 1,000": (11_000, 1_000, "a.csv", {}),
    "100 MB, 550 × 20,000": (550, 20_000, "a.csv", {}),
    "100 MB, 500,000 × 20": (500_000, 20, "a.csv", {}),
    "100 MB, 11,000 × 1,000 in columns": (11_000, 1_000, "columns.csv", {}),
    "100 MB, 5,000 files of 1,400 points": (5_000, 1_400, "folder", {}),
    "100 MB, gzip, decimal commas": (
        11_000,
        1_000,
        "a.gz",
        {"sep": ";", "decimal": ","},
    ),
}


def run(path, call, threads=1):
    command = [sys.executable, "-c", SCRIPT.format(call=call), path, str(threads)]
    return [
        float(word)
        for word in subprocess.check_output(command, stderr=subprocess.DEVNULL).split()
    ]


def write(path, n_curves, n_points, options):
    values = np.random.default_rng(0).random((n_curves // 50, n_points)).round(6)
    table = pd.DataFrame(np.tile(values, (50, 1)), columns=850 + np.arange(n_points))
    table.insert(0, "sample", [f"s{row}" for row in table.index])
    table["fat"] = np.random.default_rng(1).uniform(0, 50, n_curves).round(4)
    if path.name == "folder":
        path.mkdir()
        for name, curve in table.drop(columns="fat").set_index("sample").iterrows():
            curve.to_csv(path / f"{name}.csv", index_label="nm")
    elif path.name == "columns.csv":
        table.set_index("sample").iloc[:, np.r_[-1, :n_points]].T.to_csv(
            path, index_label="nm"
        )
    else:
        table.to_csv(path, index=False, **options)


def reading():
    for name, (n_curves, n_points, file, options) in FORMS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / file
            write(path, n_curves, n_points, options)
            peer = f"pd.read_csv(path, **{options})"
            if path.is_dir():
                peer = "[pd.read_csv(each) for each in glob.glob(path + '/*')]"
            calls = ["read_curves(path)"], [peer], [peer, 2]
            ours, theirs, threaded = np.min(
                [[run(path, *call) for call in calls] for _ in range(3)], axis=0
            )
        yield {
            "file": name,
            "pandas": duration(theirs[0]),
            "ours": duration(ours[0]),
            "time": f"{ours[0] / theirs[0]:.1f}×",
            "time, pandas on 2 threads": f"{ours[0] / threaded[0]:.1f}×",
            "memory": f"{ours[1] / theirs[1]:.1f}× of {theirs[1] / 1e6:.0f} MB",
        }


def predicting():
    """Time the command, its output included, beside `read_curves` alone."""
    for n_curves, n_points in (11_000, 1_000), (100_000, 100):
        with tempfile.TemporaryDirectory() as folder:
            path, model = Path(folder) / "a.csv", f"{folder}/model.json"
            write(path, n_curves, n_points, {})
            X, table = read_curves(path)
            fit_model(X[:200], table["fat"][:200], learners="kernel", n_points=12).save(
                model
            )
            command = (
                "with contextlib.redirect_stdout(io.StringIO()): main(['predict', "
                f"{model!r}, path])"
            )
            calls = command, "read_curves(path)"
            ours, alone = np.min(
                [[run(path, call)[0] for call in calls] for _ in range(3)], axis=0
            )
        yield {
            "file": f"100 MB, {n_curves:,} × {n_points:,}",
            "reading": duration(alone),
            "predict": duration(ours),
            "ratio": f"{ours / alone:.2f}×",
        }


def measure(_):
    return {"reading": list(reading()), "predicting": list(predicting())}
