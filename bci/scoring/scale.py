"""From any measure to effort: 0 at the patient's own rest, 1 at their own full effort."""

from dataclasses import dataclass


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
