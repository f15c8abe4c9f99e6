"""The two textbook decoders: linear read-outs of the covariance in one band."""

import numpy as np
from pyriemann.geometry.mean import mean_riemann
from pyriemann.spatialfilters import CSP
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression

from bci.decoders.bands import MU_AND_BETA, Band
from bci.decoders.covariance import NEGLIGIBLE, covariances, oracle_covariances, whitener
from bci.decoders.estimator import Count, Decoder, Edges, Positive
from bci.decoders.model import Model
from bci.decoders.parts import Linear, LogVariance, TangentVector
from bci.decoders.training import Training
from foundation.signals import Flags, Floats


def csp_filters(matrices: Floats, positive: Flags, n_filters: int) -> Floats:
    """Covariances (epochs, channels, channels) -> at most `n_filters` of (filters, channels)."""
    # A flat channel or an average reference leaves a direction in which CSP would divide by zero.
    powers, directions = np.linalg.eigh(matrices.mean(axis=0))
    basis = directions[:, powers > NEGLIGIBLE * powers[-1]]
    return CSP(n_filters).fit(basis.T @ matrices @ basis, positive).filters_ @ basis.T


class CspLda(Decoder):
    """Common spatial patterns (Ramoser et al. 2000) and linear discriminant analysis."""

    band: Edges = MU_AND_BETA
    n_filters: Count = 6

    def _fit_model(self, training: Training) -> Model:
        band = Band(*self.band, training.sfreq)
        signals = band(training.epochs)
        filters = csp_filters(covariances(signals), training.positive, self.n_filters)
        features = LogVariance(band, filters)
        measured, centre = training.centred(features.of_filtered(signals))
        lda = LinearDiscriminantAnalysis().fit(measured, training.positive)
        return training.model([features], centre, Linear(lda.coef_[0], lda.intercept_[0]))


class TangentSpaceLogistic(Decoder):
    """OAS covariances in the tangent space at their mean (Barachant et al. 2012).

    `C` is the inverse of the logistic regression's penalty.
    """

    band: Edges = MU_AND_BETA
    C: Positive = 1.0

    def _fit_model(self, training: Training) -> Model:
        band = Band(*self.band, training.sfreq)
        signals = band(training.epochs)
        # pyRiemann's default of 1e-8 doubles the time and changes no decision.
        mean = mean_riemann(oracle_covariances(signals), tol=1e-4, maxiter=200)
        features = TangentVector(band, whitener(mean))
        measured, centre = training.centred(features.of_filtered(signals))
        fitted = LogisticRegression(C=self.C, max_iter=1000).fit(measured, training.positive)
        return training.model([features], centre, Linear(fitted.coef_[0], fitted.intercept_[0]))
