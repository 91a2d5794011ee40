"""Writing a file whole or not at all, and telling whether it still is whole."""

import hashlib
import json
import os
import time
from pathlib import Path
from typing import Any

_WAITS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds


def write_atomically(path: Path, text: str, unfinished: Path) -> None:
    """Write ASCII text under the `unfinished` name, flush it to disk and rename it."""
    try:
        with unfinished.open("w", encoding="ascii") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        _rename(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)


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
