"""All that opens the pickles of earlier releases. Other modules have no past."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass, replace
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

State = dict[str, Any]

# Where classes are now, and the modules in which pickles look for them.
_MOVED = {
    ".inference.bayesian": [
        "inference._points",
        "inference._run",
        "inference._window_summary",
        "inference._windows",
    ],
    ".inputs.axes": ["inputs._grid", "selection._grid"],
    ".inputs.curves": [
        "inputs._covariates",
        "inputs._matching",
        "inputs._outline",
        "model._matching",
    ],
    ".selection._design_covariance": ["selection._pilot"],
    "._past": ["inputs._labels", "inputs.targets._labels", "selection._labels"],
}
_RENAMED = {"Pilot": "PilotCovariance"}


class Stored:
    """An estimator or a dataclass whose pickle is brought up to date as it opens.

    A parameter or a field that it lacks gets its default. The rest is in `_UPGRADES`.
    """

    def __setstate__(self, state: State) -> None:
        state = _defaults(type(self)) | state
        for kind in type(self).__mro__:
            is_ours = kind.__module__.startswith(f"{__package__}.")
            if is_ours and kind.__name__ in _UPGRADES:
                _UPGRADES[kind.__name__](state)
        getattr(super(), "__setstate__", vars(self).update)(state)


class Labels:
    """What held y, of either kind. It opens as the target that it would be now."""

    def __setstate__(self, state: State) -> None:
        from .inputs.targets import Classes, Target

        vars(self).update(state)
        self.__class__ = Target if state["classes"] is None else Classes  # type: ignore[assignment]


def keep_old_paths() -> None:
    """Let each old module be imported. Its new home is, once a class is asked for."""
    for home, paths in _MOVED.items():
        for name in (f"{__package__}.{path}" for path in paths):
            sys.modules[name] = ModuleType(name)
            vars(sys.modules[name])["__getattr__"] = partial(_find, home)


def _find(home: str, name: str) -> Any:
    if not name[:1].isupper():  # tools probe every loaded module, as for __file__
        raise AttributeError(name)
    return getattr(import_module(home, __package__), _RENAMED.get(name, name))


def _defaults(kind: Any) -> State:
    if is_dataclass(kind):  # a plain default is the class's attribute already
        makers = {each.name: each.default_factory for each in fields(kind)}
        return {name: make() for name, make in makers.items() if make is not MISSING}
    ours = next(k for k in kind.__mro__ if k.__module__.startswith(f"{__package__}."))
    return {k: each.default for k, each in inspect.signature(ours).parameters.items()}


def _selector(state: State) -> None:
    from .inputs.curves import NO_COVARIATES

    # Where scikit-learn kept it when such pickles were written.
    if asked := state.get("_sklearn_output_config", {}).get("transform"):
        state.setdefault("_output", asked)
    unknown = dict.fromkeys(["_headers", "_outline", "_name", "_channels"])
    if "selected_indices_" in state:
        state |= unknown | {"_covariates": NO_COVARIATES} | state


def _located(state: State) -> None:
    from .inference.bayesian import Locations

    if "intervals_" not in state or "_locations" in state:
        return
    # What a release did not record, only a refit can give.
    unknown = ["correlation", "slope", "slope_lower", "slope_upper"]
    state.setdefault("effects_", state["intervals_"].reindex(columns=unknown))
    state |= {"converged_": None, "within_": None, "design_effect_": float("nan")}
    state.pop("_n_dropped", None)
    state["_locations"] = Locations(
        peaks=state["selected_indices_"],
        ends=state.pop("_spans"),
        probabilities=state["intervals_"]["probability"].to_numpy(),
        effects=state["effects_"].to_numpy(),
        by_point=state["probability_"],
        by_count=state["count_probability_"],
        class_difference=state.pop("_difference", None),
    )


def _validated(state: State) -> None:
    if "best_estimator_" in state:
        named = state["estimator"]
        state.setdefault("learner_", named if isinstance(named, str) else None)


def _preparation(state: State) -> None:
    import numpy as np

    from .inputs.curves import Outline, Points
    from .preparation import Channel

    if steps := state.pop("_preparation", None):
        outline = Outline.of(np.zeros((1, len(steps.source.points))))
        channel = Channel(None, Points(steps.source), steps, outline)
        state |= {"_fitted": [channel], "_columns": None}
    for column, channels in state.pop("_channels", {}).items():
        for each in channels:
            name = " ".join(filter(None, [column, each.name])) or None
            upgraded = replace(each, name=name, coordinate=each.name)
            state.setdefault("_fitted", []).append(upgraded)


def _contents(state: State) -> None:
    from .preparation import Channel

    if "channels" not in state:
        parts = [state.pop(key) for key in ("source", "preparation", "outline")]
        state["channels"] = [Channel(None, *parts)]
    state.setdefault("whole_curves", state["scores"].iloc[1:2].reset_index(drop=True))


_UPGRADES: dict[str, Callable[[State], None]] = {
    "Contents": _contents,
    "CurvePreparation": _preparation,
    "ImpactPoints": _located,
    "MRMRCV": _validated,
    "PointSelector": _selector,
}
