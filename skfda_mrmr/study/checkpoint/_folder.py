"""A study on disk: a folder of JSON files. `docs/checkpoints.md` has the format."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from ..._checks import warn
from ..._storage import checksum
from .._pieces import Key, Piece
from . import _files
from ._encoding import decode, encode
from ._files import UNFINISHED, DamagedError
from ._manifest import ENTRANTS, MANIFEST, Manifest, old_hash

_LOCK = "study.lock"
_DIGEST_LENGTH = 12
_DESKTOP_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini", ".directory"}


class Checkpoint:
    """The folder in which the `wanted` study is kept.

    Once it is inspected, its `manifest` also has all else that the folder holds, and
    `known_names` has the kind and the name of each entrant that may have stored runs.
    """

    def __init__(self, folder: Path, wanted: Manifest) -> None:
        self.folder = folder
        self.wanted = wanted
        self.known_names: set[tuple[str, str]] = set()
        self._adopt(wanted)

    @classmethod
    def existing(cls, folder: Path) -> Self:
        """Open a folder for reading, whatever its settings."""
        if not (folder / MANIFEST).is_file():
            raise FileNotFoundError(f"{folder} holds no study: it has no {MANIFEST}.")
        try:
            return cls(folder, Manifest.read(folder))
        except DamagedError as error:
            raise ValueError(
                f"{error} Run the same study again to repair it."
            ) from None

    def inspect(self) -> Manifest | None:
        """Refuse a folder that is not this study's; return its manifest, if whole."""
        if not self.folder.exists():
            return None
        if not self.folder.is_dir():
            raise NotADirectoryError(f"{self.folder} is a file. Name a folder.")
        try:
            stored = Manifest.read(self.folder)
            self._adopt(stored.joined(self.wanted, self.folder))
        except (FileNotFoundError, DamagedError):
            stored = None
            self._adopt(replace(self.wanted, earlier=self._lost_hashes()))
        known = (stored or self.wanted).settings
        self.known_names = {(k, name) for k in ENTRANTS for name in getattr(known, k)}
        # Where a disk has no room for a file's attributes, macOS adds a "._" file.
        names = {p.name for p in self.folder.iterdir() if not p.name.startswith("._")}
        names -= {_LOCK, *_DESKTOP_LITTER}
        pieces = self.manifest.settings.pieces()
        keys = {name: key for key in pieces for name in self._names(key)}
        ours = {MANIFEST, *keys}
        foreign = {name for name in names if name.removesuffix(UNFINISHED) not in ours}
        if not (stored or any(self.peek(keys[name]) for name in names & set(keys))):
            foreign = names - {MANIFEST + UNFINISHED}  # nothing shows they are ours
        if foreign:
            raise ValueError(
                f"{self.folder} holds files that are not this study's, such as "
                f"{min(foreign)!r}. Move them away, or use a new folder."
            )
        return stored

    @contextmanager
    def claim(self) -> Iterator[None]:
        """Become the only writer of a folder that passed `inspect`, and migrate it."""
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
            stored = self.inspect()
            for leftover in self.folder.glob(f"*{UNFINISHED}"):
                leftover.unlink(missing_ok=True)
            if not stored and (self.folder / MANIFEST).exists():
                warn(f"{MANIFEST} is damaged; rewriting it.")
            # Before any piece, so that it accounts for every file after a kill.
            if stored != self.manifest:
                self.manifest.write(self.folder)
            yield
        finally:
            lock.release()

    def read(self, key: Key) -> Piece | None:
        """Return a piece, if it is there and whole, and warn if it is damaged."""
        try:
            return self._read_piece(key)
        except DamagedError as error:
            warn(f"{error} Running the study recomputes it.")
            return None

    def peek(self, key: Key) -> Piece | None:
        """Return a piece, if it is there and whole."""
        try:
            return self._read_piece(key)
        except DamagedError:
            return None

    def save(self, piece: Piece) -> None:
        """Store a piece: whole or, if interrupted, not at all."""
        path = self._stored_path(piece.key) or self.folder / self._names(piece.key)[0]
        subjects = set().union(*(run.subjects for run in piece.runs.values()))
        names: dict[str, set[Any]] = {
            "methods": {m for m, _ in subjects},
            "classifiers": {k for _, k in subjects},
        }
        entrants = {
            kind: {k: digest for k, digest in self._digests[kind].items() if k in used}
            for kind, used in names.items()
        }
        study = self.manifest.hash(piece.key.model)
        _files.write(
            path, {"study": study, "entrants": entrants, "piece": encode(piece)}
        )

    def _adopt(self, manifest: Manifest) -> None:
        self.manifest = manifest
        settings = manifest.settings
        self._stems = _files.file_stems(settings.models)
        self._digests = {
            kind: {
                name: checksum({"text": text})[:_DIGEST_LENGTH]
                for name, text in getattr(settings, kind).items()
                if text not in manifest.of_format_1 or text == name
            }
            for kind in ("methods", "classifiers")
        }

    def _lost_hashes(self) -> tuple[str, ...]:
        """Return what sound pieces of earlier formats may name this study by.

        Format 1 described a user's function otherwise. That the study is the same is
        then for its behaviour to show.
        """
        settings = self.wanted.settings
        if not settings.has_papers_protocol:
            return ()
        own = old_hash(settings)
        texts = (text for kind in ENTRANTS for text in getattr(settings, kind).values())
        has_function = any("«" in text for text in texts)
        hashes = Counter[str]()
        for name in (name for key in settings.pieces() for name in self._names(key)):
            with suppress(DamagedError, FileNotFoundError):
                content = _files.read(self.folder / name)
                study = content.get("study")
                may_be_ours = has_function and content.get("version") == 1
                if study == own or (may_be_ours and isinstance(study, str)):
                    hashes[study] += 1
        others = [study for study, _ in hashes.most_common() if study != own]
        return (*([own] if own in hashes else []), *others[:1])

    def _names(self, key: Key) -> list[str]:
        return [f"{s}-n{key.n}-r{key.first_run}.json" for s in self._stems[key.model]]

    def _stored_path(self, key: Key) -> Path | None:
        first, *others = (self.folder / name for name in self._names(key))
        if first.exists():
            return first
        # By its exact name: a disk that ignores case would offer another model's.
        return next((p for p in others if p.exists() and self._lists(p.name)), None)

    def _lists(self, name: str) -> bool:
        return any(path.name == name for path in self.folder.iterdir())

    def _read_piece(self, key: Key) -> Piece | None:
        path = self._stored_path(key)
        if path is None:
            return None
        content = _files.read(path)
        with suppress(ValueError, KeyError, TypeError, AttributeError, OverflowError):
            piece = decode(content["piece"], content["version"])
            if piece.key == key and self._is_ours(content, key):
                return piece
        raise DamagedError(f"{path} is damaged: it holds other runs than its own.")

    def _is_ours(self, content: dict[str, Any], key: Key) -> bool:
        if content["version"] < 3:
            return content["study"] in self.manifest.earlier
        return content["study"] == self.manifest.hash(key.model) and all(
            self._digests[kind].get(name, digest) == digest
            for kind, digests in content["entrants"].items()
            for name, digest in digests.items()
        )
