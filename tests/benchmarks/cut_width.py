"""MID with its cuts at σ beside the paper's σ/2, on the study and on real sets."""

import pandas as pd

from skfda_mrmr import MRMR
from skfda_mrmr.study import reproduce, run_study
from skfda_mrmr.study.tables import published

CUTS = {"σ/2": "MID", "σ": MRMR(measure="mutual_information", cut_width=1)}


def real_misses(dataset, jobs):
    row = {"set": dataset}
    for cut, method in CUTS.items():
        rows = reproduce(dataset, methods={"MID": method}, n_jobs=jobs, verbose=False)
        row[f"cuts at {cut}"] = f"{rows['difference'].abs().mean():.2f}"
    return row


def measure(args):
    ours = run_study(methods={"RD": "RD", **CUTS}, n_jobs=args.jobs).table()
    paper = published("summary").query("quantity == 'accuracy'")
    paper = paper.pivot(index=["classifier", "n"], columns="method", values="published")
    gaps = pd.DataFrame({f"cuts at {cut}": ours[cut] - ours["RD"] for cut in CUTS})
    gaps["published"] = (paper["MID"] - paper["RD"]).loc[list(gaps.index)].to_numpy()
    table = gaps.map("{:+.2f}".format).reset_index()
    means = {"classifier": "mean", "n": "", **gaps.mean().map("{:+.2f}".format)}
    return {
        "MID less RD": [*table.to_dict("records"), means],
        "mean absolute difference from the published MID": [
            real_misses(name, args.jobs) for name in ("growth", "tecator")
        ],
    }
