"""Markers as a recorder gets them: from a real LSL inlet, and from a pseudo-terminal."""

import os
import select
from contextlib import closing, contextmanager

import pytest

from devices.actuators import Actuators
from devices.markers.outputs import open_markers
from devices.markers.spec import MarkersSpec
from foundation.clock import RealClock, VirtualClock
from foundation.errors import UserError
from foundation.events import End, Event, Feedback, Note, Start, Vibration
from foundation.lsl import load_lsl
from tests.support.events import phase_cue, trial_cue
from tests.support.firmware import open_terminal
from tests.support.sessions import wait_for

PHASES = [("kick", "cue"), ("kick", "task")]


@contextmanager
def opened(spec, clock):
    with closing(Actuators()) as actuators:
        yield actuators, open_markers(spec, clock, PHASES, actuators)


def phase(time, name):
    return Event(time, phase_cue(condition="kick", phase=name, side="left"))


class Box:
    def __init__(self, port):
        self.port = port
        settings = {"port": str(port), "pulse": "20 ms", "codes": {"task": 10}}
        self.spec = MarkersSpec.model_validate({"trigger box": settings})

    def plug_in(self):
        self._ends = open_terminal(self.port)

    def unplug(self):
        self.port.unlink()
        for end in self._ends:
            os.close(end)

    def read(self, count):
        """(time, byte) pairs. A busy reader sees a byte late, but never early."""
        found = []
        while len(found) < count and select.select(self._ends[:1], [], [], 5)[0]:
            found.append((RealClock().now(), os.read(self._ends[0], 1)[0]))
        return zip(*found, strict=True)


@pytest.fixture
def box(tmp_path):
    if not hasattr(os, "openpty"):
        pytest.skip("needs a pseudo-terminal")
    box = Box(tmp_path / "port")
    box.plug_in()
    yield box
    box.unplug()


def test_pulses_wait_for_their_time_never_merge_and_outlast_closing(box):
    clock = RealClock()
    with opened(box.spec, clock) as (markers, _):
        due = clock.now() + 0.2
        for event in (Event(due, Start()), Event(due, trial_cue()), phase(due, "task")):
            markers.send(event)
        times, codes = box.read(5)
        assert codes == (0, 251, 0, 10, 0)
        assert all(time >= due + 0.02 * place for place, time in enumerate(times[1:]))
        assert times[1] < due + 0.15
        markers.send(Event(clock.now() + 0.1, End("completed", "")))
    assert list(box.read(2))[1] == (254, 0)


def test_an_unplugged_box_is_a_fault_and_gets_no_stale_pulse_when_it_is_back(box):
    clock = RealClock()
    with opened(box.spec, clock) as (markers, table):
        box.unplug()
        assert "trigger box" in wait_for(lambda: markers.fault, 10)
        markers.send(phase(clock.now(), "task"))
        box.plug_in()
        wait_for(lambda: not markers.fault, 10)
        markers.send(phase(clock.now(), "cue"))
        assert list(box.read(3))[1] == (0, table["kick/cue"], 0)


def test_what_cannot_be_opened_says_why(tmp_path):
    with pytest.raises(UserError, match=r"markers\.trigger_box\.port"):
        open_markers(Box(tmp_path / "absent").spec, RealClock(), PHASES, Actuators())
    with pytest.raises(UserError, match="Leave out --fast"):
        open_markers(MarkersSpec(lsl=True), VirtualClock(), PHASES, Actuators())


def test_nothing_is_published_unless_the_rig_asks(monkeypatch):
    monkeypatch.setattr(load_lsl(), "StreamOutlet", lambda _: pytest.fail("it opened an outlet"))
    with opened(MarkersSpec(), RealClock()) as (markers, table):
        markers.send(phase(0, "task"))
        assert (table, markers.fault) == ({}, "")


def test_lsl_markers_carry_the_events_time_and_no_identity():
    name, lsl, clock = f"markers-{os.getpid()}", load_lsl(), RealClock()
    with opened(MarkersSpec(lsl=True, lsl_name=name), clock) as (markers, _):
        (info,) = lsl.resolve_byprop("name", name, timeout=20)
        inlet = lsl.StreamInlet(info, recover=False)
        inlet.open_stream(timeout=20)
        zero = clock.now()
        events = {
            "start": Event(zero, Start()),
            "note": Event(zero + 0.01, Note("Jane Doe is tired")),
            "phase/kick/task": phase(zero + 0.03, "task"),
            "vibration/on": Event(zero + 0.04, Vibration(on=True)),
            "feedback/4/3": Event(zero + 1, Feedback(4, 1, 3)),
            "end": Event(zero + 2, End("failed", "cannot write to patients/P1")),
        }
        for event in events.values():
            markers.send(event)
        received = [inlet.pull_sample(timeout=10) for _ in events]
        inlet.close_stream()
    assert info.type() == "Markers"
    assert received == [([text], event.time) for text, event in events.items()]
