from pathlib import Path

import pytest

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
