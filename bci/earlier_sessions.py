"""What a session hands on to later ones: its assessment, thresholds and decoder.

Only sessions of the same origin count, so simulated data never sets a real patient's scale.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from bci.eeg.fitted.stream import decimated_rate
from bci.eeg.pattern import Pattern
from bci.emg.assessment import Assessment
from bci.scoring.difficulty import scale_name
from bci.setup import Setup
from bci.version1.migration import pattern_of_decoder
from foundation.errors import UserError
from foundation.events import Assessed, DecoderFit, Event, PatternLearnt, ThresholdChange
from foundation.text_files import read_versioned_json, write_json
from protocols.schema import LEARNING_DECODER
from records.patients import Patient
from records.sessions import Session, sessions_of
from records.xdf.decoding import read_events

FORMAT = 2
_NAME = "learnt.json"


def hand_on(session: Session, setup: Setup, outcomes: Iterable[Event]) -> None:
    write_json(session.folder / _NAME, _learnt(setup, outcomes))


def take_back(session: Session) -> None:
    """The session goes on, so until it ends again only its recording knows."""
    (session.folder / _NAME).unlink(missing_ok=True)


def _learnt(setup: Setup, events: Iterable[Event]) -> dict[str, Any]:
    learnt: dict[str, Any] = {"format": FORMAT, "limb": setup.limb, "thresholds": {}}
    for event in events:
        match event.what:
            case Assessed():
                learnt["assessment"] = event.data
            case ThresholdChange(_, signal, two, three):
                learnt["thresholds"][scale_name(signal, setup.rule_version)] = (two, three)
            case PatternLearnt():
                learnt["pattern"] = {"stimulus": setup.stimulus, "model": event.data}
            case DecoderFit(model=model) if model:
                learnt["decoder"] = {"fits": _decoder_key(setup), "model": model}
    return learnt


def _decoder_key(setup: Setup) -> dict[str, Any]:
    return {
        "name": setup.scoring.decoder,
        "channels": list(setup.signals.eeg),
        "sfreq": decimated_rate(setup.montage["eeg"].sfreq),
        "stimulus": setup.stimulus,
    }


@dataclass(frozen=True)
class _Earlier:
    session: Session
    learnt: dict[str, Any]

    @property
    def reference(self) -> dict[str, str]:
        date = f"{datetime.fromisoformat(self.session.details['started']):%Y-%m-%d}"
        return {"session": self.session.folder.name, "date": date}


def recall(
    patient: Patient, setup: Setup, *, needs_assessment: bool, warn: Callable[[str], None]
) -> tuple[Setup, dict[str, Any]]:
    """The setup with what carries over, and for each such part the session that it came from."""
    sources: dict[str, Any] = {}
    earlier = list(_earlier(patient, warn))
    if needs_assessment:
        found = _fitting_assessment(earlier, setup, patient)
        setup = replace(setup, assessment=Assessment.from_json(found.learnt["assessment"]))
        sources["stored_assessment"] = found.reference
    if not (setup.scoring.carry_over and setup.scoring.rule == "adaptive"):
        return setup, sources
    alike = (setup.origin, setup.limb)
    for one in reversed(earlier):  # oldest first, so that the newest stands
        if (one.session.details["origin"], one.learnt["limb"]) != alike:
            continue
        setup = replace(setup, thresholds=setup.thresholds | one.learnt["thresholds"])
        try:
            if setup.site and (stored := _stored_decoder(one.learnt, setup)):
                setup, sources["stored_decoder"] = stored, one.reference
        except (UserError, LookupError, TypeError, ValueError) as error:
            warn(f"The decoder in {one.session.folder / _NAME} is damaged and left out: {error}")
    return setup, sources


def _stored_decoder(learnt: dict[str, Any], setup: Setup) -> Setup | None:
    """The setup with it, if it fits today's task."""
    decoder, own = learnt.get("decoder"), learnt.get("pattern")
    if setup.scoring.decoder != LEARNING_DECODER:
        fits = decoder and decoder["fits"] == _decoder_key(setup)
        return replace(setup, decoder=learnt["decoder"]["model"]) if fits else None
    if own and own["stimulus"] == setup.stimulus:
        pattern = Pattern.from_json(own["model"])
    elif decoder and [decoder["fits"][key] for key in ("name", "stimulus")] == [
        LEARNING_DECODER,
        setup.stimulus,
    ]:
        pattern = pattern_of_decoder(decoder["model"], decoder["fits"]["channels"])
    else:
        return None
    if not set(setup.site) & set(pattern.names):
        return None
    return replace(setup, pattern=pattern.to_json(), pattern_is_own=True)


def _earlier(patient: Patient, warn: Callable[[str], None]) -> Iterator[_Earlier]:
    for session in sessions_of(patient, warn):
        try:
            yield _Earlier(session, _read_learnt(session))
        except (UserError, OSError) as error:
            warn(f"An earlier session is left out. {error}")


def _read_learnt(session: Session) -> dict[str, Any]:
    if (session.folder / _NAME).is_file():
        return read_versioned_json(session.folder / _NAME, newest=FORMAT)
    # It was cut short, so only the recording knows.
    events = read_events(session.recording)
    if not events:
        raise UserError(f"{session.recording} is damaged.")
    return _learnt(Setup.from_event(events[0]), events)


def _fitting_assessment(earlier: list[_Earlier], setup: Setup, patient: Patient) -> _Earlier:
    passed_over = ""
    for one in (one for one in earlier if "assessment" in one.learnt):
        assessment = Assessment.from_json(one.learnt["assessment"])
        origin = one.session.details["origin"]
        if origin != setup.origin:
            why = f"is from {origin} data, and this session's is {setup.origin}"
        elif set(assessment.fist) != set(setup.signals.emg_channels):
            why = f"measured other muscles ({', '.join(assessment.fist)})"
        elif assessment.band != setup.scoring.emg_band:
            why = "used another EMG band ({:g} to {:g} Hz)".format(*assessment.band)
        else:
            return one
        passed_over = passed_over or f" The one of {one.reference['date']} {why}."
    raise UserError(
        f"This protocol scores against a stored assessment, and patient {patient.id} has none "
        f"that fits.{passed_over} Run basketball-assessment first."
    )
