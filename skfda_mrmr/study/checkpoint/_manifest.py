"""The file that says which study a folder holds."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

from ..._storage import checksum
from .._pieces import Settings
from . import _files
from ._describe import fits_format_1

MANIFEST = "study.json"


@dataclass(frozen=True)
class Manifest:
    """A study's settings, and a probe of each of the user's own models.

    `earlier` is the hash by which pieces of format 1 name the study, if any do.
    """

    settings: Settings
    probes: dict[str, list[float]]
    earlier: str | None = None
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
            settings = Settings(**content["settings"])
            if version == 1:
                return cls(settings, {}, version=1)
            probes = {k: list(map(float, v)) for k, v in content["probes"].items()}
            return cls(settings, probes, content["earlier"])
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise _files.DamagedError(
                f"{folder / MANIFEST} is damaged: it holds no study ({error})."
            ) from None

    def write(self, folder: Path) -> None:
        """Store this, in the present format."""
        content = {"settings": asdict(self.settings), "probes": self.probes}
        _files.write(folder / MANIFEST, content | {"earlier": self.earlier}, indent=1)

    def hash(self) -> str:
        """Return what a piece names its study by."""
        return checksum(_unordered(self.settings))

    def continuing(self, stored: Self, folder: Path) -> Self:
        """Return this, able to read the pieces of `stored`, if it is the same study."""
        there = _unordered(stored.settings)
        here = _unordered(self.settings)
        for name in there:
            if how := _difference(name, there[name], here[name], stored.version):
                raise ValueError(
                    f"{folder} holds a study with other settings: {how}. Repeat those "
                    f"in its {MANIFEST}, or use a new folder."
                )
        earlier = stored.hash() if stored.version == 1 else stored.earlier
        return replace(self, earlier=earlier)


def _unordered(settings: Settings) -> dict[str, Any]:
    """Return the settings in a form that does not depend on how they were listed."""
    return asdict(settings) | {"sample_sizes": sorted(settings.sample_sizes)}


def _difference(name: str, there: Any, here: Any, version: int) -> str | None:
    if not isinstance(there, dict):
        return None if there == here else f"{name} is {there} there and {here} here"
    for key in there | here:
        old = there.get(key)
        new = here.get(key)
        if old != new and not (
            version == 1 and old and new and fits_format_1(old, new)
        ):
            return (
                f"{name}[{key!r}] is {old or 'absent'} there and {new or 'absent'} here"
            )
    return None
