"""A checkpoint resumes with the objects that filled it, and with no others."""

from functools import partial, wraps
from types import SimpleNamespace

import dcor
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats
from scipy.interpolate import CubicSpline
from sklearn.ensemble import BaggingClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import FunctionTransformer

from skfda_mrmr import MRMR
from skfda_mrmr.selection import only_ranks
from skfda_mrmr.simulation import BrownianMotion, ConditionalModel, LogisticModel
from skfda_mrmr.study import load_study, run_study
from skfda_mrmr.study.checkpoint import describe

B = BrownianMotion()
config = SimpleNamespace()
SMALL = {
    "models": "G6",
    "sample_sizes": 30,
    "methods": "CD",
    "classifiers": "nb",
    "n_runs": 4,
}


def from_config(t):
    return np.array([config.W * s for s in t])


def trend(function):
    return {"models": {"mine": ConditionalModel([B, B + function])}}


def columns(X, start):
    return X[:, start : start + 3]


class Shuffler(FunctionTransformer):
    def __init__(self, rng):
        self.rng = rng

    def fit(self, X, y):
        self.kept_ = self.rng.permutation(100)[:3]
        return self

    def transform(self, X):
        return X[:, self.kept_]


VARIANTS = {
    "global": lambda w: trend(from_config),
    "slight": lambda w: trend(lambda t: (1 + 1e-4 * w) * t),
    "spline": lambda w: trend(CubicSpline([0, 0.5, 1], [0, w, 0])),
    "wrapped": lambda w: trend(wraps(np.sin)(lambda t: w * t)),
    "frozen": lambda w: trend(stats.norm(0.5, 0.1 * w).pdf),
    "logistic": lambda w: {"models": {"m": LogisticModel(B, lambda x: w * x[:, 9])}},
    "series": lambda w: {"methods": {"m": MRMR(exclude=pd.Series([w]))}},
    "method": lambda w: {
        "methods": {"m": FunctionTransformer(lambda X: columns(X, 9 * w))}
    },
    "generator": lambda w: {"methods": {"m": Shuffler(np.random.default_rng(w))}},
    "classifier": lambda w: {
        "classifiers": {
            "c": KNeighborsClassifier(9, weights=lambda d: d ** (4 - 2.0 * w))
        }
    },
}


@pytest.mark.parametrize("name", VARIANTS)
def test_only_the_same_objects_resume(tmp_path, name):
    def run(w):
        config.W = w
        return run_study(
            **SMALL | VARIANTS[name](w), max_features=3, checkpoint=tmp_path
        ).runs

    first = run(1)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ValueError, match="other settings") as refusal:
        run(5)
    if "now gives" in str(refusal.value):
        assert refusal.match("an upgrade.*no stored run is lost")
    stats.norm.rvs()  # moves the global generator that a frozen distribution holds
    assert_frame_equal(run(1), first)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_changed_model_cannot_repair_a_manifest(tmp_path):
    config.W = 1
    run_study(**SMALL | trend(from_config), checkpoint=tmp_path)
    (tmp_path / "study.json").write_text("{")
    config.W = 5
    with pytest.raises(ValueError, match="model 'mine' now gives another result"):
        run_study(**SMALL | trend(from_config), checkpoint=tmp_path)


def test_unseeded_method_resumes_with_a_warning(tmp_path):
    rng = np.random.default_rng(0)
    noisy = FunctionTransformer(lambda X: X[:, :3] + rng.normal(size=(len(X), 3)))
    settings = SMALL | {"methods": {"m": noisy}, "checkpoint": tmp_path}
    run_study(**settings)
    with pytest.warns(UserWarning, match="method 'm' with 'nb' gives other results"):
        assert_frame_equal(run_study(**settings).runs, load_study(tmp_path).runs)


def test_descriptions_tell_different_objects_apart():
    def variants():
        for weight in (1, 2):
            yield MRMR(exclude=np.arange(5000) == 2500 + weight)
            yield MRMR(measure=partial(dcor.distance_correlation, exponent=weight))
            yield BaggingClassifier(GaussianNB(var_smoothing=weight))
        yield MRMR(measure=dcor.distance_correlation)
        yield MRMR(measure=dcor.distance_covariance)

    texts = [describe(variant) for variant in variants()]
    assert len(set(texts)) == len(texts)
    assert texts == [describe(variant) for variant in variants()]
    assert describe(MRMR(n_jobs=2, verbose=True)) == "MRMR()"


def test_description_of_a_model_survives_its_use():
    model = ConditionalModel([B, B + np.sin])
    before = describe(model)
    model.bayes_accuracy(10)
    assert describe(model) == before


def test_a_subclass_takes_the_same_path_unless_it_fits_otherwise():
    class Renamed(MRMR):
        pass

    class Refitted(MRMR):
        def fit(self, X, y):
            return super().fit(X, y)

    assert only_ranks(Renamed())
    assert not only_ranks(Refitted())
