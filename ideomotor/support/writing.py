"""The support file's text. It is plain, so that whoever sends it can read it first."""

import getpass
import json
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from foundation.folders import names_in
from ideomotor.logs import LOGS
from ideomotor.session.remote.handle import find_sessions
from ideomotor.support import findings
from ideomotor.support.screening import screened_log, screened_name
from ideomotor.terminal import printable

_LATEST_SESSIONS = 50
_LONGEST_LOG = 200_000  # characters, from its end


def support_name() -> str:
    return f"ideomotor-support-{date.today()}.txt"


def support_text(data: Path) -> str:
    def without_people(devices: Iterable[str]) -> list[str]:
        personal = _personal_text(data)
        return [screened_name(device, personal) for device in devices]

    sections: dict[str, Callable[[], Iterable[str]]] = {
        "System": lambda: findings.system(data),
        "Graphics": findings.graphics,
        "VR runtimes": findings.headsets,
        "Sound outputs": lambda: without_people(findings.sound_outputs()),
        "Serial ports": lambda: without_people(findings.serial_ports()),
        "LSL streams on this machine": findings.lsl_streams,
        "Why recent sessions failed": lambda: map(screened_log, _failures(data)),
        "Logs, oldest first": lambda: _logs(data),
        "Packages": findings.packages,
    }
    parts = ["Ideomotor's support file. '…' stands for text that might tell of a patient."]
    for title, find in sections.items():
        try:
            lines = list(find())
        except Exception:  # what is broken is what support wants to see
            lines = [screened_log(traceback.format_exc())]
        parts.append("\n".join([f"== {title}", *(lines or ["None"])]))
    return printable("\n\n".join(parts)) + "\n"


def _personal_text(data: Path) -> str:
    notes = [str(_read(path).get("notes", "")) for path in data.glob("patients/*/patient.json")]
    with suppress(OSError, KeyError):
        notes.append(getpass.getuser())
    return " ".join([*names_in(data / "patients"), *notes])


def _failures(data: Path) -> Iterator[str]:
    paths = sorted(data.glob("patients/*/sessions/*/session.json"), key=lambda p: p.parent.name)
    for details in map(_read, paths[-_LATEST_SESSIONS:]):
        if details.get("status") == "failed":
            yield str(details.get("reason"))


def _logs(data: Path) -> Iterator[str]:
    logs = {name: [data / LOGS / f"{name}.txt"] for name in ("console", "commands", "sessions")}
    logs["sessions"] += [session.log for session in find_sessions(data)]
    for name, paths in logs.items():
        text = "\n".join(path.read_text("utf-8", "replace") for path in paths if path.is_file())
        if text.strip():
            yield f"-- {name}\n{screened_log(text[-_LONGEST_LOG:])}"


def _read(path: Path) -> dict[str, Any]:
    """Whatever its format, and nothing if it is damaged."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(path.read_bytes()))
    return {}
