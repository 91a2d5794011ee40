"""Other backends, a log file, no compiler, and sizes that nobody means."""

import os
import subprocess
import sys

import pytest
from joblib import parallel_config

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR, StabilitySelection
from skfda_mrmr._progress import progress_bar
from skfda_mrmr.simulation import MODELS, Peak
from skfda_mrmr.study import evaluate, run_study

HUGE = 10**9
EVERY_KERNEL = """
import numpy as np
from skfda import FDataGrid
from skfda_mrmr import MRMR, MRMRCV, PartialMRMR, relevance_pvalues
from skfda_mrmr.simulation import MODELS

X, y = MODELS["G6"].sample(30, random_state=0)
X = X.data_matrix[:, 9::15, 0]
for curves in X, FDataGrid(np.dstack([X, X**2])):
    for target in y, X[:, 1] + y:
        for selector in MRMR(3), PartialMRMR(3), PartialMRMR(3, measure="correlation"):
            print(selector.fit(curves, target).scores_.round(9))
print(MRMR(3, measure="mutual_information").fit(X, y).scores_.round(9))
print(relevance_pvalues(X, y, n_permutations=19, random_state=0))
for name in "knn", "lda", "nb", "qda", "svm", "ridge", "kernel":
    model = MRMRCV(name, max_features=3, cv=2).fit(X, y)
    print(model.cv_results_["mean_test_score"].round(6))
"""


@pytest.mark.slow
def test_same_results_without_the_compiler():
    compiled, interpreted = (
        subprocess.check_output(
            [sys.executable, "-W", "error::RuntimeWarning", "-c", EVERY_KERNEL],
            env=os.environ | {"NUMBA_DISABLE_JIT": flag},
            text=True,
        )
        for flag in "01"
    )
    assert interpreted == compiled


@pytest.mark.parametrize("n_jobs", [None, 2])
@pytest.mark.slow
def test_multiprocessing_backend(walks, n_jobs):
    def results():
        stable = StabilitySelection(
            MRMR(2), n_resamples=9, random_state=0, n_jobs=n_jobs
        )
        contest = {"methods": "RD", "classifiers": "nb", "n_jobs": n_jobs}
        return (
            MRMRCV(n_jobs=n_jobs).fit(*walks).best_score_,
            stable.fit(*walks).frequency_.tolist(),
            evaluate(*walks, cv=2, **contest).folds.to_dict(),
            run_study("G1", sample_sizes=30, n_runs=2, **contest).runs.to_dict(),
        )

    with parallel_config(backend="threading"):
        expected = results()
    with parallel_config(backend="multiprocessing"):
        assert results() == expected


def test_progress_in_a_log_is_a_line_a_minute(capsys, monkeypatch):
    seconds = iter(range(10**6))
    monkeypatch.setattr("tqdm.std.time", lambda: next(seconds))
    list(progress_bar(range(600), "Working", "step", True))
    assert 2 < capsys.readouterr().err.count("Working") < 15


@pytest.mark.parametrize("selector", [MRMR(), PartialMRMR()])
def test_huge_count_means_all_points(walks, selector):
    model = MRMRCV("nb", selector=selector, max_features=HUGE).fit(*walks)
    assert model.cv_results_["n_features"].max() == 15


@pytest.mark.parametrize(
    "call",
    [
        lambda X, y: run_study(n_runs=HUGE),
        lambda X, y: run_study(sample_sizes=[HUGE]),
        lambda X, y: MRMR(n_jobs=HUGE).fit(X, y),
        lambda X, y: StabilitySelection(n_resamples=HUGE).fit(X, y),
        lambda X, y: PartialMRMR(n_permutations=HUGE).fit(X, y),
        lambda X, y: MODELS["G1"].sample(HUGE),
        lambda X, y: Peak(HUGE, 1),
    ],
)
def test_limits(walks, call):
    with pytest.raises(ValueError, match="is limited to"):
        call(*walks)
