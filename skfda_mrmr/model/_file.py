"""A model as a JSON file. `docs/model-file.md` has the format."""

import json
import os
import uuid
from pathlib import Path
from typing import Any

from .._storage import checksum, write_atomically
from ._contents import Contents
from ._encoding import decode, encode

VERSION = 4

_FORMAT = "skfda-mrmr model"
_MOST_BYTES = 64_000_000
_MOST_CONTAINERS = 2_000_000


def write_model(contents: Contents, path: Path) -> None:
    """Store a model."""
    content = {"format": _FORMAT, "version": VERSION, **encode(contents)}
    content["sha256"] = checksum(content)
    # A key a line: short enough for a person to find the slopes.
    texts = {k: json.dumps(v, allow_nan=False) for k, v in content.items()}
    lines = (f" {json.dumps(key)}: {text}" for key, text in texts.items())
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    if excess := _excess(text.encode()):
        raise ValueError(f"{path} would pass {excess}. Fit to fewer curves.")
    target = Path(os.path.realpath(path))  # a link stays a link
    try:
        if target.exists() and not target.is_file():
            raise IsADirectoryError(0, "it is no ordinary file")
        write_atomically(target, text, target.with_name(f".{uuid.uuid4().hex}.tmp"))
    except OSError as error:
        raise type(error)(
            f"Cannot save the model as {path}: {error.strerror}. Nothing was changed."
        ) from error


def read_model(path: Path) -> Contents:
    """Return a stored model, or say in a line why it cannot be used."""
    content = _parse(path)
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise ValueError(
            f"{path} is not a model of skfda-mrmr. Name a file that fit --save or save "
            "wrote."
        )
    version = content.get("version")
    if type(version) is int and version > VERSION:
        raise ValueError(
            f"{path} is in format version {str(version)[:20]}, and this release reads "
            f"up to {VERSION}. Upgrade skfda-mrmr."
        )
    is_known = version in range(1, VERSION + 1)
    if content.pop("sha256", None) != checksum(content) or not is_known:
        raise _damaged(path, "it does not match its checksum")
    try:
        return decode(content)
    except KeyError as error:
        raise _damaged(path, f"{error!s:.40} is missing or unknown") from None
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError) as error:
        raise _damaged(path, " ".join(str(error).split())[:120].rstrip(".")) from None


def _parse(path: Path) -> Any:
    with path.open("rb") as file:
        text = file.read(_MOST_BYTES + 1)
    if excess := _excess(text):
        raise ValueError(f"{path} is past {excess} for a model. Is it the right file?")
    if _FORMAT.encode() not in text:
        return None
    try:
        return json.loads(text)
    except RecursionError:
        raise _damaged(path, "it is past the limit of depth") from None
    except ValueError:
        raise _damaged(path, "it is cut short, or no longer JSON") from None


def _excess(text: bytes) -> str | None:
    """Name a limit that a file passes. Parsing it would take long, and much memory."""
    if len(text) > _MOST_BYTES:
        return f"the limit of {_MOST_BYTES // 10**6} MB"
    count = text.count(b"[") + text.count(b"{") + text.count(b'"') // 2
    is_over = count > _MOST_CONTAINERS
    return f"the limit of {_MOST_CONTAINERS:,} lists and names" if is_over else None


def _damaged(path: Path, how: str) -> ValueError:
    return ValueError(
        f"{path} is a damaged model: {how}. Copy it again, or fit and save it anew."
    )
