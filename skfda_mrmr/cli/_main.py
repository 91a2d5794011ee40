"""Running a command, with one line for each warning and for a mistake."""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from .._messages import Doubt, SignFlipWarning, reason
from ._console import announcing, show, tell
from ._parser import COMMANDS, parse
from ._spelling import spelt


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    args = parse(argv)
    held: dict[str, None] = {}
    doubts: dict[str, None] = {}
    # Work on a file is short, and a mistake in it should be a single line.
    is_short = getattr(args, "target", None) or hasattr(args, "files")

    def note(warning: Any, *_: Any) -> None:
        words = spelt(reason(warning), args)
        (held.setdefault if is_short else tell)(f"warning: {words}")
        if isinstance(warning, Doubt | SignFlipWarning):
            doubts[words] = None

    try:
        with warnings.catch_warnings(), announcing(not getattr(args, "quiet", False)):
            warnings.showwarning = note  # type: ignore[assignment]
            module = import_module(f".{COMMANDS[args.command][0]}", __package__)
            result = getattr(module, args.command)(args)
            is_text = isinstance(result, str)
            text = result if is_text else result.write(args.format, [*doubts])
        show(text)
    except BrokenPipeError:  # as with `| head`; Python would complain on the way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, TypeError, OSError, ImportError, ArithmeticError) as error:
        earlier = "".join(f" ({text})" for text in held)
        tell(f"error: {spelt(reason(error), args)}{earlier}")
        return 1
    except MemoryError as error:
        tell(f"error: out of memory. Use fewer curves, or fewer --jobs. {error}")
        return 1
    except KeyboardInterrupt:
        can_resume = getattr(args, "out", None)
        tell("interrupted" + ("; the same command resumes" if can_resume else ""))
        return 130
    for message in held:
        tell(message)
    return 0
