"""What the simulated patient does about each cue."""

import math
from dataclasses import dataclass

import numpy as np

from devices.rig import SimulatedPatient
from foundation.channels import SIDES, Side, other_side
from foundation.events import Event, Pause, PhaseCue, TrialCue

_REACTION = 0.25  # seconds
# How much of an attempt reaches the muscles and the cortex.
_MUSCLE = {"moves": 1.0, "tries": 1.0, "imagines": 0.4, "watches": 0.05}
_CORTEX = {"moves": 1.0, "tries": 1.0, "imagines": 0.9}
_TRIAL_SPREAD = 0.25


@dataclass(frozen=True)
class Intent:
    muscles: tuple[float, float] = (0.0, 0.0)  # left, right; 1 is that side's fist
    cortex: tuple[float, float, float] = (0.0, 0.0, 0.0)  # at C3, Cz, C4; 1 is fully engaged
    eyes_closed: bool = False


class Mind:
    def __init__(self, patient: SimulatedPatient, affected: Side, seed: list[int]) -> None:
        self._patient = patient
        self._affected = affected
        self._random = np.random.default_rng(seed)
        self._form = 1.0
        self._stamina = 1.0

    def react(self, event: Event) -> tuple[float, Intent] | None:
        """When the patient's state changes after this event, and to what."""
        if isinstance(event.what, TrialCue):
            self._form = math.exp(self._random.normal(0.0, _TRIAL_SPREAD))
        if isinstance(event.what, Pause):
            return event.time + _REACTION, Intent()
        if not isinstance(phase := event.what, PhaseCue):
            return None
        intent = self._intent(phase)
        minutes = phase.duration / 60
        if phase.patient in _CORTEX:
            self._stamina *= (1 - self._patient.fatigue) ** minutes
        elif phase.scene == "break":
            self._stamina = 1 - (1 - self._stamina) * 0.7**minutes
        return phase.due + _REACTION, intent

    def _intent(self, phase: PhaseCue) -> Intent:
        doing, limb = phase.patient, phase.limb
        sides = [side for side in SIDES if phase.side in (side, "both")]
        drive = self._stamina
        if doing != "moves":
            drive = min(1.0, drive * self._patient.ability * self._form)
        muscles = dict.fromkeys(SIDES, 0.0) | dict.fromkeys(sides, drive * _MUSCLE.get(doing, 0.0))
        if self._affected in sides and doing in _CORTEX:
            healthy = other_side(self._affected)
            muscles[healthy] = max(muscles[healthy], self._patient.compensation)
        seen = phase.movement != "ready"  # a scene without a body knows no other
        passive = self._patient.watching * seen + self._patient.vibration * bool(phase.vibrate)
        engaged = min(1.0, drive * _CORTEX.get(doing, 0.0) + passive)
        # Each hand has its cortex on the other side of the head; legs and trunk lie between.
        shares = (0.25, 1.0, 0.25)
        if limb in ("arm", "hand"):
            shares = (1.0 if "right" in sides else 0.25, 0.25, 1.0 if "left" in sides else 0.25)
        c3, cz, c4 = (engaged * share for share in shares)
        return Intent((muscles["left"], muscles["right"]), (c3, cz, c4), phase.eyes_closed)
