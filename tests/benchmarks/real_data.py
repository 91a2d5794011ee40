"""The docs' "ours (published)" tables of Growth, Tecator and Phoneme."""

from skfda_mrmr._names import CODES
from skfda_mrmr.study import reproduce

from .replication import CLASSIFIERS, beside


def measure(args):
    tables = {}
    for dataset in ("growth", "tecator", "phoneme"):
        rows = reproduce(dataset, path=args.phoneme, n_jobs=args.jobs, verbose=False)
        for quantity, digits, methods in (
            ("accuracy", 2, CODES),
            ("n_features", 1, CODES[:-1]),
        ):
            cells = beside(rows[quantity], rows[f"published_{quantity}"], digits)
            wide = rows.assign(cell=cells).pivot(
                index="method", columns="classifier", values="cell"
            )
            wide = wide.loc[methods, list(CLASSIFIERS)].rename(columns=CLASSIFIERS)
            tables[f"{dataset}, {quantity}"] = wide.fillna("").reset_index()
    return tables
