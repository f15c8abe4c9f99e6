"""All that scoring depends on besides samples and events. It opens every recording."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from bci.emg.assessment import Assessment
from foundation.channels import Side
from foundation.errors import UserError
from foundation.events import Event, Opening
from foundation.montage import Modality, Montage, montage_from_json, montage_to_json
from foundation.signals import Origin
from protocols.schema import RULES, Scoring, Signals


def used_montage(montage: Montage, signals: Signals) -> Montage:
    """Only the channels that the protocol names."""
    wanted: dict[Modality, Sequence[str]] = {"eeg": signals.eeg, "emg": signals.emg_channels}
    return {modality: montage[modality].only(names) for modality, names in wanted.items() if names}


@dataclass(frozen=True)
class Setup:
    origin: Origin
    affected: Side
    mains: tuple[float, ...]
    montage: Montage
    signals: Signals
    scoring: Scoring
    limb: str | None = None  # the one that is scored
    site: tuple[str, ...] = ()  # the electrodes over its cortex; none if the EEG is only recorded
    stimulus: str = ""  # what goes with the task, which a stored decoder must have known
    # From earlier days:
    assessment: Assessment | None = None
    thresholds: dict[str, tuple[float, float]] = field(default_factory=dict)  # by signal
    decoder: dict[str, Any] | None = None
    pattern: dict[str, Any] | None = None  # what the EEG's learning starts from
    pattern_is_own: bool = False  # or else other people's
    version: int | None = None  # of the rule; by default its newest
    follows_bursts: bool = True  # format 1 saw only those that were stamped all at once

    @property
    def rule_version(self) -> int:
        return self.version or len(RULES[self.scoring.rule])

    def as_event(self, time: float) -> Event:
        plain = {
            "montage": montage_to_json(self.montage),
            "signals": self.signals.model_dump(mode="json"),
            "scoring": self.scoring.model_dump(mode="json"),
            "assessment": asdict(self.assessment) if self.assessment else None,
            "rule_version": self.rule_version,
        }
        return Event.from_stored(time, Opening.kind, vars(self) | plain)

    @classmethod
    def from_event(cls, event: Event) -> "Setup":
        if not isinstance(stored := event.what, Opening):
            raise UserError("The recording is damaged: its first part is missing.")
        return cls(
            stored.origin,
            stored.affected,
            tuple(stored.mains),
            montage_from_json(stored.montage),
            Signals.model_validate(stored.signals),
            Scoring.model_validate(stored.scoring),
            stored.limb,
            tuple(stored.site),
            stored.stimulus,
            Assessment.from_json(stored.assessment) if stored.assessment else None,
            stored.thresholds,
            stored.decoder,
            stored.pattern,
            stored.pattern_is_own,
            stored.rule_version,
            stored.follows_bursts,
        )
