"""Models and estimators of commit 213136e predict from the curves that they did."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

from skfda_mrmr import load_model
from skfda_mrmr.__main__ import main

from .jobs import LEARNERS, SOURCES, curves_of, table_of, walks, write_table
from .released import FIXTURES
from .test_stored import CAN_UNPICKLE, WRITER

GRIDS = FIXTURES / "models_1/grids"
PREDICTED = json.loads((GRIDS / "predicted.json").read_text())
needs_the_writer = pytest.mark.skipif(not CAN_UNPICKLE, reason=f"by {WRITER}")


def unpickle(name):
    return pickle.loads((FIXTURES / f"pickles/{name}_213136e.pkl").read_bytes())


@pytest.mark.parametrize("name", PREDICTED)
def test_a_saved_model_takes_the_same_curves(tmp_path, name):
    X, _ = curves_of(*name.split("_"), tmp_path / "a.csv")
    assert_allclose(load_model(GRIDS / f"{name}.json").predict(X), PREDICTED[name])


@needs_the_writer
@pytest.mark.filterwarnings("ignore:The header")
@pytest.mark.parametrize("source", SOURCES, ids="_".join)
def test_a_pickled_selector_takes_the_same_curves(tmp_path, source):
    selector, values = unpickle("grids")[source]
    X, _ = curves_of(*source, tmp_path / "a.csv")
    assert_array_equal(selector.transform(X), values)


@needs_the_writer
@pytest.mark.parametrize("learner", LEARNERS)
def test_a_pickled_model_opens_whole(tmp_path, learner):
    (pickled, *stored), (X, _) = unpickle("models")[learner], walks()
    pickled.save(tmp_path / "a.json")
    for model in pickled, load_model(tmp_path / "a.json"):
        tables = model.predict_table(X[40:]), model.scores, model.held_out
        for table, before in zip(tables, stored, strict=True):
            pd.testing.assert_frame_equal(
                table[list(before)], pd.DataFrame(before), check_dtype=False
            )
        assert learner in repr(model)


@needs_the_writer
def test_a_pickled_pipeline_predicts_and_refits():
    (pipeline, before), (X, y) = unpickle("pipeline"), walks()
    for fitted in pipeline, clone(pipeline).fit(X[:40], y[:40]):
        assert_allclose(fitted.predict(X[40:]), before)


@pytest.mark.parametrize("name", ["bare", "compact", "leap"])
def test_a_model_of_the_command_takes_the_same_file(capsys, tmp_path, name):
    options = write_table(name, path := tmp_path / "a.csv")
    words = ["predict", str(GRIDS / f"{name}_command.json"), str(path)]
    assert main(words + ["--no-header"] * bool(options)) == 0
    predicted = pd.read_csv(io.StringIO(capsys.readouterr().out))["prediction"]
    assert np.corrcoef(predicted, table_of(name)[1])[0, 1] > 0.98
