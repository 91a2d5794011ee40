"""What commit 27fa294 fitted and stored gives what it gave."""

import json
import pickle
import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

from skfda_mrmr import load_model
from skfda_mrmr.cli import main
from skfda_mrmr.study import run_study

from .commands import write_curves
from .designed import OWN_SELECTOR_STUDY, data, estimators, models, pvalues
from .located import LOCATE_COMMAND, results_of
from .released import FIXTURES
from .test_models import needs_the_writer

KINDS, _ = data()


def unpickle(name):
    return pickle.loads((FIXTURES / f"pickles/{name}_27fa294.pkl").read_bytes())


def assert_predicts_the_same(model, name):
    stored = pd.read_csv(FIXTURES / f"models_4/{name}.csv")
    table = model.predict_table(KINDS[models()[name][1]])
    pd.testing.assert_frame_equal(table, stored, check_dtype=False, rtol=1e-8)


@needs_the_writer
@pytest.mark.parametrize("name", estimators())
def test_a_pickled_estimator(name):
    fitted, stored = unpickle("located")[name]
    unfitted, kind, *_ = estimators()[name]
    assert repr(clone(fitted)) == repr(unfitted)
    for each in fitted, pickle.loads(pickle.dumps(fitted)):
        results = results_of(each, KINDS[kind])
        if hasattr(each, "effects_"):
            results.append(each.effects_)
        for now, before in zip(results, stored, strict=True):
            assert_allclose(now, before)


@needs_the_writer
@pytest.mark.parametrize("name", models())
def test_a_pickled_model(name):
    assert_predicts_the_same(unpickle("models")[name], name)


@pytest.mark.parametrize("name", models())
def test_a_model_file(name):
    assert_predicts_the_same(load_model(FIXTURES / f"models_4/{name}.json"), name)


def test_valid_pvalues_stay():
    assert pvalues() == json.loads((FIXTURES / "pvalues_27fa294.json").read_text())


def test_locate_keeps_its_keys(capsys, tmp_path):
    write_curves(path := tmp_path / "a.csv")
    assert main([*LOCATE_COMMAND.format(path).split(" "), "--format", "json"]) == 0
    now = json.loads(capsys.readouterr().out)
    before = json.loads((FIXTURES / "located_27fa294.json").read_text())
    assert before.keys() <= now.keys()
    for key in "stretches", "within", "ordered", "kind", "doubts":
        assert now[key] == before[key]
    for key in "intervals", "effects":
        assert before[key][0].keys() <= now[key][0].keys()


@pytest.mark.filterwarnings("ignore:The number of points is not tuned")
def test_a_study_with_a_selector_of_ones_own_resumes(tmp_path):
    folder = shutil.copytree(FIXTURES / "format_2_own", tmp_path / "study")
    resumed = run_study(**OWN_SELECTOR_STUDY, checkpoint=folder)
    stored = pd.read_csv(FIXTURES / "own.csv")
    assert_allclose(resumed.runs["accuracy"], stored["accuracy"])
