"""The scikit-learn classifier that every decoder is."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit, softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from bci.decoders.epochs import DecoderInputError, check_rate, checked_epochs
from bci.decoders.model import Model
from bci.decoders.training import Rows, Training
from foundation.signals import Floats


class Decoder(ClassifierMixin, BaseEstimator):
    """Classifies unfiltered EEG of shape (trials, channels, times), sampled at `sfreq` Hz.

    A subclass fits two classes. Of more, each is fitted against the rest.
    """

    sfreq: float

    def _fit_model(self, training: Training) -> Model:
        raise NotImplementedError

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Rows with the same value in `groups` are crops of one trial, and stay together."""
        check_rate(self.sfreq)
        epochs = checked_epochs(X, self.sfreq)
        classes, labels = _numbered("y", y, len(epochs))
        _, trials = _numbered(
            "groups", range(len(epochs)) if groups is None else groups, len(epochs)
        )
        counts = {name: len(set(trials[labels == n])) for n, name in enumerate(classes.tolist())}
        if len(counts) < 2 or min(counts.values()) < 2:
            raise DecoderInputError(
                f"A decoder needs two or more classes with two or more trials each, found {counts}."
            )
        if not np.ptp(epochs, axis=-1).any():
            raise DecoderInputError("The EEG is flat on every channel. Check the amplifier.")
        if not np.ptp(epochs, axis=0).any():
            raise DecoderInputError("All epochs are the same. Check how they were cut.")
        self.models_ = [
            self._fit_model(Training(epochs, labels == label, trials, float(self.sfreq)))
            for label in ([1] if len(classes) == 2 else range(len(classes)))
        ]
        self.classes_ = classes
        return self

    def decision_function(self, X: ArrayLike) -> Floats:
        """Log odds: (trials,) of `classes_[1]`, or (trials, classes) with more than two."""
        check_is_fitted(self)
        decisions = [model.decision(X) for model in self.models_]
        return decisions[0] if len(decisions) == 1 else np.column_stack(decisions)

    def predict_proba(self, X: ArrayLike) -> Floats:
        """(trials, classes)."""
        decisions = self.decision_function(X)
        if decisions.ndim == 1:
            return expit(np.outer(decisions, [-1, 1]))
        return softmax(log_expit(decisions), axis=1)

    def predict(self, X: ArrayLike) -> np.ndarray:
        decisions = self.decision_function(X)
        return self.classes_[1 * (decisions > 0) if decisions.ndim == 1 else decisions.argmax(1)]

    def export(self) -> Model:
        """The model to run live and to store. A decision above zero means `classes_[1]`."""
        check_is_fitted(self)
        if len(self.classes_) != 2:
            raise DecoderInputError(
                f"Only a decoder of two classes can be exported, found {len(self.classes_)}."
            )
        return self.models_[0]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags


def _numbered(name: str, values: ArrayLike, n_rows: int) -> tuple[np.ndarray, Rows]:
    """The distinct values, and each row's index among them."""
    column = np.asarray(values)
    if column.shape != (n_rows,):
        raise DecoderInputError(
            f"`{name}` must hold one value for each of the {n_rows} epochs, found the shape "
            f"{column.shape}."
        )
    if any(value is None or value != value for value in column):
        raise DecoderInputError(f"`{name}` has missing values. Leave those epochs out.")
    return np.unique(column, return_inverse=True)
