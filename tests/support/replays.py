"""Real imagery and real rest under an everyday protocol's whole timeline, run as a session.

Imagery is used once. Rest has to repeat, since a session holds more of it than was recorded.
"""

import contextlib
import io
import json
import tempfile
from pathlib import Path

import numpy as np
from scipy import signal

from analysis.starting_model import NAMES, SFREQ, read_run
from devices.rig import replay_rig
from ideomotor.session.planning.plan import Plan
from ideomotor.session.running import run_session
from protocols.loading import load_protocol
from protocols.timeline import compile_timeline
from records.patients import find_patient
from tests.support.imagery import LIMBS, trials_of
from tests.support.real_recordings import MUSCLES, write_foreign_xdf
from tests.support.sessions import events_of

CASES = ("imagery", "rest", "idle", "loose")
_FADE = 16  # samples
_SLOW = signal.butter(2, 0.5, "highpass", fs=SFREQ, output="sos")


def trials_asked_for(timeline):
    """By trial: whether it is scored, and its first and last sample."""
    asked = {}
    for step in timeline.steps:
        if step.measure in ("calibration", "effort") and step.patient != "watches":
            _, first, _ = asked.get(step.trial, (0, round(step.onset * SFREQ), 0))
            last = round((step.onset + step.duration) * SFREQ)
            asked[step.trial] = (step.measure == "effort", first, last)
    return asked


def _fade_in(eeg, first, piece):
    """At constant power, so that a seam looks like neither effort nor rest."""
    piece = signal.sosfiltfilt(_SLOW, piece)[:, : eeg.shape[1] - first]
    new = signal.windows.tukey(piece.shape[1], 2 * _FADE / piece.shape[1])
    old = eeg[:, first : first + piece.shape[1]]
    old[:] = np.sqrt(1 - new) * old + np.sqrt(new) * piece


def laid_out(person, limb, case, timeline, random):
    """The EEG in volts, and the scored trials for which there was imagery left.

    In `rest` they get rest from between the cues. In `loose` the electrode over the limb is noisy
    as well. In `idle`, everything from the first of them on is the separate minute of rest.
    """
    imagery = [(t, eeg) for task, t, eeg in trials_of(person) if task in LIMBS[limb][2]]
    rests = [(t, eeg) for task, t, eeg in trials_of(person) if task == "rest"]
    length = rests[0][1].shape[1]
    minute = read_run(person / f"{person.name}R01.edf")[0] if case == "idle" else None
    asked, given = trials_asked_for(timeline), {}
    for trial, (_, first, last) in asked.items():
        for start in range(first, last - length // 2, length - _FADE):
            if imagery:
                given[start] = (trial, *imagery.pop(0))
    counted = list(dict.fromkeys(trial for trial, *_ in given.values() if asked[trial][0]))
    begins = SFREQ * next(step.onset for step in timeline.steps if step.trial == counted[0])

    def nothing(start):
        if minute is not None and start >= begins:
            return minute[:, random.integers(minute.shape[1] - length) :][:, :length]
        near = np.interp(start, list(given), [time for _, time, _ in given.values()])
        return sorted(rests, key=lambda rest: abs(rest[0] - near))[random.integers(16)][1]

    eeg = np.zeros((len(NAMES), round((timeline.duration + 2) * SFREQ)))
    for start in range(0, eeg.shape[1] - 2 * _FADE, length - _FADE):
        _fade_in(eeg, start, nothing(start))
    for start, (_, _, piece) in given.items():
        _fade_in(eeg, start, piece if case == "imagery" or start < begins else nothing(start))
    if case == "loose":
        row = NAMES.index("Cz" if limb == "leg" else "C4")
        for _, first, last in (asked[trial] for trial in counted):
            noise = signal.lfilter([1], [1, -0.7], random.standard_normal(last - first))
            eeg[row, first:last] += 30e-6 * noise
    return eeg, counted


def _flaccid_left_arm(timeline, random):
    white = random.normal(0, 6, (4, round((timeline.duration + 2) * 500)))
    emg = signal.sosfilt(signal.butter(1, (40, 120), "bandpass", fs=500, output="sos"), white)
    for step in (step for step in timeline.steps if step.phase == "fist-healthy"):
        emg[2:, round(500 * step.onset) : round(500 * (step.onset + step.duration))] *= 25
    return emg


def replayed(person, limb, case, model, changes=(), seed=0):
    """The results of the trials that count, the second of the first one's cue, and all events."""
    random = np.random.default_rng([int(person.name[1:]), seed])
    with tempfile.TemporaryDirectory() as name, contextlib.redirect_stderr(io.StringIO()):
        (file := Path(name, "model.json")).write_text(json.dumps(model))
        changes = ["scoring.signal=eeg", f"scoring.starting_model={file}", *changes]
        protocol = load_protocol(LIMBS[limb][0], changes)
        timeline = compile_timeline(protocol, 1)
        eeg, counted = laid_out(person, limb, case, timeline, random)
        parts = [("EEG", SFREQ, list(NAMES), 1e6 * eeg)]
        if protocol.signals.emg:
            parts.append(("EMG", 500, MUSCLES, _flaccid_left_arm(timeline, random)))
        rig = replay_rig(write_foreign_xdf(Path(name, "replay.xdf"), parts))
        patient = find_patient(Path(name), person.name, "left")
        events = events_of(run_session(Plan("b", protocol, rig, patient, fast=True, seed=1)).folder)
    results = [e.data for e in events if e.kind == "result" and e.data["trial"] in counted]
    return results, trials_asked_for(timeline)[counted[0]][1] / SFREQ, events


def rewarded(results):
    return float(np.mean([(result["score"] or 0) > 1 for result in results]))


def moved(results):
    return float(np.mean([result.get("moved", 0) for result in results]))
