"""Classifiers that start from MEMD modes (Rehman and Mandic 2010)."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from analysis.classifiers.estimator import Classifier, with_options
from analysis.classifiers.filtering import WIDE_BAND, band_passed, without_mains
from analysis.classifiers.options import Count
from bci.decoders.inputs import DecoderInputError
from foundation.signals import Floats


@with_options
class OnModes(Classifier):
    """X may also be (trials, modes, channels, times), fastest mode first, at `sfreq` Hz.

    Of these the first `n_modes` are used.
    """

    uses_modes: ClassVar[bool] = True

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
