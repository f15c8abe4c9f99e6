"""The default decoder: robust covariance patterns in three bands, and a low-rank linear read-out.

Nothing is tuned while fitting: with a few dozen trials, a search adds more variance than it
removes. What is known about motor imagery goes in as fixed priors instead.
"""

from collections.abc import Sequence

import numpy as np

from bci.decoders.bands import MU_AND_BETA, Band
from bci.decoders.covariance import TINY, covariances, of_eigenvalues, typical, whitener
from bci.decoders.estimator import Decoder
from bci.decoders.features import SpatialSign
from bci.decoders.model import Model
from bci.decoders.readouts import Linear
from bci.decoders.training import Flags, Training, balanced, log_odds_line
from foundation.signals import Floats

# The broad band carries what mu and beta share; the narrow ones what they do not.
BANDS = (MU_AND_BETA, (8.0, 14.0), (14.0, 32.0))  # Hz
_ORDER = 2  # gentle slopes ring briefly, and forgive a rhythm that lies at a band's edge
_WHITENING_RIDGE = 0.005


class SpatialSignRidge(Decoder):
    """Ridge regression on `SpatialSign` features, scaled to log odds on held-out trials.

    `penalty` is in units of the features' total variance over the number of trials.
    `diagonal` weighs a channel's own power, where electrode and muscle noise land, against its
    covariance with others. `sharpening` favours effects that come from few sources; 0 is off.
    """

    def __init__(
        self,
        sfreq: float,
        *,
        bands: Sequence[tuple[float, float]] = BANDS,
        penalty: float = 3.0,
        diagonal: float = 0.6,
        sharpening: float = 1.0,
    ) -> None:
        self.sfreq = sfreq
        self.bands = bands
        self.penalty = penalty
        self.diagonal = diagonal
        self.sharpening = sharpening

    def _fit_model(self, training: Training) -> Model:
        features, blocks = [], []
        for low, high in self.bands:
            band = Band(low, high, training.sfreq, _ORDER, mains_guard=True)
            signals = band(training.epochs)
            usual = typical(covariances(signals), training.weights, _WHITENING_RIDGE)
            features.append(SpatialSign(band, whitener(usual)))
            blocks.append(features[-1].of_filtered(signals))
        measured, centre = training.centred(np.hstack(blocks))
        by_band = np.split(measured, len(features), axis=1)
        scales = np.hstack([prior_scales(block, self.diagonal) for block in by_band])
        weights, bias = self._discriminant(measured * scales, training)
        return training.model(features, centre, Linear(weights * scales, bias))

    def _discriminant(self, measured: Floats, training: Training) -> tuple[Floats, float]:
        """Centred (rows, features) -> weights, (features,), and bias that give log odds."""
        positive = training.positive
        gram = measured @ measured.T

        def direction(rows: np.ndarray) -> Floats:
            # Crops of one trial are not new evidence, so trials set the penalty.
            penalty = self.penalty / len(set(training.trials[rows]))
            dual = ridge_dual(gram[np.ix_(rows, rows)], positive[rows], penalty)
            weights = (dual @ measured[rows]).reshape(len(self.bands), -1)
            weights = sharpened(weights, self.sharpening).ravel()
            return weights / (np.linalg.norm(weights) + TINY)

        held_out = np.zeros(len(positive))
        for fit, test in training.folds():
            held_out[test] = measured[test] @ direction(fit)
        slope, zero = log_odds_line(held_out, positive)
        return slope * direction(np.arange(len(positive))), -slope * zero


def prior_scales(measured: Floats, diagonal: float) -> Floats:
    """One band's centred features, (rows, n² + 1) -> the factor, (n² + 1,), for each.

    Every band gets the same total variance, and its overall power that of one pair of channels.
    """
    n_sources = round((measured.shape[1] - 1) ** 0.5)
    pattern = np.where(np.eye(n_sources, dtype=bool), diagonal, 1.0).ravel()
    variances = (measured**2).mean(axis=0)
    floor = 1e-12  # the features have no unit; this keeps a constant one from being blown up
    pattern /= np.sqrt(variances[:-1] @ pattern**2 + floor)
    return np.append(pattern, np.sqrt(2 / (variances[-1] + floor)) / n_sources)


def ridge_dual(gram: Floats, positive: Flags, penalty: float) -> Floats:
    """Inner products (rows, rows) -> each row's share, (rows,), in the ridge weights."""
    centred = gram - gram.mean(axis=0) - gram.mean(axis=1, keepdims=True) + gram.mean()
    targets = np.where(positive, 1, -1) * balanced(positive)
    ridge = penalty * np.trace(centred) + TINY
    return np.linalg.solve(centred + ridge * np.eye(len(gram)), targets)


def sharpened(weights: Floats, power: float) -> Floats:
    """(bands, n² + 1) weights of the same length, gathered onto their strongest sources.

    Imagery changes a few sources, the same in every band, while noise spreads over all. So the
    true weight matrices have a low rank (Tomioka and Müller 2010) and a common basis.
    """
    n_sources = round((weights.shape[1] - 1) ** 0.5)
    matrices = weights[:, :-1].reshape(-1, n_sources, n_sources)
    gain = of_eigenvalues(lambda energy: energy ** (power / 4), (matrices @ matrices).sum(axis=0))
    gathered = gain @ matrices @ gain
    gathered *= np.linalg.norm(matrices) / (np.linalg.norm(gathered) + TINY)
    return np.hstack([gathered.reshape(len(weights), -1), weights[:, -1:]])
