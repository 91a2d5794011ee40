"""A study's tests, LaTeX and figures."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from skfda_mrmr.plotting import plot_learning_curves, plot_mean_ranks, plot_points
from skfda_mrmr.plotting._mean_ranks import rank_tests
from skfda_mrmr.simulation import MODELS, BrownianMotion, Point, RegressionModel
from skfda_mrmr.study import StudyResult, run_study
from skfda_mrmr.study._pieces import Key, ModelFacts, Piece, Run, Settings
from skfda_mrmr.study.tables import Block, holm
from skfda_mrmr.study.tables._latex import _rounded

from ..walks import walks

NAMES = ["best", "as_good & 100%", "worse", "worst"]
RNG = np.random.default_rng(0)
# By model, run and method. Most of a score is how hard its run is.
SCORES = RNG.normal(70, 5, (12, 10, 1)) + RNG.normal([1, 0.95, 0, -3], 0.5, (12, 10, 4))


def made_up(scores, n_curves=None):
    models = {f"m{i}": "" for i in range(len(scores))}
    settings = Settings(models, [50], dict.fromkeys(NAMES, ""), {"nb": "nb"}, 10, 20, 0)
    blocks = {}
    for model, table in zip(models, scores, strict=True):
        outcomes = (
            {(m, "nb"): (v, 3) for m, v in zip(NAMES, row, strict=True)}
            for row in table
        )
        piece = Piece(
            Key(model, 50, 0), dict(enumerate(Run(90, each) for each in outcomes))
        )
        blocks[piece.key] = Block.of(piece, settings)
    facts = dict.fromkeys(models, ModelFacts([0, 1], n_curves=n_curves))
    return StudyResult(settings, blocks, facts)


@pytest.fixture(scope="module")
def study():
    return run_study(
        ["G6", "L2_B"],
        sample_sizes=[30, 90],
        methods=["CD", "CP", "Base"],
        classifiers=["knn", "lda"],
        n_runs=5,
    )


def test_holm():
    assert_allclose(
        holm([0.04, np.nan, 0.01, 0.03, 0.9]), [0.09, np.nan, 0.04, 0.09, 0.9]
    )


def test_differences_within_a_model_are_paired():
    table = made_up(SCORES).differences("worse", by_model=True).query("model == 'm3'")
    gaps = np.delete(SCORES[3] - SCORES[3, :, 2:3], 2, axis=1)
    assert_allclose(table["difference"], gaps.mean(axis=0))
    assert_allclose(table["difference_se"], stats.sem(gaps))
    assert_allclose(table["pvalue"], holm(stats.ttest_1samp(gaps, 0).pvalue))
    assert_allclose(
        made_up(SCORES[3:4]).differences("worse")["pvalue"], table["pvalue"]
    )


def test_differences_over_models_take_wilcoxons_test():
    table = made_up(SCORES).differences("best")
    assert list(table) == [
        "classifier",
        "n",
        "method",
        "difference",
        "difference_se",
        "pvalue",
    ]
    gaps = SCORES[..., 1:] - SCORES[..., :1]
    assert_allclose(table["difference"], gaps.mean(axis=(0, 1)))
    assert_allclose(
        table["difference_se"], np.linalg.norm(stats.sem(gaps, 1), axis=0) / 12
    )
    assert_allclose(table["pvalue"], holm(stats.wilcoxon(gaps.mean(axis=1)).pvalue))


@pytest.mark.parametrize("n_models", [1, 7])
def test_equal_methods_do_not_differ(n_models):
    result = made_up(SCORES[:n_models, :, :1].repeat(4, axis=2))
    assert (result.differences("best")["pvalue"] == 1).all()
    assert result.to_latex().count("textbf") == 4


def test_real_data_have_nadeau_and_bengios_error():
    table = made_up(SCORES[:1], n_curves=75).differences("best")
    gaps = SCORES[0, :, 1:] - SCORES[0, :, :1]
    assert_allclose(
        table["difference_se"], gaps.std(axis=0, ddof=1) * (0.1 + 0.5) ** 0.5
    )


@pytest.mark.slow
def test_noise_shows_no_difference_on_real_data():
    rng, pvalues, as_independent = np.random.default_rng(0), [], []
    for _ in range(40):
        data = (
            rng.normal(size=(60, 20)) + walks(60, 20, rng) / 9,
            rng.permutation(60) % 2,
        )
        options = {"methods": ["CD", "Base"], "classifiers": "nb", "max_features": 1}
        result = run_study(data, sample_sizes=45, n_runs=40, **options)
        pvalues.append(result.differences("Base")["pvalue"].item())
        by_run = result.runs.pivot(index="run", columns="method", values="accuracy")
        as_independent.append(stats.ttest_rel(by_run["CD"], by_run["Base"]).pvalue)
    assert np.mean(np.array(pvalues) <= 0.05) <= 0.125
    assert np.mean(np.array(as_independent) <= 0.05) > 0.25


def test_who_is_compared_with_whom(study):
    def cells(table):
        return set(zip(table.iloc[:, 0], table["method"], strict=True))

    assert cells(study.differences("Base")) == {("knn", "CD"), ("knn", "CP")}
    assert len(cells(study.differences(("CD", "lda")))) == 4
    model = RegressionModel(BrownianMotion(), Point(0.5), noise=0.1)
    result = run_study({"m": model}, sample_sizes=30, methods=["CP", "Base"], n_runs=3)
    one, other = (result.differences(name) for name in ("Base", "CP"))
    assert cells(one) == {("ridge", "CP")}
    assert one["difference"].item() == -other["difference"].item() < 0
    assert re.search(
        r"CP & Base \(pls\) .*textbf\S+ \S+ & [^t]+\\\\", result.to_latex(), re.S
    )


def test_the_quantities(study):
    assert_allclose(study.table("error"), 100 - study.table())
    best = 100 - study.bayes.groupby("n")["accuracy"].mean()
    assert_allclose(study.table("excess"), study.table("error").sub(best, 0, "n"))
    errors = study.by_model().query(
        "n == 30 and method == 'CP' and classifier == 'lda'"
    )
    expected = np.linalg.norm(errors["accuracy_se"]) / 2
    assert study.table("error_se").loc[("lda", 30), "CP"] == pytest.approx(expected)
    recovered = study.recovery().pivot_table("recovered", "n", "method")
    assert_allclose(study.table("recovered"), recovered)
    assert list(study.table("seconds", ["CP", "CD"])) == ["CP", "CD"]


@pytest.mark.parametrize(
    ("mean", "error", "written"),
    [
        (63.3, 0.42, ("63.3", "0.4")),
        (63.3, 0.123, ("63.30", "0.12")),
        (0.71234, 0.0005, ("0.7123", "0.0005")),
        (1234.0, 56.0, ("1230", "60")),
        (-0.26, 0.9, ("$-$0.3", "0.9")),
        (100.0, 0.0, ("100", "0")),
        (63.31, np.nan, ("63.3", None)),
    ],
)
def test_a_mean_is_rounded_by_its_error(mean, error, written):
    assert _rounded(mean, error) == written


@pytest.mark.parametrize("quantity", ["accuracy", "error"])
def test_latex_marks_by_paired_differences(quantity):
    header, row = (
        line for line in made_up(SCORES).to_latex(quantity).splitlines() if "&" in line
    )
    assert r"as\_good \& 100\%" in header
    marks = [re.match(r"(\\\w+)?", cell)[0] for cell in row.split(" & ")[2:]]
    assert sorted(marks[:2]) == [r"\textbf", r"\underline"]
    assert marks[2:] == ["", ""]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles(study, tmp_path):
    tables = [
        made_up(SCORES).to_latex(),
        study.to_latex("excess", by_model=True),
        study.to_latex("recovered"),
    ]
    assert not re.search("nan", "".join(tables), re.I)
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "t.tex").write_text("\n".join([start, *tables, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "t.tex"]
    assert subprocess.run(command, cwd=tmp_path, check=False).returncode == 0


def test_plot_points(study):
    ax = plot_points(study, "G6", n=30)
    truth = MODELS["G6"].grid_points[MODELS["G6"].relevant_indices]
    assert_allclose(
        [each.get_xdata()[0] for each in ax.lines if each.is_dashed()], truth
    )
    first = study.points("G6", 30, "CP").query("rank <= 3")["index"]
    tops, _, base = ax.patches[1].get_data()
    assert_allclose((tops - base) / 0.85, np.bincount(first, minlength=100) / 5)
    with pytest.raises(ValueError, match="No method has recorded points"):
        plot_points(study, "G6", methods="Base")


def test_plot_learning_curves(study):
    ax = plot_learning_curves(study)
    *lines, best = ax.lines
    assert_allclose(
        [line.get_ydata() for line in lines], study.table("error").loc["knn"].T
    )
    assert best.get_ydata()[0] == pytest.approx(100 - study.bayes["accuracy"].mean())
    assert len(ax.collections) == 3
    assert len(plot_learning_curves(study, "G6", learner="lda").lines) == 3


def test_plot_mean_ranks():
    ax = plot_mean_ranks(made_up(SCORES))
    ranks = np.sort(stats.rankdata(-SCORES.mean(axis=1), axis=1).mean(axis=0))
    assert_allclose([line.get_xdata()[0] for line in ax.lines[:4]], ranks)
    (bar,) = ax.lines[4:]
    assert_allclose(bar.get_xdata(), ranks[:2])
    assert_allclose(plot_mean_ranks(made_up(SCORES[:4])).lines[-1].get_xdata()[1], 4)
    with pytest.raises(ValueError, match="two or more models"):
        plot_mean_ranks(made_up(SCORES[:1]))


def test_the_rank_tests_equal_those_of_scikit_posthocs():
    posthocs = pytest.importorskip("scikit_posthocs")
    errors = pd.DataFrame(100 - SCORES.mean(axis=1), columns=NAMES)
    overall, pairwise = rank_tests(errors)
    assert overall == pytest.approx(
        stats.friedmanchisquare(*errors.T.to_numpy()).pvalue
    )
    theirs = posthocs.posthoc_wilcoxon(
        errors.melt(), "value", "variable", p_adjust="holm"
    )
    assert_allclose(pairwise, theirs.loc[NAMES, NAMES])
