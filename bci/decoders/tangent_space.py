"""OAS covariances in the tangent space at their mean, and logistic regression."""

from pyriemann.geometry.mean import mean_riemann
from sklearn.linear_model import LogisticRegression

from bci.decoders.bands import MU_AND_BETA, Band
from bci.decoders.covariance import oracle_covariances, whitener
from bci.decoders.estimator import Decoder
from bci.decoders.features import TangentVector
from bci.decoders.model import Model
from bci.decoders.readouts import Linear
from bci.decoders.training import Training


class TangentSpaceLogistic(Decoder):
    """After Barachant et al. 2012. `C` is the inverse of the regression's penalty."""

    def __init__(
        self, sfreq: float, *, band: tuple[float, float] = MU_AND_BETA, C: float = 1.0
    ) -> None:
        self.sfreq = sfreq
        self.band = band
        self.C = C

    def _fit_model(self, training: Training) -> Model:
        band = Band(*self.band, training.sfreq)
        signals = band(training.epochs)
        # pyRiemann's default of 1e-8 doubles the time and changes no decision.
        mean = mean_riemann(oracle_covariances(signals), tol=1e-4, maxiter=200)
        features = TangentVector(band, whitener(mean))
        measured, centre = training.centred(features.of_filtered(signals))
        fitted = LogisticRegression(C=self.C, max_iter=1000).fit(measured, training.positive)
        return training.model([features], centre, Linear(fitted.coef_[0], fitted.intercept_[0]))
