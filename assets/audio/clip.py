"""A piece of sound, and WAV files."""

import io
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import signal
from scipy.io import wavfile

from foundation.errors import UserError

_SILENCE = 0.02  # of the peak
_MARGIN = 0.03  # seconds kept around the sound


@dataclass(frozen=True)
class Clip:
    samples: NDArray[np.float32]
    rate: int

    @property
    def duration(self) -> float:
        return len(self.samples) / self.rate

    def at_rate(self, rate: int) -> "Clip":
        return Clip(signal.resample_poly(self.samples, rate, self.rate).astype(np.float32), rate)

    def tidied(self, peak: float = 0.7) -> "Clip":
        """Without the silence around it, so that it starts on its cue, and at a set level."""
        size = np.abs(self.samples)
        loud = np.flatnonzero(size > _SILENCE * size.max(initial=0))
        if not len(loud):
            return Clip(self.samples[:0], self.rate)
        margin = round(_MARGIN * self.rate)
        kept = self.samples[max(0, loud[0] - margin) : loud[-1] + margin]
        return Clip((kept * (peak / size.max())).astype(np.float32), self.rate)

    def as_wav(self) -> bytes:
        file = io.BytesIO()
        wavfile.write(file, self.rate, self.samples)
        return file.getvalue()


def read_wav(path: Path) -> Clip:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", wavfile.WavFileWarning)  # recorders add own chunks
            rate, data = wavfile.read(path)
    except Exception as error:  # scipy raises whatever its parser trips over
        raise UserError(f"Cannot read {path} ({error}). Save it as a plain PCM WAV file.") from None
    samples = np.nan_to_num(data.astype(np.float32))
    if data.dtype.kind in "iu":
        limits = np.iinfo(data.dtype)
        half = (limits.max - limits.min + 1) / 2
        samples = (samples - limits.min - half) / half
    return Clip(samples.mean(axis=1) if samples.ndim > 1 else samples, rate)
