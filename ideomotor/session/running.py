"""One session, from opening its devices to closing its files."""

import gc
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from threadpoolctl import threadpool_limits

from bci.acquisition import Acquisition
from bci.earlier_sessions import hand_on
from bci.engine import Engine
from bci.setup import Setup
from foundation.clock import Clock, RealClock, VirtualClock
from foundation.errors import SessionEndedError
from foundation.lsl import load_lsl
from foundation.settings.units import describe_duration
from foundation.signals import Event
from game.controls import Command, Controls
from game.detours import Detours
from game.director import Director
from game.lobby import await_patient
from game.presenter import Presenter
from ideomotor.session.attendant import Attendant
from ideomotor.session.commentary import Commentary
from ideomotor.session.description import describe
from ideomotor.session.equipment import Equipment
from ideomotor.session.locks import refuse_if_busy, reserve
from ideomotor.session.plan import Plan
from ideomotor.session.sources import connect
from records.recorder import Recorder
from records.sessions import Session, create_session


def run_session(plan: Plan, attendant: Attendant | None = None) -> Session:
    """Whatever can be wrong with the plan is found before a folder is made."""
    attendant = attendant or Attendant()
    controls, tell = attendant.controls, attendant.tell
    protocol, patient, timeline = plan.protocol, plan.patient, plan.timeline
    refuse_if_busy(plan)
    if not plan.fast:
        load_lsl(lab_network=plan.rig.network == "lab")
    clock: Clock = VirtualClock() if plan.fast else RealClock()
    with ExitStack() as stack:
        connection = connect(plan, clock)
        source = stack.enter_context(closing(connection.source))
        setup, details = describe(plan, connection, tell)
        engine = Engine(setup)
        answers = attendant.ask(plan, "before")
        presenter = Presenter(protocol, timeline, patient.affected, source.origin)
        equipment = Equipment(plan, presenter.texts, clock, attendant, stack)
        reserve(plan, connection.amplifiers, stack)
        details |= {
            "sound": equipment.card and equipment.card.name,
            "trigger_codes": equipment.markers.codes,
            "answers": answers,
        }
        tell(
            f"{protocol.title}: patient {patient.id}, {source.origin} data, "
            f"{describe_duration(round(timeline.duration))}. {equipment.keys}"
        )
        commentary = stack.enter_context(closing(Commentary(tell)))
        stack.enter_context(_stopping_on_signals(controls))
        stack.enter_context(_without_long_collections())
        # Matrices here are small, and BLAS threads that spin would take the cores from the frame.
        stack.enter_context(threadpool_limits(1))
        await_patient(equipment.display, controls, clock, tell)

        zero = source.start()
        session = create_session(patient, plan.label, details, source.streams, setup.as_event(zero))
        recorder = Recorder(session.folder)
        acquisition = Acquisition(source, engine, recorder, equipment.fitter, clock, zero)
        equipment.report_to(acquisition.post)
        equipment.display.frame_done = acquisition.frame_done
        detours = Detours(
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
            detours,
            equipment.frames,
            watchers=(commentary, equipment.markers.send),
            other_fault=lambda: equipment.markers.fault,
        )
        attendant.watch(session, director)
        _direct(director, session, setup, zero)
    if session.details["status"] == "failed":
        tell(f"The session ended early. {session.details['reason']} All that was recorded is kept.")
    if later := attendant.ask(plan, "after"):
        session.update(answers=answers | later)
    return session


def _direct(director: Director, session: Session, setup: Setup, zero: float) -> None:
    status, reason = "failed", "Ideomotor itself failed."
    try:
        status = director.run(zero)
        reason = "stopped by the therapist" if status == "stopped" else ""
    except SessionEndedError as error:
        reason = str(error)
    except OSError as error:
        reason = f"The recording cannot be written: {error.strerror}."
    finally:
        director.finish(Event(director.clock.now(), "end", {"status": status, "reason": reason}))
        try:
            hand_on(session, setup, director.acquisition.reading.outcomes)
            session.update(status=status, reason=reason)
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


@contextmanager
def _without_long_collections() -> Iterator[None]:
    """A full pass of the garbage collector over all that is loaded would cost several frames."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
