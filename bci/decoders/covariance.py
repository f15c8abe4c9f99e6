"""The few operations on covariance matrices that a fitted model needs, in numpy alone."""

from collections.abc import Callable

import numpy as np

from foundation.signals import Floats

TINY = 1e-100  # stands in for a power of zero; far below EEG in any unit
_RIDGE = 1e-6  # of the mean variance; makes a flat channel or an average reference invertible


def covariances(signals: Floats) -> Floats:
    """(..., channels, times) -> (..., channels, channels), in the unit squared."""
    centred = signals - signals.mean(axis=-1, keepdims=True)
    return centred @ centred.swapaxes(-1, -2) / signals.shape[-1]


def shrunk(matrices: Floats, share: float | Floats = _RIDGE) -> Floats:
    """(..., n, n), each moved by `share` toward the identity of the same trace."""
    size = matrices.shape[-1]
    variance = np.trace(matrices, axis1=-2, axis2=-1)[..., None, None] / size
    return (1 - share) * matrices + (share * variance + TINY) * np.eye(size)


def oracle_shrunk(matrices: Floats, n_times: int) -> Floats:
    """(..., n, n) with oracle approximating shrinkage (Chen et al. 2010), as in scikit-learn."""
    size = matrices.shape[-1]
    mean_square = (matrices**2).mean(axis=(-2, -1), keepdims=True)
    variance = np.trace(matrices, axis1=-2, axis2=-1)[..., None, None] / size
    spread = np.maximum((n_times + 1) * (mean_square - variance**2 / size), TINY)
    return shrunk(matrices, np.minimum((mean_square + variance**2) / spread, 1))


def of_eigenvalues(function: Callable[[Floats], Floats], matrices: Floats) -> Floats:
    """A matrix function of symmetric positive matrices (..., n, n)."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(np.maximum(values, TINY))[..., None, :]) @ vectors.swapaxes(-1, -2)


def whitener(matrix: Floats) -> Floats:
    """The symmetric W, (n, n), for which W @ matrix @ W is the identity."""
    return of_eigenvalues(lambda values: values**-0.5, matrix)


def transport(source: Floats, target: Floats) -> Floats:
    """The E, (n, n), with E @ source @ E.T = target that turns least (Yair et al. 2019)."""
    white = whitener(source)
    root = of_eigenvalues(np.sqrt, white @ target @ white)
    return np.linalg.solve(white, root @ white)
