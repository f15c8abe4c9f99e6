"""One session, from opening its devices to closing its files."""

from contextlib import ExitStack, closing

from bci.earlier_sessions import hand_on
from bci.engine import Engine
from bci.live.acquisition import Acquisition
from bci.setup import Setup
from devices.amplifiers.catalogue import SourceSetup
from foundation.clock import Clock, RealClock, VirtualClock
from foundation.errors import SessionEndedError
from foundation.events import End, Ending, Event
from foundation.lsl import load_lsl
from game.directing.director import Director
from game.directing.pauses import await_patient
from game.directing.playhead import Bookmark
from game.directing.rescheduling import Rescheduler
from game.presenting.presenter import Presenter
from ideomotor.session.attending.attendant import Attendant, Commentary
from ideomotor.session.locks import refuse_if_busy, reserve
from ideomotor.session.opening.description import describe
from ideomotor.session.opening.equipment import Equipment
from ideomotor.session.opening.first_look import first_look
from ideomotor.session.opening.sources import connect
from ideomotor.session.planning.plan import Plan
from ideomotor.session.process import stopping_on_signals, undisturbed
from ideomotor.session.resuming import Interrupted
from records.recorder import Recorder
from records.sessions import Session, create_session, require_room

_BETWEEN_PARTS = 1.0  # seconds on the recording's clock, however long the interruption was


def run_session(plan: Plan, attendant: Attendant | None = None) -> Session:
    """Whatever can be wrong with the plan is found before a folder is made, or changed."""
    attendant = attendant or Attendant()
    controls, tell = attendant.controls, attendant.tell
    protocol, patient, timeline = plan.protocol, plan.patient, plan.timeline
    refuse_if_busy(plan.claims)
    require_room(patient.folder)
    earlier = Interrupted(plan.resumes) if plan.resumes else None
    clock = _clock(plan, earlier.last_time + _BETWEEN_PARTS if earlier else None)
    with ExitStack() as stack:
        eeg, emg = protocol.signals.eeg, protocol.signals.emg_channels
        wanted = SourceSetup(clock, eeg, tuple(emg), patient.affected, plan.seed)
        connection = connect(plan.rig, protocol, wanted, timeline.duration)
        source = stack.enter_context(closing(connection.source))
        connection = first_look(connection, protocol, timeline, clock, tell)
        if earlier:
            earlier.require_the_same(source.streams, source.origin)
            engine, details = earlier.engine, plan.equipment_details
        else:
            setup, details = describe(protocol, timeline, patient, connection, tell)
            details |= {"seed": plan.seed, **plan.equipment_details}
            engine = Engine(setup)
            details["answers"] = attendant.ask(protocol, "before", fast=plan.fast)
        presenter = Presenter(protocol, timeline, patient.affected, source.origin)
        equipment = Equipment(plan, presenter.texts, clock, attendant, stack)
        reserve(plan.claims, connection.amplifiers, stack)
        details["sound"] = equipment.card and equipment.card.name
        details["trigger_codes"] = equipment.trigger_codes
        length = "resumed" if earlier else timeline.length
        tell(
            f"{protocol.title}: patient {patient.id}, {source.origin} data, {length}. "
            f"{equipment.keys}"
        )
        commentary = stack.enter_context(closing(Commentary(tell, engine.results)))
        stack.enter_context(stopping_on_signals(controls))
        stack.enter_context(undisturbed())
        await_patient(equipment.display, controls, clock, tell)

        start = source.start()
        if earlier:
            session, recorder = earlier.session, earlier.go_on(details)
        else:
            opening = engine.setup.as_event(start)
            session = create_session(patient, plan.label, details, source.streams, opening)
            recorder = Recorder(session.folder)
        acquisition = Acquisition(
            source, engine, recorder, equipment.fitter, clock, start, connection.dead
        )
        equipment.report_to(acquisition.post)
        equipment.display.frame_done = acquisition.frame_done
        rescheduler = Rescheduler(
            allowed=not source.follows_a_script,
            repeats=protocol.scoring.repeats,
            tired_break=timeline.tired_break,
        )
        director = Director(
            timeline,
            patient.affected,
            clock,
            acquisition,
            presenter,
            equipment.display,
            equipment.stimuli,
            controls,
            rescheduler,
            equipment.frames,
            watchers=(commentary, equipment.actuators.send),
        )
        attendant.watch(session, director)
        zero, bookmark = (earlier.zero, earlier.bookmark) if earlier else (start, None)
        _direct(director, session, engine.setup, zero, bookmark)
    if session.details["status"] == "failed":
        kept = "reached the disk" if recorder.error else "was recorded"
        tell(f"The session ended early. {session.details['reason']} All that {kept} is kept.")
    if later := attendant.ask(protocol, "after", fast=plan.fast):
        answers = session.details["answers"]  # a resumed session may have these already
        later = {name: answer or answers.get(name) for name, answer in later.items()}
        try:
            session.update(answers=answers | later)
        except OSError as error:
            tell(f"The answers cannot be stored: {error.strerror}.")
    return session


def _clock(plan: Plan, start: float | None) -> Clock:
    if plan.fast:
        return VirtualClock(start or 0.0)
    load_lsl(plan.rig.lsl_network)
    return RealClock(start)


def _direct(
    director: Director, session: Session, setup: Setup, zero: float, bookmark: Bookmark | None
) -> None:
    status: Ending = "failed"
    reason = "Ideomotor itself failed."
    try:
        status = director.run(zero, bookmark)
        reason = "stopped by the therapist" if status == "stopped" else ""
    except SessionEndedError as error:
        reason = str(error)
    except OSError as error:
        reason = f"The recording cannot be written: {error.strerror}."
    finally:
        director.finish(Event(director.clock.now(), End(status, reason)))
        if (lost := director.acquisition.unwritten) and status != "failed":
            status, reason = "failed", f"The recording's end cannot be written: {lost.strerror}."
        try:
            hand_on(session, setup, director.acquisition.reading.outcomes)
            session.update(status=status, reason=reason)
        except OSError as error:
            session.details["status"] = "failed"
            session.details["reason"] = reason or f"Cannot write: {error.strerror}."
