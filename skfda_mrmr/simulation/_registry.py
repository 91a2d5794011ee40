"""A read-only mapping of models."""

from collections.abc import Iterator, Mapping

from .._checks import unknown_name
from ._models import Model


class _UnknownModelError(KeyError):
    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put the sentence in quotes


class Registry(Mapping[str, Model]):
    """Models by name. An unknown name suggests the nearest."""

    def __init__(self, models: Mapping[str, Model]) -> None:
        self._models = dict(models)

    def __getitem__(self, name: str) -> Model:
        if name not in self._models:
            raise _UnknownModelError(unknown_name(name, "model", self._models))
        return self._models[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._models)

    def __len__(self) -> int:
        return len(self._models)

    def __repr__(self) -> str:
        return "\n".join(f"{name:8} {model}" for name, model in self.items())
