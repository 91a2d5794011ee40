"""Running a command, with one line for each warning and for a mistake."""

import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any

from .._messages import reason
from ._parser import PROGRAM, parse
from ._spelling import spell


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    args = parse(argv)
    held: dict[str, None] = {}

    def words(problem: Any) -> str:
        return reason(problem).spelt(partial(spell, command=args.command))

    try:
        with warnings.catch_warnings():
            # Work on a file is short, and a mistake in it should be the only line.
            note = held.setdefault if getattr(args, "target", None) else _tell
            warnings.showwarning = lambda message, *_: note(
                f"warning: {words(message)}"
            )
            module = "_select" if args.command == "select" else "_compare"
            text = getattr(import_module(f".{module}", __package__), args.command)(args)
        _print(text)
    except BrokenPipeError:  # as with `| head`; Python would complain on the way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, TypeError, OSError, ImportError, ArithmeticError) as error:
        _tell(f"error: {words(error)}")
        return 1
    except MemoryError:
        _tell("error: out of memory. Use fewer curves, or fewer --jobs.")
        return 1
    except KeyboardInterrupt:
        can_resume = getattr(args, "out", None)
        _tell("interrupted" + ("; the same command resumes" if can_resume else ""))
        return 130
    for message in held:
        _tell(message)
    return 0


def _print(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"  # a legacy one lacks ψ and Φ
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def _tell(message: str) -> None:
    print(f"{PROGRAM}: {' '.join(message.split())}", file=sys.stderr)
