"""The C core, called directly, on a clock that the test turns."""

import ctypes
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from devices.vibrators import limits
from devices.vibrators.board import VERSION, ReplyReader, encode
from tests.support import firmware
from tests.support.firmware import FIRMWARE, STRICT, compile_with_core, needs_firmware
from tests.support.sessions import needs

pytestmark = needs_firmware

SetDuty = ctypes.CFUNCTYPE(None, ctypes.c_uint16)
Send = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_size_t)
HIGHEST_DUTY = round(1000 * limits.HIGHEST_DUTY)
LONGEST = round(1000 * limits.LONGEST_BURST)
near_the_wrap = st.integers(2**32 - 20_000, 2**32 - 1)


class Calls(ctypes.Structure):
    _fields_ = (("set_duty", SetDuty), ("send", Send))


class Core:
    def __init__(self, library, first_millis=0, *, greet=True):
        self._library, self._first_millis = library, first_millis
        self._state = (ctypes.c_uint64 * 256)()
        self._calls = Calls(SetDuty(self._set_duty), Send(self._send))
        self._reader = ReplyReader()
        self.elapsed, self.duty, self.switches, self.replies = 0, 0, [], []
        library.vibrator_start(self._state, self._calls, ctypes.c_uint32(first_millis))
        if greet:
            assert self.command("HELLO", VERSION) == ("READY", str(VERSION))

    def _set_duty(self, duty):
        if duty != self.duty:
            self.switches.append((self.elapsed, duty))
        self.duty = duty

    def _send(self, line, length):
        self.replies += self._reader.feed(ctypes.string_at(line, length))

    def hear(self, received):
        for byte in received:
            self._library.vibrator_receive(self._state, byte)

    def command(self, *fields):
        self.hear(encode(7, *fields))
        return self.replies[-1].word, self.replies[-1].detail

    def run(self, millis, *, step=1, heartbeat=True):
        end = self.elapsed + millis
        while self.elapsed < end:
            self.elapsed = min(end, self.elapsed + step) if self.duty else end
            now = ctypes.c_uint32(self._first_millis + self.elapsed)
            self._library.vibrator_tick(self._state, now)
            if heartbeat and self.duty and self.elapsed % 200 < step:
                self.command("PING")

    @property
    def endings(self):
        return [reply.detail for reply in self.replies if reply.word == "END"]

    def on_each_millisecond(self):
        on = np.zeros(self.elapsed + 1, bool)
        for moment, duty in self.switches:
            on[moment:] = duty > 0
        return on[:-1]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    target = tmp_path_factory.mktemp("core") / "core.so"
    return ctypes.CDLL(str(compile_with_core(target, "-shared", "-fPIC", "-O1")))


def test_the_documented_exchange_is_what_both_sides_say(library):
    page = (FIRMWARE.parents[2] / "docs/setup/vibrator.md").read_text(encoding="utf-8")
    lines = [line.split(maxsplit=1) for line in page.splitlines() if line[:2] in ("> ", "< ")]
    sent = [f"{text}\n".encode() for arrow, text in lines if arrow == ">"]
    answers = ReplyReader().feed("".join(f"{t}\n" for a, t in lines if a == "<").encode())
    core = Core(library, 5000, greet=False)
    for line in sent:
        core.hear(line)
        core.run(50, heartbeat=False)
    assert core.replies == answers and len(answers) == 5


@given(near_the_wrap, st.integers(1, 1500))
@example(2**32 - 100, LONGEST)
def test_a_burst_ends_by_itself_to_the_millisecond_across_a_wrap(library, first, duration):
    core = Core(library, first)
    assert core.command("ON", HIGHEST_DUTY, duration) == ("OK", str(duration))
    core.run(duration + 10)
    assert core.switches == [(0, HIGHEST_DUTY), (duration, 0)] and core.endings == ["done"]


@given(st.integers(2**32 - 300, 2**32 - 1), st.binary(max_size=3).filter(lambda b: b"\n" not in b))
def test_silence_stops_it_and_bytes_that_make_no_line_are_silence(library, first, dribble):
    core = Core(library, first)
    core.command("ON", 400, LONGEST)
    for _ in range(30):
        core.hear(dribble)
        core.run(10, heartbeat=False)
    assert core.duty == 0 and core.endings == ["silence"]
    core.command("PING")
    assert core.duty == 0


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (("ON", HIGHEST_DUTY + 1, 100), "range"),
        (("ON", 2**16 + 400, 100), "range"),
        (("ON", 0, 100), "range"),
        (("ON", 400, LONGEST + 1), "range"),
        (("ON", 400, 0), "range"),
        (("ON", 400, 2**32 + 100), "unknown"),
        (("ON", 400, -1), "unknown"),
        (("ON", 400), "unknown"),
        (("ON", 400, 100, 1), "unknown"),
        (("FASTER",), "unknown"),
    ],
)
def test_a_wrong_command_is_refused_and_switches_off(library, command, reason):
    core = Core(library)
    core.command("ON", 300, 1000)
    assert core.command(*command) == ("REFUSED", reason)
    assert core.switches == [(0, 300), (0, 0)]


def test_nothing_starts_before_a_greeting_in_its_own_version(library):
    core = Core(library, greet=False)
    assert core.command("ON", 400, 100) == ("REFUSED", "ungreeted")
    assert core.command("HELLO", VERSION + 1) == ("READY", str(VERSION))
    assert core.command("ON", 400, 100) == ("REFUSED", "ungreeted")
    assert not core.switches


ON = encode(9, "ON", 400, 3500)
damaged = st.one_of(
    st.binary(min_size=1, max_size=300),
    st.integers(1, len(ON) - 2).map(lambda length: ON[:length]),
    st.integers(1, 600).map(lambda length: b"0" * length + ON),
    st.integers(1, 600).map(lambda length: ON[:-1] + b" " * length),
    st.tuples(st.integers(0, len(ON) - 2), st.integers(1, 255)).map(
        lambda flip: ON[: flip[0]] + bytes([ON[flip[0]] ^ flip[1]]) + ON[flip[0] + 1 :]
    ),
).filter(lambda line: line.strip(b"\r\n"))


@given(st.lists(damaged, min_size=1, max_size=8))
def test_damaged_lines_stop_the_motor_never_start_it_and_spoil_no_later_line(library, lines):
    core = Core(library)
    core.command("ON", 300, 1000)
    for line in lines:
        core.hear(line + b"\n")
    assert core.switches == [(0, 300), (0, 0)] and core.endings == ["garbled"]
    core.hear(ON.replace(b"\n", b"\r\n"))
    assert core.duty == 400


@given(st.lists(st.tuples(st.binary(max_size=200), st.integers(0, 40)), max_size=5))
def test_the_host_finds_sound_replies_between_garbage_however_they_are_cut(pieces):
    reader, found = ReplyReader(), []
    for number, (garbage, cut) in enumerate(pieces):
        line = encode(number, "OK", 2**32 - 1, 250)
        for piece in (garbage, b"\n", line.replace(b"250", b"251"), line[:cut], line[cut:]):
            found += reader.feed(piece)
    assert [(r.number, r.detail) for r in found] == [(n, "250") for n in range(len(pieces))]


STEP = 100
demands = st.lists(
    st.tuples(
        st.sampled_from([30, 99, 100]) | st.integers(1, 100),
        st.sampled_from([0, 8, 10, 20]) | st.integers(0, 60),
    ),
    min_size=8,
    max_size=20,
).map(lambda pairs: [(STEP * on, STEP * rest) for on, rest in pairs])


@given(near_the_wrap, demands)
@example(0, [(LONGEST, 1000)] * 20)
def test_no_host_gets_past_the_limits_even_by_greeting_again(library, first, demands):
    core = Core(library, first)
    for duration, rest in demands:
        core.command("HELLO", VERSION)
        core.command("ON", 400, duration)
        core.run(duration + rest, step=STEP)
    on = core.on_each_millisecond()
    total = np.concatenate([np.zeros(60_000, int), np.cumsum(on)])
    assert 0 < (total[59_700:] - total[:-59_700]).max() <= 36_000
    moments = np.flatnonzero(on)
    stretches = np.split(moments, np.flatnonzero(np.diff(moments) > 900) + 1)
    assert max(map(len, stretches)) <= LONGEST


@given(st.integers(0, 99), demands)
@example(37, [(6000, 4000)] * 20)
def test_the_firmware_cuts_nothing_that_the_host_allows(library, offset, demands):
    core = Core(library)
    exposure = limits.Exposure(limits.LONGEST_BURST, limits.TIME_SHARE)
    core.run(offset)  # the bursts begin anywhere within the firmware's slots
    for duration, rest in demands:
        start = core.elapsed / 1000
        if granted := min(duration, round(1000 * exposure.allowance(start).seconds)):
            exposure.record(start, start + granted / 1000)
            assert core.command("ON", 400, granted)[0] == "OK"
        core.run(duration + rest, step=STEP)
    assert set(core.endings) == {"done"}


@needs("gcc", "g++")
def test_the_sketch_runs_on_a_mock_of_arduino_and_stops_though_no_one_reads_it(tmp_path):
    for name in ("Arduino.h", "IWatchdog.h"):
        shutil.copy(Path(firmware.__file__).with_name("firmware_arduino.h"), tmp_path / name)
    core, program = compile_with_core(tmp_path / "core.o", "-c"), tmp_path / "sketch"
    sketch = ("-x", "c++", FIRMWARE / "vibrator.ino")
    subprocess.run(["g++", *STRICT, f"-I{tmp_path}", core, *sketch, "-o", program], check=True)
    lines = encode(1, "HELLO", VERSION) + ON
    run = subprocess.run([program], input=lines, capture_output=True, check=True)
    assert run.stdout.splitlines() == [b"0 0.40", b"250 0.00"]
