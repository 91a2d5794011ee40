"""What each rule on the way to an interval gains: `ImpactPoints` with it off."""

from contextlib import ExitStack
from functools import partial
from itertools import product
from unittest.mock import patch

import numpy as np

from .intervals import SEED, each, ours
from .planted import (
    Case,
    awkward_noise,
    linked,
    planted,
    sources,
    spread_points,
    standard,
    steeply_linked,
)
from .studies import NESTED, TARGETS, local, nested, studies


def ones(rows):
    return np.ones(rows.shape[1])


def same(first, *_):
    return first


# What stands in for each rule, and the families of samples that it is meant for.
RULES = {
    "products": ("_point_model._with_products", same, ["a product", "a ratio"]),
    "the design effect of a product": (
        "_products._Search._design_effect",
        lambda *_: 1.0,
        ["a rare class on heavy tails", "a fifth of the rows three times as noisy"],
    ),
    "clipped factors": (
        "_point_model._with_clipped_factors",
        same,
        ["a rare class on heavy tails"],
    ),
    "local means": ("_point_terms._is_noisy", lambda _: False, ["noisy curves"]),
    "the logarithm": ("_point_model._with_logarithm", same, ["counts", "lognormal"]),
    "the spline": ("_point_model._with_spline", same, ["steep saturation", "a hinge"]),
    "refining the spline's predictor": (
        "_link._N_REFINEMENTS",
        0,
        ["steep saturation", "a hinge"],
    ),
    "searching given the spline": (
        "_point_model._SPLINE_ROUNDS",
        0,
        ["steep saturation", "a hinge"],
    ),
    "a second such search": (
        "_point_model._SPLINE_ROUNDS",
        1,
        ["steep saturation", "a hinge"],
    ),
    "weights of curves": ("_pilot.curve_weights", ones, ["one outlying curve"]),
    "weights of residuals": (
        "_pilot.residual_weights",
        ones,
        ["heavy tails", "two wild responses"],
    ),
    "the mean design effect": (
        "_pilot.mean_design_effect",
        lambda *_: 1.0,
        ["nested noise", "a fifth of the rows three times as noisy"],
    ),
    "the local design effect": (
        "_tempering._LEVEL",
        0.0,
        ["own peaks"],
    ),
    "the repeated long run": ("_long_run._MOST_RUNS", 1, ["own peaks"]),
    "the inflation for heavy tails": (
        "_long_run.tail_inflation",
        lambda _: 1.0,
        ["sparse peaks, a rare class"],
    ),
    "widening": ("_point_posterior.widened", same, ["linear", "two classes"]),
}


def further_cases(folder, count, rng):
    """Yield the families that no other benchmark has in this form."""
    draws = sources(folder, fewest=100)
    for number, source in product(range(count // 2), draws):
        draw = rng.choice(draws[source])
        X = draw(100, rng)
        truth = spread_points(X.shape[1], 2, rng)
        index = standard(standard(X[:, truth]) @ rng.choice([-1, 1], 2))
        y = index + 0.5 * rng.normal(size=len(X))
        yield Case("lognormal", source, X, np.exp(y), truth)
        yield Case("two wild responses", source, X, np.r_[20, -20, y[2:]], truth)
        X, is_case = rng.standard_t(4, (200, 100)), np.arange(200) % 20 == 0
        X[is_case, 50] += 2.5
        yield Case("a rare class on heavy tails", "", X, is_case, np.array([50]))
        target = TARGETS[number % 3]
        yield local("own peaks", draw, 12, 30, rng, target=target)
        case = nested(NESTED[number % 5], target, 12, rng)
        yield case._replace(family="nested noise")


def spans_without(name, case):
    """Return a sample's intervals, with one rule off or none."""
    with ExitStack() as stack:
        if name:
            target, stand_in, _ = RULES[name]
            stack.enter_context(
                patch(f"skfda_mrmr.inference.bayesian.{target}", stand_in)
            )
        return ours(case)


def figures(cases, found):
    """Return the per cent of samples without a false interval, and of points held."""
    clean, held = [], []
    for case, spans in zip(cases, found, strict=True):
        holds = (spans[:, :1] <= case.truth) & (case.truth <= spans[:, 1:])
        clean.append(holds.any(axis=1).all())
        held += holds.any(axis=0).tolist()
    return 100 * np.array([np.mean(clean), np.mean(held or [1])])


def measure(args):
    cases = [
        *planted(args.suite, 25, SEED),
        *linked(args.suite, 25, SEED),
        *steeply_linked(args.suite, 25, SEED),
        *awkward_noise(args.suite, 25, SEED),
        *studies(args.suite, ["linear"], 100, SEED),
        *further_cases(args.suite, 200, np.random.default_rng(SEED)),
    ]
    with_all = each(partial(spans_without, None), cases, args.jobs)
    for name, (*_, families) in RULES.items():
        row = {"rule": name, "meant for": "; ".join(families)}
        parts = {
            "there": [i for i, case in enumerate(cases) if case.family in families],
            "overall": range(0, len(cases), 11),
        }
        for part, numbers in parts.items():
            own = [cases[i] for i in numbers]
            without = each(partial(spans_without, name), own, args.jobs)
            gains = figures(own, [with_all[i] for i in numbers]) - figures(own, without)
            row[f"{part}: no false interval"] = f"{gains[0]:.1f}"
            row[f"{part}: points held"] = f"{gains[1]:.1f}"
        yield row
