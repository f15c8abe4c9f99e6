"""All that scoring depends on besides samples and events. It opens every recording."""

from dataclasses import asdict, dataclass
from typing import Any

from bci.assessment import Assessment
from foundation.channels import Side
from foundation.montage import Montage, montage_from_json, montage_to_json
from foundation.signals import Event, Origin
from protocols.schema import Scoring, Signals


@dataclass(frozen=True)
class Setup:
    origin: Origin
    affected: Side
    mains: tuple[float, ...]
    montage: Montage
    signals: Signals
    scoring: Scoring
    assessment: Assessment | None = None  # from an earlier day

    def as_event(self, time: float) -> Event:
        data: dict[str, Any] = {
            "origin": self.origin,
            "affected": self.affected,
            "mains": self.mains,
            "montage": montage_to_json(self.montage),
            "signals": self.signals.model_dump(mode="json"),
            "scoring": self.scoring.model_dump(mode="json"),
            "assessment": asdict(self.assessment) if self.assessment else None,
        }
        return Event(time, "setup", data)

    @classmethod
    def from_event(cls, event: Event) -> "Setup":
        data = event.data
        return cls(
            data["origin"],
            data["affected"],
            tuple(data["mains"]),
            montage_from_json(data["montage"]),
            Signals.model_validate(data["signals"]),
            Scoring.model_validate(data["scoring"]),
            Assessment.from_json(data["assessment"]) if data["assessment"] else None,
        )
