"""Any order of commands and faults, thrown at the real director of a whole session."""

import queue
import shutil
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    rule,
    run_state_machine_as_test,
)

import ideomotor
from devices.actuators import Actuator
from foundation.events import Note
from game.controls import Command
from game.directing.director import Director
from game.directing.states import Cause, Ended, Halted, OnBreak, Paused, Recovering, Running
from tests.support import scripted
from tests.support.sessions import events_of, json_of, rows_of, write

# Short trials that vibrate from their first moment, and breaks among them.
PROTOCOL = """
extends: demo
scoring: {signal: emg}
conditions:
  shot:
    phases:
      prepare: {lasts: 0.3 s, vibrate: 80 Hz}
      reach: {lasts: 0.6 s, vibrate: 80 Hz}
      bend: none
      raise: none
      throw: none
      result: {lasts: 0.5 s}
blocks:
  assessment: none
  shots: {trials: {shot: 1}, repeat: 8, break_between: 0.8 s}
"""
PATIENCE = 60  # seconds, after which a frame is taken to hang


class Stimulator(Actuator):
    """Comes on with each trial, and never goes off unless it is stopped."""

    def __init__(self):
        self.on = self.closed = False
        self.heard = {}  # the latest of each kind

    def send(self, event):
        self.on |= event.kind == "trial"
        self.heard["pause" if event.kind == "resume" else event.kind] = event

    def stop(self):
        self.on = False

    def close(self):
        self.closed = True


class Bug(Exception):
    pass


def crash(script):
    def view(**_):
        raise Bug

    script.director.presenter.view = view


def fault_of(device):
    return (
        lambda script: setattr(device(script), "fault", "it is unplugged; plug it in"),
        lambda script: setattr(device(script), "fault", ""),
    )


FAULTS = {
    "headset": fault_of(lambda script: script.display),
    "vibrator": fault_of(lambda script: script.director.stimuli._vibrator),
    "stimulator": fault_of(lambda script: script.stimulator),
    "amplifier": (scripted.mute, scripted.unmute),
    "electrodes": (scripted.loosen_an_arm, scripted.unmute),
    "slow scoring": (scripted.hold_back_results, scripted.hand_over_results),
}
ANY_COMMAND = st.sampled_from([*Command, Note("a note")])
DETOUR = st.sampled_from([Command.REPEAT, Command.SKIP, Command.PAUSE_OR_RESUME, Command.RESUME])
FRAMES = st.sampled_from([0, 1, 2, 3, 5, 8])


class AnySession(RuleBasedStateMachine):
    """The session has a thread, and plays one frame each time that the test lets it."""

    def __init__(self, protocol, data, seen):
        super().__init__()
        self.protocol, self.seen = protocol, seen
        self.patch = pytest.MonkeyPatch()
        self.script = scripted.Script(self.patch, data)
        self.stimulator = self.script.stimulator = Stimulator()
        self.pool = ThreadPoolExecutor(1)
        self.may_play, self.played = threading.Semaphore(0), queue.SimpleQueue()
        self.outcome, self.mend, self.over = None, None, False

    @initialize(stamps_ahead=st.booleans(), frames=st.integers(0, 22))
    def start(self, stamps_ahead, frames):
        script, take, become = self.script, self.script.controls.take, Director._become

        def watch(session, director):
            self.folder, script.director = session.folder, director
            director.stimuli.actuators.add(self.stimulator)

        def wait_and_take():
            self.played.put(True)
            self.may_play.acquire(timeout=PATIENCE)
            return take()

        def note_and_become(director, new):
            self.seen.add(type(new))
            become(director, new)

        script.attendant.watch, script.controls.take = watch, wait_and_take
        self.patch.setattr(Director, "_become", note_and_become)
        self.patch.setattr(Director, "_watched", True)  # as by a therapist, in real time
        self.outcome = self.pool.submit(script.run, self.protocol)
        self.outcome.add_done_callback(lambda _: self.played.put(False))
        assert self.played.get(timeout=PATIENCE), self.outcome.result()
        if stamps_ahead:
            scripted.stamp_ahead(script)
        self.play(frames)

    @rule(frames=FRAMES)
    def play(self, frames):
        for _ in range(frames):
            if not self.over:
                self.may_play.release()
                self.over = not self.played.get(timeout=PATIENCE)
                self.check_the_frame()

    @rule(command=DETOUR | ANY_COMMAND, frames=FRAMES)
    def command(self, command, frames):
        self.script.controls.send(command)
        if command is Command.STOP:
            self.play(1)
            assert self.over, "Stop did not end it"
        self.play(frames)

    @rule(frames=FRAMES)
    def pause_briefly(self, frames):
        self.command(Command.PAUSE, 1)
        self.command(Command.RESUME, frames)

    @rule(before=st.sampled_from([8, 3, 0]), after=FRAMES)
    def repeat_while_scoring_is_slow(self, before, after):
        self.break_something("slow scoring", before)
        self.command(Command.REPEAT, after)
        self.mend_it(12)

    @rule(fault=st.sampled_from(list(FAULTS)), frames=FRAMES)
    def break_something(self, fault, frames):
        self.mend_it(0)
        begin, self.mend = FAULTS[fault]
        begin(self.script)
        self.play(frames)

    @rule(frames=st.sampled_from([22, 1]))  # a fault must stay away for 20
    def mend_it(self, frames):
        if self.mend:
            self.mend(self.script)
            self.mend = None
            self.play(frames)

    @rule(mishap=st.sampled_from(["freeze", "freeze for long", "crash"]), frames=FRAMES)
    def mishap(self, mishap, frames):
        if mishap == "crash":
            crash(self.script)
        elif not self.over:
            clock = self.script.clock
            clock.wait_until(clock.now() + (0.7 if mishap == "freeze" else 2.5))
        self.play(frames)

    def check_the_frame(self):
        state, heard = self.script.director.state, self.stimulator.heard
        assert isinstance(state, Ended) == self.over
        if not self.over:
            assert isinstance(state, Halted) == (
                "pause" in heard and heard["pause"].kind == "pause"
            )
        if not isinstance(state, Running):
            assert not self.stimulator.on, state
            assert "vibration" not in heard or not heard["vibration"].data["on"], state

    def teardown(self):
        try:
            if self.outcome:
                self.command(Command.STOP, 0)
                self.check_the_record()
        finally:
            self.script.controls.take = lambda: [Command.STOP]
            self.may_play.release()
            self.pool.shutdown(wait=self.over)
            self.patch.undo()

    def check_the_record(self):
        if not isinstance(self.outcome.exception(), Bug):
            self.outcome.result()
        assert self.stimulator.closed
        assert json_of(self.folder / "session.json")["status"] != "running"
        rows, events = rows_of(self.folder / "trials.tsv"), events_of(self.folder)
        valid = Counter(row["trial"] for row in rows if row["valid"] == "true")
        assert set(valid.values()) <= {1}, "a trial has counted twice"
        begun = [(e.data["trial"], e.data["attempt"]) for e in events if e.kind == "trial"]
        assert sorted((int(row["trial"]), int(row["attempt"])) for row in rows) == sorted(begun)
        assert ideomotor.rescore(self.folder) == [e.data for e in events if e.kind == "result"]


def test_any_order_of_commands_and_faults(tmp_path):
    protocol, seen = str(write(tmp_path / "brief.yaml", PROTOCOL)), set()
    with pytest.MonkeyPatch.context() as patch:
        scripted.Script(patch, tmp_path / "assessed").run(actions={20: Command.STOP})
    copies = (shutil.copytree(tmp_path / "assessed", tmp_path / str(n)) for n in count())
    run_state_machine_as_test(
        lambda: AnySession(protocol, next(copies), seen),
        settings=settings(
            max_examples=30, stateful_step_count=25, suppress_health_check=list(HealthCheck)
        ),
    )
    assert seen == {Running, OnBreak, Paused, Recovering, Ended}


def test_the_state_says_who_paused_and_why(script):
    states = []

    def look(script):
        states.append(script.director.state)

    actions = {1: Command.PAUSE, 3: scripted.mute, 7: scripted.unmute, 11: Command.RESUME}
    script.run(actions=actions | dict.fromkeys((2, 6, 8, 10, 12), look) | {13: Command.STOP})
    held, faulty, recovering, held_again, running = states
    assert (
        held == held_again == Paused(pytest.approx(1), "paused by the therapist", Cause.THERAPIST)
    )
    assert faulty.by is Cause.FAULT and "no signal" in faulty.why
    assert recovering == Recovering(held.since, faulty.why)
    assert (running, script.director.state) == (Running(), Ended())
