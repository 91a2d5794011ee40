"""The simulation study: sharing out its pieces, and gathering them."""

from collections.abc import Generator, Iterable
from contextlib import closing, nullcontext
from os import PathLike
from pathlib import Path
from typing import Any

from .._checks import check_count, warn
from .._parallel import check_jobs, run_tasks
from .._progress import progress_bar
from ..simulation import MODELS
from ._behaviour import check_behaviour, probe
from ._contest import Contest
from ._entrants import check_models
from ._pieces import LARGEST_SAMPLE, Block, Key, Piece, Settings
from ._simulate import simulate_piece
from .checkpoint import Checkpoint, Manifest, describe
from .tables import StudyResult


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
) -> StudyResult:
    """Run the paper's simulation study, a part of it, or your own.

    A run draws a training set and validation and test sets of 200 curves, which
    all methods share. Each method ranks points on the first; the second chooses
    their number and k or C; only that choice meets the third. A run's data depend
    on `random_state`, the model's name, the size and the run's number alone.

    Parameters
    ----------
    models : list of str, or mapping, default=None
        Names in `MODELS` or patterns such as "G*"; None is all 100. Or a mapping
        from names to models.
    sample_sizes : list of int, default=(30, 50, 100, 200)
        Sizes of the training set.
    methods : list of str, or mapping, default=None
        As in `evaluate`: the paper's codes, or your own selectors by name.
    classifiers : list of str, or mapping, default=None
        As in `evaluate`.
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
        A folder to keep finished runs in. The same call resumes from it, once your own
        models, methods and classifiers are seen to give what is stored.
    verbose : bool, default=True
        Whether to show a progress bar.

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
    contest = Contest.check(methods, classifiers, max_features, "classes")
    if any(
        each == "blend" for each in contest.learners.values() if isinstance(each, str)
    ):
        raise ValueError(
            "The blend is calibrated on folds, and the paper's study has none. Use "
            "'qda' here, or evaluate the blend on a sample."
        )
    check_jobs(n_jobs)
    settings = Settings(
        models={
            name: _catalogue_name(model) or describe(model)
            for name, model in models.items()
        },
        sample_sizes=_check_sizes(sample_sizes),
        methods=_describe_all(contest.methods),
        classifiers=_describe_all(contest.learners),
        n_runs=check_count(n_runs, "n_runs"),
        max_features=contest.max_features,
        random_state=check_count(random_state, "random_state", minimum=0),
    )
    store = None
    if checkpoint is not None:
        own = [name for name, model in models.items() if not _catalogue_name(model)]
        probes = {name: probe(models[name]) for name in own}
        store = Checkpoint(_as_path(checkpoint), Manifest(settings, probes))
        check_behaviour(store, models, contest)

    with store.claim() if store else nullcontext():
        done = store.read() if store else {}
        missing = [key for key in settings.pieces() if key not in done]
        progress = progress_bar(
            None,
            "Simulating",
            "run",
            verbose,
            total=_count_runs(settings, settings.pieces()),
            initial=_count_runs(settings, done),
            smoothing=0.02,  # pieces differ in cost, and the time left should not jump
        )
        pieces = _compute(missing, settings, models, contest, n_jobs)
        with progress, closing(pieces):
            for piece in pieces:
                if store:
                    store.save(piece)
                done[piece.key] = Block.of(piece, settings)
                progress.update(len(piece.bayes_accuracy))
    return StudyResult(settings, done)


def load_study(checkpoint: str | PathLike[str]) -> StudyResult:
    """Read the results in a checkpoint folder, without changing it.

    Parameters
    ----------
    checkpoint : str or path
        The folder. If its study is unfinished, the finished runs come back with a
        warning.

    Returns
    -------
    StudyResult
    """
    store = Checkpoint.existing(_as_path(checkpoint))
    done = store.read()
    finished = _count_runs(store.settings, done)
    planned = _count_runs(store.settings, store.settings.pieces())
    if not finished:
        raise ValueError(f"{checkpoint} has no finished runs yet. Resume the study.")
    if finished < planned:
        warn(f"The study in {checkpoint} is unfinished: {finished} of {planned} runs.")
    return StudyResult(store.settings, done)


def _compute(
    keys: list[Key],
    settings: Settings,
    models: dict[str, Any],
    contest: Contest,
    n_jobs: int | None,
) -> Generator[Piece, None, None]:
    """Yield pieces as they finish. Workers only compute; the caller stores."""
    if not keys:
        return
    seed = settings.random_state
    tasks = ((k, settings.runs(k), models[k.model], contest, seed) for k in keys)
    yield from run_tasks(simulate_piece, tasks, n_jobs, in_order=False)


def _check_sizes(sample_sizes: Any) -> list[int]:
    sizes = sample_sizes if isinstance(sample_sizes, Iterable) else [sample_sizes]
    checked = [
        check_count(size, "A sample size", 4, maximum=LARGEST_SAMPLE) for size in sizes
    ]
    if not checked:
        raise ValueError("sample_sizes is empty. Give at least one, such as [50].")
    return list(dict.fromkeys(checked))


def _catalogue_name(model: Any) -> str | None:
    return next((name for name, listed in MODELS.items() if listed is model), None)


def _describe_all(named: dict[str, Any]) -> dict[str, str]:
    return {name: v if isinstance(v, str) else describe(v) for name, v in named.items()}


def _count_runs(settings: Settings, keys: Iterable[Key]) -> int:
    return sum(len(settings.runs(key)) for key in keys)


def _as_path(checkpoint: str | PathLike[str]) -> Path:
    return Path(checkpoint).expanduser()
