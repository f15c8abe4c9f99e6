"""A Cyton through the OpenBCI GUI, live and afterwards. The true times are known."""

from collections import deque

import numpy as np
import pytest

import ideomotor
from bci.samples.cadence import GAP, Cadence
from devices.amplifiers.source import Source
from foundation.signals import Chunk
from ideomotor.session.opening import sources
from records.timing import unbroken_runs
from tests.support.openbci_gui import read_every, sent
from tests.support.sessions import events_of, scores_of

GUIS = [
    {"rate": rate, "fps": fps, "smoothing": smoothing}
    for rate in (250, 125)
    for fps, smoothing in ((24, True), (60, True), (120, True), (60, False))
]
each_gui = pytest.mark.parametrize("gui", GUIS, ids=lambda gui: "-".join(map(str, gui.values())))


def live(chunks, rate):
    cadence = Cadence(rate)
    parts = (cadence.placed(Chunk(0, stamps[:, None], stamps)) for stamps, _ in chunks)
    return cadence, np.concatenate([part.stamps for chunk in parts for part in chunk])


@each_gui
@pytest.mark.parametrize("seed", range(2))
def test_bursts_are_no_loss_afterwards_and_samples_keep_their_spacing(gui, seed):
    stamps, true = np.hstack(read_every(sent(90, seed=seed, **gui)))
    (run,) = unbroken_runs(stamps, gui["rate"])
    error = run.start + np.arange(len(true)) / run.sfreq - true
    assert np.ptp(error) < 0.02
    # Smoothing holds every sample back, which no stamp shows.
    assert 0 <= error.mean() < (0.48 if gui["smoothing"] else 0.06)


@each_gui
@pytest.mark.parametrize("lost", [0.3, 0.48, 3.0])
def test_a_loss_among_them_is_found_afterwards(gui, lost):
    stamps, true = np.hstack(read_every(sent(60, lost=(30, 30 + lost), **gui)))
    first, *between, last = unbroken_runs(stamps, gui["rate"])
    # The loss is seen to the burst, not to the sample.
    assert 29.5 < true[first.stop] <= true[last.first] < 31 + lost
    kept = sum(run.end - run.start for run in between)
    assert last.start - first.end - kept == pytest.approx(lost, abs=0.05)


@each_gui
@pytest.mark.parametrize("poll", [0.02, 0.125])
def test_live_they_are_no_loss_and_a_real_one_is(gui, poll):
    chunks = read_every(sent(60, lost=(30, 31), **gui), poll)
    _, placed = live(chunks, gui["rate"])
    true = np.hstack(chunks)[1]
    gaps = true[np.flatnonzero(np.abs(np.diff(placed)) > GAP)]
    assert 29.5 < gaps.min() <= gaps.max() < 31.5
    settled = (true > 3) & (np.abs(true - 31) > 2)
    assert np.ptp(np.percentile((placed - true)[settled], (2, 98))) < 0.12


@pytest.mark.parametrize("gui", [{"fps": 120}, {"smoothing": False}])
def test_the_bursts_are_noticed(gui):
    assert live(read_every(sent(15, **gui)), 250)[0].bursts


@pytest.mark.parametrize("true_rate", [247, 250, 253])
def test_even_stamps_are_left_as_they_are_with_their_losses(true_rate):
    stamps = np.delete(np.arange(5000), np.r_[1000:1010, 2000:2040, 3000:3200]) / true_rate
    cadence, placed = live([(part, None) for part in np.array_split(stamps, 230)], 250)
    np.testing.assert_array_equal(placed, stamps)
    assert not cadence.bursts


class Cyton(Source):
    """The simulated patient, whose samples come as the GUI sends them."""

    origin = "simulated"

    def __init__(self, patient, gui):
        super().__init__(patient.clock)
        self.streams, self.follow, self.start = patient.streams, patient.follow, patient.start
        self._patient, self._pieces = patient, deque(sent(400, **gui))
        self._waiting = np.empty((0, len(patient.streams[0].channels)), np.float32)

    def read(self, now):
        made = [chunk.samples for chunk in self._patient.read(now)]
        self._waiting, stamps = np.vstack([self._waiting, *made]), []
        while self._pieces[0][0] <= now - 0.01 or (
            stamps and self._pieces[0][0] < stamps[-1] + 0.002
        ):
            stamps.extend(self._pieces.popleft()[1])
        samples, self._waiting = np.split(self._waiting, [len(stamps)])
        return [Chunk(0, samples, np.array(stamps[: len(samples)]))] if stamps else []


@pytest.mark.parametrize("gui", [{"fps": 120}, {"smoothing": False}])
def test_a_session_through_the_gui_loses_no_trial_live_or_in_its_report(script, monkeypatch, gui):
    simulated = sources.SimulatedSource
    monkeypatch.setattr(sources, "SimulatedSource", lambda *a, **k: Cyton(simulated(*a, **k), gui))
    session = script.run(
        "football",
        "blocks.calibration.trials={watch: 3, imagine: 2}",
        "blocks.kicks.trials.kick=6",
        ability="100%",
    )
    results = [event.data for event in events_of(session, "result")]
    assert all(result["valid"] for result in results)
    assert sum(score > 1 for score in scores_of(session)) >= 3
    assert not events_of(session, "gap")
    assert sum("latency timer" in event.data["text"] for event in events_of(session, "advice")) == 1
    assert ideomotor.rescore(session) == results
    assert "BAD_gap" not in ideomotor.read_recording(session).annotations.description
