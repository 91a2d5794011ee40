"""
Could it be chance?
===================

Three questions before reporting a point: is there anything, where is it, and would
another sample agree?
"""

# %%
# Made-up curves, so that the truth is known: 60 subjects, each measured three times.
# In the patients there is a bump at t = 0.3. The labels ``coin`` mean nothing.
import matplotlib.pyplot as plt
import numpy as np

from skfda_mrmr import MRMR, PartialMRMR, StabilitySelection, relevance_pvalues
from skfda_mrmr.plotting import plot_relevance, plot_stability
from skfda_mrmr.simulation import OrnsteinUhlenbeck, WhiteNoise

rng = np.random.default_rng(0)
t = np.linspace(0, 1, 101)
subjects = np.arange(60).repeat(3)
patient, coin = subjects % 2, rng.permutation(60)[subjects] % 2

X = OrnsteinUhlenbeck(length_scale=0.1).sample(60, t, random_state=rng)[subjects]
X.data_matrix[..., 0] += 2 * np.outer(patient, np.exp(-(((t - 0.3) / 0.04) ** 2)))
X += WhiteNoise(0.01).sample(len(X), t, random_state=rng)

# %%
# Is there anything?
# ------------------
# The smallest p-value answers for the whole grid. Replicates are not independent
# evidence: without ``groups``, even the coin seems to show, and a warning says why.
for name, y in {"patient": patient, "coin": coin}.items():
    alone = relevance_pvalues(X, y, random_state=0).min()
    grouped = relevance_pvalues(X, y, groups=subjects, random_state=0).min()
    print(f"{name}: p = {grouped:.3f} with groups, and {alone:.3f} without")

# %%
# Where?
# ------
# Each shaded point passes the test by itself. The thin region near 0.2 is a false
# alarm, as about one sample in twenty has. With ``alpha``, ``PartialMRMR`` takes points
# for as long as they add more than chance would: here the bump, and then its two feet,
# which show the baseline.
pvalues = relevance_pvalues(X, patient, groups=subjects, random_state=0)
stop = PartialMRMR(alpha=0.05, random_state=0).fit(X, patient, groups=subjects)
print("Points:", stop.selected_points_, "with p =", stop.pvalues_)
plot_relevance(stop, pvalues=pvalues)
plt.show()

# %%
# Would another sample agree?
# ---------------------------
# Select again on halves of the subjects. Neighbours can split the vote; with a
# tolerance, a pick counts for them too. These are frequencies, not error rates.
_, axes = plt.subplots(2, sharex=True, figsize=(7, 6), layout="constrained")
for ax, tolerance in zip(axes, [0, 0.03], strict=True):
    stable = StabilitySelection(MRMR(2), tolerance=tolerance, random_state=0)
    stable.fit(X, patient, groups=subjects)
    plot_stability(stable, ax=ax).set_title(f"tolerance {tolerance}")
    print(f"Stable within {tolerance}:", stable.selected_points_)
plt.show()
