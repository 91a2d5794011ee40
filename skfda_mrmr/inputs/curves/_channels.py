"""Where the channels that were seen in fit are among those of new curves."""

import re

from ..._checks import warn

Names = dict[str | None, str | None]
"""Each channel's name, and its coordinate's own if one object holds them all."""

TIMING = "timing"  # the channel that aligning adds

_NUMBERED = re.compile(r"(.* )?\[\d+\]")  # as `name_coordinates` writes them


def name_coordinates(given: tuple[str | None, ...], column: str | None) -> Names:
    """Name the channels of one object. Coordinates without names are numbered."""
    if len(given) == 1:
        return {column: given[0] and str(given[0])}
    is_named = len(set(given) - {None}) == len(given)
    own = [str(name) if is_named else f"[{i}]" for i, name in enumerate(given)]
    return {f"{column} {name}" if column else name: name for name in own}


def match_channels(known: Names, new: Names, is_strict: bool) -> Names:
    """Return the new name of each known channel that is there.

    Names decide. If one side has none, the order does. A sole channel may have another
    name, unless the match `is_strict`. Either guess comes with a warning.
    """
    found: Names = {name: name for name in known if name in new and name}
    if len(found) == len(known) or len(known) != len(new):
        return found
    # Outside a frame, curves have lost their column's name, and only their own is left.
    is_bare = any(k in (None, own) for side in (known, new) for k, own in side.items())
    ours, theirs = (
        {name: {name, own if is_bare else None} - {None} for name, own in side.items()}
        for side in (known, new)
    )
    found = {a: b for a in known for b in new if ours[a] & theirs[b]}
    in_order = dict(zip(known, new, strict=True))
    if len(found) == len(known) or not all([*ours.values(), *theirs.values()]):
        return in_order | found
    are_numbered = {any(_NUMBERED.fullmatch(k or "") for k in s) for s in (known, new)}
    may_guess = len(are_numbered) > 1 or (len(known) == 1 and not is_strict)
    if not (may_guess and found.items() <= in_order.items()):
        return found
    warn(
        f"The new data have the channels {list_channels(new)}, where fit saw "
        f"{list_channels(known)}. They are matched by position. If that is right, name "
        "them alike."
    )
    return in_order


def list_channels(names: Names) -> str:
    """Write the channels for a message."""
    return ", ".join(repr(name or own or "(no name)") for name, own in names.items())
