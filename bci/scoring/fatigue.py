"""Noticing that efforts have fallen."""

from statistics import fmean

_FRESH = 5  # trials that set the reference, at the start and after each break
_RECENT = 4
_FALLEN_TO = 0.65


class FatigueWatch:
    def __init__(self) -> None:
        self._efforts: list[float] = []

    def rested(self) -> None:
        self._efforts = []

    def fall(self, effort: float, floor: float) -> float | None:
        """The share of the fresh effort that is left, when it is time for a break."""
        self._efforts.append(max(effort, 0.0))
        if len(self._efforts) < _FRESH + _RECENT:
            return None
        fresh, recent = fmean(self._efforts[:_FRESH]), fmean(self._efforts[-_RECENT:])
        # Near the noise, efforts swing by this much for no reason.
        if recent > _FALLEN_TO * fresh or fresh - recent < floor:
            return None
        self.rested()
        return recent / fresh
