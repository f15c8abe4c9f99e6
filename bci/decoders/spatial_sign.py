"""The default decoder: robust covariance patterns in three bands, and a low-rank linear read-out.

Nothing is tuned while fitting: with a few dozen trials, a search adds more variance than it
removes. What is known about motor imagery goes in as fixed priors instead.
"""

from math import comb, isqrt

import numpy as np

from bci.decoders.bands import MU_AND_BETA, Band
from bci.decoders.covariance import NEGLIGIBLE, TINY, covariances, of_eigenvalues, typical, whitener
from bci.decoders.estimator import Decoder, Edges, Positive, Some, Weight
from bci.decoders.model import Model
from bci.decoders.parts import Linear, SpatialSign
from bci.decoders.training import Training, balanced, log_odds_line
from foundation.signals import Flags, Floats, Rows

# The broad band carries what mu and beta share; the cores of each, what they do not.
BANDS = (MU_AND_BETA, (9.0, 14.0), (16.0, 28.0))  # Hz
_ORDER = 2  # gentle slopes ring briefly, and forgive a rhythm that lies at a band's edge
_WHITENING_RIDGE = 0.005
_CONVINCING_T = 3.0


class SpatialSignRidge(Decoder):
    """Ridge regression on `SpatialSign` features, scaled to log odds on held-out trials.

    `penalty` is in units of the features' total variance over the number of trials.
    `diagonal` weighs a channel's own power against its covariance with others; None estimates it.
    `sharpening` favours effects that come from few sources; 0 is off.
    """

    bands: Some[Edges] = BANDS
    penalty: Positive = 3.0
    diagonal: Weight | None = None
    sharpening: Weight = 1.0

    def _fit_model(self, training: Training) -> Model:
        features, blocks = [], []
        for low, high in self.bands:
            band = Band(low, high, training.sfreq, _ORDER, mains_guard=True)
            signals = band(training.epochs)
            # Not balanced: the rarer class would be whitened better, and so look weaker.
            usual = typical(covariances(signals), np.ones(len(signals)), _WHITENING_RIDGE)
            features.append(SpatialSign(band, whitener(usual)))
            blocks.append(features[-1].of_filtered(signals))
        measured, centre = training.centred(np.hstack(blocks))
        by_band = measured.reshape(len(measured), len(features), -1)
        patterns, level = by_band[..., :-1], by_band[..., -1].mean(axis=1)
        pattern_weights, held_out = self._discriminant(patterns, training)
        of_pattern, of_level = blend(held_out, level, training)
        slope, zero = log_odds_line(of_pattern * held_out + of_level * level, training.positive)
        level_weights = np.full(len(features), of_level / len(features))
        weights = np.column_stack([of_pattern * pattern_weights, level_weights]).ravel()
        return training.model(features, centre, Linear(slope * weights, -slope * zero))

    def _discriminant(self, patterns: Floats, training: Training) -> tuple[Floats, Floats]:
        """Centred (rows, bands, n²) -> weights, (bands, n²), and each row's held-out score."""
        scales = noise_scales(patterns, self.diagonal)
        scaled = (patterns * scales).reshape(len(patterns), -1)
        gram = scaled @ scaled.T

        def direction(rows: Rows) -> Floats:
            # Crops of one trial are not new evidence, so trials set the penalty.
            penalty = self.penalty / len(set(training.trials[rows]))
            dual = ridge_dual(gram[np.ix_(rows, rows)], training.positive[rows], penalty)
            return sharpened((dual @ scaled[rows]).reshape(scales.shape), self.sharpening)

        held_out = np.zeros(len(scaled))
        for fit, test in training.folds():
            held_out[test] = scaled[test] @ direction(fit).ravel()
        return scales * direction(np.arange(len(scaled))), held_out


def noise_scales(patterns: Floats, diagonal: float | None) -> Floats:
    """Centred (rows, bands, n²) -> factors, (bands, n²), that even out the features' variance.

    Few trials cannot give each entry a variance of its own, but they can give two for each band:
    one on the diagonal, where electrode and muscle noise land, and one off it.
    """
    n_sources = isqrt(patterns.shape[-1])
    on_diagonal = np.eye(n_sources, dtype=bool).ravel()
    variances = (patterns**2).mean(axis=0)
    own = variances[:, on_diagonal].mean(axis=1, keepdims=True)
    # Twice an entry's, because each pair of sources stands in the matrix twice.
    shared = variances[:, ~on_diagonal].sum(axis=1, keepdims=True) / max(1, comb(n_sources, 2))
    estimated = np.sqrt(shared / (own + TINY))
    scales = np.where(on_diagonal, estimated if diagonal is None else diagonal, 1.0)
    return scales / np.sqrt((variances * scales**2).sum(axis=1, keepdims=True) + NEGLIGIBLE)


def ridge_dual(gram: Floats, positive: Flags, penalty: float) -> Floats:
    """Inner products (rows, rows) -> each row's share, (rows,), in the ridge weights."""
    centred = gram - gram.mean(axis=0) - gram.mean(axis=1, keepdims=True) + gram.mean()
    targets = np.where(positive, 1, -1) * balanced(positive)
    ridge = penalty * np.trace(centred) + TINY
    return np.linalg.solve(centred + ridge * np.eye(len(gram)), targets)


def sharpened(weights: Floats, power: float) -> Floats:
    """(bands, n²) weights gathered onto their strongest sources, and scaled to unit length.

    Imagery changes a few sources, the same in every band, while noise spreads over all. So the
    true weight matrices have a low rank (Tomioka and Müller 2010) and a common basis.
    """
    n_sources = isqrt(weights.shape[1])
    matrices = weights.reshape(-1, n_sources, n_sources)
    gain = of_eigenvalues(lambda energy: energy ** (power / 4), (matrices @ matrices).sum(axis=0))
    gathered = (gain @ matrices @ gain).reshape(weights.shape)
    return gathered / (np.linalg.norm(gathered) + TINY)


def blend(score: Floats, level: Floats, training: Training) -> tuple[float, float]:
    """The weights of the pattern's held-out score and of the overall log power, each (rows,).

    Overall power drifts with arousal and contact. So the part of it that the pattern does not
    explain counts only when its effect is beyond doubt (a garrote; Breiman 1995).
    """
    positive = training.positive
    both = np.stack([score, level])
    low, high = both[:, ~positive].mean(axis=1), both[:, positive].mean(axis=1)
    within = covariances(both - np.where(positive, high[:, None], low[:, None]))
    explained = within[0, 1] / (within[0, 0] + NEGLIGIBLE)
    gap = (high - low) @ [-explained, 1]
    variance = within[1, 1] - explained * within[0, 1] + NEGLIGIBLE
    first, second = training.counts
    t_squared = gap**2 / variance * first * second * (1 - 2 / (first + second)) / (first + second)
    of_level = max(0, 1 - _CONVINCING_T**2 / (t_squared + TINY)) * gap / variance
    return log_odds_line(score, positive)[0] - explained * of_level, of_level
