"""The file that says which study a folder holds."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from ..._storage import checksum
from .._pieces import PROTOCOL, ModelFacts, Settings
from . import _files
from ._describe import fits_format_1

MANIFEST = "study.json"
ENTRANTS = ("models", "methods", "classifiers")

_SINCE_FORMAT_3 = ("kind", "cv", "n_validation", "n_test")


@dataclass(frozen=True)
class Manifest:
    """A study's settings, a probe of each of the user's own models, and their facts.

    `earlier` has the hashes by which pieces of formats 1 and 2 name the study.
    `of_format_1` has the descriptions that are still as that format wrote them.
    """

    settings: Settings
    probes: dict[str, list[float]]
    facts: dict[str, ModelFacts] = field(default_factory=dict)
    earlier: tuple[str, ...] = ()
    of_format_1: tuple[str, ...] = ()
    version: int = _files.VERSION

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Read any format up to this one."""
        content = _files.read(folder / MANIFEST)
        version = content.get("version")
        if isinstance(version, int) and version > _files.VERSION:
            raise ValueError(
                f"{folder} is in format {version}, and this release reads formats up "
                f"to {_files.VERSION}. Upgrade skfda-mrmr."
            )
        try:
            return cls._of(content)
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise _files.DamagedError(
                f"{folder / MANIFEST} is damaged: it holds no study ({error})."
            ) from None

    @classmethod
    def _of(cls, content: dict[str, Any]) -> Self:
        settings = Settings(**content["settings"])
        if content["version"] == 1:
            texts = [t for name in ENTRANTS for t in getattr(settings, name).values()]
            return cls(settings, {}, {}, (old_hash(settings),), tuple(texts), 1)
        probes = {k: list(map(float, v)) for k, v in content["probes"].items()}
        if content["version"] == 2:
            hashes = filter(None, [old_hash(settings), content["earlier"]])
            return cls(settings, probes, earlier=tuple(hashes), version=2)
        facts = {
            name: ModelFacts(**each | {"points": content["grids"][each["points"]]})
            for name, each in content["facts"].items()
        }
        earlier = tuple(content["earlier"])
        return cls(settings, probes, facts, earlier, tuple(content["of_format_1"]))

    def write(self, folder: Path) -> None:
        """Store this, in the present format. Models on one grid share its points."""
        grids: list[list[Any]] = []
        facts = {}
        for name, each in self.facts.items():
            if each.points not in grids:
                grids.append(each.points)
            facts[name] = vars(each) | {"points": grids.index(each.points)}
        content = {
            "settings": asdict(self.settings),
            "probes": self.probes,
            "earlier": self.earlier,
            "of_format_1": self.of_format_1,
            "facts": facts,
            "grids": grids,
        }
        _files.write(folder / MANIFEST, content, indent=1)

    def hash(self, model: str) -> str:
        """Return what a model's pieces name their study by. Growth leaves it alone."""
        protocol = {name: getattr(self.settings, name) for name in PROTOCOL}
        return checksum(protocol | {"model": self.settings.models[model]})

    def joined(self, wanted: Self, folder: Path) -> Self:
        """Return this with all that is wanted, if that belongs to the same study."""
        there = self.settings
        here = wanted.settings
        if how := self._conflict(here):
            raise ValueError(
                f"{folder} holds a study with other settings: {how}. Repeat those in "
                f"its {MANIFEST}, rename a changed object, or use a new folder."
            )
        named = {name: getattr(there, name) | getattr(here, name) for name in ENTRANTS}
        sizes = list(dict.fromkeys([*there.sample_sizes, *here.sample_sizes]))
        n_runs = max(there.n_runs, here.n_runs)
        untouched = {
            text
            for name in ENTRANTS
            for key, text in getattr(there, name).items()
            if key not in getattr(here, name)
        }
        return type(self)(
            replace(there, **named, sample_sizes=sizes, n_runs=n_runs),
            wanted.probes | self.probes,
            self.facts | wanted.facts,
            self.earlier,
            tuple(text for text in self.of_format_1 if text in untouched),
        )

    def _conflict(self, here: Settings) -> str | None:
        there = self.settings
        for name in PROTOCOL:
            old = getattr(there, name)
            new = getattr(here, name)
            if old != new:
                return f"{name} is {old} there and {new} here"
        for name in ENTRANTS:
            for key, new in getattr(here, name).items():
                old = getattr(there, name).get(key, new)
                fits = old in self.of_format_1 and fits_format_1(old, new)
                if old != new and not fits:
                    argument = f"{here.role}s" if name == "classifiers" else name
                    return f"{argument}[{key!r}] is {old} there and {new} here"
        return None


def old_hash(settings: Settings) -> str:
    """Return what the pieces of formats 1 and 2 name a study with these settings by."""
    known = {k: v for k, v in asdict(settings).items() if k not in _SINCE_FORMAT_3}
    return checksum(known | {"sample_sizes": sorted(settings.sample_sizes)})
