"""What users stored with a release opens, whole."""

import os
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_array_equal
from sklearn.base import clone

from skfda_mrmr import MRMR, load_model
from skfda_mrmr.simulation import ConditionalModel
from skfda_mrmr.study import load_study, run_study

from .released import (
    FINISHED_STUDY,
    FIXTURES,
    HALF_FINISHED_STUDY,
    TWINS_STUDY,
    B,
    fitting_cases,
    outputs,
)

CASES = fitting_cases()
WRITER = (FIXTURES / "pickles/requirements.txt").read_text().strip()
# `.ci/run` installs that version and sets this, so that the check cannot lapse unseen.
CAN_UNPICKLE = "MUST_UNPICKLE" in os.environ or WRITER.endswith(
    f"={sklearn.__version__}"
)


@pytest.mark.skipif(not CAN_UNPICKLE, reason=f"pickled under {WRITER}")
@pytest.mark.parametrize("name", CASES)
def test_pickle_loads_clones_and_gives_the_same_output(name):
    fitted, stored = pickle.loads((FIXTURES / f"pickles/{name}.pkl").read_bytes())
    unfitted, X, y = CASES[name]
    assert repr(fitted) == repr(unfitted)
    for estimator in (
        fitted,
        pickle.loads(pickle.dumps(fitted)),
        clone(fitted).fit(X, y),
    ):
        results = outputs(estimator, X)
        assert results.keys() == stored.keys()
        for key, expected in stored.items():
            if expected.dtype == float:
                assert results[key] == pytest.approx(expected, rel=1e-12)
            else:
                assert_array_equal(results[key], expected)


def assert_holds(result, name):
    stored = pd.read_csv(FIXTURES / f"{name}.csv")
    assert result.runs.to_dict("list") == stored.to_dict("list")


def test_format_1_opens_whole(tmp_path):
    folder = shutil.copytree(FIXTURES / "format_1", tmp_path / "study")
    for result in (load_study(folder), run_study(**FINISHED_STUDY, checkpoint=folder)):
        assert_holds(result, "format_1")
        assert len(result.bayes.dropna()) == 24


def test_half_finished_format_1_resumes(tmp_path):
    folder = shutil.copytree(FIXTURES / "format_1_half", tmp_path / "study")
    pieces = {path: path.stat().st_mtime_ns for path in folder.glob("*-r0.json")}
    with pytest.warns(UserWarning, match="20 of 28 runs"):
        load_study(folder)
    for _ in range(2):
        assert_holds(run_study(**HALF_FINISHED_STUDY, checkpoint=folder), "half")
    assert_holds(load_study(folder), "half")
    assert [path.stat().st_mtime_ns for path in pieces] == list(pieces.values())


@pytest.mark.parametrize(
    "change",
    [
        {"models": {"wave": ConditionalModel([B, B + np.sin]), "G6": "G6"}},
        {"methods": {"RD": "RD", "mine": MRMR(4, criterion="quotient", exclude=[0])}},
    ],
)
def test_format_1_refuses_other_objects(tmp_path, change):
    folder = shutil.copytree(FIXTURES / "format_1_half", tmp_path / "study")
    with pytest.raises(ValueError, match="other settings"):
        run_study(**HALF_FINISHED_STUDY | change, checkpoint=folder)
    assert len(list(folder.iterdir())) == 3


@pytest.mark.parametrize("name", ["format_1_twins", "format_2_half"])
def test_half_finished_twins_resume(tmp_path, name):
    folder = shutil.copytree(FIXTURES / name, tmp_path / "study")
    with pytest.warns(UserWarning, match="2 of 4 runs"):
        load_study(folder)
    assert_holds(run_study(**TWINS_STUDY, checkpoint=folder), "twins")
    assert_holds(load_study(folder), "twins")
    assert len(list(folder.glob("*-r0.json"))) == 2


@pytest.mark.parametrize("is_migrated", [False, True])
def test_format_1_outlives_its_manifest(tmp_path, is_migrated):
    folder = shutil.copytree(FIXTURES / "format_1_half", tmp_path / "study")
    pieces = {path: path.read_bytes() for path in folder.glob("*-r0.json")}
    if is_migrated:
        run_study(**HALF_FINISHED_STUDY, checkpoint=folder)
    (folder / "study.json").write_text("{")
    with pytest.raises(ValueError, match=r"other settings|not this study's"):
        run_study(**HALF_FINISHED_STUDY, random_state=1, checkpoint=folder)
    with pytest.warns(UserWarning, match="study.json is damaged") as caught:
        assert_holds(run_study(**HALF_FINISHED_STUDY, checkpoint=folder), "half")
    assert len(caught) == 1
    assert_holds(load_study(folder), "half")
    assert [path.read_bytes() for path in pieces] == list(pieces.values())


@pytest.mark.parametrize(
    "learner", ["ridge", "kernel", "knn", "lda", "nb", "qda", "svm"]
)
def test_model_file_predicts_the_same(learner):
    model = load_model(FIXTURES / f"models_1/{learner}.json")
    stored = pd.read_csv(FIXTURES / f"models_1/{learner}.csv")
    _, X, _ = CASES["mrmr"]
    pd.testing.assert_frame_equal(
        model.predict_table(X[30:]), stored, check_dtype=False, rtol=1e-9, atol=1e-12
    )
    assert (model.learner, len(model.held_out), len(model.scores)) == (learner, 30, 3)
