import logging
import os
import sys
from importlib import import_module
from unittest.mock import patch

import matplotlib
import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from skfda_mrmr.simulation import BrownianMotion

from .walks import values_of

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    # Under scikit-learn 1.6, this import fails unless SciPy's array API seems to be on.
    import_module("sklearn.preprocessing")
    with patch.dict(os.environ, SCIPY_ARRAY_API="1"):
        import_module("sklearn.utils.estimator_checks")
    # dcor compiles as it is first imported. Let that be before the workers start, and
    # not while they write and read its cache together.
    if config.getoption("numprocesses", None):
        import_module("dcor")


@pytest.fixture(autouse=True)
def _whatever_is_compiled(monkeypatch):
    """Keep what a command prints from depending on the state of numba's cache."""
    monkeypatch.setattr(logging.getLogger("skfda_mrmr"), "disabled", True)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def walks():
    """Sixty random walks of 15 steps; class 1 has a bump around index 9."""
    rng = np.random.default_rng(0)
    y = rng.permutation(60) % 2
    X = values_of(BrownianMotion(), 60, 15, rng)
    X[:, 8:11] += y[:, None] * [2, 5, 2]
    return X, y
