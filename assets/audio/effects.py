"""Ball, net, crowd and metronome sounds, made from tones and seeded noise."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy import signal

from assets.audio.clip import Clip
from foundation.signals import Floats

RATE = 44_100


def _times(seconds: float) -> Floats:
    return np.arange(round(seconds * RATE)) / RATE


def _ring(seconds: float, modes: Iterable[tuple[float, float, float]]) -> Floats:
    """A struck object: (hertz, level, seconds to decay) for each mode."""
    t = _times(seconds)
    return np.sum([a * np.sin(2 * np.pi * f * t) * np.exp(-t / d) for f, a, d in modes], axis=0)


def _hiss(seconds: float, band: tuple[float, float], seed: int) -> Floats:
    white = np.random.default_rng(seed).standard_normal(len(_times(seconds)))
    noise = signal.sosfilt(signal.butter(2, band, "bandpass", fs=RATE, output="sos"), white)
    return noise / noise.std()


def _slap(seconds: float, band: tuple[float, float], decay: float, seed: int) -> Floats:
    return _hiss(seconds, band, seed) * np.exp(-_times(seconds) / decay)


def _in_a_hall(dry: Floats) -> Floats:
    echoes = _slap(0.7, (200, 4000), 0.12, 0)
    wet = signal.fftconvolve(dry, echoes / np.linalg.norm(echoes))
    return np.pad(dry, (0, len(wet) - len(dry))) + 0.3 * wet


def _swell(seconds: float, peak_at: float) -> Floats:
    t = _times(seconds)
    return np.sin(np.pi / 2 * np.interp(t, (0, peak_at, seconds), (0, 1, 2))) ** 2


def _bounce() -> Floats:
    # A thud, and the air ringing inside the ball.
    modes = ((85, 1, 0.035), (150, 0.6, 0.03), (960, 0.12, 0.07), (1540, 0.07, 0.06))
    return _in_a_hall(_ring(0.4, modes) + 0.2 * _slap(0.4, (300, 2500), 0.006, 1))


def _rim() -> Floats:
    modes = ((110, 0.8, 0.04), (312, 0.7, 0.14), (587, 0.5, 0.11), (1130, 0.3, 0.08))
    return _in_a_hall(_ring(0.7, modes) + 0.2 * _slap(0.7, (800, 5000), 0.005, 2))


def _board() -> Floats:
    modes = ((70, 1, 0.06), (133, 0.7, 0.06), (241, 0.4, 0.04), (410, 0.2, 0.03))
    return _in_a_hall(_ring(0.4, modes) + 0.25 * _slap(0.4, (200, 1800), 0.01, 3))


def _net() -> Floats:
    rustle = 1 + 0.3 * _hiss(0.4, (20, 70), 5)
    return _hiss(0.4, (1500, 6500), 4) * rustle * _swell(0.4, 0.07) ** 2


def _kick() -> Floats:
    modes = ((75, 1, 0.04), (170, 0.6, 0.02), (1020, 0.06, 0.04))
    return _ring(0.3, modes) + 0.3 * _slap(0.3, (250, 2200), 0.008, 6)


def _clapping(people: int, seconds: float) -> Floats:
    random = np.random.default_rng(people)
    sound = np.zeros(len(_times(seconds)))
    for person in range(people):
        pitch = random.uniform(700, 1900)
        clap = _slap(0.06, (pitch, 2.4 * pitch), 0.007, person) * random.uniform(0.3, 1)
        moments = np.cumsum(random.normal(random.uniform(0.19, 0.3), 0.012, 20))
        starts = ((moments - random.uniform(0, 0.15)) * RATE).astype(int)
        for start in starts[(starts >= 0) & (starts < len(sound) - len(clap))]:
            sound[start : start + len(clap)] += clap * random.uniform(0.7, 1)
    return _in_a_hall(sound * _swell(seconds, 0.4))


def _cheer() -> Floats:
    claps = _clapping(45, 2.6)
    seconds = len(claps) / RATE
    # The resonances of an open 'ah', from many throats.
    roar = _hiss(seconds, (550, 850), 7) + 0.6 * _hiss(seconds, (1050, 1400), 8)
    return claps + 0.8 * claps.std() * roar * _swell(seconds, 0.5) ** 2


# Each with its peak level: all stay below the voice.
_EFFECTS: dict[str, tuple[Callable[[], Floats], float]] = {
    "bounce": (_bounce, 0.35),
    "rim": (_rim, 0.3),
    "board": (_board, 0.35),
    "net": (_net, 0.25),
    "kick": (_kick, 0.45),
    "tap": (_kick, 0.2),
    "applause": (lambda: _clapping(12, 2.0), 0.25),
    "cheer": (_cheer, 0.3),
    "beat": (lambda: _ring(0.12, ((880, 1, 0.02), (1760, 0.3, 0.01))), 0.4),
}


def sound_effects() -> dict[str, Clip]:
    made = {name: (make(), peak) for name, (make, peak) in _EFFECTS.items()}
    return {
        name: Clip((sound * peak / np.abs(sound).max()).astype(np.float32), RATE)
        for name, (sound, peak) in made.items()
    }
