"""A study on disk: a folder of JSON files. `docs/checkpoints.md` has the format."""

import hashlib
import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

from filelock import FileLock, Timeout

from .._pieces import Key, Piece, Settings

_FORMAT = "skfda-mrmr study"
_VERSION = 1
_MANIFEST = "study.json"
_LOCK = "study.lock"
_UNFINISHED = ".tmp"
_DESKTOP_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


class _DamagedError(ValueError):
    pass


class Checkpoint:
    """The folder of the study with these settings."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self.folder, self.settings = folder, settings
        self._study = _checksum(_unordered(settings))

    @classmethod
    def existing(cls, folder: Path) -> Self:
        """Open a folder for reading, whatever its settings."""
        if not (folder / _MANIFEST).is_file():
            raise FileNotFoundError(f"{folder} holds no study: it has no {_MANIFEST}.")
        try:
            return cls(folder, _read_settings(folder))
        except _DamagedError as error:
            raise ValueError(
                f"{error} Run the same study again to repair it."
            ) from None

    @contextmanager
    def claim(self) -> Iterator[None]:
        """Become the folder's only writer. A folder that is refused is not touched."""
        self._check_is_ours()
        self.folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.folder / _LOCK)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise BlockingIOError(
                f"Another process is running the study in {self.folder}. Wait for it, "
                "or stop it and run this again."
            ) from None
        try:
            # Again, as another study may have started here since the first look.
            has_manifest = self._check_is_ours()
            for leftover in self.folder.glob(f"*{_UNFINISHED}"):
                leftover.unlink()
            if not has_manifest:
                if (self.folder / _MANIFEST).exists():
                    warnings.warn(
                        f"{_MANIFEST} is damaged; rewriting it.", stacklevel=4
                    )
                self._write(_MANIFEST, {"settings": asdict(self.settings)})
            yield
        finally:
            lock.release()

    def read(self) -> Iterator[Piece]:
        """Yield the pieces that are there and whole, and warn of damaged ones."""
        for key in self.settings.pieces():
            try:
                yield self._read_piece(key)
            except FileNotFoundError:
                continue
            except _DamagedError as error:
                warnings.warn(f"{error} Running the study recomputes it.", stacklevel=2)

    def save(self, piece: Piece) -> None:
        """Store a piece: whole or, if interrupted, not at all."""
        self._write(_file_name(piece.key), {"study": self._study, "piece": vars(piece)})

    def _check_is_ours(self) -> bool:
        """Refuse a folder that is not this study's; say if its manifest is whole."""
        if not self.folder.exists():
            return False
        if not self.folder.is_dir():
            raise NotADirectoryError(f"{self.folder} is a file. Name a folder.")
        names = {path.name for path in self.folder.iterdir()}
        names -= {_LOCK, *_DESKTOP_LITTER}
        try:
            self._check_same_settings(_read_settings(self.folder))
            has_manifest = True
        except (FileNotFoundError, _DamagedError):
            has_manifest = False
        keys = {_file_name(key): key for key in self.settings.pieces()}
        ours = {_MANIFEST, *keys}
        foreign = {name for name in names if name.removesuffix(_UNFINISHED) not in ours}
        pieces = (keys[name] for name in names & set(keys))
        if not (has_manifest or any(map(self._is_whole, pieces))):
            foreign = names - {_MANIFEST + _UNFINISHED}  # nothing shows they are ours
        if foreign:
            raise ValueError(
                f"{self.folder} holds files that are not this study's, such as "
                f"{min(foreign)!r}. Move them away, or use a new folder."
            )
        return has_manifest

    def _check_same_settings(self, stored: Settings) -> None:
        there, here = _unordered(stored), _unordered(self.settings)
        for name in there:
            if there[name] != here[name]:
                raise ValueError(
                    f"{self.folder} holds a study with other settings: "
                    f"{_difference(name, there[name], here[name])}. Repeat those in "
                    f"its {_MANIFEST}, or use a new folder."
                )

    def _is_whole(self, key: Key) -> bool:
        try:
            self._read_piece(key)
        except _DamagedError:
            return False
        return True

    def _read_piece(self, key: Key) -> Piece:
        path = self.folder / _file_name(key)
        content = _read(path)
        if content.get("study") != self._study or Piece(**content["piece"]).key != key:
            raise _DamagedError(f"{path} is damaged: it holds other runs than its own.")
        return Piece(**content["piece"])

    def _write(self, name: str, content: dict[str, Any]) -> None:
        content = {"format": _FORMAT, "version": _VERSION, **content}
        content["sha256"] = _checksum(content)
        indent = 1 if name == _MANIFEST else None
        text = json.dumps(content, indent=indent, separators=(",", ":")) + "\n"
        unfinished = self.folder / (name + _UNFINISHED)
        try:
            with unfinished.open("w", encoding="ascii") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            unfinished.replace(self.folder / name)
        except OSError as error:
            unfinished.unlink(missing_ok=True)
            raise OSError(
                error.errno,
                f"Cannot write to {self.folder}: {error.strerror}. Finished runs are "
                "kept; once that is mended, the same study resumes.",
            ) from error


def _file_name(key: Key) -> str:
    return f"{quote(key.model, safe='')}-n{key.n}-r{key.first_run}.json"


def _read(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
        is_whole = content.pop("sha256") == _checksum(content)
    except (ValueError, KeyError, TypeError, AttributeError):
        is_whole = False
    if not is_whole:
        raise _DamagedError(f"{path} is damaged: it does not match its checksum.")
    return content


def _read_settings(folder: Path) -> Settings:
    content = _read(folder / _MANIFEST)
    if content["version"] != _VERSION:
        raise ValueError(
            f"{folder} is in format {content['version']}, and this release reads "
            f"format {_VERSION}. Upgrade skfda-mrmr."
        )
    return Settings(**content["settings"])


def _unordered(settings: Settings) -> dict[str, Any]:
    """Return the settings in a form that does not depend on how they were listed."""
    return asdict(settings) | {"sample_sizes": sorted(settings.sample_sizes)}


def _checksum(content: dict[str, Any]) -> str:
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _difference(name: str, there: Any, here: Any) -> str:
    if isinstance(there, dict):
        entry = next(key for key in there | here if there.get(key) != here.get(key))
        name = f"{name}[{entry!r}]"
        there, here = there.get(entry, "absent"), here.get(entry, "absent")
    return f"{name} is {there} there and {here} here"
