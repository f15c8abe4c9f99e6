"""What the muscles and the brain each tell a rule."""

from dataclasses import dataclass

Drive = tuple[float, float]  # from this time on, the limb moves at this share of its full pace


@dataclass(frozen=True)
class Effort:
    value: float = 0.0  # 0 is doing nothing, and 1 a full effort
    fault: str = ""  # why the value cannot be trusted
