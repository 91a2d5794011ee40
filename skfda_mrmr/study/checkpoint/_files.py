"""A checkpoint's files: their names, and writing and reading one whole."""

import hashlib
import json
import os
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

VERSION = 2
UNFINISHED = ".tmp"

_FORMAT = "skfda-mrmr study"
_MOST_BYTES = 16_000_000  # a piece of the paper's study has 5,000
_LONGEST_STEM = 100
_LONGEST_FORMAT_1_STEM = 230  # with the rest of a name, disks hold no more
_WAITS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds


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
    unfinished = path.with_name(path.name + UNFINISHED)
    try:
        with unfinished.open("w", encoding="ascii") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        _rename(unfinished, path)
    except OSError as error:
        unfinished.unlink(missing_ok=True)
        raise OSError(
            error.errno,
            f"Cannot write to {path.parent}: {error.strerror}. Finished runs are "
            "kept; once that is mended, the same study resumes.",
        ) from error


def checksum(content: dict[str, Any]) -> str:
    """Return a hash that does not depend on the order of keys."""
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _rename(source: Path, target: Path) -> None:
    """Wait out Windows, which refuses while a scanner or a reader has a file open."""
    for seconds in _WAITS:
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(seconds)
        else:
            return
    source.replace(target)
