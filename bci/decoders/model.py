"""A fitted two-class decoder: all that the live loop and the patient's folder need."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bci.decoders.bands import MU_AND_BETA, Band
from bci.decoders.covariance import covariances, transport, typical
from bci.decoders.inputs import DecoderInputError, checked_epochs
from bci.decoders.parts import (
    FEATURES,
    READOUTS,
    Features,
    Frozen,
    Readout,
    finite,
    part_from_json,
    part_to_json,
)
from foundation.errors import UserError
from foundation.signals import Floats

FORMAT = 1
_REFERENCE_RIDGE = 1e-5  # just enough for a flat channel or an average reference


@dataclass(frozen=True, eq=False)
class Model(Frozen):
    """Windows are aligned, measured in each band, centred and read out."""

    features: tuple[Features, ...]
    readout: Readout
    centre: Floats  # (features,); midway between the classes
    reference: Floats  # (channels, channels); the training day's covariance, in volts squared
    alignment: Floats  # (channels, channels); from today's channels to the training day's

    @property
    def sfreq(self) -> float:
        return self.features[0].band.sfreq

    @property
    def n_channels(self) -> int:
        return len(self.reference)

    def decision(self, windows: ArrayLike) -> Floats:
        """Unfiltered (n, channels, times) in volts -> (n,) log odds of the second class."""
        epochs = checked_epochs(windows, self.sfreq, self.n_channels)
        return self.readout(self._measure(epochs, self.alignment) - self.centre)

    def recentred(self, windows: ArrayLike) -> "Model":
        """The model for a new day, from unlabelled windows of both classes in equal numbers.

        Their covariance is mapped onto the training day's, and their mean features become the
        centre (after Zanini et al. 2018). Earlier recentrings leave no trace.
        """
        epochs = checked_epochs(windows, self.sfreq, self.n_channels)
        if len(epochs) < 2:
            raise DecoderInputError("Recentring needs windows of both classes, found only one.")
        today = reference_of(epochs, np.ones(len(epochs)), self.sfreq)
        alignment = transport(today, self.reference)
        centre = self._measure(epochs, alignment).mean(axis=0)
        return replace(self, alignment=alignment, centre=centre)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "features": [part_to_json(part, FEATURES) for part in self.features],
            "readout": part_to_json(self.readout, READOUTS),
            "centre": self.centre.tolist(),
            "reference": self.reference.tolist(),
            "alignment": self.alignment.tolist(),
        }

    def _measure(self, epochs: Floats, alignment: Floats) -> Floats:
        # Offsets go first, so that mixing the channels adds no rounding error to a flat one.
        aligned = alignment @ (epochs - epochs[..., :1])
        return np.concatenate([part(aligned) for part in self.features], axis=1)


def reference_of(epochs: Floats, weights: Floats, sfreq: float) -> Floats:
    """Unfiltered (epochs, channels, times) -> their typical mu and beta covariance."""
    matrices = covariances(Band(*MU_AND_BETA, sfreq, mains_guard=True)(epochs))
    if not matrices.any():
        raise DecoderInputError("The EEG is flat on every channel. Check the amplifier.")
    return typical(matrices, weights, _REFERENCE_RIDGE)


def model_from_json(stored: dict[str, Any]) -> Model:
    try:
        if stored["format"] > FORMAT:
            raise UserError(
                f"The decoder is stored in format {stored['format']}, and this version reads up "
                f"to {FORMAT}. Update Ideomotor, or calibrate again."
            )
        if stored["format"] != FORMAT:
            raise ValueError("its format is unknown")
        model = Model(
            tuple(part_from_json(part, FEATURES) for part in stored["features"]),
            part_from_json(stored["readout"], READOUTS),
            *(finite(stored[name]) for name in ("centre", "reference", "alignment")),
        )
        _try_out(model)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise UserError(
            f"The stored decoder is damaged ({type(error).__name__}: {error}). Calibrate again."
        ) from error
    return model


def _try_out(model: Model) -> None:
    """Parts that do not fit each other must fail on loading, not in the acquisition thread."""
    square = (model.n_channels, model.n_channels)
    if model.reference.shape != square or model.alignment.shape != square:
        raise ValueError("its matrices differ in size")
    if any(part.band.sfreq != model.sfreq for part in model.features):
        raise ValueError("its bands differ in sampling rate")
    noise = np.random.default_rng(0).standard_normal((2, model.n_channels, round(model.sfreq)))
    windows = np.linalg.cholesky(model.reference) @ noise
    with np.errstate(all="raise", under="ignore"):
        measured, decisions = model._measure(windows, model.alignment), model.decision(windows)
    if measured.shape[1:] != model.centre.shape or decisions.shape != (2,):
        raise ValueError("its features and its read-out differ in size")
    if not np.isfinite(decisions).all():
        raise ValueError("a number is not finite")
