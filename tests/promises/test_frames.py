"""What commit 024774d fitted to frames and sparse curves predicts as it did."""

import pickle

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skfda_mrmr import load_model

from .frames import estimators, holders, output_of, samples
from .released import FIXTURES
from .test_models import needs_the_writer

KINDS, _ = samples()


def unpickle(name):
    return pickle.loads((FIXTURES / f"pickles/{name}_024774d.pkl").read_bytes())


def assert_predicts_the_same(model, name):
    stored = pd.read_csv(FIXTURES / f"models_2/frames/{name}.csv")
    table = model.predict_table(KINDS[name])
    pd.testing.assert_frame_equal(table, stored, check_dtype=False, rtol=1e-8)


@needs_the_writer
@pytest.mark.parametrize("name", estimators())
def test_a_pickled_estimator(name):
    fitted, before = unpickle("frames")[name]
    for each in fitted, pickle.loads(pickle.dumps(fitted)):
        assert_allclose(output_of(each, KINDS[estimators()[name][1]]), before)


@needs_the_writer
@pytest.mark.parametrize("name", KINDS)
def test_a_pickled_model(tmp_path, name):
    pickled, scores = unpickle("models")[name]
    pickled.save(tmp_path / "a.json")
    for model in pickled, load_model(tmp_path / "a.json"):
        assert_predicts_the_same(model, name)
        pd.testing.assert_frame_equal(model.scores, pd.DataFrame(scores))


@pytest.mark.parametrize("name", KINDS)
def test_a_model_file(name):
    assert_predicts_the_same(
        load_model(FIXTURES / f"models_2/frames/{name}.json"), name
    )


@needs_the_writer
@pytest.mark.parametrize("kind", ["pipeline", "selector", "model"])
@pytest.mark.parametrize("holder", holders()[0])
def test_curves_in_a_column_are_still_taken(holder, kind):
    fitted, before = unpickle("holders")[holder, kind]
    for each in fitted, pickle.loads(pickle.dumps(fitted)):
        assert_allclose(output_of(each, holders()[0][holder]), before)
