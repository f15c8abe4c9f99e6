"""Filter bank CSP (Ang et al. 2008) and a Gaussian SVM, as in Wang et al. 2023."""

from itertools import product

import numpy as np
from sklearn.feature_selection import mutual_info_classif
from sklearn.svm import SVC

from bci.decoders.bands import Band
from bci.decoders.baselines import csp_filters
from bci.decoders.covariance import TINY, covariances
from bci.decoders.estimator import Count, Decoder, Edges, Positive, Some
from bci.decoders.model import Model
from bci.decoders.parts import LogVariance, RadialBasis
from bci.decoders.training import Training, log_odds_line
from foundation.signals import Flags, Floats, Rows

PUBLISHED_BANDS = ((7, 12), (12, 16), (16, 20), (20, 24), (24, 28), (28, 32))  # Hz


class FbcspSvm(Decoder):
    """The paper leaves open `n_filters` a band, and the values of C and gamma to try."""

    bands: Some[Edges] = PUBLISHED_BANDS
    n_filters: Count = 4
    n_features: Count = 8
    costs: Some[Positive] = (1.0, 10.0, 100.0)
    gammas: Some[Positive] = (0.01, 0.1, 1.0)

    def _fit_model(self, training: Training) -> Model:
        bands = [Band(low, high, training.sfreq) for low, high in self.bands]
        matrices = [covariances(band(training.epochs)) for band in bands]
        svm, slope = self._tuned(matrices, training)
        filters = self._selected(matrices, training.positive, np.arange(len(training.epochs)))
        measured, centre = training.centred(_log_variances(matrices, filters))
        scales = 1 / (measured.std(axis=0) + TINY)
        svm.fit(measured * scales, training.positive)
        width = np.sqrt(svm.gamma)
        readout = RadialBasis(
            width * scales,
            width * svm.support_vectors_,
            slope * svm.dual_coef_[0],
            slope * svm.intercept_[0],
        )
        features = [
            LogVariance(b, kept) for b, kept in zip(bands, filters, strict=True) if len(kept)
        ]
        return training.model(features, centre, readout)

    def _selected(self, matrices: list[Floats], positive: Flags, rows: Rows) -> list[Floats]:
        """For each band, those of its filters, (kept, channels), that tell most about `rows`."""
        matrices = [of_band[rows] for of_band in matrices]
        filters = [csp_filters(of_band, positive[rows], self.n_filters) for of_band in matrices]
        measured = _log_variances(matrices, filters)
        information = np.zeros(measured.shape[1])
        if len(rows) > 2:  # the estimate needs a neighbour of the same class
            information = mutual_info_classif(measured, positive[rows], random_state=0)
        # Rounded, because few trials give ties that the last bit would otherwise decide.
        best = np.argsort(-information.round(9), kind="stable")[: self.n_features]
        kept = np.isin(np.arange(len(information)), best)
        by_band = np.split(kept, np.cumsum([len(of_band) for of_band in filters])[:-1])
        return [of_band[flags] for of_band, flags in zip(filters, by_band, strict=True)]

    def _tuned(self, matrices: list[Floats], training: Training) -> tuple[SVC, float]:
        """The most accurate SVM on held-out trials, and the slope from its output to log odds."""
        positive = training.positive
        candidates = [
            SVC(C=C, gamma=gamma, random_state=0)  # or it would draw from numpy's global state
            for C, gamma in product(self.costs, self.gammas)
        ]
        scores = np.zeros((len(candidates), len(positive)))
        for fit, test in training.folds():
            # Filters that had seen the test rows would make every candidate look perfect.
            measured = _log_variances(matrices, self._selected(matrices, positive, fit))
            measured = (measured - measured[fit].mean(axis=0)) / (measured[fit].std(axis=0) + TINY)
            for svm, row in zip(candidates, scores, strict=True):
                row[test] = svm.fit(measured[fit], positive[fit]).decision_function(measured[test])
        best = np.argmax((((scores > 0) == positive) @ training.weights).round(9))
        return candidates[best], log_odds_line(scores[best], positive)[0]


def _log_variances(matrices: list[Floats], filters: list[Floats]) -> Floats:
    """(epochs, filters of all bands), as `LogVariance` gives them, but from covariances."""
    variances = [(f @ m * f).sum(axis=-1) for m, f in zip(matrices, filters, strict=True)]
    return np.log(np.hstack(variances).clip(min=0) + TINY)
