"""The files that a command is to write, checked before the work and not after it."""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any


def check_output(flag: str, name: str, inputs: Iterable[str | None]) -> None:
    """Refuse a file that cannot be written, or that would replace one that is read."""
    path = Path(name).expanduser()
    if not path.parent.is_dir():
        raise FileNotFoundError(f"{flag} names the folder {path.parent}. Create it.")
    if path.is_dir():
        raise IsADirectoryError(f"{flag} takes a file's name, and {path} is a folder.")
    for other in (Path(each).expanduser() for each in inputs if each):
        if path.exists() and other.exists() and path.samefile(other):
            raise ValueError(
                f"{flag} would replace {other}, which is read. Name another file."
            )


def check_picture(name: str | None) -> None:
    """Refuse a kind of picture that cannot be drawn here."""
    if not name:
        return
    from matplotlib.backend_bases import FigureCanvasBase
    from matplotlib.figure import Figure

    kind = Path(name).suffix[1:].lower()
    if kind not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(
            f"--plot takes a name that ends in .png, .pdf or .svg: {name}."
        )
    check_output("--plot", name, [])
    trial = Figure((1, 1))
    trial.text(0, 0, "0")
    save_picture(trial, io.BytesIO(), kind)


def save_picture(figure: Any, file: Any, kind: str | None = None) -> None:
    """Write a figure. Some kinds need a program of their own, as PGF needs TeX."""
    try:
        figure.savefig(file if kind else Path(file).expanduser(), format=kind, dpi=150)
    except OSError:
        raise
    except Exception as error:
        fault = f"--plot cannot write this kind of picture here ({error!s:.200})."
        raise ValueError(fault + " Use .png, .pdf or .svg.") from error
