"""Finding the assessment that a later day's scores rest on."""

from dataclasses import dataclass
from datetime import datetime

from bci.assessment import Assessment
from foundation.errors import UserError
from foundation.signals import Event, Origin
from protocols.schema import Protocol
from records.patients import Patient
from records.sessions import Session, sessions_of
from records.xdf.decoding import read_in_order


@dataclass(frozen=True)
class StoredAssessment:
    assessment: Assessment
    session: str
    date: str  # YYYY-MM-DD


def latest_assessment(patient: Patient, protocol: Protocol, origin: Origin) -> StoredAssessment:
    """The newest one from the same kind of data, the same muscles and the same filter."""
    passed_over = ""
    for session in sessions_of(patient):
        if not (assessment := _assessment_in(session)):
            continue
        date = f"{datetime.fromisoformat(session.details['started']):%Y-%m-%d}"
        if session.details["origin"] != origin:
            why = f"is from {session.details['origin']} data, and this session's is {origin}"
        elif set(assessment.fist) != set(protocol.signals.emg_channels):
            why = f"measured other muscles ({', '.join(assessment.fist)})"
        elif assessment.band != protocol.scoring.emg_band:
            why = "used another EMG band ({:g} to {:g} Hz)".format(*assessment.band)
        else:
            return StoredAssessment(assessment, session.folder.name, date)
        passed_over = passed_over or f" The one of {date} {why}."
    raise UserError(
        f"'{protocol.title}' scores against a stored assessment, and patient {patient.id} has "
        f"none that fits.{passed_over} Run basketball-assessment first."
    )


def _assessment_in(session: Session) -> Assessment | None:
    stored = session.details.get("assessment")
    if session.details["status"] == "running":  # cut short, so only the recording knows
        events = (item for item in read_in_order(session.recording) if isinstance(item, Event))
        stored = [None, *(event.data for event in events if event.kind == "assessment")][-1]
    return Assessment.from_json(stored) if stored else None
