"""How the command line spells the options that the library's messages carry."""

import argparse
import shlex

from .._messages import Message, Option

_FLAGS = {
    "max_features": "--max-points",
    "n_points": "--points",
    "random_state": "--seed",
}


def spelt(message: Message, args: argparse.Namespace) -> str:
    """Return a message with its options as a user of this command would type them."""
    return message.spelt(lambda option: _spell(option, args)).strip()


def _spell(option: Option, args: argparse.Namespace) -> str:
    keyword, value, _ = option
    if keyword is None:
        return ""
    if keyword == "windows":
        return "skfda-mrmr windows"
    if keyword == "target":
        return _kind_of_target(value, args)
    if (keyword, value) == ("header", False):
        return "--no-header"
    if keyword == "within":
        return "--within " + ("yes" if value else "no")
    if keyword == "ordered" and keyword not in args:
        return "the command fit, with --ordered"
    if keyword == "class_weight":
        return "--balanced"
    if (keyword, value) == ("on", False):
        return "--by-position"
    if keyword == "long" and value:
        words = (each if isinstance(each, str) else ",".join(each) for each in value)
        return "--long " + shlex.join(words)
    flag = _FLAGS.get(keyword, "--" + keyword.replace("_", "-"))
    if isinstance(value, tuple):
        return f"{flag} {shlex.join(value)}"
    is_alone = value is None or value is True
    return flag if is_alone else f"{flag} {shlex.quote(str(value))}"


def _kind_of_target(kind: str, args: argparse.Namespace) -> str:
    role, name = ("classifier", "lda") if kind == "classes" else ("regressor", "ridge")
    if "kind" in args:
        return f"--kind {kind}"
    flag = f"--{role}s" if "regressors" in args else "--learner"
    return f"a {role} ({flag} {name})"
