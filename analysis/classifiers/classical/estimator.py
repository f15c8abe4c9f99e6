"""Common spatial patterns (Ramoser et al. 2000) and other features, read by a simple model."""

from typing import NamedTuple

import numpy as np
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.svm import SVC

from analysis.classifiers.estimator import Arrays, Classifier
from bci.decoders.baselines import csp_filters
from bci.decoders.covariance import TINY
from bci.decoders.estimator import Count, Positive
from bci.decoders.inputs import each_against_the_rest
from bci.decoders.training import inner_folds, log_odds_line
from foundation.signals import Flags, Floats, Rows

_FARTHEST = 10.0  # standard deviations; a feature beyond is a fault, and must not decide alone


class Measures(NamedTuple):
    """What is known of each epoch without its label."""

    matrices: Floats  # (rows, bands, channels, channels); covariances for CSP, in volts squared
    others: Floats  # (rows, features); may hold NaN

    @classmethod
    def of_covariances(cls, by_band: list[Floats]) -> "Measures":
        return cls(np.stack(by_band, axis=1), np.empty((len(by_band[0]), 0)))

    def take(self, rows: Rows) -> "Measures":
        return Measures(self.matrices[rows], self.others[rows])


class OnFeatures(Classifier):
    """Each class is fitted against the rest, on the standardised features of all."""

    n_filters: Count = 4  # for each band, and with more than two classes for each class

    def _measure(self, data: Floats) -> Measures:
        raise NotImplementedError

    def _fit_readout(
        self, features: Floats, targets: list[Flags], measures: Measures, groups: Rows
    ) -> Arrays:
        raise NotImplementedError

    def _read_out(self, features: Floats) -> Floats:
        raise NotImplementedError

    def _learn(self, data: Floats, labels: Rows, groups: Rows) -> Arrays:
        measures, targets = self._measure(data), each_against_the_rest(labels)
        arrays = fit_features(measures, targets, self.n_filters)
        return arrays | self._fit_readout(standardised(measures, arrays), targets, measures, groups)

    def _decide(self, data: Floats) -> Floats:
        return self._read_out(standardised(self._measure(data), self.arrays_))


class SvmOnFeatures(OnFeatures):
    """A Gaussian SVM. `gamma` of None is one over the number of features."""

    C: Positive = 1.0
    gamma: Positive | None = None

    def _fit_readout(
        self, features: Floats, targets: list[Flags], measures: Measures, groups: Rows
    ) -> Arrays:
        weights, biases = np.zeros((len(features), len(targets))), np.zeros(len(targets))
        for column, positive in enumerate(targets):
            svm = self._svm().fit(features, positive)
            slope = self._slope(measures, positive, groups)
            weights[svm.support_, column] = slope * svm.dual_coef_[0]
            biases[column] = slope * svm.intercept_[0]
        used = weights.any(axis=1)
        return {"vectors": features[used], "weights": weights[used], "biases": biases}

    def _read_out(self, features: Floats) -> Floats:
        kernel = rbf_kernel(features, self.arrays_["vectors"], gamma=self.gamma)
        return kernel @ self.arrays_["weights"] + self.arrays_["biases"]

    def _svm(self) -> SVC:
        # With no seed SVC draws from numpy's global state, although it uses nothing random here.
        gamma = self.gamma or "auto"
        return SVC(C=self.C, gamma=gamma, class_weight="balanced", random_state=self.seed)

    def _slope(self, measures: Measures, positive: Flags, groups: Rows) -> float:
        """From the SVM's output to log odds, on rows that neither it nor CSP has seen."""
        scores = np.zeros(len(positive))
        for fit, test in inner_folds(positive, groups):
            arrays = fit_features(measures.take(fit), [positive[fit]], self.n_filters)
            features = standardised(measures, arrays)
            svm = self._svm().fit(features[fit], positive[fit])
            scores[test] = svm.decision_function(features[test])
        return log_odds_line(scores, positive)[0]


def fit_features(measures: Measures, targets: list[Flags], n_filters: int) -> Arrays:
    """The spatial `filters`, the band of each, and the `means` and `scales` of all features."""
    found = [
        (band, spatial)
        for band, matrices in enumerate(measures.matrices.swapaxes(0, 1))
        if matrices.any()
        for positive in targets
        for spatial in csp_filters(matrices, positive, n_filters)
    ]
    arrays = {
        "filter_bands": np.array([band for band, _ in found], dtype=np.int64),
        "filters": np.reshape([f for _, f in found], (len(found), measures.matrices.shape[-1])),
    }
    features = np.ma.masked_invalid(_features(measures, arrays))
    spread = features.std(axis=0).filled(0)
    # Logarithms and entropies have no unit, so one limit tells which are constant.
    scales = np.where(spread > 1e-9, spread, np.inf)
    return arrays | {"means": features.mean(axis=0).filled(0), "scales": scales}


def standardised(measures: Measures, arrays: Arrays) -> Floats:
    """(rows, features). One that is undefined, as a flat channel's entropy, takes the mean."""
    features = _features(measures, arrays)
    centred = np.where(np.isfinite(features), features - arrays["means"], 0)
    return (centred / arrays["scales"]).clip(-_FARTHEST, _FARTHEST)


def _features(measures: Measures, arrays: Arrays) -> Floats:
    variances = [
        measures.matrices[:, band] @ spatial @ spatial
        for band, spatial in zip(arrays["filter_bands"], arrays["filters"], strict=True)
    ]
    logarithms = [np.log(np.where(each > TINY, each, np.nan)) for each in variances]
    return np.column_stack([*logarithms, measures.others])
