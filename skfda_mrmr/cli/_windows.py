"""`windows`: over which parts of a file's curves an effect acts."""

import argparse
import warnings

import numpy as np
import pandas as pd

from .._checks import ignore_warnings
from .._messages import NothingSelectedWarning
from .._render import as_records, as_text, render
from ..inference.bayesian import Window, Windows
from ..selection import ImpactWindows, fit_to_sample, windows_of
from ._days import calendar_range, day_zero
from ._fit import shows_progress
from ._job import read_study
from ._outputs import check_picture, save_picture
from ._report import Report
from ._study_report import Study, listed

_STARTS = ["start", "start_lower", "start_upper"]
_ENDS = ["end", "end_lower", "end_upper"]
_FORMATS = dict.fromkeys(["effect", "effect_lower", "effect_upper"], "#.3g")
_LIKELY = 0.5


def windows(args: argparse.Namespace) -> Report:
    """Return the windows, with credible intervals for their ends and their effects."""
    check_picture(args.plot)
    reading, job = read_study(args)
    estimator = ImpactWindows(
        args.level,
        max_windows=args.max_windows,
        random_state=args.seed,
        n_jobs=args.jobs,
        verbose=shows_progress(args),
    )
    with warnings.catch_warnings():
        ignore_warnings(NothingSelectedWarning)  # the report says so
        fit_to_sample(estimator, job.sample)
    study = Study(job, windows_of(estimator).run, args, reading.cut)
    if args.plot:
        from ..plotting import windows_figure

        words = _words_of_the_plot(study, windows_of(estimator))
        save_picture(windows_figure(estimator, job, *words), args.plot)
    return _report(study, estimator, list(reading.table))


def _report(study: Study, estimator: ImpactWindows, columns: list[str]) -> Report:
    found = windows_of(estimator)
    table = _written(study, estimator.windows_, found)
    sentence = _sentence(study, found)
    remarks = _remarks(study, found)
    opening = [sentence, study.question, *remarks]
    sections = [as_text(each, "markdown") for each in opening if each]
    if len(table):
        sections += ["## Windows", render(table, "markdown", _FORMATS)]
        sections.append(as_text(_of_columns(study, found), "markdown"))
    sections += study.what_was_read(columns)

    records = estimator.windows_
    if study.has_dates:
        records = records.join(table[_STARTS + _ENDS].add_suffix("_date"))
    content = study.facts | {
        "windows": as_records(records),
        "sentence": sentence,
        "remarks": remarks,
        "probability_of_any": found.chance_of_any,
        "effect_curve": as_records(_effect_curve(study, found)),
    }
    beside_the_table = [*remarks] if len(table) else [sentence]
    if study.run.design.has_choice:
        beside_the_table.append(study.question)
    return Report(sections, content, table, beside_the_table)


def _written(study: Study, table: pd.DataFrame, found: Windows) -> pd.DataFrame:
    """Write the table's places as the file has them."""
    columns = _STARTS + _ENDS
    indices = np.array([[*w.start, *w.end] for w in found.windows], np.intp)
    names = study.point_names[indices.reshape(-1, len(columns))].T
    return table.assign(**dict(zip(columns, names, strict=True)))


def _effect_curve(study: Study, found: Windows) -> pd.DataFrame:
    grid = study.job.sample.curves.grid_or_indices
    table = pd.DataFrame(found.coefficients.T, columns=["effect", "lower", "upper"])
    table.insert(0, "point", grid.points)
    if len(grid.spans) > 1:
        table.insert(0, "channel", grid.channel_names(np.arange(len(table))))
    return table


def _sentence(study: Study, found: Windows) -> str:
    percent = f"{100 * study.args.level:g} %"
    sure = f"with a posterior probability of at least {percent}"
    if not found.windows:
        return (
            f"No window has an effect on {study.target} {sure}. The probability of any "
            f"effect is {100 * found.chance_of_any:.0f} %."
        )
    places = [study.place(w.start[0], w.end[0]) for w in found.windows]
    where = listed(places) + study.unit
    # The ends are medians, so the probability goes only with there being an effect.
    of_what = f"of {study.variable} on {study.target.removesuffix(',')},"
    if len(places) == 1:
        opening = f"There is an effect {of_what} {sure}. Its estimated window is"
    else:
        opening = (
            f"There are {len(places)} effects {of_what} each {sure} given the others. "
            "Their estimated windows are"
        )
    details = [_of_window(study, window, found.is_signed) for window in found.windows]
    closing = f"These ranges are {percent} credible intervals."
    return " ".join([opening, f"{where}.", *_of_days(study, found), *details, closing])


def _of_days(study: Study, found: Windows) -> list[str]:
    """Say what the days of a series count from, and any dates of the windows."""
    if study.cut is None:
        return []
    told = f"Day 0 is {day_zero(study.cut)}"
    if dates := _dates_of_windows(study, found):
        subject = "that is" if len(dates) == 1 else "those are"
        told += f", so in a year without a leap day {subject} {listed(dates)}"
    return [told + "."]


def _dates_of_windows(study: Study, found: Windows) -> list[str]:
    if study.cut is None:
        return []
    days = study.job.sample.curves.points
    ends = (days[[window.start[0], window.end[0]]] for window in found.windows)
    return list(filter(None, (calendar_range(study.cut, *each) for each in ends)))


def _words_of_the_plot(
    study: Study, found: Windows
) -> tuple[str | None, str | None, list[str]]:
    """Return the names of the two axes and of the windows, for a daily series."""
    if study.cut is None:
        return None, None, []
    effect = f"effect of {study.variable} on {study.job.names[0]}"
    return (
        f"days from {day_zero(study.cut)}",
        effect if study.cut.quantity and found.is_signed else None,
        _dates_of_windows(study, found),
    )


def _of_window(study: Study, window: Window, is_signed: bool) -> str:
    starts = study.point_names[window.start[1:]]
    ends = study.point_names[window.end[1:]]
    told = (
        f"The window {study.place(window.start[0], window.end[0])} starts "
        f"{_between(*starts)} and ends {_between(*ends)}"
    )
    if not is_signed:
        return told + "."
    effect, lower, upper = window.effect
    return (
        f"{told}, and a rise of {study.variable} by one unit over it goes with a "
        f"change of {effect:+.3g} ({lower:.3g} to {upper:.3g}) in {_scale(study)}."
    )


def _between(low: str, high: str) -> str:
    return f"at {low}" if low == high else f"between {low} and {high}"


def _scale(study: Study) -> str:
    """Say what an effect is a change of."""
    target = study.job.sample.target
    if target.n_classes:
        return f"the probability of {target.rising(study.job.names[0])}"
    return f"the {target.legend}" if target.legend else str(study.job.names[0])


def _of_columns(study: Study, found: Windows) -> str:
    effect = "the size of the change in the classes, in standard deviations,"
    if found.is_signed:
        effect = f"the change in {_scale(study)}"
    return (
        "A window's start and end are its first and last grid points. Its effect is "
        f"{effect} for a rise of {study.variable} by one unit over the whole window. "
        "These are posterior medians, and the columns that end in lower and upper are "
        "their credible intervals. The last column is the probability that the window "
        "is really a single point."
    )


def _remarks(study: Study, found: Windows) -> list[str]:
    remarks = study.remarks
    narrow = [w for w in found.windows if w.point_probability > _LIKELY]
    if narrow:
        places = listed([study.place(w.start[0], w.end[0]) for w in narrow])
        remarks.append(
            f"The effect {places} is more likely at a single point than spread over a "
            "window. The command locate gives a credible interval for such a point."
        )
    if found.windows and study.args.width:
        remarks.append(
            f"The curves were first smoothed over a width of {study.args.width:g}, so "
            "an effect can reach half of that beyond each end of its window."
        )
    return remarks
