"""A session as its user asks for it, in plain values."""

import secrets
from dataclasses import dataclass, field
from pathlib import Path

from devices.rig import Rig, load_rig, replay_rig
from foundation.channels import Side
from foundation.errors import UserError
from foundation.folders import data_folder
from ideomotor.commands.options import split_overrides
from ideomotor.session.plan import Plan
from protocols.loading import load_protocol
from records.patients import find_patient


@dataclass(frozen=True)
class Request:
    """Each field is the option of `ideomotor run` of that name."""

    protocol: str  # a built-in name or a path
    patient: str
    affected: Side | None = None  # needed only for a patient who is not stored yet
    rig: str | None = None  # a built-in name or a path; give this or `replay`
    replay: Path | None = None
    display: str = "window"  # vr, window, offscreen or none
    fast: bool = False
    seed: int | None = None
    overrides: tuple[str, ...] = ()  # KEY=VALUE; the rig's keys start with `rig.`
    data: Path | None = None
    unit: str | None = None  # these three are for a replay that does not say them
    rate: float | None = None
    channels: tuple[str, ...] | None = None
    # To the questions that are asked before: by name, the answer's place from 0.
    answers: dict[str, int | None] = field(default_factory=dict)

    def plan(self) -> Plan:
        """Reads and checks the files. It opens no device."""
        for_protocol, for_rig = split_overrides(list(self.overrides))
        if (self.rig is None) == (self.replay is None):
            raise UserError(
                "Give one source: --rig RIG (such as lsl or simulated) or --replay FILE."
            )
        patient = find_patient(self.data or data_folder(), self.patient, self.affected)
        return Plan(
            label=Path(self.protocol).stem,
            protocol=load_protocol(self.protocol, for_protocol),
            rig=self._rig(for_rig),
            patient=patient,
            display=self.display,
            fast=self.fast,
            seed=secrets.randbelow(2**31) if self.seed is None else self.seed,
        )

    def _rig(self, overrides: list[str]) -> Rig:
        if self.replay:
            return replay_rig(
                self.replay, overrides, unit=self.unit, rate=self.rate, channels=self.channels
            )
        if (self.unit, self.rate, self.channels) != (None, None, None):
            raise UserError(
                "--unit, --rate and --channels describe a --replay. For an amplifier, put 'unit:' "
                "and 'channels:' in the rig."
            )
        return load_rig(self.rig or "", overrides)
