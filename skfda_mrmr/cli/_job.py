"""A user's files and options in, the curves, target and groups to work on out."""

import argparse
from dataclasses import replace

import numpy as np

from .._checks import warn
from .._messages import option, reason
from ..files import Reading, has_runs
from ..inputs.targets import check_labels, is_mostly_numbers
from ..model import Job
from ._days import warn_if_cut_at_y
from ._file_options import preparation
from ._parser import split
from ._reading import read, with_covariates
from ._target import (
    check_numbers,
    find_column,
    read_events,
    read_target,
    warn_of_pairs,
    warn_of_replicates,
)

WITHIN: dict[str, bool | str] = {"auto": "auto", "yes": True, "no": False}


def read_study(args: argparse.Namespace) -> tuple[Reading, Job]:
    """Read the files of a command that says where an effect is, with their design."""
    return read_job(
        args.files,
        args,
        None if args.kind == "auto" else args.kind,
        decimals_are_measured=True,
        event=args.event,
        ordered=args.ordered,
        within=WITHIN[args.within],
    )


def read_job(
    paths: list[str],
    args: argparse.Namespace,
    kind: str | None,
    *,
    decimals_are_measured: bool = False,
    event: str | None = None,
    ordered: bool | None = None,
    within: bool | str | None = None,
) -> tuple[Reading, Job]:
    """Read the curves and the target as a `kind`, if the options show one.

    Otherwise, if `decimals_are_measured`, they are a response however they repeat.
    With a column for the `event`, the target is a survival time. A command that tests
    gives `ordered` and `within`, from which the study design is resolved.
    """
    target = args.target
    groups = args.groups
    covariates = split(args.covariates) or []
    if target in covariates:
        raise ValueError(f"{target!r} is the target. Leave it out of --covariates.")
    if event and (event in (target, *covariates) or kind == "classes"):
        raise ValueError(
            "--event takes a column of its own, beside a --target of survival times."
        )
    named = [target, event, groups, *covariates]
    kind = "continuous" if event else kind
    reading = read(paths, args, list(filter(None, named)))
    values = read_target(find_column(reading, target), kind)
    if event:
        events = read_events(find_column(reading, event), reading.place)
        values = values.where(events.notna())
    y = values.dropna()
    if y.empty:
        raise ValueError(f"Column {target!r} is empty. Name another target.")
    if len(y) < len(values):
        lacking = " or no ".join(map(repr, filter(None, [target, event])))
        warn(f"{len(values) - len(y)} curves have no {lacking}, and are left out.")
    rows = y.index.to_numpy()
    as_kind = kind or ("continuous" if is_mostly_numbers(y.to_numpy()) else "auto")
    if as_kind == "continuous":
        advice = " or, for labels, use " + option("target", "classes")
        check_numbers(y, target, reading.place, advice)
    try:
        given = y.to_numpy()
        if event:
            given = np.rec.fromarrays([events[rows].to_numpy(bool), given])
        labels = check_labels(
            given,
            len(y),
            as_kind,
            only_selects=True,
            fractions_are_measured=decimals_are_measured,
            is_tested=within is not None,
        )
        labels.coded()
    except ValueError as error:
        raise ValueError(f"In column {target!r}: " + reason(error)) from None

    if reading.cut:
        warn_if_cut_at_y(reading.cut.days[rows], labels, target)
        has_sites = args.sites and has_runs(reading.table[args.sites])
        if ordered and groups is None and has_sites:  # each site has its own history
            groups = args.sites
            within = True if within == "auto" else within

    def place(curve: int) -> str:
        return reading.place(rows[curve])

    ids = None if groups is None else find_column(reading, groups).typed()[rows]
    if groups is None:
        warn_of_replicates(reading, target, y, labels.n_classes > 0)
        if within is not None:
            warn_of_pairs(reading, [target, *covariates], y)
    for name in covariates:
        find_column(reading, name)
    parts = with_covariates(reading, covariates)
    parts = parts.rows(rows) if len(rows) < len(values) else parts
    steps = preparation(args)
    if not (args.pool or args.interpolate):  # those left out may have had other times
        channels = {k: raw.on_any_common_grid() for k, raw in parts.channels.items()}
        parts = replace(parts, channels=channels)
    job = Job.prepare(
        (parts, y, ids), parts, labels, steps, [target], place, ordered, within
    )
    return reading, job
