"""
A rare class
============

One curve in fifteen is a case. Accuracy says little then, and probabilities say more.
As the curves come from one of the paper's models, the exact ones are known.
"""

# %%
import matplotlib.pyplot as plt

from skfda_mrmr import fit_model
from skfda_mrmr.simulation import MODELS, ConditionalModel

rare = ConditionalModel(MODELS["G2b"].processes, priors=(14 / 15, 1 / 15))
X, y = rare.sample(450, random_state=0)
model = fit_model(X, y, max_points=5)
print(model)
model.scores.round(2)

# %%
# ``class_weight="balanced"`` finds more of the cases, and raises more false alarms.
balanced = fit_model(X, y, max_points=5, class_weight="balanced")
model.by_class.join(balanced.by_class.add_suffix(", balanced")).round(2)

# %%
# On new curves, the blend's probabilities are close to those of Bayes' rule, which
# knows the model and reads every point.
new, truth = rare.sample(1000, random_state=1)
exact, stated = rare.posterior(new), model.predict_proba(new)[:, 1]

_, ax = plt.subplots(figsize=(5.5, 5), layout="constrained")
ax.axline((0, 0), slope=1, color="0.6", linewidth=1)
for code, (name, color) in enumerate([("control", "#0072B2"), ("case", "#E69F00")]):
    ax.plot(exact[truth == code], stated[truth == code], ".", color=color, label=name)
ax.set(xlabel="exact probability of a case", ylabel="the blend's probability")
ax.legend()
plt.show()
