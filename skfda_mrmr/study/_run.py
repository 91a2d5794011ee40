"""A study: sharing out its pieces, and gathering them."""

import warnings
from collections import Counter
from collections.abc import Collection, Generator, Iterable, Mapping
from contextlib import closing, nullcontext
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from .._checks import check_count, check_name, warn
from .._messages import LeakWarning
from .._parallel import check_jobs, run_tasks
from .._progress import progress_bar
from ..validation import Cell
from ._behaviour import check_behaviour
from ._contest import Contest
from ._entrants import check_inner_cv, check_models, check_one_kind, is_empty
from ._incidents import Warned
from ._pieces import (
    HELD_OUT,
    LARGEST_SAMPLE,
    Key,
    Piece,
    Run,
    Settings,
    Subject,
    Tasks,
)
from ._simulate import Plan, simulate_piece
from ._sources import RealData, Simulated, Source, kind_of, run_generator, source_of
from .checkpoint import Checkpoint, Manifest, describe
from .tables import Block, StudyResult

_Work = dict[Key, dict[int, Tasks]]

# Classifiers and regressors that make a study read y as each kind of target.
_LEARNERS_OF = {
    "auto": (None, None),
    "classes": (["knn"], None),
    "continuous": (None, ["ridge"]),
}


def run_study(
    models: Any = None,
    *,
    sample_sizes: Iterable[int] = (30, 50, 100, 200),
    methods: Any = None,
    classifiers: Any = None,
    n_runs: int = 200,
    max_features: int = 20,
    random_state: int = 0,
    n_jobs: int | None = None,
    checkpoint: str | PathLike[str] | None = None,
    verbose: bool = True,
    regressors: Any = None,
    cv: Any = None,
    n_validation: int = HELD_OUT,
    n_test: int = HELD_OUT,
    errors: str = "raise",
) -> StudyResult:
    """Compare methods over repeated samples: the paper's study, or your own.

    A run draws a training set, a validation set and a test set, which all methods
    share. Each method ranks points on the first. The second chooses their number and
    the learner's parameter, and only that choice meets the third. A run's training
    curves depend on `random_state`, the model's name, the size and the run's number
    alone. The :doc:`manual </study>` has the details.

    Parameters
    ----------
    models : list of str, or mapping, default=None
        Names in `MODELS` or patterns such as "G*"; None is all 100. Or a mapping from
        names to models, or to real data as ``(X, y)`` or ``(X, y, groups)``. From real
        data a run draws its training curves stratified and by whole groups, and tests
        on all the others. Either all have classes, or all have a response.
    sample_sizes : list of int, default=(30, 50, 100, 200)
        Sizes of the training set.
    methods : list of str, or mapping, default=None
        As in `evaluate`: the paper's codes, or your own selectors by name.
    classifiers : list of str, or mapping, default=None
        As in `evaluate`. With an empty list, the methods only select.
    n_runs : int, default=200
        Runs for each model and size.
    max_features : int, default=20
        The largest number of points to try.
    random_state : int, default=0
        The study's seed.
    n_jobs : int, default=None
        Number of worker processes; -1 is all cores. Within
        ``joblib.parallel_config(backend="dask")`` the workers are the cluster's.
    checkpoint : str or path, default=None
        A folder to keep finished runs in. Only what it lacks is computed, so a study
        can be resumed, or given more runs, sizes, models, methods and learners.
    verbose : bool, default=True
        Whether to show a progress bar.
    regressors : list of str, or mapping, default=None
        For a response, as in `evaluate`. With an empty list, the methods only select.
    cv : int or splitter, default=None
        Folds within the training set, which take the place of the validation set. An
        int gives shuffled folds, stratified for classes, that keep groups together.
        None is a validation set for a model, and five folds for real data.
    n_validation : int, default=200
        The size of a model's validation set.
    n_test : int, default=200
        The size of a model's test set.
    errors : {"raise", "record"}, default="raise"
        Whether an exception in a method ends the study, or is noted in `failures`.

    Returns
    -------
    StudyResult

    Examples
    --------
    >>> from skfda_mrmr.study import run_study
    >>> result = run_study(["G2*"], sample_sizes=[30], methods=["RD"], n_runs=2)
    >>> result.runs.shape  # 2 models, 2 runs and 4 classifiers
    (16, 7)
    """
    models = check_models(models)
    check_jobs(n_jobs)
    sizes = _check_sizes(sample_sizes)
    if is_empty(classifiers) and regressors is not None:
        classifiers = None
    check_one_kind(classifiers, regressors)
    learners = regressors if classifiers is None else classifiers
    kind = kind_of(models, classifiers, regressors)
    contest = Contest.check(
        methods, learners, max_features, kind, only_selects=is_empty(learners)
    )
    sources = {
        name: source_of(name, model, contest, classifiers, regressors)
        for name, model in models.items()
    }
    cv = None if cv is None else check_inner_cv(cv, "cv")
    _check_sources(sources.values(), sizes, contest, cv)
    settings = Settings(
        models={name: source.description for name, source in sources.items()},
        sample_sizes=sizes,
        methods=_describe_all(contest.methods),
        classifiers=_describe_all(contest.learners),
        n_runs=check_count(n_runs, "n_runs"),
        max_features=contest.max_features,
        random_state=check_count(random_state, "random_state", minimum=0),
        kind=kind,
        cv=None if cv is None else _describe_cv(cv),
        n_validation=check_count(n_validation, "n_validation", maximum=LARGEST_SAMPLE),
        n_test=check_count(n_test, "n_test", maximum=LARGEST_SAMPLE),
    )
    records_errors = check_name(errors, "errors", ["raise", "record"]) == "record"
    plan = Plan(settings, contest, cv, records_errors)
    facts = {name: source.facts for name, source in sources.items()}

    store = None
    outdated: set[Cell] = set()
    if checkpoint is not None:
        probes = {
            name: source.probe()
            for name, source in sources.items()
            if isinstance(source, Simulated) and source.is_own
        }
        store = Checkpoint(_as_path(checkpoint), Manifest(settings, probes, facts))
        outdated = check_behaviour(store, sources, plan)

    with store.claim() if store else nullcontext():
        blocks, work = _take_stock(store, plan, outdated)
        warned = _complete(blocks, work, store, sources, plan, n_jobs, verbose)
    result = StudyResult(settings, blocks, facts, counts_failures=records_errors)
    warned.show(sum(map(len, work.values())))
    _warn_of_failures(result)
    return result


def load_study(checkpoint: str | PathLike[str]) -> StudyResult:
    """Read the results in a checkpoint folder, without changing it.

    Parameters
    ----------
    checkpoint : str or path
        The folder. All that any call has added to it comes back. If some of its runs
        are missing or lack a method, there is a warning.

    Returns
    -------
    StudyResult
    """
    store = Checkpoint.existing(_as_path(checkpoint))
    settings = store.manifest.settings
    blocks = {}
    n_runs_with = Counter[frozenset[Subject]]()
    for key in settings.pieces():
        if piece := store.read(key):
            blocks[key] = Block.of(piece, settings)
            n_runs_with.update(frozenset(run.subjects) for run in piece.runs.values())
    if not blocks:
        raise ValueError(f"{checkpoint} has no finished runs yet. Resume the study.")
    finished = n_runs_with[frozenset().union(*n_runs_with)]
    planned = settings.count_runs(settings.pieces())
    if finished < planned:
        warn(
            f"The study in {checkpoint} is unfinished: {finished} of {planned} runs "
            "have every method. Means over different runs are not comparable."
        )
    result = StudyResult(settings, blocks, store.manifest.facts)
    _warn_of_failures(result)
    return result


def draw_sample(
    model: Any, n: int, run: int, *, random_state: int = 0, target: str = "auto"
) -> tuple[Any, ...]:
    """Draw the training sample of one run of a study again.

    Parameters
    ----------
    model : str or mapping
        A name in `MODELS`, or a mapping from the study's name for a model to that model
        or to its data.
    n : int
        The sample size.
    run : int
        The run's number, counted from 0.
    random_state : int, default=0
        The study's seed.
    target : {"auto", "classes", "continuous"}, default="auto"
        How the study read the y of real data, if its learners decided that.

    Returns
    -------
    X, y : the curves and their classes or responses
        Real data come back in the form that they were given in, with any groups.

    Examples
    --------
    >>> from skfda_mrmr.study import draw_sample
    >>> X, y = draw_sample("G6", n=30, run=4)
    >>> len(X)
    30
    """
    models = check_models(model)
    if len(models) > 1:
        raise ValueError(f"draw_sample takes one model; got {len(models)}.")
    ((name, given),) = models.items()
    n = check_count(n, "n", maximum=LARGEST_SAMPLE)
    seed = check_count(random_state, "random_state", minimum=0)
    rng = run_generator(seed, name, n, check_count(run, "run", minimum=0))
    learners = _LEARNERS_OF[check_name(target, "target", _LEARNERS_OF)]
    kind = kind_of(models, *learners)
    with warnings.catch_warnings(action="ignore", category=LeakWarning):
        contest = Contest.check(None, None, 1, kind, only_selects=True)
        source = source_of(name, given, contest, *learners)
    if isinstance(source, Simulated):
        return source.training_set(n, rng)
    source.splits.check_size(n)
    rows, _ = source.splits.draw(n, rng)
    return tuple(None if each is None else _rows_of(each, rows) for each in given)


def _rows_of(data: Any, rows: Any) -> Any:
    if isinstance(data, pd.DataFrame | pd.Series):
        return data.iloc[rows]
    return [data[row] for row in rows] if isinstance(data, list | tuple) else data[rows]


def _take_stock(
    store: Checkpoint | None, plan: Plan, outdated: Collection[Cell]
) -> tuple[dict[Key, Block], _Work]:
    """Return the pieces that are complete, and what each of the others lacks."""
    settings = plan.settings
    wanted = plan.contest.tasks
    blocks = {}
    work = {}
    for key in settings.pieces():
        piece = (store and store.read(key)) or Piece(key, {})
        lacking = {}
        for number in settings.runs(key):
            run: Run | None = piece.runs.get(number)
            tasks = wanted
            if run is not None:
                retries = not plan.records_errors
                tasks = run.missing(wanted, retries=retries, outdated=outdated)
            if tasks:
                lacking[number] = tasks
        if lacking:
            work[key] = lacking
        else:
            blocks[key] = Block.of(piece, settings, wanted)
    return blocks, work


def _complete(
    blocks: dict[Key, Block],
    work: _Work,
    store: Checkpoint | None,
    sources: Mapping[str, Source],
    plan: Plan,
    n_jobs: int | None,
    verbose: bool,
) -> Warned:
    """Do the work, and add it to the blocks and the folder. Workers only compute."""
    settings = plan.settings
    total = settings.count_runs(settings.pieces())
    progress = progress_bar(
        None,
        "Simulating",
        "run",
        verbose,
        total=total,
        initial=total - sum(map(len, work.values())),
        smoothing=0.02,  # pieces differ in cost, and the time left should not jump
    )
    warned = Warned()
    results = _compute(work, sources, plan, n_jobs)
    # Threads that each catch warnings can restore each other's filters, and this ours.
    with warnings.catch_warnings(), progress, closing(results):
        for piece, heard in results:
            progress.update(len(piece.runs))
            warned.add(heard)
            if store:
                earlier = store.peek(piece.key)
                piece = earlier.joined(piece) if earlier else piece
                store.save(piece)
            blocks[piece.key] = Block.of(piece, settings, plan.contest.tasks)
    return warned


def _compute(
    work: _Work, sources: Mapping[str, Source], plan: Plan, n_jobs: int | None
) -> Generator[tuple[Piece, Warned], None, None]:
    if work:
        tasks = ((key, own, sources[key.model], plan) for key, own in work.items())
        yield from run_tasks(simulate_piece, tasks, n_jobs, in_order=False)


def _warn_of_failures(result: StudyResult) -> None:
    failed = result.failures.drop_duplicates(["model", "n", "run", "method"])
    for method, rows in failed.groupby("method", observed=True):
        warn(
            f"Method {method!r} failed in {len(rows)} of {len(result.bayes)} runs, "
            f"first with {rows['error'].iloc[0]} Its means are over the other runs, "
            "and the result's failures lists them all."
        )


def _check_sizes(sample_sizes: Any) -> list[int]:
    sizes = sample_sizes if isinstance(sample_sizes, Iterable) else [sample_sizes]
    checked = [
        check_count(size, "A sample size", 4, maximum=LARGEST_SAMPLE) for size in sizes
    ]
    if not checked:
        raise ValueError("sample_sizes is empty. Give at least one, such as [50].")
    return list(dict.fromkeys(checked))


def _check_sources(
    sources: Iterable[Source], sizes: list[int], contest: Contest, cv: Any
) -> None:
    """Refuse before any work what some run would have to."""
    has_blend = any(
        isinstance(v, str) and v == "blend" for v in contest.learners.values()
    )
    for source in sources:
        if isinstance(source, RealData):
            for size in sizes:
                source.splits.check_size(size)
        elif has_blend and cv is None:
            raise ValueError(
                "The blend is calibrated on folds, and the paper's study has none. "
                "Give cv=5, or use 'qda' here."
            )


def _describe_all(named: dict[str, Any]) -> dict[str, str]:
    return {name: v if isinstance(v, str) else describe(v) for name, v in named.items()}


def _describe_cv(cv: Any) -> str:
    """Write a number, or a splitter, which has no `get_params`, by its attributes."""
    if isinstance(cv, int):
        return str(cv)
    return f"{type(cv).__name__}{describe(getattr(cv, '__dict__', {}))}"


def _as_path(checkpoint: str | PathLike[str]) -> Path:
    return Path(checkpoint).expanduser()
