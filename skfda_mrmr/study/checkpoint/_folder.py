"""A study on disk: a folder of JSON files. `docs/checkpoints.md` has the format."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

from ..._checks import warn
from .._pieces import Block, Key, Piece
from . import _files
from ._files import UNFINISHED, DamagedError
from ._manifest import MANIFEST, Manifest

_LOCK = "study.lock"
_DESKTOP_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini", ".directory"}


class Checkpoint:
    """The folder of the study with this manifest."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self.folder = folder
        self.manifest = manifest
        self.settings = manifest.settings
        self._study = manifest.hash()
        self._stems = _files.file_stems(self.settings.models)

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
            self.manifest = self.manifest.continuing(stored, self.folder)
        except (FileNotFoundError, DamagedError):
            stored = None
            self.manifest = replace(self.manifest, earlier=self._lost_hash())
        # Where a disk has no room for a file's attributes, macOS adds a "._" file.
        names = {p.name for p in self.folder.iterdir() if not p.name.startswith("._")}
        names -= {_LOCK, *_DESKTOP_LITTER}
        keys = {
            name: key for key in self.settings.pieces() for name in self._names(key)
        }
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
            if not stored or stored.version < _files.VERSION:
                self.manifest.write(self.folder)
            yield
        finally:
            lock.release()

    def read(self) -> dict[Key, Block]:
        """Return the pieces that are there and whole, and warn of damaged ones."""
        blocks = {}
        for key in self.settings.pieces():
            try:
                if block := self._read_piece(key):
                    blocks[key] = block
            except DamagedError as error:
                warn(f"{error} Running the study recomputes it.")
        return blocks

    def peek(self, key: Key) -> Block | None:
        """Return a piece, if it is there and whole."""
        try:
            return self._read_piece(key)
        except DamagedError:
            return None

    def save(self, piece: Piece) -> None:
        """Store a piece: whole or, if interrupted, not at all."""
        path = self.folder / self._names(piece.key)[0]
        _files.write(path, {"study": self._study, "piece": vars(piece)})

    def _lost_hash(self) -> str | None:
        """Return what sound pieces of format 1 name their study by, if it may be this.

        Only a description of a user's function differs between the formats. That the
        study is the same is then for its behaviour to show.
        """
        settings = self.settings
        hashes = Counter[str]()
        described = [
            *settings.models.values(),
            *settings.methods.values(),
            *settings.classifiers.values(),
        ]
        if not any("«" in text for text in described):
            return None
        for name in (name for key in settings.pieces() for name in self._names(key)):
            with suppress(DamagedError, FileNotFoundError):
                content = _files.read(self.folder / name)
                if content.get("version") == 1 and isinstance(
                    content.get("study"), str
                ):
                    hashes[content["study"]] += 1
        return max(hashes, key=hashes.__getitem__, default=None)

    def _names(self, key: Key) -> list[str]:
        return [f"{s}-n{key.n}-r{key.first_run}.json" for s in self._stems[key.model]]

    def _read_piece(self, key: Key) -> Block | None:
        paths = (self.folder / name for name in self._names(key))
        path = next((path for path in paths if path.exists()), None)
        if path is None:
            return None
        content = _files.read(path)
        try:
            piece = Piece(**content["piece"])
            block = Block.of(piece, self.settings)
            is_ours = content["study"] in (self._study, self.manifest.earlier)
            if is_ours and piece.key == key and block.has(len(self.settings.runs(key))):
                return block
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError):
            pass
        raise DamagedError(f"{path} is damaged: it holds other runs than its own.")
