from pathlib import Path

import pytest
from scipy.stats import binom

MEASURES = [
    "distance_correlation",
    "distance_covariance",
    "mutual_information",
    "correlation",
    "fisher_correlation",
]
CRITERIA = ["difference", "quotient", "relevance"]


def reference_file(name):
    """Return a file of reference data kept beside the checkout, or skip."""
    path = Path(__file__).parents[2] / "shared" / name
    if not path.exists():
        pytest.skip(f"the reference file {name} is not here")
    return path


def coverage_floor(n_intervals, level=0.95):
    """Return the per cent that so many true intervals reach in 99 of 100 trials."""
    return 100 * binom.ppf(0.01, n_intervals, level) / n_intervals
