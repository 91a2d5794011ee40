"""
Your own model and selector in a study
======================================

Put a model and a method of your own through the paper's protocol, beside some of
the paper's.
"""

# %%
# The model has a narrow peak in one class, under stationary noise.
import matplotlib.pyplot as plt
import numpy as np
from scipy.stats import ks_2samp
from sklearn.base import BaseEstimator, TransformerMixin

from skfda_mrmr.plotting import plot_mean_ranks, plot_ranking
from skfda_mrmr.simulation import MODELS, ConditionalModel, OrnsteinUhlenbeck, Peak
from skfda_mrmr.study import run_study

noise = OrnsteinUhlenbeck(variance=0.5, length_scale=0.3)
spike = ConditionalModel([noise, noise + 6 * Peak(4, 3)])
print(spike)


# %%
# A selector is any transformer that returns its columns best first. The study then
# validates how many to keep. This one ranks by the Kolmogorov-Smirnov statistic.
class KolmogorovRanking(TransformerMixin, BaseEstimator):
    """Order the points by how far apart the two classes' distributions are."""

    def fit(self, X, y):
        """Rank the points of an FDataGrid."""
        values = X.data_matrix[..., 0]
        gaps = ks_2samp(values[y == 0], values[y == 1], method="asymp").statistic
        self.selected_indices_ = np.argsort(-gaps)
        return self

    def transform(self, X):
        """Return the values in that order."""
        return X.data_matrix[:, self.selected_indices_, 0]


result = run_study(
    {"spike": spike, "G6": MODELS["G6"], "M4": MODELS["M4"]},
    sample_sizes=[30, 100],
    methods={"KS": KolmogorovRanking(), "MID": "MID", "RD": "RD", "Base": "Base"},
    classifiers=["knn", "lda"],
    n_runs=10,
    verbose=False,
)
print(result.table("accuracy").round(1))
print(f"Bayes accuracy: {result.bayes['accuracy'].mean():.1f}")

# %%
# The paper's Figure 2, for this study: the darker, the better.
plot_ranking(result, "knn")
plt.show()

# %%
# Over more models, the critical-difference diagram shows each method's mean rank. A bar
# joins those that the tests cannot tell apart.
methods = {"KS": KolmogorovRanking(), "MID": "MID", "RD": "RD", "RP": "RP"}
wider = run_study(
    ["G*", "M*"],
    sample_sizes=[50],
    methods=methods | {"Base": "Base"},
    classifiers=["knn"],
    n_runs=5,
    verbose=False,
)
plot_mean_ranks(wider)
plt.show()
