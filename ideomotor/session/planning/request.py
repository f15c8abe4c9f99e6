"""A session as its user asks for it, in plain values."""

import secrets
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from devices.rig import Rig, load_rig, replay_rig
from foundation.channels import Side
from foundation.errors import UserError
from foundation.folders import data_folder
from foundation.settings.document import Document, Place
from foundation.settings.library import split_overrides, with_overrides
from foundation.settings.schema import validate
from ideomotor.session.planning.plan import Plan
from ideomotor.session.resuming import session_to_resume
from ideomotor.terminal import tell
from protocols.loading import in_patients_language, load_protocol
from protocols.schema import Protocol
from records.patients import Patient, find_patient


@dataclass(frozen=True)
class Request:
    """Each field is the option of `ideomotor run` of that name."""

    protocol: str  # a built-in name or a path
    patient: str
    affected: Side | None = None  # needed only for a patient who is not stored yet
    rig: str | None = None  # a built-in name or a path; give this or `replay`
    replay: Path | None = None
    display: str | None = None  # window by default
    fast: bool = False
    seed: int | None = None
    overrides: tuple[str, ...] = ()  # KEY=VALUE; the rig's keys start with `rig.`
    data: Path | None = None
    unit: str | None = None  # these three are for a replay that does not say them
    rate: float | None = None
    channels: tuple[str, ...] | None = None
    # To the questions that are asked before: by name, the answer's place from 0.
    answers: dict[str, int | None] = field(default_factory=dict)
    # Go on with the patient's latest session. Protocol (""), rig and display may then be left out.
    resume: bool = False

    def plan(self) -> Plan:
        """Reads and checks the files. It opens no device."""
        for_protocol, for_rig = split_overrides(list(self.overrides))
        if self.resume:
            return self._resumed(for_protocol, for_rig)
        if not self.protocol:
            raise UserError("Name a protocol; 'ideomotor protocols' lists them. Or use --resume.")
        if (self.rig is None) == (self.replay is None):
            raise UserError(
                "Give one source: --rig RIG (such as lsl or simulated) or --replay FILE."
            )
        patient = self._patient()
        return Plan(
            label=Path(self.protocol).stem,
            protocol=self._protocol(patient, for_protocol),
            rig=self._rig(for_rig),
            patient=patient,
            display=self.display or "window",
            fast=self.fast,
            seed=secrets.randbelow(2**31) if self.seed is None else self.seed,
        )

    def _resumed(self, for_protocol: list[str], for_rig: list[str]) -> Plan:
        patient = self._patient()
        session = session_to_resume(patient)
        # With the rig and display that it had last.
        details = session.details | session.details.get("resumed", [{}])[-1]
        context = {"conditions": list(details["protocol"]["conditions"])}
        protocol = validate(Protocol, _stored(details["protocol"], for_protocol), context=context)
        if self.protocol:
            protocol = self._protocol(patient, for_protocol)
        # Read as today's, since an earlier release stored fewer settings.
        stored = validate(Protocol, _stored(details["protocol"], []), context=context)
        same = protocol.model_dump() == stored.model_dump()
        if not same or self.seed not in (None, details["seed"]) or self.replay:
            raise UserError(
                f"The session to resume, {session.folder.name}, had another protocol, seed or "
                f"source. Leave them out: ideomotor run --resume --patient {patient.id}"
            )
        rig = self._rig(for_rig) if self.rig else validate(Rig, _stored(details["rig"], for_rig))
        display = self.display or details["display"]
        return Plan(
            "", protocol, rig, patient, display, self.fast, details["seed"], resumes=session
        )

    def _patient(self) -> Patient:
        return find_patient(self.data or data_folder(), self.patient, self.affected)

    def _protocol(self, patient: Patient, overrides: list[str]) -> Protocol:
        spoken, remark = in_patients_language(self.protocol, patient.language)
        if remark:
            tell(remark)
        return load_protocol(self.protocol, [*spoken, *overrides])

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


def _stored(values: dict[str, Any], overrides: list[str]) -> Document:
    return with_overrides(Document(deepcopy(values), {(): Place("session.json")}), overrides)
