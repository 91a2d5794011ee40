"""Findings in paired, batched and drifting studies, and beside spm1d's."""

import warnings
from functools import partial
from itertools import product
from unittest.mock import patch

import numpy as np
import pandas as pd

from skfda_mrmr import ImpactPoints, ImpactWindows, PartialMRMR, relevance_pvalues
from skfda_mrmr.inference.permutations._sign_flips import SignFlips

from .intervals import SEED, each, fitted_to, judge, ours
from .planted import LINKS, planted, simulated, sources
from .studies import (
    DESIGNS,
    EXCHANGEABLE,
    LOCAL,
    NESTED,
    TARGETS,
    drifting,
    local,
    nested,
    placebos,
    studies,
)
from .timing import duration, peak_memory, race


def percent(flags):
    return f"{100 * np.mean(flags):.1f}"


def alarms(case):
    """Return whether noise gets an interval, a p-value, a point and a warning."""
    kind = "classes" if case.y.dtype == bool else "continuous"
    how = {"target": kind, "ordered": case.ordered, "n_permutations": 99}
    how["random_state"] = int(case.X.size)
    with warnings.catch_warnings(record=True, action="always") as caught:
        pvalues = relevance_pvalues(case.X, case.y, groups=case.groups, **how)
        stopped = PartialMRMR(1, alpha=0.05, **how).fit(case.X, case.y, case.groups)
    return {
        "interval": len(ours(case)) > 0,
        "p ≤ 0.05": pvalues.min() <= 0.05,
        "alpha": len(stopped.selected_indices_) > 0,
        "warned": any("Neighbouring" in str(told.message) for told in caught),
    }


def by_design(folder, jobs):
    sums = list(studies(folder, ["linear"], 50, SEED))
    links = list(studies(folder, LINKS, 8, SEED))
    noise = list(studies(folder, [None], 150, SEED))
    for design in DESIGNS:
        row = {"design": design, "sums": "", "links": ""}
        for name, cases in ("sums", sums), ("links", links):
            if own := [case for case in cases if case.family == design]:
                found = judge(own, each(ours, own, jobs))
                row[name] = f"{found['hold a point']}; {found['points held']}"
        own = [case for case in noise if case.family == design]
        false = pd.DataFrame(each(alarms, own, jobs)).drop(columns="warned")
        yield row | false.apply(percent).to_dict()


def findings(case, checks_dependence=True):
    """Return whether each test has a finding, with or without its safeguard."""
    how = {"n_permutations": 199, "random_state": int(1e6 * abs(case.X[0, 0]))}
    pvalues = partial(relevance_pvalues, case.X, case.y, groups=case.groups, **how)
    check = SignFlips.are_needed if checks_dependence else lambda *_: False
    with (
        warnings.catch_warnings(action="ignore"),
        patch.object(SignFlips, "are_needed", check),
    ):
        stopped = PartialMRMR(1, alpha=0.05, **how).fit(case.X, case.y, case.groups)
        return {
            "default": pvalues().min() <= 0.05,
            "within=True": pvalues(within=True).min() <= 0.05,
            "alpha": len(stopped.selected_indices_) > 0,
        }


def nested_cases(design, target, sizes, repeats, effect=0.0):
    rng = np.random.default_rng(SEED)
    settings = product(sizes, ["Brownian", "stationary"], range(repeats))
    return [nested(design, target, n, rng, effect, shape) for n, shape, _ in settings]


def nested_noise(jobs):
    for design, target in product(NESTED, TARGETS):
        cases = nested_cases(design, target, [8, 12, 20], 100)
        false = pd.DataFrame(each(findings, cases, jobs))
        false["interval"] = [len(found) > 0 for found in each(ours, cases, jobs)]
        unguarded = partial(findings, checks_dependence=False)
        before = pd.DataFrame(each(unguarded, cases[::6], jobs))
        yield (
            {"design": design, "y": target}
            | false.apply(percent).to_dict()
            | {"permutations alone": percent(before["within=True"])}
        )


def local_responses(folder, jobs):
    """Yield the findings on noise, and with a mean effect, for each kind of study."""
    rng, draws = np.random.default_rng(SEED), sources(folder, fewest=380)
    draws["rough"] = draws.pop("simulated")[::2]
    sizes = {6: 50, 12: 40, 20: 20}
    for design, source, n_groups in product(LOCAL, draws, sizes):

        def cases(count, effect, settings=(design, source, n_groups)):
            design, source, n_groups = settings
            return [
                local(
                    design,
                    rng.choice(draws[source]),
                    n_groups,
                    sizes[n_groups],
                    rng,
                    effect,
                    target,
                )
                for target in TARGETS * (count // 3)
            ]

        row = {"design": design, "curves": source, "subjects": n_groups}
        false = pd.DataFrame(each(local_findings, cases(300, 0.0), jobs))
        row |= false.apply(percent).to_dict()
        if design == "own slopes":
            true = cases(150, 1.0)
            row["found"] = judge(true, each(ours, true, jobs))["points held"]
            row["slope held"] = percent(np.concatenate(each(slopes_held, true, jobs)))
        yield row


def local_findings(case):
    how = {"within": True, "random_state": int(1e6 * abs(case.X[0, 0]))}
    with warnings.catch_warnings(action="ignore"):
        windows = ImpactWindows(**how).fit(case.X, case.y, case.groups).windows_
        pvalues = relevance_pvalues(
            case.X, case.y, groups=case.groups, n_permutations=99, **how
        )
    return {
        "interval": len(ours(case)) > 0,
        "window": len(windows) > 0,
        "p ≤ 0.05": pvalues.min() <= 0.05,
    }


def nested_power(jobs):
    sizes = {"plain pairs": [20, 40], "plain batches": [5, 8]}
    for design, target in product(EXCHANGEABLE, TARGETS):
        cases = nested_cases(design, target, sizes[design], 75, effect=0.45)
        row = {"design": design, "y": target}
        for name, checks in ("with the check", True), ("without", False):
            found = each(partial(findings, checks_dependence=checks), cases, jobs)
            row[name] = percent(pd.DataFrame(found)["within=True"])
        yield row


def real_placebos(shapes, jobs):
    cases = list(placebos(shapes, 3, SEED))
    for ordered in False, True:
        own = [case._replace(ordered=ordered) for case in cases]
        false = pd.DataFrame(each(alarms, own, jobs))
        yield {"ordered": ordered, "samples": len(own)} | false.apply(percent).to_dict()


def needless_order(folder, jobs):
    cases = [case for case in planted(folder, 6, SEED) if case.groups is None]
    for ordered in False, True:
        own = [case._replace(ordered=ordered) for case in cases]
        yield {"ordered": ordered} | judge(own, each(ours, own, jobs))


def slopes_held(case):
    """Return whether each interval with one true point holds that point's slope."""
    fitted = fitted_to(case)
    spans = fitted.intervals_[["lower", "upper"]].to_numpy()
    holds = (spans[:, :1] <= case.truth) & (case.truth <= spans[:, 1:])
    low, high = fitted.effects_[["slope_lower", "slope_upper"]].to_numpy().T
    truth = holds @ case.slopes
    return ((low <= truth) & (truth <= high))[holds.sum(axis=1) == 1].tolist()


def slopes(folder, jobs):
    cases = [
        c for c in studies(folder, ["linear"], 50, SEED + 1) if c.slopes is not None
    ]
    alone = [c for c in planted(folder, 20, SEED) if c.family == "linear"]
    held = each(slopes_held, cases := alone + cases, jobs)
    by_family = pd.Series(held).groupby([c.family for c in cases], sort=False).sum()
    for design, flags in by_family.items():
        yield {"design": design, "slopes": len(flags), "% held": percent(flags)}


def spm1d_examples():
    """Yield a name, curves, y, groups and spm1d's test."""
    from spm1d import stats
    from spm1d.data import uv1d

    for kind, name in (
        ("t2", "PlantarArchAngle"),
        ("t2", "SimulatedTwoLocalMax"),
        ("tpaired", "PlantarArchAngle"),
    ):
        a, b = getattr(getattr(uv1d, kind), name)().get_data()
        y, is_paired = np.arange(len(a) + len(b)) < len(a), kind == "tpaired"
        test = partial(stats.ttest_paired if is_paired else stats.ttest2, a, b)
        groups = np.tile(range(len(a)), 2) if is_paired else None
        yield f"{name}, {kind}", np.r_[a, b], y, groups, test
    for name in "SimulatedPataky2015c", "SpeedGRF":
        X, y = getattr(uv1d.regress, name)().get_data()
        yield f"{name}, regress", X, y + 0.0, None, partial(stats.regress, X, y)
    for name in "SpeedGRFcategorical", "Weather":
        X, y = getattr(uv1d.anova1, name)().get_data()
        test = partial(stats.anova1, X, y, equal_var=True)
        yield f"{name}, anova1", X, y.astype(str), None, test
    X, y, groups = uv1d.anova1rm.SpeedGRFcategoricalRM().get_data()
    test = partial(stats.anova1rm, X, y, groups, equal_var=True)
    yield "SpeedGRFcategoricalRM, anova1rm", X, y.astype(str), groups, test


def beside_spm1d():
    for name, X, y, groups, test in spm1d_examples():

        def theirs(test=test):
            found = test().inference(0.05)
            return np.abs(found.z) > found.zstar

        kind = "continuous" if y.dtype.kind == "f" else "classes"
        pvalues = partial(
            relevance_pvalues,
            X,
            y,
            groups=groups,
            target=kind,
            within="auto",
            random_state=0,
        )
        with warnings.catch_warnings(action="ignore"):
            a, b = pvalues() <= 0.05, theirs()
            laps = race(pvalues, theirs)
        counts = {"ours": a.sum(), "spm1d": b.sum(), "both": (a & b).sum()}
        times = {
            "time": duration(laps[0].seconds),
            "spm1d's": duration(laps[1].seconds),
        }
        yield {"example": name, "points": X.shape[1]} | counts | times


def scaling():
    for n in 2000, 20_000:
        rng = np.random.default_rng(0)
        X = drifting(simulated("Brownian", n, rng))
        y, batches = X[:, 30] + 5 * drifting(rng.normal(size=n)), np.arange(n) // 100
        how = {"ordered": True, "random_state": 0}
        works = {
            "ImpactPoints": partial(
                ImpactPoints(within=True, **how).fit, X, y, batches
            ),
            "99 permutations": partial(
                relevance_pvalues, X, y, groups=batches, n_permutations=99, **how
            ),
        }
        for name, work in works.items():
            (lap,) = race(work, rounds=2)
            yield {
                "curves": f"{n:,}",
                "work": name,
                "time": duration(lap.seconds),
                "peak memory": peak_memory(work),
            }


def measure(args):
    return {
        "% of intervals right; of points held; and of noise with a finding": by_design(
            args.suite, args.jobs
        ),
        "% of nested noise with a finding": nested_noise(args.jobs),
        "% of effects found where rows are exchangeable": nested_power(args.jobs),
        "% with a finding, where subjects respond locally": local_responses(
            args.suite, args.jobs
        ),
        "% of real placebos with a finding": real_placebos(args.shapes, args.jobs),
        "independent rows": needless_order(args.suite, args.jobs),
        "the slopes' intervals": slopes(args.suite, args.jobs),
        "points marked, beside spm1d": beside_spm1d(),
        "drift in batches of 100": scaling(),
    }
