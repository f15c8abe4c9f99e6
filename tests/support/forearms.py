"""Basketball sessions fed straight to the engine: EMG of two forearms, and trouble laid on it."""

from functools import cache

import numpy as np
from scipy import signal

from bci.engine import Engine
from bci.setup import Setup
from foundation.channels import other_side, side_of_muscle
from foundation.events import Event
from foundation.montage import match_channels
from foundation.signals import Channel, Chunk, Stream
from protocols.schema import Scoring, Signals
from tests.support.events import phase_cue, trial_cue

SIGNALS = Signals(emg="FPL FCR")
NAMES = SIGNALS.emg_channels
REST, WEAK_FIST, STRONG_FIST = 4, 40, 200  # µV


def filtered_noise(shape, band, rate, order=2, seed=0):
    band = (band[0], min(band[1], 0.45 * rate))
    sections = signal.butter(order, band, "bandpass", fs=rate, output="sos")
    values = signal.sosfilt(sections, np.random.default_rng(seed).standard_normal(shape))
    return values / values.std(axis=-1, keepdims=True)


def made_up_muscle(gesture, rate, count):
    return filtered_noise((4, count), (30, 200), rate, seed=gesture)


@cache
def armband(data, person, gesture, part="train"):
    """Four takes of (10, times), at 1000 Hz. Gesture 0 is rest, 7 a fist and 8 an open hand."""
    folder = data / "emg-3dc" / f"Participant{person}" / part
    takes = [
        np.loadtxt(folder / f"3dc_EMG_gesture_{n}_{gesture}.txt", delimiter=",") for n in range(4)
    ]
    return [(take - take.mean(axis=0)).T for take in takes]


def grips(data, person, name):
    """Two takes of (8, times), at 1000 Hz. Their gain is unknown."""
    files = sorted((data / "emg-intensity" / f"S{person}").glob(f"*_{name}_R*.csv"))
    return [1e3 * np.loadtxt(file, delimiter=",").T for file in files]


def real_muscle(data, person, columns, part="train"):
    def muscle(gesture, rate, count):
        takes = armband(data, person, gesture, part)
        values = np.hstack([take[list(columns), 1500:4500] for take in takes])
        values = signal.resample_poly(values, rate, 1000, axis=1)
        values /= values.std(axis=1, keepdims=True)
        return np.pad(values, ((0, 0), (0, count)), "reflect")[:, :count]

    return muscle


def setup_for(affected, rate, mains, **more):
    stream = Stream("emg", "EMG", rate, tuple(Channel(name, "EMG", "uV") for name in NAMES))
    montage = match_channels([stream])
    return Setup("replayed", affected, mains, montage, SIGNALS, Scoring(), **more)


class Forearms:
    """Rest, three fists a side, and shots of 8 s with 6 s between them."""

    def __init__(self, muscle=made_up_muscle, affected="right", rate=1000, shots=6):
        self.affected, self.rate, self._muscle = affected, rate, muscle
        self.phases, self.trials, self._end = [], [], 0.0
        self._trial("rest", "both", 2, [10], 10, 1)
        for side in [other_side(affected)] * 3 + [affected] * 3:
            self._trial("strength", side, 2, [3], 2, 2)
        self.trials[-1]["ends_block"] = True
        self.assessed = self._end
        for _ in range(shots):
            self._trial("effort", "both", 2, [2] * 4, 1.5, 4)
        self.times = np.arange(round(self._end * rate)) / rate
        self.weak = np.array([[side_of_muscle(name) == affected] for name in NAMES])
        self.weak_names = [name for name in NAMES if side_of_muscle(name) == affected]
        self.shots = self.during("effort", "both")
        self.later = self.times > self.assessed

    def muscle(self, gesture):
        """(leads, times), with an RMS of 1."""
        return self._muscle(gesture, self.rate, len(self.times))

    def during(self, measure, side):
        spans = [p for p in self.phases if (p["measure"], p["side"]) == (measure, side)]
        return sum(
            (self.times >= p["due"]) & (self.times < p["due"] + p["duration"]) for p in spans
        )

    def lead(self, name):
        return np.array([[own == name] for own in NAMES])

    def emg(self, effort=0.0, healthy=0.0, fist=WEAK_FIST):
        """In µV. `effort` and `healthy` are the shares of each side's fist that go into a shot."""
        weak = fist * (self.during("strength", self.affected) + effort * self.shots)
        strong = self.during("strength", other_side(self.affected)) + healthy * self.shots
        sizes = np.where(self.weak, weak, STRONG_FIST * strong)
        return REST * self.muscle(0) + sizes * self.muscle(7)

    def recorded(self, rest, fist, shot):
        """From takes of (4, times) as they were made. Both arms work in a shot."""
        rest, fist, shot = (
            np.pad(np.hstack(takes), ((0, 0), (0, len(self.times))), "reflect")[
                :, : len(self.times)
            ]
            for takes in (rest, fist, shot)
        )
        sides = (self.affected, other_side(self.affected))
        fists = np.where(self.weak, *(self.during("strength", side) for side in sides))
        return np.where(fists, fist, np.where(self.shots, shot, rest))

    def noise(self, seed=1):
        return np.random.default_rng(seed).standard_normal((4, len(self.times)))

    def hum(self, hertz, harmonics=1, drift=0.0):
        """`drift` is how far it wanders, in Hz, every 20 s."""
        turns = hertz * self.times + drift * 20 / (2 * np.pi) * np.sin(2 * np.pi * self.times / 20)
        orders = [n for n in range(1, harmonics + 1) if n * hertz < self.rate / 2]
        return sum(np.sqrt(2) / n * np.sin(2 * np.pi * n * turns + n) for n in orders)

    def sway(self, highest=10, order=4):
        return filtered_noise((4, len(self.times)), (1, highest), self.rate, order, seed=2)

    def spikes(self, a_second, shape):
        """Of about 1 at their peak, at random times. `shape` is a function of seconds."""
        random = np.random.default_rng(3)
        train = random.random(len(self.times)) < a_second / self.rate
        train = train * random.uniform(0.7, 1.3, len(train))
        return signal.fftconvolve(train, shape(np.arange(self.rate // 5) / self.rate))[: len(train)]

    def play(self, microvolts, mains=(50.0,), chunk=0.125, *, watched=False, **setup):
        engine = Engine(setup_for(self.affected, self.rate, mains, **setup))
        trials = {trial["onset"]: trial for trial in self.trials}
        for phase in self.phases:
            due, length = phase["due"], phase["duration"]
            if engine.setup.assessment and due < self.assessed:
                continue
            if due in trials:
                engine.feed(Event(due, trial_cue(**trials[due])))
            engine.feed(Event(due, phase_cue(**phase)))
            count = round(length / chunk) if phase["measure"] == "effort" else 1
            samples = np.arange(round(due * self.rate), round((due + length) * self.rate))
            for part in np.array_split(samples, count):
                engine.feed(Chunk(0, microvolts[:, part].T, self.times[part]))
                if watched:
                    engine.reading()
        return Played(engine)

    def _trial(self, measure, side, before, lengths, last, after):
        onset, spans = self._end, []
        self._phase(before, "rests", None, side)
        for length in lengths:
            spans.append((self._end, self._end + length))
            self._phase(length, "rests" if measure == "rest" else "tries", measure, side)
        self._phase(after, "rests", None, side)
        trial = {"trial": len(self.trials) + 1, "attempt": 1, "condition": measure, "onset": onset}
        trial |= {"block": "shots" if measure == "effort" else "assessment", "ends_block": False}
        trial |= {"measure": measure, "side": side, "may_repeat": False, "repeats_left": 0}
        trial |= {"windows": [(end - last, end) for _, end in spans], "ends": spans[-1][1]}
        self.trials.append(trial | {"driven": spans if measure == "effort" else []})

    def _phase(self, seconds, patient, measure, side):
        phase = {"due": self._end, "duration": seconds, "scene": "basketball", "side": side}
        self.phases.append(phase | {"patient": patient, "measure": measure})
        self._end += seconds


class Played:
    def __init__(self, engine):
        self.assessment = engine.rule.assessment
        self.shots = [result.stored() for result in engine.results if result.measure == "effort"]
        self.rewarded = sum((shot["score"] or 0) > 1 for shot in self.shots) / len(self.shots)
        self.moved = float(np.mean([shot.get("moved", 0.0) for shot in self.shots]))
        self.named = [
            (event.data["name"], event.data["cause"])
            for event in engine.outcomes
            if event.kind == "channel"
        ]
        stops = [event.data["text"] for event in engine.outcomes if event.kind == "unscorable"]
        self.stopped = stops[0] if stops else ""

    def column(self, name):
        return [shot[name] for shot in self.shots if shot.get(name) is not None]
