"""A checkpoint's files: their names, and writing and reading one whole."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..._storage import checksum, write_atomically

VERSION = 2
UNFINISHED = ".tmp"

_FORMAT = "skfda-mrmr study"
_MOST_BYTES = 16_000_000  # a piece of the paper's study has 5,000
_LONGEST_STEM = 100
_LONGEST_FORMAT_1_STEM = 230  # with the rest of a name, disks hold no more


class DamagedError(ValueError):
    """A file does not hold what it should."""


def file_stems(models: Iterable[str]) -> dict[str, list[str]]:
    """Return how each model's files start: as written now, then as in format 1."""
    quoted = {name: quote(name, safe="", errors="surrogatepass") for name in models}
    ignoring_case = Counter(map(str.lower, quoted.values()))
    stems = {}
    for name, stem in quoted.items():
        stems[name] = [stem] if len(stem) <= _LONGEST_FORMAT_1_STEM else []
        if len(stem) > _LONGEST_STEM or ignoring_case[stem.lower()] > 1:
            digest = hashlib.sha256(stem.encode()).hexdigest()
            stems[name].insert(0, f"{stem[:36]}+{digest[:16]}")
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
