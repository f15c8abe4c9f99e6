"""Effort, as muscles and brain tell it: 0 at the patient's own rest, 1 at their full effort."""

from dataclasses import dataclass

Drive = tuple[float, float]  # from this time on, the limb moves at this share of its full pace


@dataclass(frozen=True)
class Effort:
    value: float = 0.0  # 0 is doing nothing, and 1 a full effort
    fault: str = ""  # why the value cannot be trusted


@dataclass(frozen=True)
class Scale:
    rest: float
    noise: float  # what rest alone can reach
    full: float

    def effort(self, value: float) -> float:
        return (value - self.rest) / (self.full - self.rest)

    @property
    def floor(self) -> float:
        """No threshold goes below this effort."""
        return self.effort(self.noise)
