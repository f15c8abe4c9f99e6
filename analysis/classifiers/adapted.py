"""A fitted classifier made to read a recording with other channels or another rate."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.classifiers.filtering import WIDE_BAND, resampled
from bci.decoders.estimator import EpochClassifier
from bci.decoders.inputs import DecoderInputError, check_rate, checked_epochs
from foundation.channels import scalp_names
from foundation.signals import Floats


class Adapted(EpochClassifier):
    """Takes epochs of `ch_names` at `sfreq` Hz, and hands `decoder` its own channels and rate."""

    def __init__(self, decoder: Any, sfreq: float, ch_names: Sequence[str] | None) -> None:
        check_rate(sfreq)
        needed = min(decoder.sfreq, 2 * WIDE_BAND[1])
        if round(sfreq) < round(needed):
            raise DecoderInputError(
                f"The decoder was fitted at {decoder.sfreq:g} Hz, and may read frequencies that a "
                f"recording at {sfreq:g} Hz lacks. Record at {needed:g} Hz or more, or resample "
                f"the training data to {sfreq:g} Hz and fit again."
            )
        self.decoder, self.sfreq, self.ch_names = decoder, sfreq, ch_names
        self.classes_ = decoder.classes_
        self._picks = [] if ch_names is None else _places(decoder.ch_names_, ch_names)

    def __sklearn_clone__(self) -> "Adapted":
        return self  # so that cross-validation reaches the refusal in `fit`

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> None:
        raise DecoderInputError(
            "A decoder that was loaded for a new recording cannot be fitted. Use `make_decoder`."
        )

    def decision_function(self, X: ArrayLike) -> Floats:
        epochs = checked_epochs(self._picked(X), self.sfreq)
        if self.sfreq != self.decoder.sfreq:
            epochs = resampled(epochs, self.sfreq, self.decoder.sfreq)
        return self.decoder.decision_function(epochs)

    def _picked(self, X: ArrayLike) -> ArrayLike:
        """Done before the values are checked, since a channel that is not read may hold NaN."""
        if self.ch_names is None:
            return X
        try:
            values = np.asarray(X, dtype=float)
        except (TypeError, ValueError):
            return X  # the check says what is wrong
        if values.ndim != 3 or values.shape[1] != len(self.ch_names):
            raise DecoderInputError(
                f"EEG epochs must have the shape (trials, {len(self.ch_names)} channels, times), "
                f"as `ch_names` says, found {values.shape}."
            )
        return values[:, self._picks]


def _places(wanted: Sequence[str] | None, present: Sequence[str]) -> list[int]:
    if wanted is None:
        raise DecoderInputError(
            "The decoder was saved without `ch_names`, so its channels cannot be found by name. "
            "Leave `ch_names` out, and give it the same channels in the same order."
        )
    keys, places = _comparable(present), []
    for name, key in zip(wanted, _comparable(wanted), strict=True):
        if keys.count(key) != 1:
            raise DecoderInputError(
                f"The decoder reads the channel {name}, which the recording "
                f"{'has more than once' if key in keys else 'lacks'}. It needs {', '.join(wanted)}."
            )
        places.append(keys.index(key))
    return places


def _comparable(names: Sequence[str]) -> list[str]:
    labels = [str(name) for name in names]
    return [scalp or label for scalp, label in zip(scalp_names(labels), labels, strict=True)]
