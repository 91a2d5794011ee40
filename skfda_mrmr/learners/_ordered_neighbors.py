"""The k-NN that is refitted, which must break ties as the one that was validated."""

from typing import Any, Self

import numpy as np
from sklearn.neighbors import KNeighborsClassifier

_NEARLY_TIED = 1e-9


class OrderedNeighbors(KNeighborsClassifier):
    """`KNeighborsClassifier`, in which the earlier of equally near curves is nearer."""

    def fit(self, X: Any, y: Any) -> Self:
        """Keep the training curves."""
        super().fit(X, y)
        self._columns = np.array(X, dtype=np.float64).T.copy()
        return self

    def kneighbors(
        self,
        X: Any = None,
        n_neighbors: int | None = None,
        return_distance: bool = True,
    ) -> Any:
        """Find the nearest curves by the tree, and settle its ties by their order."""
        k = self.n_neighbors if n_neighbors is None else n_neighbors
        is_euclidean = getattr(self, "effective_metric_", None) == "euclidean"
        if X is None or not is_euclidean or not 0 < k < self.n_samples_fit_:
            return super().kneighbors(X, n_neighbors, return_distance)
        distances, nearest = super().kneighbors(X, k + 1)
        is_tied = distances[:, k] <= distances[:, k - 1] * (1 + _NEARLY_TIED)
        queries = np.asarray(X, dtype=np.float64)
        for row in np.flatnonzero(is_tied):
            # A running sum, as in `neighbors_path`; `sum` may add in pairs.
            squares = ((self._columns - queries[row, :, None]) ** 2).cumsum(axis=0)[-1]
            nearest[row] = squares.argsort(kind="stable")[: k + 1]
        return (distances[:, :k], nearest[:, :k]) if return_distance else nearest[:, :k]
