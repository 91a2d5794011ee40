"""Writing a result to standard output, and a line about it to standard error."""

import sys

PROGRAM = "skfda-mrmr"


def show(text: str) -> None:
    """Print a result."""
    encoding = sys.stdout.encoding or "utf-8"  # a legacy one lacks ψ and Φ
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def tell(message: str) -> None:
    """Print a message as one line."""
    print(f"{PROGRAM}: {' '.join(message.split())}", file=sys.stderr)
