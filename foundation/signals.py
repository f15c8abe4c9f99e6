"""What passes between devices, the recorder and the BCI: streams and samples."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Rows = NDArray[np.intp]
Origin = Literal["live", "replayed", "simulated"]


@dataclass(frozen=True)
class Channel:
    label: str
    kind: str = ""  # as the source gives it, such as EEG; not to be trusted
    unit: str = ""


@dataclass(frozen=True)
class Stream:
    name: str
    kind: str
    sfreq: float  # as declared; timestamps decide
    channels: tuple[Channel, ...]
    dtype: str = "float32"


@dataclass(frozen=True)
class Chunk:
    """Samples exactly as the source gave them."""

    stream: int  # its place among the source's streams
    samples: NDArray[Any]  # (times, channels), in the channels' own units
    stamps: Floats  # (times,), seconds on the source's clock
    clock_offset: float = 0.0  # add it to a stamp to get the session's clock
