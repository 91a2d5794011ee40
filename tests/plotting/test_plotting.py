import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.exceptions import NotFittedError

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    ImpactPoints,
    PartialMRMR,
    StabilitySelection,
    plotting,
)
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.study import run_study
from tests.model.samples import FAT, KNOWN, model_of

X, Y = load_growth()


@pytest.fixture(autouse=True)
def never_shown(monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: pytest.fail("show was called"))
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def numbered(ax):
    return {text.get_text(): text.xy[0] for text in ax.texts}


def test_means_points_and_relevance():
    selector, (_, given) = MRMR(3).fit(X, Y), plt.subplots()
    ax = plotting.plot_selection(selector, X, Y, means=True, relevance=True, ax=given)
    assert ax is given
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("age (years)", "height (cm)")
    assert_allclose(ax.lines[1].get_ydata(), X[Y == 1].mean().data_matrix.ravel())
    assert numbered(ax) == dict(zip("123", selector.selected_points_, strict=True))
    assert_array_equal(ax.figure.axes[1].lines[0].get_ydata(), selector.relevance_)


@pytest.mark.parametrize(
    "y", [None, Y, X.data_matrix[:, 0, 0]], ids=["none", "classes", "response"]
)
def test_every_curve_is_drawn(y):
    ax = plotting.plot_selection(MRMR(2).fit(X, Y), X, y)
    assert sum(len(lines.get_segments()) for lines in ax.collections) == 93


def test_numbers_of_neighbouring_points_do_not_overlap():
    ax = plotting.plot_relevance(MRMR(31).fit(X, Y))
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_relevance_of_a_surface(walks):
    surface = FDataGrid(
        walks[0].reshape(60, 3, 5), [range(3), range(5)], argument_names=["u", "v"]
    )
    selector = MRMR(1).fit(surface, walks[1])
    ax = plotting.plot_relevance(selector)
    assert_array_equal(ax.collections[0].get_array().T.ravel(), selector.relevance_)
    assert (ax.texts[0].get_position(), ax.get_ylabel()) == ((1, 4), "v")
    with pytest.raises(ValueError, match="plot_relevance"):
        plotting.plot_selection(selector, surface)


def test_validation():
    model = MRMRCV(max_features=4).fit(X, Y)
    curve, chosen = plotting.plot_validation(model).lines
    best = model.cv_results_["mean_test_score"].reshape(4, -1).max(axis=1)
    assert_allclose(curve.get_xydata(), np.column_stack([[1, 2, 3, 4], best]))
    assert chosen.get_xdata()[0] == model.n_features_


def test_stability():
    selector = StabilitySelection(MRMR(2), n_resamples=10, random_state=0).fit(X, Y)
    ax = plotting.plot_stability(selector)
    assert_array_equal(ax.lines[0].get_ydata(), selector.frequency_)
    assert ax.lines[-1].get_ydata()[0] == 0.7
    assert ax.get_xlabel() == "age (years)"


def test_ranking():
    result = run_study(
        ["G6", "G1"], sample_sizes=[50, 30], methods=["RD", "CD", "Base"], n_runs=1
    )
    ax = plotting.plot_ranking(result, "nb")
    scores = result.rankings(by_model=True).query(
        "classifier == 'nb' and n == 30 and model == 'G1'"
    )
    assert_array_equal(ax.images[0].get_array()[:, 1], scores["relative"])
    assert ax.get_xticklabels()[1].get_text() == "G1, n=30"
    assert [label.get_text() for label in ax.get_yticklabels()] == ["RD", "CD"]


def test_mistakes():
    selector = MRMR().fit(X, Y)
    with pytest.raises(NotFittedError):
        plotting.plot_relevance(MRMR())
    with pytest.raises(TypeError, match="fitted MRMRCV"):
        plotting.plot_validation(selector)
    with pytest.raises(ValueError, match="another grid"):
        plotting.plot_selection(selector, X.copy(grid_points=X.grid_points[0] / 2 + 1))
    with pytest.raises(ValueError, match="need classes"):
        plotting.plot_selection(selector, X, X.data_matrix[:, 0, 0], means=True)


def test_step_scores():
    selector = PartialMRMR(3).fit(X, Y)
    *steps, marks = plotting.plot_step_scores(selector).lines
    assert_array_equal(marks.get_xdata(), selector.selected_points_)
    for line, scores, base in zip(steps, selector.step_scores_, [2, 1, 0], strict=True):
        assert_allclose(line.get_ydata() - base, 0.85 * scores / np.nanmax(scores))
    with pytest.raises(TypeError, match="fitted PartialMRMR"):
        plotting.plot_step_scores(MRMR().fit(X, Y))


def test_validation_has_a_curve_for_each_selector():
    model = MRMRCV("lda", selector=[MRMR(), PartialMRMR()], max_features=3).fit(X, Y)
    names = [
        text.get_text() for text in plotting.plot_validation(model).get_legend().texts
    ]
    assert names[:2] == ["MRMR()", "PartialMRMR()"]


def test_significant_stretches_are_shaded(walks):
    selector, pvalues = MRMR(1).fit(*walks), np.ones(15)
    pvalues[[0, 8, 9, 10]] = 0.05
    ax = plotting.plot_relevance(selector, pvalues=pvalues)
    assert [(p.get_x(), p.get_width()) for p in ax.patches] == [(0, 0.5), (7.5, 3)]
    assert not plotting.plot_relevance(selector, pvalues=pvalues, alpha=0.01).patches
    with pytest.raises(ValueError, match="15 numbers"):
        plotting.plot_relevance(selector, pvalues=[0.5])


@pytest.mark.filterwarnings("ignore:No point is selected")
def test_nothing_selected():
    y = np.arange(93) % 2
    stop = PartialMRMR(alpha=0.001, random_state=0)
    model = MRMRCV("lda", selector=stop).fit(X, y)
    assert not plotting.plot_selection(model, X, y, relevance=True).texts
    assert not plotting.plot_relevance(model).texts
    assert len(plotting.plot_step_scores(model).lines[-1].get_xdata()) == 0
    assert plotting.plot_validation(model).lines[-1].get_label() == "chosen: 0"


def test_names_stay_text():
    names = np.array(["_ctrl", "$10%-$20"])
    curves = X.copy(argument_names=["$5%-$9"], coordinate_names=["$x_t$"])
    ax = plotting.plot_selection(MRMR(1).fit(curves, Y), curves, names[Y])
    assert [text.get_text() for text in ax.get_legend().texts] == [
        r"\$10%-\$20",
        "_ctrl",
    ]
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"\$5%-\$9", "$x_t$")
    methods = dict(zip(names.tolist(), ["RD", "CD"], strict=True))
    result = run_study({"$1%$": "G1"}, sample_sizes=30, methods=methods, n_runs=1)
    assert (
        plotting.plot_ranking(result).get_yticklabels()[1].get_text() == r"\$10%-\$20"
    )


def test_a_models_panels():
    model = model_of(width=8)
    ax = plotting.plot_selection(model, KNOWN, FAT[:100])
    assert [text.xy[0] for text in ax.texts] == model.points.tolist()
    assert [patch.get_width() for patch in ax.patches] == [8] * 3
    ax = plotting.plot_validation(model)
    assert ax.get_ylabel() == "validation RMSE of fat"
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(
        model.scores["rmse"][0], rel=0.2
    )
    assert_array_equal(
        plotting.plot_predictions(model).lines[1].get_xydata(), model.held_out
    )


def test_confusion_matrix():
    held_out = model_of("qda", "three").held_out
    texts = plotting.plot_predictions(model_of("qda", "three")).texts
    expected = pd.crosstab(held_out["predicted"], held_out["measured"]).to_numpy()
    assert all(
        text.get_text() == str(expected[text.get_position()[::-1]]) for text in texts
    )
    assert len(texts) == 9


def test_a_squared_error_is_drawn_as_its_root():
    model = MRMRCV("ridge", max_features=3, scoring="neg_mean_squared_error").fit(
        KNOWN, FAT[:100]
    )
    ax = plotting.plot_validation(model)
    assert ax.get_ylabel() == "validation RMSE"
    assert ax.lines[0].get_ydata().min() == pytest.approx((-model.best_score_) ** 0.5)


def test_intervals_are_shaded_above_their_probability():
    selector = ImpactPoints(random_state=0).fit(X, Y)
    ax = plotting.plot_intervals(selector, X, Y)
    below = ax.figure.axes[1]
    assert_array_equal(below.patches[0].get_data().values, selector.probability_)
    shaded = [(p.get_x(), p.get_x() + p.get_width()) for p in ax.patches]
    ends = selector.intervals_[["lower", "upper"]]
    assert_allclose(shaded, (ends + np.array([-0.25, 0.25])).clip(upper=18))


def test_classes_are_interleaved_under_their_means():
    ax = plotting.plot_selection(MRMR(1).fit(X, Y), X, Y)
    colors = ax.collections[0].get_colors()[:, 0]
    assert (np.diff(colors) != 0).sum() > 70  # the rows are sorted by class
    assert_allclose(ax.lines[1].get_ydata(), X[Y == 1].mean().data_matrix.ravel())
