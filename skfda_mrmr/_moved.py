"""Modules that stored pickles name, and where their classes are now."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    ".inputs.axes": ["inputs._grid", "selection._grid"],
    ".inputs.targets": ["inputs._labels", "selection._labels"],
    ".inputs.curves": [
        "inputs._covariates",
        "inputs._matching",
        "inputs._outline",
        "model._matching",
    ],
}


def keep_old_paths() -> None:
    """Let each old module be imported. Its new home is, once a class is asked for."""
    for home, paths in _MOVED.items():
        for name in (f"{__package__}.{path}" for path in paths):
            sys.modules[name] = ModuleType(name)
            vars(sys.modules[name])["__getattr__"] = partial(_find, home)


def _find(home: str, name: str) -> Any:
    if not name[:1].isupper():  # tools probe every loaded module, as for __file__
        raise AttributeError(name)
    return getattr(import_module(home, __package__), name)
