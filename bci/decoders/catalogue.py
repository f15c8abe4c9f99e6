"""The decoders by name."""

import numpy as np
from numpy.typing import ArrayLike
from pyriemann.geometry.mean import mean_riemann
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import LogisticRegression

from bci.decoders import covariance as cov
from bci.decoders.epochs import Band, checked_epochs
from bci.decoders.model import Model
from foundation.errors import UserError, suggest
from foundation.signals import Floats


class Decoder(ClassifierMixin, BaseEstimator):
    def __init__(self, sfreq: float) -> None:
        self.sfreq = sfreq

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> "Decoder":
        band = Band(8, 32, self.sfreq)
        signals = band(checked_epochs(X, self.sfreq))
        plain = cov.covariances(signals)
        matrices = cov.oracle_shrunk(plain, signals.shape[-1])
        white = cov.whitener(mean_riemann(matrices))
        logs = cov.of_eigenvalues(np.log, white @ matrices @ white)
        fitted = LogisticRegression().fit(logs.reshape(len(logs), -1), y)
        self.classes_ = fitted.classes_
        self.model_ = Model(
            band,
            cov.shrunk(plain.mean(axis=0)),
            np.eye(len(white)),
            white,
            fitted.coef_.reshape(white.shape),
            float(fitted.intercept_[0]),
        )
        return self

    def decision_function(self, X: ArrayLike) -> Floats:
        return self.model_.decision(X)

    def predict_proba(self, X: ArrayLike) -> Floats:
        return expit(np.outer(self.decision_function(X), [-1, 1]))

    def predict(self, X: ArrayLike) -> np.ndarray:
        return self.classes_[(self.decision_function(X) > 0).astype(int)]

    def export(self) -> Model:
        return self.model_


DECODERS = dict.fromkeys(("default", "csp-lda", "fbcsp-svm", "tangent-space"), Decoder)


def make_decoder(name: str, sfreq: float) -> Decoder:
    if name not in DECODERS:
        raise UserError(f"There is no decoder '{name}'. {suggest(name, DECODERS)}")
    return DECODERS[name](sfreq)
