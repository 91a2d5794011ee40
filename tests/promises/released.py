"""What users made with a release. The fixtures are never written again."""

import inspect
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats
from skfda import FDataGrid
from sklearn.base import clone
from sklearn.linear_model import Ridge
from sklearn.naive_bayes import GaussianNB

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR, StabilitySelection
from skfda_mrmr.simulation import BrownianMotion, ConditionalModel, Mixture, Peak

FIXTURES = Path(__file__).parent / "fixtures"
MODULES = ["", ".datasets", ".plotting", ".simulation", ".study"]
B = BrownianMotion()


def wave(t):
    return np.sin(6 * t)


FINISHED_STUDY = {
    "models": {
        "G1": "G1",
        "my/model": ConditionalModel([B, Mixture([B + 2 * Peak(1, 1), B])]),
    },
    "sample_sizes": [30],
    "methods": {"Base": "Base", "mine": MRMR(3, measure="correlation")},
    "classifiers": {"lda": "lda", "own": GaussianNB(var_smoothing=0.1)},
    "n_runs": 12,
}
HALF_FINISHED_STUDY = {
    "models": {"wave": ConditionalModel([B, B + wave]), "G6": "G6"},
    "sample_sizes": [30],
    "methods": {"RD": "RD", "mine": MRMR(4, criterion="quotient", exclude=[99])},
    "classifiers": ["nb", "knn", "svm"],
    "n_runs": 14,
}
TWINS_STUDY = {
    "models": {"a": ConditionalModel([B, B + stats.norm(0.5, 0.1).pdf]), "A": "G1"},
    "sample_sizes": [30],
    "methods": {"mine": MRMR(3, criterion=lambda gain, cost: gain - cost / 2)},
    "classifiers": ["nb"],
    "n_runs": 2,
}


def fitting_cases():
    """Return an estimator, its X and its y, by name."""
    rng = np.random.RandomState(0)  # its stream is frozen
    values, codes = rng.normal(size=(40, 12)).cumsum(axis=1), np.arange(40) % 2
    values[:, 7] += 3 * codes
    grid, names = 850 + 2 * np.arange(12), np.array(["lean", "fat"])[codes]
    curves = FDataGrid(values, grid, argument_names=["nm"])
    frame = pd.DataFrame(values, columns=[f"{point} nm" for point in grid])
    stable = StabilitySelection(MRMR(2), n_resamples=8, tolerance=2, random_state=0)
    tested = PartialMRMR(3, alpha=0.5, exclude=[(850, 852)], random_state=0)
    both, several = [MRMR(), PartialMRMR()], values[:, [3, 8]] ** 2
    return {
        "mrmr": (MRMR(3, include=[1]), curves, names),
        "mrmr_frame": (MRMR(3, measure="correlation"), frame, codes),
        "mrmr_cv": (MRMRCV(max_features=3), curves, names),
        "mrmr_cv_lda": (MRMRCV("lda", max_features=3), values, codes + 0.5),
        "mrmr_cv_ridge": (MRMRCV(Ridge(), max_features=3), frame, values[:, 4] ** 3),
        "stability": (stable, curves, codes),
        # From commit 67804e8; those above are from 18118eb.
        "mrmr_2": (MRMR(3, exclude=[(850, 854)]), frame, names),
        "partial": (PartialMRMR(3), curves, several),
        "partial_tested": (tested, frame, names),
        "stability_2": (clone(stable).set_params(selector=both[1]), frame, codes),
        "cv_ridge": (MRMRCV("ridge", selector=both, max_features=3), frame, several),
        **{
            f"cv_{name}": (MRMRCV(name, selector=both, max_features=3), curves, names)
            for name in ("knn", "lda", "nb", "qda", "svm")
        },
    }


def outputs(fitted, X):
    methods = [m for m in ("transform", "predict") if hasattr(fitted, m)]
    results = {method: getattr(fitted, method)(X) for method in methods}
    return results | {"names": fitted.get_feature_names_out()}


def public_signatures():
    """Return the name, kind and default of each public function's parameters."""
    found = {}
    for suffix in MODULES:
        module = import_module(f"skfda_mrmr{suffix}")
        for name in module.__all__:
            value = getattr(module, name)
            path = f"{module.__name__}.{name}"
            # Results are returned to users, who never construct them.
            is_result = name in ("Evaluation", "PointModel", "StudyResult")
            found[path] = [] if is_result else _parameters(value)
            for member in dir(value) if inspect.isclass(value) else []:
                attribute = inspect.getattr_static(value, member)
                home = getattr(getattr(attribute, "fget", attribute), "__module__", "")
                if member[0] != "_" and str(home).startswith("skfda_mrmr"):
                    found[f"{path}.{member}"] = _parameters(getattr(value, member))
    return found


def _parameters(value):
    if not callable(value):
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(value).parameters.values()
    ]
