"""The whole job: from curves and a target to a model with a held-out score."""

from collections.abc import Sequence
from typing import Any

from numpy.random import Generator, RandomState

from .._checks import check_generator
from .._typing import Seed
from ..inputs.curves import Dense, Parts, warn_if_no_grid
from ..inputs.targets import Target, check_labels
from ..learners import learner_kind
from ..preparation import CurvePreparation
from ._job import Job
from ._model import PointModel
from ._procedure import Procedure, check_names


def fit_model(
    X: Any,
    y: Any,
    *,
    groups: Any = None,
    prepare: CurvePreparation | None = None,
    methods: str | Sequence[str] | None = None,
    learners: str | Sequence[str] | None = None,
    n_points: int | None = None,
    max_points: int = 20,
    alpha: float | None = None,
    rule: str = "best",
    spacing: float | None = None,
    target: str = "auto",
    random_state: Seed = 0,
    n_jobs: int | None = None,
    verbose: bool = False,
    class_weight: str | None = None,
    cv: Any = None,
) -> PointModel:
    """Find the few points that predict y, and a learner to go with them.

    Five shuffled folds choose the method, the learner, its parameters and the number
    of points. That whole procedure is then repeated in each of five outer folds, and
    scored on curves that it never saw, beside whole curves and no points at all.
    Only pooling and alignment are learnt once, from all the curves and without y.

    Parameters
    ----------
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        Curves of one variable; or a DataFrame of channels and covariates, as for
        `MRMR`. The coordinates of vector-valued curves are channels. An FDataIrregular
        needs `prepare`.
    y : array-like of shape (n_samples,) or (n_samples, n_responses)
        Classes, a response or several, matched to the curves by position.
    groups : array-like of shape (n_samples,), default=None
        Such as the sample of each replicate. A group stays in one fold.
    prepare : CurvePreparation, default=None
        It becomes a part of the model, which then takes raw curves.
    methods : str or list of str, default=None
        Codes such as "RD", the paper's `MRMR`, and "RP", `PartialMRMR`. None is RP
        for a response, and both for classes. "BS" is `BestSubset`, which takes
        `n_points`. With that, None adds BS to the others.
    learners : str or list of str, default=None
        Names as in `MRMRCV`. None is "ridge" and "kernel" for a response, and
        "blend" for classes.
    n_points : int, default=None
        Keep this many points, instead of validating their number.
    max_points : int, default=20
        The most to keep otherwise.
    alpha : float, default=None
        Keep points while they are significant at this level, as `PartialMRMR` tests it.
    rule : {"best", "one_se"}, default="best"
        As in `MRMRCV`: "one_se" gives a little accuracy for fewer points.
    spacing : float, default=None
        No two points are closer than this, in the grid's units.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y. "auto" follows the learners. Without them it reads as `MRMR`
        does, except that decimal numbers are always a response.
    random_state : int, Generator, RandomState or None, default=0
        Shuffles the folds, and draws the permutations.
    n_jobs : int, default=None
        How many threads to work on. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    class_weight : {"balanced"}, default=None
        Predict the class whose probability is highest over its share of the training
        curves, so that a rare one is found more often. The probabilities stay.
    cv : int or splitter, default=None
        The outer and the inner folds, such as ``TimeSeriesSplit()`` for rows in time
        order. An int is that many shuffled folds, and None is five. A fold with too
        little to learn from is passed over.

    Returns
    -------
    PointModel

    Examples
    --------
    >>> from skfda_mrmr import fit_model
    >>> from skfda_mrmr.datasets import load_tecator
    >>> X, fat = load_tecator(target="fat")
    >>> model = fit_model(X, fat, max_points=8)
    >>> selected, whole, none = model.scores["rmse"]
    >>> model.learner, selected < whole < none
    ('kernel', True)
    >>> list(model.predict_table(X[:2]))
    ['prediction', 'lower', 'upper', 'unusual']
    """
    if prepare is not None and type(prepare) is not CurvePreparation:
        raise TypeError(
            "prepare takes a CurvePreparation, which a model file can hold; got "
            f"{prepare!r}."
        )
    parts = Parts.of(X, grid=prepare and prepare.grid)
    labels = _check_target(y, len(parts), target, learners)
    if random_state is None or isinstance(random_state, Generator | RandomState):
        random_state = int(check_generator(random_state).integers(2**32))
    procedure = Procedure(
        methods=check_names(methods, "method"),
        learners=check_names(learners),
        n_points=n_points,
        max_points=max_points,
        alpha=alpha,
        rule=rule,
        spacing=spacing,
        seed=random_state,
        class_weight=class_weight,
        cv=cv,
    ).for_target(labels.kind)
    for raw in parts.channels.values() if spacing else ():
        if isinstance(raw, Dense):
            warn_if_no_grid(raw.curves, f"spacing={spacing:g}")
    steps = prepare.get_params() if prepare else {}
    names = _name_targets(y, labels)
    steps["n_jobs"] = steps.get("n_jobs") or n_jobs
    job = Job.prepare((X, y, groups), parts, labels, steps, names)
    return PointModel(job.run(procedure, n_jobs, verbose).model)


def _check_target(y: Any, n_curves: int, target: str, learners: Any) -> Target:
    """Read y as `target` says, or else as the learners or its decimals show."""
    kinds = set(map(learner_kind, check_names(learners)))
    if target == "auto" and kinds == {"continuous"}:
        target = "continuous"
    is_classes = kinds == {"classes"}
    how = {"expects_classes": is_classes, "fractions_are_measured": not is_classes}
    return check_labels(y, n_curves, target, **how)


def _name_targets(y: Any, labels: Target) -> list[str | None]:
    """Return the name of y, or one for each of several responses."""
    given = list(getattr(y, "columns", [getattr(y, "name", None)]))
    if labels.values.ndim == 1:
        return [str(given[0]) if given[0] not in (None, "") else None]
    n_responses = labels.values.shape[1]
    is_named = len(set(map(str, given))) == n_responses
    return [str(name) for name in (given if is_named else range(n_responses))]
