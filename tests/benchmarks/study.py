"""A run of the study beside the plain way, and two workers beside one."""

from functools import partial

import numpy as np

from skfda_mrmr.simulation import MODELS
from skfda_mrmr.study import run_study
from skfda_mrmr.study._sources import draw_sets, run_generator

from . import plain
from .timing import race, side_by_side

RUNS = 10


def one_run(model, n):
    sets = draw_sets(MODELS[model], n, run_generator(0, model, n, 0))
    study = partial(run_study, [model], sample_sizes=[n], n_runs=RUNS, verbose=False)
    plain.selector("RD", 2).fit(*sets[0])  # warm, as a plain run is too long to repeat
    ours, theirs = race(study, partial(plain.run, *sets), rounds=1, at_least=10)
    first = ours.result.runs.query("run == 0").set_index(["method", "classifier"])
    for cell, accuracy in theirs.result.items():
        assert np.isclose(first.loc[cell, "accuracy"], accuracy), (model, n, cell)
    return {
        "work": f"a run of {model}, n = {n}",
        "peer": "scikit-fda, dcor and scikit-learn",
        **side_by_side(ours.seconds / RUNS, theirs.seconds),
    }


def two_workers():
    """Add up rounds: on a shared host, a best time is one core's lucky spell."""
    study = partial(run_study, ["G*"], sample_sizes=[50], n_runs=40, verbose=False)
    turns = partial(race, partial(study, n_jobs=1), partial(study, n_jobs=2), rounds=1)
    one, two = turns()  # starts the workers
    assert one.result.runs.equals(two.result.runs)
    one, two = np.transpose([[lap.seconds for lap in turns()] for _ in range(8)])
    ratios = one / two
    return {
        "work": "8 rounds of 400 runs, two workers",
        "peer": f"one worker ({ratios.min():.1f}× to {ratios.max():.1f}× a round)",
        **side_by_side(two.sum(), one.sum()),
    }


def measure(_):
    yield one_run("G6", 50)
    yield one_run("L4_B", 200)
    yield two_workers()
