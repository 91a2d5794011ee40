"""The simulation study's runs and tables."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from sklearn.naive_bayes import GaussianNB

from skfda_mrmr import MRMR
from skfda_mrmr._names import CODES
from skfda_mrmr.learners import check_learner
from skfda_mrmr.selection import selector_for
from skfda_mrmr.simulation import (
    MODELS,
    BrownianMotion,
    ConditionalModel,
    Linear,
    LogisticModel,
)
from skfda_mrmr.study import StudyResult, run_study
from skfda_mrmr.study._pieces import Key, Piece, Run, Settings
from skfda_mrmr.study._sources import draw_sets, run_generator
from skfda_mrmr.study.tables import Block, published, render_report
from tests.helpers import reference_file

B = BrownianMotion()


@pytest.fixture(scope="module")
def study():
    return run_study(["G6", "L9_sB"], sample_sizes=[30, 50], n_runs=12)


def test_layout(study):
    columns = ["model", "n", "run", "method", "classifier", "accuracy", "n_features"]
    assert list(study.runs) == columns
    assert len(study.runs) == 2 * 2 * 12 * (11 * 4 - 1)
    assert not study.runs.duplicated(columns[:5]).any()
    assert study.bayes.query("model == 'G6'")["accuracy"].mean() == pytest.approx(
        99.3, abs=0.5
    )


@pytest.mark.parametrize(
    ("method", "classifier"),
    list(zip(CODES[:10], ["nb", "knn", "lda", "svm"] * 3, strict=False)),
)
def test_run_equals_the_plain_procedure(study, method, classifier):
    train, validation, test = draw_sets(
        MODELS["G6"], 50, run_generator(0, "G6", 50, 11)
    )
    selector = selector_for(method).set_params(n_features_to_select=20).fit(*train)
    known, held, unseen = (selector.transform(X) for X, _ in (train, validation, test))
    learner = check_learner(classifier)
    fits = [
        (learner.build(**params).fit(known[:, :count], train[1]), count)
        for count in range(1, 21)
        for params in learner.candidates
    ]
    best, count = max(
        fits, key=lambda fit: fit[0].score(held[:, : fit[1]], validation[1])
    )
    row = study.runs.query(
        "model == 'G6' and n == 50 and run == 11"
        " and method == @method and classifier == @classifier"
    )
    assert row["n_features"].item() == count
    assert row["accuracy"].item() == pytest.approx(
        100 * best.score(unseen[:, :count], test[1])
    )


@pytest.mark.slow
def test_any_subset_order_or_worker_count_gives_the_same_runs(study):
    part = run_study(
        ["L9_sB", "G6"],
        sample_sizes=[50],
        methods=["VQ", "RD"],
        classifiers=["svm", "nb"],
        n_runs=11,
        n_jobs=2,
    ).runs
    assert len(part.merge(study.runs)) == len(part) == 2 * 11 * 4


def test_seed_model_size_and_run_all_change_the_data():
    keys = [
        (0, "G1", 30, 0),
        (1, "G1", 30, 0),
        (0, "G2", 30, 0),
        (0, "G1", 50, 0),
        (0, "G1", 30, 1),
    ]
    assert len({run_generator(*key).random() for key in keys}) == 5


def test_own_model_selector_and_classifier():
    result = run_study(
        {"three": ConditionalModel([B, B + Linear(4), B - Linear(4)])},
        sample_sizes=30,
        methods={"RD": "RD", "same": MRMR(), "two": MRMR(2)},
        classifiers={"nb": "nb", "own": GaussianNB()},
        n_runs=2,
    )
    table = result.table()
    assert table["RD"].equals(table["same"])
    assert_allclose(table.loc["nb"], table.loc["own"])
    assert (table > 85).all(axis=None)
    assert result.runs.query("method == 'two'")["n_features"].max() <= 2
    assert result.bayes["accuracy"].min() > 90
    assert result.compare().empty


def test_partial_selection_and_qda_only_on_request(study):
    assert not {"RP", "CP"} & set(study.runs["method"])
    options = {"methods": ["RD", "RP", "CP", "Base"], "classifiers": "qda", "n_runs": 3}
    means = run_study("G6", sample_sizes=100, **options).table().iloc[0]
    assert list(means.index) == ["RD", "RP", "CP"]
    assert means["RD"] < 97 < means[["RP", "CP"]].min()


def test_training_set_has_two_curves_of_each_class():
    rare = LogisticModel(B, lambda x: np.full(len(x), -3.0))
    rng = np.random.default_rng(0)
    assert min(draw_sets(rare, 10, rng)[0][1].sum() for _ in range(20)) == 2
    with pytest.raises(ValueError, match="larger sample size"):
        draw_sets(LogisticModel(B, lambda x: np.full(len(x), -99.0)), 10, rng)


def made_up(accuracies, models=None):
    """A result with two runs a model, one point above and below these means."""
    methods = list(next(iter(accuracies.values())))
    names = {name: name for name in methods}
    models = models or {name: name for name in accuracies}
    settings = Settings(models, [50], names, {"nb": "nb"}, 2, 20, 0)
    pieces = [
        Piece(
            Key(model, 50, 0),
            {
                run: Run(99.0, {(m, "nb"): (a + shift, count) for m, a in own.items()})
                for run, (shift, count) in enumerate([(-1, 2), (1, 6)])
            },
        )
        for model, own in accuracies.items()
    ]
    return StudyResult(settings, {p.key: Block.of(p, settings) for p in pieces})


MEANS = {
    "G6": {"MID": 90.0, "RD": 80.0, "VD": 85.0, "CD": 85.0, "Base": 85.0},
    "M1": {"MID": 70.0, "RD": 70.0, "VD": 70.0, "CD": 70.0, "Base": 60.0},
}


def test_tables_by_hand():
    result = made_up(MEANS)
    assert result.table("accuracy").iloc[0].tolist() == [80, 75, 77.5, 77.5, 72.5]
    assert result.table("victories").iloc[0].to_dict() == {
        "MID": 2,
        "RD": 1,
        "VD": 1,
        "CD": 1,
    }
    assert result.table("relative").iloc[0].tolist() == [10, 5, 7.5, 7.5]
    assert result.table("positional").iloc[0].tolist() == [10, 8.5, 9.5, 9.5]
    assert result.table("f1").iloc[0].tolist() == [25, 18.5, 21.5, 21.5]
    assert result.table("f1", ["VD", "RD"]).iloc[0].tolist() == [25, 21.5]
    first = result.by_model().iloc[0]
    assert first["accuracy":].tolist() == pytest.approx([90, 1, 4, 2])


def test_comparison_by_hand():
    table = made_up(MEANS).compare().set_index(["model", "method", "quantity"])
    row = table.loc["G6", "RD", "accuracy"]
    assert row["ours":].tolist() == pytest.approx([80, 84.38, -4.38])
    assert set(table.index.get_level_values("model")) == {"G6", "M1"}
    renamed = made_up(MEANS, models={"G6": "something else", "M1": "M1"})
    assert set(renamed.compare()["model"]) == {"M1"}


def test_means_are_compared_over_the_papers_models_and_families():
    means = {code: 70.0 + place for place, code in enumerate(CODES)}
    table = made_up(dict.fromkeys(MODELS, means)).compare().query("model == 'all'")
    ours = table.set_index(["quantity", "method"])["ours"]
    assert ours["f1", "CD"] == ours["f1", "CQ"] == 25
    assert len(table) == len(
        published("summary").query("n == 50 and classifier == 'nb'")
    )


def test_overview_lists_differences_in_the_order_of_the_methods():
    means = dict.fromkeys(CODES, 70.0)
    text = render_report(made_up(dict.fromkeys(MODELS, means)), "overview", "markdown")
    header, _, row = text.split("ours minus published\n\n")[1].splitlines()
    assert header.replace("|", " ").split() == ["model", "classifier", "n", *CODES]
    assert row.replace("|", " ").split()[:4] == ["all", "nb", "50", "-9.64"]


def test_published_f1_scores_add_up_to_80():
    """So fourth place has 12 points, which the paper's text leaves out."""
    scores = published("summary").query("quantity == 'f1'")
    totals = scores.groupby(["n", "classifier", scores["method"].str[-1]])["published"]
    assert_allclose(totals.sum(), 25 + 18 + 15 + 12 + 10, atol=0.3)


@pytest.mark.parametrize("name", ["summary", "by_model", "real_data"])
def test_published_figures_equal_the_reference(name):
    expected = pd.read_csv(reference_file(f"paper/{name}.csv"))
    assert_frame_equal(published(name), expected.rename(columns={"value": "published"}))


def test_tables_export(study):
    for table in (study.table(), study.by_model(), study.rankings(), study.compare()):
        assert all(
            "RD" in text
            for text in (table.to_csv(), table.to_markdown(), table.to_latex())
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"models": ["G9*"]}, "Unknown model 'G9\\*'"),
        ({"models": [MODELS["G1"]]}, "a mapping from names"),
        ({"models": {"a": B}}, "sample and posterior"),
        ({"sample_sizes": [3]}, "at least 4"),
        ({"sample_sizes": []}, "empty"),
        ({"n_runs": 0}, "n_runs"),
        ({"random_state": None}, "random_state must be an integer"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        run_study(**options)
