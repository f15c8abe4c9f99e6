"""The few operations on covariance matrices that a fitted model needs, in numpy alone."""

from collections.abc import Callable

import numpy as np

from foundation.signals import Floats

TINY = 1e-100  # stands in for a power of zero; far below EEG in any unit
NEGLIGIBLE = 1e-10  # a power this far below the largest is rounding error


def covariances(signals: Floats) -> Floats:
    """(..., channels, times) -> (..., channels, channels), in the unit squared."""
    centred = signals - signals.mean(axis=-1, keepdims=True)
    return centred @ centred.swapaxes(-1, -2) / signals.shape[-1]


def oracle_covariances(signals: Floats) -> Floats:
    """As `covariances`, with scikit-learn's form of oracle shrinkage (Chen et al. 2010)."""
    matrices = covariances(signals)
    size, n_times = signals.shape[-2:]
    mean_square = (matrices**2).mean(axis=(-2, -1), keepdims=True)
    variance = np.trace(matrices, axis1=-2, axis2=-1)[..., None, None] / size
    spread = np.maximum((n_times + 1) * (mean_square - variance**2 / size), TINY)
    share = np.minimum((mean_square + variance**2) / spread, 1)
    return (1 - share) * matrices + (share * variance + TINY) * np.eye(size)


def with_ridge(matrix: Floats, share: float) -> Floats:
    """(n, n) made invertible by `share` of a usual channel's variance on its diagonal."""
    variances = np.diag(matrix)
    # The median of the live channels, so that neither a loose nor a flat electrode sets it.
    usual = np.median(variances[variances >= NEGLIGIBLE * variances.max()])
    return matrix + (share * usual + TINY) * np.eye(len(matrix))


def typical(matrices: Floats, weights: Floats, ridge: float) -> Floats:
    """A weighted mean of (epochs, n, n) in which a loud epoch counts no more than a quiet one.

    This is Tyler's (1987) iteration, taken over epochs and scaled to the median epoch.
    Flat epochs are left out; at least one must not be flat.
    """
    alive = matrices.any(axis=(1, 2))
    matrices, weights = matrices[alive], weights[alive] / weights[alive].sum()
    mean = np.eye(matrices.shape[-1])
    for _ in range(5):
        sizes = np.tensordot(matrices, np.linalg.inv(mean))
        mean = with_ridge(np.tensordot(weights * np.median(sizes) / sizes, matrices, 1), ridge)
    return mean


def of_eigenvalues(function: Callable[[Floats], Floats], matrices: Floats) -> Floats:
    """A matrix function of symmetric positive matrices (..., n, n)."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(np.maximum(values, TINY))[..., None, :]) @ vectors.swapaxes(-1, -2)


def whitener(matrix: Floats) -> Floats:
    """The symmetric W, (n, n), for which W @ matrix @ W is the identity."""
    return of_eigenvalues(lambda values: values**-0.5, matrix)


def transport(source: Floats, target: Floats) -> Floats:
    """The symmetric E, (n, n), for which E @ source @ E is the target (Bhatia et al. 2019).

    Of all maps between the two it moves the signals least, and it undoes a change of the
    electrodes' gains exactly.
    """
    source_root, target_root = of_eigenvalues(np.sqrt, np.stack([source, target]))
    # The polar form; the textbook one squares the matrices' condition number.
    left, _, right = np.linalg.svd(target_root @ source_root)
    return target_root @ left @ right @ whitener(source)
