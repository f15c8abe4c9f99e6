"""One session, from opening its devices to closing its files."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from bci.acquisition import Acquisition
from bci.engine import Engine
from bci.setup import Setup
from bci.stored_assessment import latest_assessment
from devices.sound_devices import NoSoundError
from foundation.clock import Clock, RealClock, VirtualClock
from foundation.errors import SessionEndedError, UserError
from foundation.lsl import load_lsl
from foundation.settings.units import describe_duration
from foundation.signals import Event
from game.audio.output import SoundCard
from game.audio.script import render_script
from game.audio.soundtrack import Soundtrack
from game.controls import Command, Controls, TerminalKeys
from game.director import Director
from game.displays.display import DisplaySetup, open_display
from game.frames import FrameSaver
from game.lobby import await_patient
from game.presenter import Presenter
from ideomotor.session.commentary import Commentary
from ideomotor.session.plan import Plan
from ideomotor.session.questions import ask_questions
from ideomotor.session.sources import Connection, connect
from ideomotor.terminal import someone_is_typing, tell
from records.recorder import Recorder
from records.sessions import Session, create_session


def run_session(plan: Plan, controls: Controls | None = None) -> Session:
    """Whatever can be wrong with the plan is found before a folder is made."""
    controls = controls or Controls()
    protocol, patient, timeline = plan.protocol, plan.patient, plan.timeline
    if not plan.fast:
        load_lsl(lab_network=plan.rig.network == "lab")
    clock: Clock = VirtualClock() if plan.fast else RealClock()
    with ExitStack() as stack:
        connection = connect(plan, clock)
        source = stack.enter_context(closing(connection.source))
        setup, details = _describe(plan, connection)
        engine = Engine(setup)
        answers = ask_questions(protocol, "before", fast=plan.fast)
        card, soundtrack = _open_sound(plan, clock, stack)
        presenter = Presenter(protocol, timeline, patient.affected, source.origin)
        looks = DisplaySetup(
            frozenset(step.scene for step in timeline.steps) | {"black", "break", "cross"},
            patient.appearance,
            patient.text_shift,
            controls,
            clock,
            presenter.texts,
            plan.rig.headset.wear_sensor,
        )
        display = stack.enter_context(closing(open_display(plan.display, looks)))
        frames = stack.enter_context(closing(FrameSaver(plan.frames))) if plan.frames else None
        keys = display.keys
        if not keys and not plan.fast and someone_is_typing():
            keys = stack.enter_context(closing(TerminalKeys(controls))).HELP
        tell(
            f"{protocol.title}: patient {patient.id}, {source.origin} data, "
            f"{describe_duration(round(timeline.duration))}. {keys}"
        )
        trials = max(step.trial or 0 for step in timeline.steps)
        commentary = stack.enter_context(closing(Commentary(trials)))
        stack.enter_context(_stopping_on_signals(controls))
        await_patient(display, controls, clock, tell)

        zero = source.start()
        details |= {"sound": card.name if card else None, "answers": answers}
        session = create_session(patient, plan.label, details, source.streams, setup.as_event(zero))
        acquisition = Acquisition(source, engine, Recorder(session.folder), clock, zero)
        display.post = acquisition.post
        if card:
            card.post = acquisition.post
        director = Director(
            timeline,
            patient.affected,
            clock,
            acquisition,
            presenter,
            display,
            soundtrack,
            controls,
            may_repeat=not source.follows_a_script,
            frames=frames,
            watch=commentary,
        )
        _direct(director, session, zero)
    if session.details["status"] == "failed":
        tell(f"The session ended early. {session.details['reason']} All that was recorded is kept.")
    if later := ask_questions(protocol, "after", fast=plan.fast):
        session.update(answers=answers | later)
    return session


def _describe(plan: Plan, connection: Connection) -> tuple[Setup, dict[str, Any]]:
    protocol, origin = plan.protocol, connection.source.origin
    details: dict[str, Any] = {
        "origin": origin,
        "seed": plan.seed,
        "fast": plan.fast,
        "display": plan.display,
        "protocol": protocol.model_dump(mode="json", exclude_none=True),
        "rig": plan.rig.model_dump(mode="json", exclude_none=True),
    }
    assessment = None
    if plan.timeline.needs_stored_assessment:
        stored = latest_assessment(plan.patient, protocol, origin)
        tell(f"Scores rest on the assessment of {stored.date}.")
        details["stored_assessment"] = {"session": stored.session, "date": stored.date}
        assessment = stored.assessment
    setup = Setup(
        origin,
        plan.patient.affected,
        connection.mains,
        connection.montage,
        protocol.signals,
        protocol.scoring,
        assessment,
    )
    return setup, details


def _open_sound(plan: Plan, clock: Clock, stack: ExitStack) -> tuple[SoundCard | None, Soundtrack]:
    if plan.fast:
        return None, Soundtrack()
    try:
        card = stack.enter_context(closing(SoundCard(plan.rig.sound.device, clock)))
    except NoSoundError as error:
        if plan.rig.sound.device:
            raise UserError(f"The rig asks for sound, but {error}") from None
        tell(f"There is no sound, so no cue will be heard: {error}")
        return None, Soundtrack()
    script = render_script(plan.protocol, plan.timeline)
    for warning in script.warnings:
        tell(warning)
    return card, Soundtrack(card.mixer, script.clips, effects=plan.protocol.feedback.sounds)


def _direct(director: Director, session: Session, zero: float) -> None:
    acquisition = director.acquisition
    status, reason = "failed", "Ideomotor itself failed."
    try:
        status = director.run(zero)
        reason = "stopped by the therapist" if status == "stopped" else ""
    except SessionEndedError as error:
        reason = str(error)
    except OSError as error:
        reason = f"The recording cannot be written: {error.strerror}."
    finally:
        director.soundtrack.hush()
        acquisition.finish(Event(director.clock.now(), "end", {"status": status, "reason": reason}))
        assessment = acquisition.latest.get("assessment")
        try:
            session.update(status=status, reason=reason, assessment=assessment and assessment.data)
        except OSError as error:
            session.details["status"] = "failed"
            session.details["reason"] = reason or f"Cannot write: {error.strerror}."


@contextmanager
def _stopping_on_signals(controls: Controls) -> Iterator[None]:
    """Ctrl-C ends the session as the Stop key does."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    before = {n: signal.signal(n, lambda *_: controls.send(Command.STOP)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
