"""A default decoder that version 1 fitted, as a pattern for the learning one to start from."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bci.decoders.model import model_from_json
from bci.decoders.parts import Linear, SpatialSign
from bci.eeg.features import Recentring
from bci.eeg.pattern import Pattern
from bci.eeg.spectra import RHYTHMS
from foundation.errors import UserError

_LARGEST_CHANGE = 0.3  # of any source's power; weights have a direction and no size
_SECONDS = 14.0


def pattern_of_decoder(stored: dict[str, Any], names: Sequence[str]) -> Pattern:
    """Its weights are those of whitened covariances too, in broader bands."""
    model, size = model_from_json(stored), len(names)
    signs = all(isinstance(part, SpatialSign) for part in model.features)
    if not (signs and isinstance(model.readout, Linear) and model.n_channels == size):
        raise UserError("The stored decoder is not a default one for its electrodes.")
    weights = model.readout.weights.reshape(len(model.features), -1)[:, :-1]
    covers = [
        [part.band.low <= sum(rhythm) / 2 <= part.band.high for part in model.features]
        for rhythm in RHYTHMS
    ]
    shares = (np.array(covers) @ weights).reshape(-1, size, size)
    shares *= _LARGEST_CHANGE / max(np.abs(np.linalg.eigvalsh(shares)).max(), 1e-12)
    change = np.column_stack([shares.reshape(len(shares), -1), np.zeros(len(shares))])
    space = Recentring(np.tile(model.reference, (len(RHYTHMS), 1, 1)))
    return Pattern.of_change(names, space, change, _SECONDS)
