"""Scheduling and limits, which all kinds share, seen through the simulated one."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import check_schedule, open_vibrator
from foundation.clock import VirtualClock
from foundation.errors import UserError


def simulated(**settings):
    return VibratorSpec.model_validate({"kind": "simulated", **settings})


class Bench:
    def __init__(self, **settings):
        self.clock, self.events = VirtualClock(), []
        self.vibrator = open_vibrator(simulated(**settings), self.clock)
        self.vibrator.post = self.events.append

    def story_at(self, moment):
        self.clock.wait_until(moment)
        self.vibrator.keep_up()
        return [(round(event.time, 6), event.data.get("reason", "on")) for event in self.events]


def test_events_come_once_their_time_has_come_and_say_that_they_are_simulated():
    bench = Bench()
    bench.vibrator.vibrate(180, 3.5, 0.4)
    bench.vibrator.vibrate(80, 1, 3.9)
    assert bench.story_at(0.39) == []
    assert bench.story_at(3.8) == [(0.4, "on")]
    assert bench.story_at(9) == [(0.4, "on"), (3.9, "done"), (3.9, "on"), (4.9, "done")]
    on = {"on": True, "frequency": 180, "duration": 3.5, "due": 0.4, "simulated": True}
    assert bench.events[0].data == on


def test_stop_ends_what_runs_and_cancels_only_what_was_asked_before_it():
    bench = Bench()
    bench.vibrator.vibrate(80, 3, 0)
    bench.vibrator.vibrate(80, 3, 3)
    bench.clock.wait_until(1)
    bench.vibrator.stop()
    bench.vibrator.vibrate(80, 1, 1.2)
    assert bench.story_at(9) == [(0, "on"), (1, "stopped"), (1.2, "on"), (2.2, "done")]


def test_closing_as_a_burst_ends_lets_nothing_more_begin():
    bench = Bench()
    bench.vibrator.vibrate(80, 3, 0)
    bench.vibrator.vibrate(80, 3, 3)
    bench.clock.wait_until(3)
    bench.vibrator.close()
    bench.vibrator.vibrate(80, 1, 4)
    assert bench.story_at(9) == [(0, "on"), (3, "done")]


def test_a_late_burst_keeps_its_end_or_is_skipped():
    bench = Bench()
    bench.clock.wait_until(2)
    bench.vibrator.vibrate(80, 1, 0)
    bench.vibrator.vibrate(80, 3, 1)
    assert bench.story_at(9) == [(2, "late"), (2, "on"), (4, "done")]


def test_a_stopped_burst_counts_only_while_it_ran():
    bench = Bench()
    bench.vibrator.vibrate(80, 10, 0)
    bench.clock.wait_until(4)
    bench.vibrator.stop()
    bench.vibrator.vibrate(80, 10, 4.5)
    assert bench.story_at(20)[2:] == [(4.5, "on"), (10.5, "limit")]


@pytest.mark.parametrize("burst", [(80, float("nan"), 0), (80, -1, 0), (80, 1, float("inf"))])
def test_a_burst_that_is_no_burst_is_an_error(burst):
    with pytest.raises(ValueError, match="needs a duration and a time"):
        Bench().vibrator.vibrate(*burst)


tenths = st.tuples(st.integers(1, 100) | st.just(150), st.integers(0, 15) | st.integers(0, 200))


@given(st.lists(tenths, min_size=1, max_size=25), st.sampled_from([(10, 60), (4, 25)]))
@example([(60, 40)] * 20, (10, 60))
@example([(100, 10)] * 20, (10, 60))
def test_bursts_are_cut_exactly_where_counting_says_and_the_check_foresees_it(pairs, strictness):
    longest, percent = strictness
    settings = {"longest_burst": f"{longest} s", "time_share": f"{percent}%"}
    bench, bursts, allowed, stretch = Bench(**settings), [], [], 0
    for duration, rest in pairs:
        bursts.append((len(allowed) / 10, duration / 10, 80))
        bench.vibrator.vibrate(80, duration / 10, len(allowed) / 10)
        stretch, on = (stretch if any(allowed[-10:]) else 0), True
        for _ in range(duration):
            on = on and stretch < 10 * longest and sum(allowed[-599:]) < 6 * percent
            stretch += on
            allowed.append(on)
        allowed += [False] * rest
    given = np.zeros(len(allowed), bool)
    for time, what in bench.story_at(len(allowed) / 10):
        given[round(10 * time) :] = what == "on"
    assert given.tolist() == allowed
    if sum(allowed) == sum(duration for duration, _ in pairs):
        check_schedule(simulated(**settings), bursts)
    else:
        with pytest.raises(UserError, match="would be cut"):
            check_schedule(simulated(**settings), bursts)


@pytest.mark.parametrize(
    ("bursts", "message"),
    [
        ([(70, 6, 80), (76.5, 6, 80)], "at 1 min 16.5 s .* cut to 4 s.* 10 s without a rest"),
        ([(10 * trial, 7, 80) for trial in range(9)], "at 50 s .* 60% of any minute"),
        ([(0, 3, 80), (2, 3, 80)], "before the last one has ended"),
        ([(0, 3, 180)], "180 Hz, but the vibrator is calibrated for 60 to 100 Hz"),
    ],
)
def test_the_check_names_the_burst_and_the_limit(bursts, message):
    with pytest.raises(UserError, match=message):
        check_schedule(simulated(calibration={"20%": "60 Hz", "40%": "100 Hz"}), bursts)
