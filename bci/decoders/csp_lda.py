"""Common spatial patterns (Ramoser et al. 2000) and linear discriminant analysis."""

import numpy as np
from pyriemann.spatialfilters import CSP
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from bci.decoders.bands import MU_AND_BETA, Band
from bci.decoders.covariance import NEGLIGIBLE, covariances
from bci.decoders.estimator import Decoder
from bci.decoders.features import LogVariance
from bci.decoders.model import Model
from bci.decoders.readouts import Linear
from bci.decoders.training import Training
from foundation.signals import Flags, Floats


def csp_filters(matrices: Floats, positive: Flags, n_filters: int) -> Floats:
    """Covariances (epochs, channels, channels) -> at most `n_filters` of (filters, channels)."""
    # A flat channel or an average reference leaves a direction in which CSP would divide by zero.
    powers, directions = np.linalg.eigh(matrices.mean(axis=0))
    basis = directions[:, powers > NEGLIGIBLE * powers[-1]]
    return CSP(n_filters).fit(basis.T @ matrices @ basis, positive).filters_ @ basis.T


class CspLda(Decoder):
    def __init__(
        self, sfreq: float, *, band: tuple[float, float] = MU_AND_BETA, n_filters: int = 6
    ) -> None:
        self.sfreq = sfreq
        self.band = band
        self.n_filters = n_filters

    def _fit_model(self, training: Training) -> Model:
        band = Band(*self.band, training.sfreq)
        signals = band(training.epochs)
        filters = csp_filters(covariances(signals), training.positive, self.n_filters)
        features = LogVariance(band, filters)
        measured, centre = training.centred(features.of_filtered(signals))
        lda = LinearDiscriminantAnalysis().fit(measured, training.positive)
        return training.model([features], centre, Linear(lda.coef_[0], lda.intercept_[0]))
