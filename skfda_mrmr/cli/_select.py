"""`select`: a preset of `fit`, whose report tells of the search alone."""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd

from .._checks import warn
from ..inputs.targets import accuracy
from ..learners import learner_kind
from ..model import check_names, split_scores
from ._fit import run_job
from ._job import read_job
from ._model_report import search_report
from ._outputs import check_picture, save_picture
from ._parser import split
from ._report import Report


def select(args: argparse.Namespace) -> Report:
    """Select points, and return them with their nested score."""
    check_picture(args.plot)
    reading, job = read_job(args.files, args, learner_kind(args.learner))
    labels = job.sample.target
    methods = split(args.method) or (["RD", "RP"] if args.alpha is None else ["RP"])
    learner = args.learner or ("ridge" if not labels.n_classes else "lda")
    procedure, result = run_job(
        job, args, methods=check_names(methods, "method"), learners=check_names(learner)
    )
    model, selector, assessment = result
    found = len(model.indices)
    if found < (procedure.n_points or 0):
        warn(f"These curves allow only {found} points, not {procedure.n_points}.")
    if procedure.alpha is not None and found == procedure.max_points:
        warn(f"The search ends at {found} points, though more may pass the test.")
    if args.plot:
        from ..plotting import selection_figure

        validation = [] if args.alpha or args.points else model.validation
        save_picture(selection_figure(selector, job, validation), args.plot)
    scores = assessment.fold_means.copy()
    if labels.n_classes:  # no points: each training fold's own majority
        y = labels.values
        hits = [accuracy(np.bincount(y[a]).argmax(), y[b]) for a, b in assessment.folds]
        blind = pd.Series(hits)
        scores.loc[2, ["accuracy", "accuracy_se"]] = blind.mean(), blind.sem()
    result = result._replace(model=replace(model, **split_scores(scores)))
    return search_report(list(reading.table), job, procedure, result)
