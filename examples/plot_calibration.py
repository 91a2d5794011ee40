"""
Calibrating fat from raw spectra
================================

Partial least squares (PLS) is the usual way from a whole spectrum to a content. How
near do a few wavelengths come, with no preprocessing?
"""

# %%
# ``evaluate`` makes every choice inside its training folds. Base is PLS.
import matplotlib.pyplot as plt
import numpy as np
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GridSearchCV, KFold, train_test_split

from skfda_mrmr import MRMRCV, PartialMRMR
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.plotting import plot_step_scores
from skfda_mrmr.study import evaluate

X, fat = load_tecator(target="fat")
folds = KFold(5, shuffle=True, random_state=0)
result = evaluate(X, fat, max_features=12, cv=folds, verbose=False)
print(result.summary().round(2))

# %%
# At the first step every wavelength looks much alike, as all share the baseline. Once
# one is projected out, those that differ from it stand out.
train, test, known, unknown = train_test_split(X, fat, random_state=0)
model = MRMRCV("ridge", selector=PartialMRMR(), max_features=12, cv=folds)
print("Wavelengths (nm):", model.fit(train, known).selected_points_.round(1))
plot_step_scores(PartialMRMR(5).fit(train, known))
plt.show()

# %%
# An instrument need measure only those wavelengths: ``best_estimator_`` takes their
# values, in order of selection.
measured = test(model.selected_points_)[..., 0]
pls = GridSearchCV(PLSRegression(scale=False), {"n_components": range(1, 21)}, cv=folds)
pls.fit(train.data_matrix[..., 0], known)
predictions = {
    f"{model.n_features_} wavelengths": model.best_estimator_.predict(measured),
    "PLS on all 100": pls.predict(test.data_matrix[..., 0]),
}

_, axes = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
for ax, (name, predicted) in zip(axes, predictions.items(), strict=True):
    rmse = np.sqrt(np.mean((predicted - unknown) ** 2))
    ax.axline((0, 0), slope=1, color="0.6", linewidth=1)
    ax.plot(unknown, predicted, "o", color="#0072B2", markersize=4)
    ax.set(title=f"{name}: RMSE {rmse:.2f}", xlabel="fat (%)")
axes[0].set_ylabel("predicted fat (%)")
plt.show()
