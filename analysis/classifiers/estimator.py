"""The scikit-learn classifier that every classifier for analysis is, on epochs or on modes."""

from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from analysis.classifiers.filtering import WIDE_BAND, band_passed, without_mains
from bci.decoders.estimator import Count, EpochClassifier, Seed
from bci.decoders.inputs import (
    DecoderInputError,
    check_rate,
    check_variation,
    checked_epochs,
    checked_labels,
)
from foundation.signals import Floats, Rows

Arrays = dict[str, np.ndarray]

SHORTEST = 1.0  # s


class Classifier(EpochClassifier):
    """All that a subclass learns is named arrays, so that one file format holds any of them."""

    fewest_epochs: ClassVar[int] = 3  # of each class

    seed: Seed = 0

    def _learn(self, data: Floats, labels: Rows, groups: Rows) -> Arrays:
        """`data` is what `checked` gives; classes and groups are numbered from zero."""
        raise NotImplementedError

    def _decide(self, data: Floats) -> Floats:
        """(rows, classes) log odds against the rest. Of two classes, the first may be left out."""
        raise NotImplementedError

    def checked(self, X: ArrayLike, n_channels: int | None = None) -> Floats:
        """X as finite floats, with channels and times as the last two axes."""
        check_rate(self.sfreq)
        self.check_options()
        epochs = checked_epochs(X, self.sfreq, n_channels)
        if epochs.shape[-1] < int(SHORTEST * self.sfreq):
            raise DecoderInputError(
                f"This decoder needs epochs of at least {SHORTEST:g} s, found {epochs.shape[-1]} "
                f"samples at {self.sfreq:g} Hz. Cut longer ones, or use the decoder 'default'."
            )
        return epochs

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Rows with one value in `groups`, such as a trial or a patient, are never split."""
        data = self.checked(X)
        classes, labels, numbered_groups = checked_labels(y, groups, len(data))
        counts = dict(zip(classes.tolist(), np.bincount(labels).tolist(), strict=True))
        if min(counts.values()) < self.fewest_epochs:
            raise DecoderInputError(
                f"This decoder needs {self.fewest_epochs} or more epochs of each class, found "
                f"{counts}. Record more trials, or use the decoder 'default'."
            )
        check_variation(data)
        self.arrays_ = self._learn(data, labels, numbered_groups)
        self.classes_ = classes
        self.n_channels_, self.n_times_ = data.shape[-2:]
        return self

    def decision_function(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        decisions = self._decide(self.checked(X, self.n_channels_))
        return decisions[:, -1] if len(self.classes_) == 2 else decisions


class OnModes(Classifier):
    """Starts from MEMD modes (Rehman and Mandic 2010).

    X may also be (trials, modes, channels, times), fastest mode first, at `sfreq` Hz.
    Of these the first `n_modes` are used.
    """

    uses_modes = True

    n_modes: Count = 7

    def decompose(self, X: ArrayLike) -> Floats:
        """(trials, channels, times) -> the modes that `fit` and `predict` would compute, in volts.

        Each epoch is decomposed by itself and without its label, so one call serves all folds.
        """
        return self._modes(self.checked(X))

    def checked(self, X: ArrayLike, n_channels: int | None = None) -> Floats:
        try:
            values = np.asarray(X, dtype=float)
        except (TypeError, ValueError):
            return super().checked(X)  # which says what is wrong
        if values.ndim != 4 or not values.size:
            return super().checked(values, n_channels)
        for mode in values.swapaxes(0, 1):
            super().checked(mode, n_channels)
        return values

    def _modes(self, data: Floats, needed: int = 1) -> Floats:
        if data.ndim == 3:
            # Imported here, so that modes that are handed in need no numba.
            from analysis.kernels.memd import memd_batch

            clean = band_passed(without_mains(data, self.sfreq), self.sfreq, WIDE_BAND)
            data = memd_batch(clean, self.n_modes)
        if data.shape[1] < needed:
            raise DecoderInputError(
                f"The decoder reads mode {needed}, found only {data.shape[1]} modes. "
                "Decompose as for fitting."
            )
        return data[:, : self.n_modes]
