"""The simulated patient as a source of samples."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import signal

from devices.amplifiers.catalogue import SourceSetup
from devices.amplifiers.simulated.intent import Intent, Mind
from devices.amplifiers.simulated.physiology import Brain, Mains, Muscles
from devices.amplifiers.source import Source
from devices.rig import SimulatedPatient
from foundation.events import Event
from foundation.signals import Channel, Chunk, Floats, Origin, Stream

_SETTLING = 0.12  # seconds for body and brain to follow a new intent

# From (times,) and the state (times, 6) that `_state` lays out, to (times, channels).
Draw = Callable[[Floats, Floats], Floats]


def _state(intent: Intent) -> Floats:
    return np.array([*intent.muscles, *intent.cortex, intent.eyes_closed], dtype=float)


class SimulatedSource(Source):
    origin: Origin = "simulated"

    def __init__(self, patient: SimulatedPatient, setup: SourceSetup, mains: float) -> None:
        super().__init__(setup.clock)
        eeg, emg, seed = setup.eeg or ("C3", "Cz", "C4"), setup.emg, setup.seed
        self._zero = 0.0
        self._mind = Mind(patient, setup.affected, [seed, 0])
        brain = Brain(patient, eeg, [seed, 1])
        parts: list[tuple[str, Sequence[str], float, Draw]] = [
            ("EEG", eeg, patient.eeg_rate, lambda t, s: brain.draw(t, s[:, 2:5], s[:, 5]))
        ]
        if emg:
            muscles = Muscles(patient, emg, setup.affected, [seed, 2])
            parts.append(("EMG", emg, patient.emg_rate, lambda _, s: muscles.draw(s[:, :2])))
        self.streams = tuple(
            Stream(f"Simulated {kind}", kind, rate, tuple(Channel(n, kind, "uV") for n in names))
            for kind, names, rate, _ in parts
        )
        self._samplers = [
            _Sampler(rate, draw, Mains(patient.mains_noise, mains, len(names), [seed, 3]))
            for _, names, rate, draw in parts
        ]

    def start(self) -> float:
        self._zero = self.clock.now()
        return self._zero

    def read(self, now: float) -> list[Chunk]:
        drawn = [sampler.until(now - self._zero) for sampler in self._samplers]
        return [
            Chunk(index, part[0].astype(np.float32), part[1] + self._zero)
            for index, part in enumerate(drawn)
            if part
        ]

    def follow(self, event: Event) -> None:
        if change := self._mind.react(event):
            for sampler in self._samplers:
                sampler.changes.append((change[0] - self._zero, _state(change[1])))


class _Sampler:
    def __init__(self, sfreq: float, draw: Draw, mains: Mains) -> None:
        self.changes: list[tuple[float, Floats]] = []
        self._sfreq = sfreq
        self._draw = draw
        self._mains = mains
        self._count = 0
        self._target = _state(Intent())
        self._keep = math.exp(-1 / (_SETTLING * sfreq))
        self._settling = np.zeros((1, len(self._target)))

    def until(self, elapsed: float) -> tuple[Floats, Floats] | None:
        times = np.arange(self._count, math.ceil(elapsed * self._sfreq)) / self._sfreq
        if not len(times):
            return None
        self._count += len(times)
        targets = np.tile(self._target, (len(times), 1))
        while self.changes and self.changes[0][0] <= times[-1]:
            moment, self._target = self.changes.pop(0)
            targets[times >= moment] = self._target
        state, self._settling = signal.lfilter(
            [1 - self._keep], [1, -self._keep], targets, axis=0, zi=self._settling
        )
        return self._draw(times, state) + self._mains.draw(times), times
