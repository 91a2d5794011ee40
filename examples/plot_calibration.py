"""
Calibrating fat from raw spectra
================================

Partial least squares (PLS) is the usual way from a whole spectrum to a content. A few
wavelengths, with no preprocessing, do better here, also than a kernel on whole spectra.
"""

# %%
# ``fit_model`` validates the learner and the number of points, and then scores that
# whole procedure on spectra that it never saw.
import matplotlib.pyplot as plt
import pandas as pd

from skfda_mrmr import PartialMRMR, fit_model
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.plotting import (
    plot_predictions,
    plot_selection,
    plot_step_scores,
    plot_validation,
)

X, fat = load_tecator(target="fat")
fat = pd.Series(fat, name="fat (%)")
model = fit_model(X, fat, max_points=12)
print(model)
print(model.scores.round(2), model.whole_curves.round(2), sep="\n")

plot_selection(model, X, fat)
plt.show()

# %%
# Much of the gain is the learner's, as fat is not linear in absorbance. Ridge on the
# points only comes near PLS, and a kernel helps whole spectra too.
_, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
plot_validation(model, ax=left)
for whole, style in zip(model.whole_curves.itertuples(), [":", "-."], strict=True):
    left.axhline(whole.rmse, color="0.4", ls=style, label=f"whole, {whole.learner}")
left.legend()
plot_predictions(model, ax=right)
plt.show()

# %%
# Why these points? At the first step every wavelength looks much alike, as all share
# the baseline. Once one is projected out, those that differ from it stand out.
plot_step_scores(PartialMRMR(5).fit(X, fat))
plt.show()
