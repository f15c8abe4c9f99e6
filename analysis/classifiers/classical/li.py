"""The SVM and elastic-net regression of Li et al. 2021, on CSP and entropies by rhythm."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from sklearn.linear_model import LogisticRegression

from analysis.classifiers.classical.estimator import Measures, OnFeatures, SvmOnFeatures
from analysis.classifiers.estimator import Arrays
from analysis.classifiers.filtering import band_passed, without_mains
from analysis.kernels.entropy import disalignment, permutation_entropy, sample_entropy
from bci.decoders.covariance import covariances
from bci.decoders.estimator import Edges, Positive, Some
from bci.decoders.inputs import DecoderInputError
from foundation.signals import Flags, Floats

RATE = 128.0  # Hz; the paper's. Entropies count in samples, so they change with the rate.
RHYTHMS = {"delta": (0.5, 4.0), "theta": (4.0, 8.0), "alpha": (8.0, 13.0), "beta": (13.0, 30.0)}

Rhythm = Literal["delta", "theta", "alpha", "beta"]
Feature = Literal["csp", "sample-entropy", "permutation-entropy", "disalignment"]

# (rows, channels, times) -> (rows, features)
_ENTROPIES: dict[str, Callable[[Floats], Floats]] = {
    "sample-entropy": sample_entropy,
    "permutation-entropy": permutation_entropy,
    "disalignment": lambda signals: disalignment(signals[:, :-1], signals[:, 1:]),
}


class OnRhythms(OnFeatures):
    """The paper tries one feature in one rhythm at a time; by default we join them all."""

    features: Some[Feature] = ("csp", "sample-entropy", "permutation-entropy")
    bands: Some[Rhythm | Edges] = ("delta", "theta", "alpha", "beta")

    def _measure(self, data: Floats) -> Measures:
        n_rows, n_channels, _ = data.shape
        if "disalignment" in self.features and n_channels < 2:
            raise DecoderInputError("Disalignment needs two or more channels. Leave it out.")
        clean = without_mains(data, self.sfreq)
        matrices, others = [np.empty((n_rows, 0, n_channels, n_channels))], [np.empty((n_rows, 0))]
        for band in self.bands:
            edges = RHYTHMS[band] if isinstance(band, str) else band
            signals = band_passed(clean, self.sfreq, edges, RATE)
            if "csp" in self.features:
                matrices.append(covariances(signals)[:, None])
            others += [_ENTROPIES[name](signals) for name in self.features if name != "csp"]
        return Measures(np.hstack(matrices), np.hstack(others))


class RhythmSvm(OnRhythms, SvmOnFeatures):
    C: Positive = 100.0
    gamma: Positive | None = 0.001


class RhythmElasticNet(OnRhythms):
    """Logistic regression with both penalties (Zou and Hastie 2005). The paper gives no sizes."""

    C: Positive = 1.0
    l1_ratio: Annotated[float, Field(ge=0, le=1)] = 0.5

    def _fit_readout(self, features: Floats, targets: list[Flags], *_: object) -> Arrays:
        fitted = [
            LogisticRegression(
                C=self.C,
                l1_ratio=self.l1_ratio,
                solver="saga",
                tol=1e-3,
                max_iter=10_000,
                class_weight="balanced",
                random_state=self.seed,
            ).fit(features, positive)
            for positive in targets
        ]
        weights = np.column_stack([each.coef_[0] for each in fitted])
        return {"weights": weights, "biases": np.hstack([f.intercept_ for f in fitted])}

    def _read_out(self, features: Floats) -> Floats:
        return features @ self.arrays_["weights"] + self.arrays_["biases"]
