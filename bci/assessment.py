"""The patient's own scale: each muscle at rest and in a fist."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bci.emg import Strengths, rms, side_strengths
from foundation.channels import side_of_muscle
from foundation.signals import Floats


@dataclass(frozen=True)
class Assessment:
    rest: dict[str, float]  # RMS in volts, by muscle
    fist: dict[str, float]  # each muscle during the fists of its own side
    band: tuple[float, float]  # strengths compare only through the same filter

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Assessment":
        return cls(stored["rest"], stored["fist"], tuple(stored["band"]))

    @property
    def side_rest(self) -> Strengths:
        return side_strengths(self.rest)

    @property
    def side_fist(self) -> Strengths:
        return side_strengths(self.fist)


class Assessor:
    """Pools the valid trials of rest and of each side's fist."""

    def __init__(self, names: Sequence[str], band: tuple[float, float]) -> None:
        self._names = names
        self._band = band
        self._rest: list[Floats] = []
        self._fists: dict[str, list[Floats]] = {name: [] for name in names}

    def add_rest(self, filtered: Floats) -> None:
        self._rest.append(filtered)

    def add_fist(self, filtered: Floats, side: str) -> None:
        for name, row in zip(self._names, filtered, strict=True):
            if side in (side_of_muscle(name), "both"):
                self._fists[name].append(row)

    def result(self) -> Assessment | None:
        """None until rest and both sides have been measured."""
        if not self._rest or not all(self._fists.values()):
            return None
        rest = dict(zip(self._names, rms(np.hstack(self._rest)).tolist(), strict=True))
        fist = {name: float(rms(np.concatenate(rows))) for name, rows in self._fists.items()}
        return Assessment(rest, fist, self._band)
