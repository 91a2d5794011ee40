import argparse
import platform
from importlib import import_module
from importlib.metadata import version

import pandas as pd
from threadpoolctl import threadpool_limits

NAMES = [
    "selection",
    "scaling",
    "start_up",
    "simulation",
    "validation",
    "study",
    "stability",
]


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks")
    parser.add_argument("names", nargs="*", help=f"among {' '.join(NAMES)} (all)")
    parser.add_argument("--phoneme", help="a local CSV file, instead of a download")
    args = parser.parse_args()
    if unknown := set(args.names) - set(NAMES):
        parser.error(f"no benchmark is called {min(unknown)!r}")

    packages = ["numpy", "numba", "scikit-learn", "scikit-fda", "dcor"]
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"{platform.machine()}, Python {platform.python_version()}, {versions}")
    for name in args.names or NAMES:
        module = import_module(f".{name}", __package__)
        with threadpool_limits(1):
            table = pd.DataFrame(module.measure(args))
        print(f"\n## {name}\n\n{table.to_markdown(index=False)}", flush=True)


if __name__ == "__main__":
    main()
