"""PartialMRMR selecting 20 points of Phoneme, beside its relatives."""

from functools import partial

import abess
from skfda.preprocessing.dim_reduction.variable_selection import (
    RecursiveMaximaHunting,
    RKHSVariableSelection,
)

from skfda_mrmr.datasets import fetch_phoneme

from .selection import COUNT, ours
from .timing import race, side_by_side


def measure(args):
    X, y = fetch_phoneme(path=args.phoneme)
    values = X.data_matrix[..., 0]
    peers = [
        ("RP", "RecursiveMaximaHunting", RecursiveMaximaHunting(max_features=COUNT), X),
        (
            "CP",
            "RKHSVariableSelection",
            RKHSVariableSelection(n_features_to_select=COUNT),
            X,
        ),
        (
            "CP",
            "abess, least squares",
            abess.LinearRegression(support_size=[COUNT]),
            values,
        ),
        (
            "CP",
            "abess, logistic",
            abess.LogisticRegression(support_size=[COUNT]),
            values,
        ),
    ]
    for code, name, peer, data in peers:
        own, theirs = race(partial(ours, code, X, y), partial(peer.fit, data, y))
        kept = peer.transform(X).shape[1] if data is X else (peer.coef_ != 0).sum()
        assert kept == len(own.result) == COUNT
        yield {"work": code, "peer": name, **side_by_side(own.seconds, theirs.seconds)}
