"""MID with its cuts at σ beside the paper's σ/2, on the whole study."""

import pandas as pd

from skfda_mrmr import MRMR
from skfda_mrmr.study import run_study
from skfda_mrmr.study.tables import published


def measure(args):
    wide = MRMR(measure="mutual_information", cut_width=1)
    ours = run_study(
        methods={"RD": "RD", "σ/2": "MID", "σ": wide}, n_jobs=args.jobs
    ).table()
    paper = published("summary").query("quantity == 'accuracy'")
    paper = paper.pivot(index=["classifier", "n"], columns="method", values="published")
    gaps = pd.DataFrame(
        {f"cuts at {cut}": ours[cut] - ours["RD"] for cut in ("σ/2", "σ")}
    )
    gaps["published"] = (paper["MID"] - paper["RD"]).loc[list(gaps.index)].to_numpy()
    table = gaps.map("{:+.2f}".format).reset_index()
    means = {"classifier": "mean", "n": "", **gaps.mean().map("{:+.2f}".format)}
    return {"MID less RD": [*table.to_dict("records"), means]}
