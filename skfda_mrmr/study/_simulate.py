"""One run of a study: select, validate, test."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .._checks import warn
from .._native import working_seconds
from .._parallel import one_thread
from ..learners import Learner
from ..samples import Sample
from ..validation import (
    Cell,
    Fold,
    Method,
    Outcome,
    Reduction,
    Selected,
    Tally,
    first_best,
    fold_score,
    predict_tuned,
    reduce,
    score_counts,
    validation_scoring,
)
from ._contest import Contest
from ._entrants import folds_within
from ._incidents import Warned, attribute_warnings_to, catching_warnings, with_context
from ._pieces import Key, Piece, Run, Selection, Settings, Subject, Tasks
from ._sources import Part, RealData, Source

_DEFAULT_FOLDS = 5
_LONGEST_ERROR = 500  # characters, of one that is recorded


@dataclass(frozen=True)
class Plan:
    """How every run of a study is carried out."""

    settings: Settings
    contest: Contest
    cv: Any
    records_errors: bool


def simulate_piece(
    key: Key, tasks: Mapping[int, Tasks], source: Source, plan: Plan
) -> tuple[Piece, Warned]:
    """Carry out some runs. This is what a worker is given."""
    runs = {}
    warned = Warned()
    with one_thread():
        for number, own in tasks.items():
            with catching_warnings() as heard:
                runs[number] = _Runner(source, key.n, number, plan).carry_out(own)
            warned.add(heard)
    return Piece(key, runs), warned


class _Runner:
    """One run's curves, which all its methods share, and the facts found so far."""

    def __init__(self, source: Source, n: int, number: int, plan: Plan) -> None:
        self._source = source
        self._n = n
        self._number = number
        self._plan = plan
        attribute_warnings_to(f"Model {source.name!r}")
        try:
            self._sets = source.draw(n, number, plan.settings)
        except Exception as error:
            before = f"The curves of {self._place} could not be drawn: "
            raise with_context(error, before, "") from error
        # Always, so that a method's time does not depend on which others are present.
        self._train = replace(self._sets.train, remember=True)
        self._scoring = validation_scoring(self._train.target)
        self._run = Run(self._sets.best)

    def carry_out(self, tasks: Tasks) -> Run:
        """Fit these methods, and score these learners on what each selects."""
        for name, learners in tasks.items():
            attribute_warnings_to(f"Method {name!r}")
            try:
                method, data = self._select(name)
                validated = _Validated(self, method, data)
            except Exception as error:
                self._fail(error, [(name, each) for each in (None, *learners)])
                continue
            for learner in learners:
                attribute_warnings_to(f"Method {name!r} with {learner!r}")
                try:
                    self._score((name, learner), validated)
                except Exception as error:
                    self._fail(error, [(name, learner)])
        return self._run

    def _select(self, name: str) -> tuple[Method, Reduction]:
        train = self._train
        method = self._plan.contest.prepare_method(name, train.curves, self._sets.seed)
        held_out = self._held_out
        ledger = train.measures.ledger
        ledger.start_search()
        start = working_seconds()
        data = reduce(method, train, held_out)
        seconds = working_seconds() - start + ledger.saved_seconds
        self._record((name, None), seconds, self._points_of(data))
        return method, data

    def _points_of(self, data: Reduction) -> Selected | None:
        try:
            return data.points(len(self._source.facts.relevant or ()))
        except Exception as error:  # its scores are sound all the same
            warn(f"Its points could not be read, and are not recorded: {error}")
            return None

    def _score(self, cell: Cell, validated: "_Validated") -> None:
        train = self._train
        learner = self._plan.contest.prepare_learner(
            cell, train.curves, self._fewest_trained, self._sets.seed
        )
        if validated.takes_one_pass(learner):
            outcome = validated.predict_in_one_pass(learner)
        else:
            tally = validated.tally(learner)
            start = working_seconds()
            outcome = predict_tuned(learner, validated.tested, train.target, tally)
            if outcome.selected is not None:
                self._record(cell, working_seconds() - start, outcome.selected)
        score = fold_score(outcome.predictions, self._sets.test.truth)
        if not math.isfinite(score):
            raise ValueError("Its predictions are not finite.")
        self._run.outcomes[cell] = float(score), outcome.n_features

    def _record(self, who: Subject, seconds: float, selected: Selected | None) -> None:
        selection = Selection(float(f"{seconds:.3g}"))
        if selected is not None:
            ends = None if selected.intervals is None else selected.intervals.tolist()
            points = selected.indices.tolist()
            selection = Selection(selection.seconds, points, selected.is_ranked, ends)
        self._run.selections[who] = selection

    def _fail(self, error: Exception, subjects: list[Subject]) -> None:
        if self._plan.records_errors:
            text = f"{type(error).__name__}: {error}"[:_LONGEST_ERROR]
            self._run.failures |= dict.fromkeys(subjects, text)
            return
        method, learner = subjects[0]
        who = f"Method {method!r}" + ("" if learner is None else f" with {learner!r}")
        name = self._source.name
        settings = self._plan.settings
        model = repr(name)
        options = (
            f"n={self._n}, run={self._number}, random_state={settings.random_state}"
        )
        if isinstance(self._source, RealData):
            model = f"{{{name!r}: data}}"
            options += f", target={settings.kind!r}"
        elif settings.models[name] != name:
            model = f"{{{name!r}: model}}"
        advice = (
            f"\nskfda_mrmr.study.draw_sample({model}, {options}) draws its training "
            "sample again. With errors='record', the study notes a failure and goes on."
        )
        before = f"{who} failed in {self._place}: "
        raise with_context(error, before, advice) from error

    @property
    def _place(self) -> str:
        return f"run {self._number} of model {self._source.name!r} at n = {self._n}"

    @cached_property
    def _held_out(self) -> Any:
        """The validation curves, if there are any, and then the test curves."""
        validation = self._sets.validation
        test = self._sets.test.curves
        return test if validation is None else validation.curves.followed_by(test)

    @cached_property
    def _folds(self) -> list[Fold]:
        if self._sets.validation is not None:
            return []
        cv = _DEFAULT_FOLDS if self._plan.cv is None else self._plan.cv
        return folds_within(self._train, cv, self._sets.seed)

    @cached_property
    def _fold_parts(self) -> list[tuple[Sample, Part]]:
        train = self._train
        return [
            (
                train.rows(known, remember=len(self._plan.contest.methods) > 1),
                Part(train.curves.rows(unknown), train.target.rows(unknown)),
            )
            for known, unknown in self._folds
        ]

    @cached_property
    def _fewest_trained(self) -> int:
        return min((len(known) for known, _ in self._folds), default=self._n)


class _Validated:
    """One method's columns in each part that validates it, and in the test set."""

    def __init__(self, runner: _Runner, method: Method, data: Reduction) -> None:
        self._runner = runner
        self._method = method
        self._data = data
        validation = runner._sets.validation
        self._n_validated = 0 if validation is None else len(validation.curves)
        self.tested = data.rows(slice(self._n_validated, None))

    def takes_one_pass(self, learner: Learner) -> bool:
        """Whether to predict the test set with every candidate, to spare a refit."""
        data = self._data
        is_nested = not data.by_count and data.widths[0] > 0
        return bool(learner.is_cheap_to_apply and self._n_validated and is_nested)

    def predict_in_one_pass(self, learner: Learner) -> Outcome:
        """Choose by the validation curves, and take that choice's test predictions."""
        runner = self._runner
        data = self._data
        ((_, known, truth),) = self._parts
        path = learner.predict(data.train, known.values, data.held_out, data.widths)
        assert runner._scoring.metric
        scores = runner._scoring.metric(path[:, :, : self._n_validated], truth.values)
        row, candidate = first_best(scores)
        return Outcome(path[row, candidate, self._n_validated :], int(data.counts[row]))

    def tally(self, learner: Learner) -> Tally | None:
        """Score each count and candidate, unless there is nothing to choose from."""
        n_choices = len(learner.candidates) * len(self._data.counts)
        if n_choices == 1 and not learner.is_blended:
            return None
        runner = self._runner
        tables = [score_counts(learner, *each, runner._scoring) for each in self._parts]
        return Tally(learner, tables, runner._folds, runner._train.target)

    @cached_property
    def _parts(self) -> list[tuple[Reduction, Any, Any]]:
        """Each part's columns, with its training and its held-out targets."""
        runner = self._runner
        if validation := runner._sets.validation:
            data = self._data.rows(slice(self._n_validated))
            return [(data, runner._train.target, validation.truth)]
        return [
            (reduce(self._method, known, part.curves), known.target, part.truth)
            for known, part in runner._fold_parts
        ]
