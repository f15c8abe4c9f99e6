"""A fitted two-class decoder: all that the live loop and the patient's folder need."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from bci.decoders.covariance import covariances, of_eigenvalues, oracle_shrunk, shrunk, transport
from bci.decoders.epochs import Band, checked_epochs
from foundation.errors import UserError
from foundation.signals import Floats


@dataclass(frozen=True, eq=False)
class Model:
    band: Band
    reference: Floats
    alignment: Floats
    whitener: Floats
    weights: Floats
    bias: float

    def decision(self, windows: ArrayLike) -> Floats:
        signals = self.band(checked_epochs(windows, self.band.sfreq, len(self.reference)))
        matrices = oracle_shrunk(covariances(self.alignment @ signals), signals.shape[-1])
        logs = of_eigenvalues(np.log, self.whitener @ matrices @ self.whitener)
        return (logs * self.weights).sum(axis=(1, 2)) + self.bias

    def recentred(self, windows: ArrayLike) -> "Model":
        signals = self.band(checked_epochs(windows, self.band.sfreq, len(self.reference)))
        today = shrunk(covariances(signals).mean(axis=0))
        return replace(self, alignment=transport(today, self.reference))

    def to_json(self) -> dict:
        arrays = {k: v.tolist() for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return {"format": 1, "band": vars(self.band), "bias": self.bias, "arrays": arrays}


def model_from_json(stored: dict) -> Model:
    try:
        if stored["format"] != 1:
            raise UserError("This decoder was stored by a later Ideomotor. Update Ideomotor.")
        arrays = {name: np.array(values, float) for name, values in stored["arrays"].items()}
        return Model(band=Band(**stored["band"]), bias=stored["bias"], **arrays)
    except (KeyError, TypeError, ValueError) as error:
        raise UserError("The stored decoder is damaged. Calibrate again.") from error
