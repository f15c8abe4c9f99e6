"""The data folder, as the console sees it. Nothing that matters is kept only in memory."""

import contextlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from devices.rig import RIGS, load_rig
from foundation.errors import UserError
from foundation.text_files import read_versioned_json, write_json
from game.displays.catalogue import DISPLAY_KINDS
from ideomotor.console.shelves import Shelf
from ideomotor.session.locks import is_running
from ideomotor.session.planning.request import Request
from ideomotor.session.remote.handle import RemoteSession, find_sessions
from ideomotor.session.resuming import session_to_resume
from protocols.loading import PROTOCOLS, in_patients_language, load_protocol
from records.patients import Patient, session_names, stored_patient

FORMAT = 1
_USABLE = dict(DISPLAY_KINDS.usable())
# A broken one is listed too, so that choosing it says what is wrong.
DISPLAYS = {name: kind.title for name, kind in _USABLE.items() if kind.draws} | {
    name: name for name in DISPLAY_KINDS if name not in _USABLE
}
_USUAL = "console.json"


@dataclass
class Choice:
    """What a session is to run with."""

    protocol: str | None  # keys on their shelves
    rig: str | None
    display: str
    eeg: str = ""  # the electrodes to use in place of the protocol's

    def address_for(self, patient: Patient) -> str:
        """Of the page before the start."""
        given = {key: value for key, value in vars(self).items() if value}
        return f"/patients/{quote(patient.id)}/start?{urlencode(given)}"


class Workspace:
    def __init__(self, data: Path, warning: str = "") -> None:
        self.data = data
        self.warning = warning
        self.protocols = Shelf(PROTOCOLS, data / "protocols", load_protocol)
        self.rigs = Shelf(RIGS, data / "rigs", load_rig)

    def patient(self, patient_id: str) -> Patient:
        return stored_patient(self.data, patient_id)

    def session_folder(self, patient_id: str, name: str) -> Path:
        patient = self.patient(patient_id)
        if name not in session_names(patient):
            raise UserError(f"Patient {patient.id} has no session '{name}'.")
        return patient.folder / "sessions" / name

    def open_sessions(self) -> dict[str, RemoteSession]:
        """Those that run, or still wait for their answers."""
        return {session.id: session for session in find_sessions(self.data)}

    def resumable(self, patient_id: str) -> Path | None:
        """The folder of a session that was cut short and can go on."""
        with contextlib.suppress(UserError):
            session = session_to_resume(self.patient(patient_id))
            return None if is_running(session) else session.folder
        return None

    def holds(self, path: Path) -> bool:
        return path.resolve().is_relative_to(self.data.resolve())

    def request(self, patient: Patient, choice: Choice) -> tuple[Request, str]:
        """In the patient's language, or else with a sentence that says why not."""
        if not (choice.protocol and choice.rig and choice.display in DISPLAYS):
            raise UserError("Choose a protocol, a rig and a display.")
        protocol, rig = self.protocols.path(choice.protocol), self.rigs.path(choice.rig)
        overrides, remark = in_patients_language(protocol, patient.language)
        overrides += [f"signals.eeg={choice.eeg}"] * bool(choice.eeg)
        request = Request(
            str(protocol),
            patient.id,
            rig=str(rig),
            display=choice.display,
            overrides=tuple(overrides),
            data=self.data,
        )
        return request, remark

    def usual_choice(self, patient: Patient) -> Choice:
        """The patient's last protocol, on the amplifier and display that were last used."""
        usual = self._usual()
        protocol = usual.get("protocols", {}).get(patient.id, "basketball")
        return Choice(
            protocol if protocol in self.protocols.all_keys() else None,
            usual.get("rig") if usual.get("rig") in self.rigs.all_keys() else None,
            usual["display"] if usual.get("display") in DISPLAYS else "vr",
        )

    def remember(self, patient: Patient, choice: Choice) -> None:
        protocols = self._usual().get("protocols", {})
        self._store(protocols=protocols | {patient.id: choice.protocol})
        # A real patient must never get the simulator, or a recording, by default.
        if choice.rig and self.rigs.load(choice.rig).origin == "live":
            self._store(rig=choice.rig, display=choice.display)

    def remember_rig(self, key: str) -> None:
        self._store(rig=key)

    def _usual(self) -> dict[str, Any]:
        with contextlib.suppress(UserError):  # not there yet, or damaged: it only saves clicks
            return read_versioned_json(self.data / _USUAL, newest=FORMAT)
        return {"format": FORMAT}

    def _store(self, **changes: Any) -> None:
        with contextlib.suppress(OSError):
            write_json(self.data / _USUAL, self._usual() | changes)
