"""What a spectroscopist would use instead. Each makes its choices on its own curves."""

import contextlib
import io

import numpy as np
from chemotools.feature_selection import VIPSelector
from scipy.signal import savgol_filter
from sklearn.cross_decomposition import PLSRegression
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale
from SpectralCARSLib import competitive_adaptive_sampling

from skfda_mrmr.learners import PLS, check_learner

from .suite import five_folds

MOST, CARS_COMPONENTS = 20, 10


def validated(forms, y, groups, path):
    """Return the best form's position, the best candidate's, and the predictions.

    A form is a pair of training and new values. A path predicts for many candidates.
    """
    errors = [
        sum(
            ((path(known[fit], y[fit], known[test]) - y[test]) ** 2).mean(axis=1)
            for fit, test in five_folds(y, groups)
        )
        for known, _ in forms
    ]
    form, candidate = np.unravel_index(np.argmin(errors), np.shape(errors))
    return candidate, path(forms[form][0], y, forms[form][1])[candidate]


def pls_path(known, y, new):
    return PLS.predict(known, y, new, np.array([known.shape[1]]))[0]


def pls_on(columns, known, y, groups, new):
    forms = [(known[:, columns], new[:, columns])]
    return validated(forms, y, groups, pls_path)[1], forms[0][0].shape[1]


def run_cars(values, y):
    """Run it with its defaults: 50 iterations of five folds."""
    with contextlib.redirect_stdout(io.StringIO()):
        result = competitive_adaptive_sampling(
            values, y, CARS_COMPONENTS, n_jobs=1, verbose=0
        )
    return result["selected_variables"]


def cars(known, y, groups, new):
    np.random.seed(0)  # noqa: NPY002, as it draws from the global state
    # Its folds are neither shuffled nor grouped, so it gets whole groups, shuffled.
    order = np.concatenate([test for _, test in five_folds(y, groups)])
    return pls_on(run_cars(known[order], y[order]), known, y, groups, new)


def vip(known, y, groups, new):
    """Keep the points that score above 1 in a validated PLS, by chemotools 0.5.0."""
    best, _ = validated([(known, new)], y, groups, pls_path)
    model = PLSRegression(1 + best, scale=False).fit(known, y)
    return pls_on(VIPSelector(model).fit(known).get_support(), known, y, groups, new)


def prepared_pls(known, y, groups, new):
    """Validate among raw and SNV curves, and their Savitzky-Golay derivatives."""

    def forms(values):
        for base in values, scale(values, axis=1):
            yield base
            yield from (savgol_filter(base, 11, 2, order) for order in (1, 2))

    pairs = list(zip(forms(known), forms(new), strict=True))
    return validated(pairs, y, groups, pls_path)[1], known.shape[1]


def kernel_on_components(known, y, groups, new):
    """Validate our ridge and kernel on 1 to 20 principal components."""

    def path(known, y, new):
        pca, counts = PCA(MOST, svd_solver="full").fit(known), np.arange(1, 1 + MOST)
        arguments = pca.transform(known), y, pca.transform(new), counts
        paths = [
            check_learner(name).predict(*arguments) for name in ("ridge", "kernel")
        ]
        return np.concatenate(paths, axis=1).reshape(-1, len(new))

    return validated([(known, new)], y, groups, path)[1], known.shape[1]


RIVALS = {
    "CARS": cars,
    "VIP": vip,
    "prepared PLS": prepared_pls,
    "kernel on PCs": kernel_on_components,
}
