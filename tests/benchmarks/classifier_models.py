"""`ImpactClassifier` on the paper's 100 models, beside the best known alternatives."""

import warnings

from skfda.ml.classification import LogisticRegression

from skfda_mrmr import MRMR, MRMRCV, ImpactClassifier, PartialMRMR
from skfda_mrmr.study import run_study

SEED = 1
BLEND = MRMRCV("blend", selector=[MRMR(), PartialMRMR()])  # as in fit_model
CLASSIFIERS = {
    "k-NN": MRMRCV("knn"),
    "blend": BLEND,
    "scikit-fda": LogisticRegression(max_features=3),
    "auto": ImpactClassifier(),
    "all": ImpactClassifier("all"),
}


def measure(args):
    with warnings.catch_warnings(action="ignore"):
        result = run_study(
            methods="Base",
            classifiers=CLASSIFIERS,
            n_runs=2,
            n_test=1000,
            random_state=SEED,
            errors="record",
            n_jobs=args.jobs,
            verbose=False,
        )
    names = "accuracy", "accuracy_se", "n_features", "failures"
    tables = {name: result.table(name)["Base"].unstack("classifier") for name in names}
    tables["accuracy"]["best possible"] = result.bayes.groupby("n")["accuracy"].mean()
    runs = result.runs.assign(family=result.runs["model"].str[0])
    tables["families"] = runs.pivot_table("accuracy", ["family", "n"], "classifier")
    tables["differences"] = result.differences(("Base", "auto")).set_index("n")
    return {name: table.round(3).reset_index() for name, table in tables.items()}
