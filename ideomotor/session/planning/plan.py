"""All that is decided before a session starts."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from analysis.recipes.loading import check_recipe
from devices.rig import Rig
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import check_schedule
from foundation.errors import UserError
from game.displays.catalogue import DISPLAY_KINDS, DisplayKind
from game.scenes.action import action_of
from ideomotor.session.locks import Claim, claims_of
from protocols.schema import Protocol
from protocols.timeline import Timeline, compile_timeline
from records.patients import Patient
from records.sessions import Session


@dataclass(frozen=True)
class Plan:
    label: str  # goes into the folder's name
    protocol: Protocol
    rig: Rig
    patient: Patient
    display: str = "none"
    fast: bool = False
    seed: int = 0
    frames: Path | None = None
    resumes: Session | None = None

    def __post_init__(self) -> None:
        display = self.display_kind
        if self.fast and self.rig.origin == "live":
            raise UserError(
                "A live amplifier cannot be hurried. Leave out --fast, or use --replay."
            )
        if self.fast and display.headset:
            raise UserError("A headset runs in real time. Leave out --fast.")
        if self.frames and not display.draws:
            raise UserError(
                f"--display {self.display} draws no frames to save. Use --display offscreen."
            )
        for scene in {step.scene for step in self.timeline.every_step}:
            action_of(scene)  # imported now, and not at its first cue
        check_recipe(self.protocol.recipe)
        if self.vibrator:
            bursts = [(s.onset, s.duration, s.vibrate) for s in self.timeline.steps if s.vibrate]
            check_schedule(self.vibrator, bursts)

    @property
    def display_kind(self) -> DisplayKind:
        return DISPLAY_KINDS.named(self.display)

    @property
    def vibrator(self) -> VibratorSpec | None:
        """None if nothing vibrates. With no patient there, nothing real has to."""
        if not any(step.vibrate for step in self.timeline.possible):
            return None
        if self.rig.origin == "live" and not self.rig.vibrator:
            raise UserError(
                f"'{self.protocol.title}' vibrates, and the rig has no vibrator. Add one to the "
                "rig, or go without: --set feedback.vibration=no."
            )
        return self.rig.vibrator or VibratorSpec(kind="simulated")

    @property
    def claims(self) -> list[Claim]:
        """A fast run occupies nothing but its patient."""
        rig = None if self.fast else self.rig
        return list(claims_of(self.patient, rig, headset=self.display_kind.headset))

    @property
    def equipment_details(self) -> dict[str, Any]:
        """Those of session.json that may differ when a session is resumed."""
        rig = self.rig.model_dump(mode="json", exclude_none=True)
        return {"fast": self.fast, "display": self.display, "rig": rig}

    @cached_property
    def timeline(self) -> Timeline:
        return compile_timeline(self.protocol, self.seed)
