"""How many points `StabilitySelection` keeps when there is nothing to find."""

import warnings

import numpy as np

from skfda_mrmr import MRMR, StabilitySelection


def measure(_):
    samples = np.random.default_rng(0).normal(size=(50, 100, 100))
    y = np.arange(100) % 2
    for picks in (3, 10):
        for tolerance in (0, 2):
            stable = StabilitySelection(
                MRMR(picks), tolerance=tolerance, random_state=0
            )
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "No point is stable")
                kept = [len(stable.fit(X, y).selected_indices_) for X in samples]
            yield {
                "selector": f"MRMR({picks})",
                "tolerance (columns)": tolerance,
                "mean points kept": f"{np.mean(kept):.2f}",
                "samples with any": f"{np.mean(np.array(kept) > 0):.0%}",
            }
