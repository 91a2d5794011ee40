import argparse
import platform
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import pandas as pd

TIMINGS = [
    "selection",
    "partial",
    "scaling",
    "start_up",
    "simulation",
    "validation",
    "kernel",
    "blend",
    "threads",
    "workers",
    "pooling",
    "permutations",
    "files",
    "study",
    "classifier_speed",
]
FINDINGS = [
    "intervals",
    "seeds",
    "rules",
    "forecast",
    "classifier",
    "classifier_models",
    "windows",
    "subsets",
    "designs",
    "alignment",
    "design",
    "models",
    "real_sets",
    "whole_job",
    "classes",
    "minirocket",
    "shapes",
    "trust",
    "imperfect",
    "error_rates",
    "cut_width",
    "replication",
    "real_data",
]
NAMES = TIMINGS + FINDINGS


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks")
    parser.add_argument(
        "names", nargs="*", help=f"among {' '.join(NAMES)} (the timings)"
    )
    parser.add_argument("--phoneme", help="a local CSV file, instead of a download")
    parser.add_argument("--suite", type=Path, help="a folder of real sets")
    parser.add_argument("--shapes", type=Path, help="a folder of further real sets")
    parser.add_argument("--windows", type=Path, help="a folder of published windows")
    parser.add_argument("--rscript", help="the Rscript of an R with susieR and mgcv")
    parser.add_argument("--study", help="the checkpoint that replication reads")
    parser.add_argument("--jobs", type=int, default=-1, help="workers for the findings")
    args = parser.parse_args()
    if unknown := set(args.names) - set(NAMES):
        parser.error(f"no benchmark is called {min(unknown)!r}")

    packages = ["numpy", "numba", "scikit-learn", "scikit-fda", "dcor"]
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"{platform.machine()}, Python {platform.python_version()}, {versions}")
    for name in args.names or TIMINGS:
        measured = import_module(f".{name}", __package__).measure(args)
        tables = measured if isinstance(measured, dict) else {name: list(measured)}
        for title, rows in tables.items():
            text = pd.DataFrame(rows).to_markdown(index=False, disable_numparse=True)
            print(f"\n## {title}\n\n{text}", flush=True)


if __name__ == "__main__":
    main()
