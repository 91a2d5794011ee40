"""A checkpoint's files: their names, and writing and reading one whole."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..._storage import checksum, write_atomically

VERSION = 3
UNFINISHED = ".tmp"

_FORMAT = "skfda-mrmr study"
_MOST_BYTES = 16_000_000  # a piece of the paper's study has 15,000
_LONGEST_STEM = 100
_LONGEST_FORMAT_1_STEM = 230  # with the rest of a name, disks hold no more


class DamagedError(ValueError):
    """A file does not hold what it should."""


def file_stems(models: Iterable[str]) -> dict[str, list[str]]:
    """Return how each model's files may start: as written now, then as earlier.

    Of names that differ only in case, which some disks ignore, the first keeps the
    plain stem. So a model that is added later takes no other's files.
    """
    stems = {}
    taken = set()
    for name in models:
        stem = quote(name, safe="", errors="surrogatepass")
        digest = hashlib.sha256(stem.encode()).hexdigest()
        stems[name] = [f"{stem[:36]}+{digest[:16]}"]
        if len(stem) <= _LONGEST_FORMAT_1_STEM:
            is_plain = len(stem) <= _LONGEST_STEM and stem.lower() not in taken
            stems[name].insert(0 if is_plain else 1, stem)
        taken.add(stem.lower())
    return stems


def read(path: Path) -> dict[str, Any]:
    """Return a file's content, if it matches its checksum."""
    if path.stat().st_size > _MOST_BYTES or not path.is_file():
        raise DamagedError(f"{path} is damaged: it is far too large, or no file.")
    try:
        content = json.loads(path.read_bytes())
        is_whole = content.pop("sha256") == checksum(content)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        is_whole = False
    if not is_whole:
        raise DamagedError(f"{path} is damaged: it does not match its checksum.")
    return content


def write(path: Path, content: dict[str, Any], indent: int | None = None) -> None:
    """Store the content: whole or, if interrupted, not at all."""
    content = {"format": _FORMAT, "version": VERSION, **content}
    content["sha256"] = checksum(content)
    text = json.dumps(content, indent=indent, separators=(",", ":")) + "\n"
    if len(text) > _MOST_BYTES:
        raise ValueError(f"{path} would pass the limit of 16 MB. Split the study.")
    try:
        write_atomically(path, text, path.with_name(path.name + UNFINISHED))
    except OSError as error:
        raise OSError(
            error.errno,
            f"Cannot write to {path.parent}: {error.strerror}. Finished runs are "
            "kept; once that is mended, the same study resumes.",
        ) from error
