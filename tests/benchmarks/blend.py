"""The blend's time: beside a response's, and as the curves grow."""

from functools import partial

from skfda_mrmr import MRMRCV, PartialMRMR, fit_model
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.simulation import MODELS

from .timing import duration, race


def times():
    classes, fat = load_tecator(), load_tecator(target="fat")
    laps = race(partial(fit_model, *classes), partial(fit_model, *fat))
    ours, theirs = (lap.seconds for lap in laps)
    yield {
        "classes": duration(ours),
        "fat": duration(theirs),
        "ratio": f"{ours / theirs:.2f}",
    }


def growth():
    X, y = MODELS["M1"].sample(10_000, random_state=0)
    model = MRMRCV("blend", selector=PartialMRMR())
    few, many = race(
        *(partial(model.fit, X[:n], y[:n]) for n in (1_000, 10_000)), rounds=2
    )
    ratio = f"{many.seconds / few.seconds:.1f}"
    yield {
        "1,000": duration(few.seconds),
        "10,000": duration(many.seconds),
        "ratio": ratio,
    }


def measure(args):
    return {
        "fit_model on Tecator": list(times()),
        "MRMRCV with the blend": list(growth()),
    }
