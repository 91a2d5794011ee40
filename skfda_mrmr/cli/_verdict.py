"""The sentences that sum a model's scores up."""

from ..model import Contents, Procedure


def headline(model: Contents) -> str:
    """Say how well the points predict, beside whole curves and none."""
    is_response = model.classes is None
    ours, whole, none, *alone = (
        f"{score:#.3g}".removesuffix(".") if is_response else f"{score:.1f} %"
        for score in model.scores["rmse" if is_response else "accuracy"]
    )
    count = len(model.indices)
    source = f"{count} point{'s' * (count != 1)}" + " and the covariates" * bool(alone)
    rivals = [
        f"{whole} from whole curves",
        *(f"{x} from the covariates alone" for x in alone),
    ]
    return (
        f"From {source}, {model.names[0]} is predicted with "
        f"{'an error (RMSE)' if is_response else 'an accuracy'} of {ours} on held-out "
        f"curves, against {', '.join(rivals)} and {none} from no points."
    )


def describe_folds(procedure: Procedure, model: Contents) -> str:
    """Say how curves were held out, and what to do if that does not suit them."""
    if procedure.cv is not None:
        return (
            "Later rows were predicted from earlier ones, so the scores are of the "
            f"last {len(model.held_rows)} curves."
        )
    if model.groups is not None:
        return "The folds were shuffled, by --groups: use --ordered for time order."
    return (
        "The folds were shuffled: use --ordered for rows in time order, and --groups "
        "for replicates."
    )
