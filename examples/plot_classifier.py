"""
Classifying from a few points
=============================

``ImpactClassifier`` is a Bayesian logistic regression on an unknown set of points. It
predicts from a few of them, and gives a credible interval for where each one lies.
"""

# %%
# In this model of the paper, the log odds depend on two points, the dashed lines.
import matplotlib.pyplot as plt

from skfda_mrmr import MRMRCV, ImpactClassifier
from skfda_mrmr.plotting import plot_intervals, plot_learning_curves
from skfda_mrmr.simulation import MODELS
from skfda_mrmr.study import run_study

model = MODELS["L3_B"]
X, y = model.sample(150, random_state=0)
classifier = ImpactClassifier(random_state=0).fit(X, y)
print(model)
print(classifier.intervals_.join(classifier.effects_).round(2))
X_new, y_new = model.sample(2000, random_state=1)
print(f"Accuracy on new curves: {classifier.score(X_new, y_new):.2f}")

ax = plot_intervals(classifier, X, y)
for point in model.grid_points[model.relevant_indices]:
    ax.axvline(point, color="k", linestyle="--", linewidth=1)
plt.show()

# %%
# A classifier that selects by itself enters a study as Base. Here it meets the paper's
# choice, which is mRMR with nearest neighbours, on the same training curves.
classifiers = {"ImpactClassifier": ImpactClassifier(), "mRMR, k-NN": MRMRCV("knn")}
result = run_study(
    ["L3_B", "L5_OU", "G6"],
    sample_sizes=[50, 100, 200],
    methods=["Base"],
    classifiers=classifiers,
    n_runs=5,
    verbose=False,
)
print(result.table("recovered").round())
plot_learning_curves(result)
plt.show()
