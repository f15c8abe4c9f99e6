"""The scikit-learn classifier that every classifier for analysis is."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Self, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from analysis.classifiers.options import Seed, check_options
from bci.decoders.estimator import EpochClassifier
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


@dataclass_transform(kw_only_default=True, eq_default=False)
def with_options(cls: type) -> type:
    """Turn a classifier's annotated attributes into the keywords of its constructor."""
    return dataclass(cls, kw_only=True, eq=False, repr=False)


@dataclass(eq=False, repr=False)
class Classifier(EpochClassifier):
    """All that a subclass learns is named arrays, so that one file format holds any of them."""

    fewest_epochs: ClassVar[int] = 3  # of each class

    sfreq: float
    _: KW_ONLY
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
        check_options(self)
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
