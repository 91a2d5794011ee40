"""What a model of classes reports, above all of a rare one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import metrics
from sklearn.model_selection import StratifiedKFold, cross_val_predict

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR, fit_model, load_model

from .samples import KINDS, KNOWN, NEW, model_of

QUICK = {"methods": "CP", "max_points": 3}


def rare(n, every, shift, seed=0):
    y = (np.arange(n) % every == 0).astype(int)
    X = 5 + np.random.default_rng(seed).normal(size=(n, 8))
    X[:, 3] += shift * y
    return X, y


def test_scores_are_those_of_the_pooled_pipeline():
    y, folds = KINDS[:98], StratifiedKFold(5, shuffle=True, random_state=0)
    plain = MRMRCV("blend", selector=[MRMR(), PartialMRMR()], max_features=3, cv=folds)
    chances = cross_val_predict(plain, KNOWN[:98], y, cv=folds, method="predict_proba")
    model = fit_model(KNOWN[:98], y, max_points=3)
    predicted = model.classes[chances.argmax(axis=1)]
    expected = {
        "accuracy": 100 * metrics.accuracy_score(y, predicted),
        "balanced_accuracy": 100 * metrics.balanced_accuracy_score(y, predicted),
        "auc": metrics.roc_auc_score(y, chances, multi_class="ovr"),
        "log_loss": metrics.log_loss(y, chances),
    }
    assert model.scores.loc[0, list(expected)].to_dict() == pytest.approx(expected)
    precision, recall, _, n = metrics.precision_recall_fscore_support(y, predicted)
    assert_allclose(model.by_class, np.c_[n, recall, precision])
    assert_allclose(
        model.predict_proba(NEW), plain.fit(KNOWN[:98], y).predict_proba(NEW)
    )
    assert "not calibrated" not in repr(model)


@pytest.mark.parametrize("learner", ["svm", "knn", "nb", "qda"])
@pytest.mark.parametrize("target", ["two", "three"])
def test_other_learners_give_what_they_can(learner, target):
    model = model_of(learner, target)
    assert (model.scores["auc"][:2] > 0.6).all()
    has_none = model.scores["learner"] == "svm"
    assert_array_equal(model.scores["log_loss"].isna(), has_none)
    assert ("not calibrated" in repr(model)) == (learner != "svm")


def test_what_has_no_probabilities():
    for model in model_of("svm", "two"), model_of():
        with pytest.raises(ValueError, match="no probabilities"):
            model.predict_proba(NEW)
    with pytest.raises(ValueError, match="svm has none"):
        fit_model(KNOWN, KINDS[:100], learners="svm", class_weight="balanced")


def test_a_rare_class_is_told_of_and_then_found(tmp_path):
    X, y = rare(400, 20, 1.7)
    plain = fit_model(X, y, **QUICK)
    assert "no better" not in repr(plain)
    assert "--balanced" in repr(plain)
    fit_model(X, y, class_weight="balanced", **QUICK).save(tmp_path / "a.json")
    balanced = load_model(tmp_path / "a.json")
    assert plain.by_class["recall"][1] < 0.5 < balanced.by_class["recall"][1]
    assert_allclose(chances := balanced.predict_proba(X), plain.predict_proba(X))
    assert_array_equal(codes := balanced.predict(X), chances[:, 1] > 0.05)
    assert_allclose(
        balanced.predict_table(X)["probability"], chances[range(400), codes]
    )


@pytest.mark.slow
def test_replicates_of_noise_are_no_better_than_their_shares():
    groups, told = np.arange(16).repeat(5), 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(16, 10))[groups] + rng.normal(size=(80, 10)) / 5
        model = fit_model(X, groups % 2, groups=groups, **QUICK)
        assert model.scores["accuracy"][2] == 50
        told += "no better" in repr(model)
    assert told >= 11


def test_a_rare_class_is_not_unusual():
    model = fit_model(*rare(400, 40, 30), **QUICK)
    X, y = rare(4000, 4, 30, seed=1)
    unusual = model.predict_table(X)["unusual"]
    assert unusual.groupby(y).mean().max() < 0.03
    for spoilt in X * 100, X / 100:
        assert model.predict_table(spoilt)["unusual"].all()


def test_a_score_is_not_read_as_classes_in_silence():
    X, y = rare(100, 2, 0)[0], np.arange(100) % 20
    with pytest.warns(UserWarning, match="20 classes.*target='continuous'"):
        fit_model(X, y, methods="CP", n_points=1)
    assert len(fit_model(X, y, learners="lda", methods="CP", n_points=1).classes) == 20
