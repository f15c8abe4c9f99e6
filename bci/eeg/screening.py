"""Telling the brain's rhythms from a bad electrode, a clenched jaw and blinks."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.decoders.covariance import TINY, whitener
from bci.eeg.spectra import FAST, SLOW
from foundation.signals import Floats

FLAT, NOISY = "flat", "loose or noisy"
JAW, BLINKS = "jaw or neck tension", "blinks or movement"
MISSING, MANY_BAD = "samples are missing", "too many loose or flat electrodes"

_RIDGE = 0.01
_USUAL_FROM = 24  # stretches of doing nothing, which make about two minutes
_RECENT = 5
_FEWEST_SEEN = 20  # windows; with fewer, everything looks unusual
# Powers, as multiples of what is usual:
_STRAY = 4.0  # the part of one electrode that the others do not explain
_POP = 10.0  # the same, in a single window
_JAW = 2.5
_BLINK = 5.0
# And of the median electrode, for one that was never good:
_DEAD, _WILD = 0.001, 25.0
_LEAST_CLEAN = 0.3  # of a stretch's windows


@dataclass(frozen=True)
class Screened:
    windows: Floats  # the clean ones: (windows, rhythms, channels, channels)
    bad: dict[int, str]  # electrodes to leave out, and why
    fault: str = ""  # why nothing can be used
    guards: Floats | None = None  # the clean windows' mean, (guards, channels, channels)


def usual_covariances(stretches: Floats) -> Floats:
    """(stretches, bands, n, n) -> (bands, n, n), which a loud stretch does not lead."""
    identity = np.eye(stretches.shape[-1])
    usual = np.broadcast_to(identity, stretches.shape[1:])
    for _ in range(3):  # of Tyler's (1987) iteration, in all bands at once
        sizes = np.einsum("sbij,bij->sb", stretches, np.linalg.inv(usual)) + TINY
        usual = np.einsum("sbij,sb->bij", stretches, np.median(sizes, axis=0) / sizes) / len(sizes)
        powers = np.einsum("bii->bi", usual)
        # The median, so that a loose electrode does not set it; but most may be flat.
        middle = np.maximum(np.median(powers, axis=1), 1e-6 * powers.max(axis=1))
        usual = usual + (_RIDGE * middle + TINY)[:, None, None] * identity
    return usual


def traces(windows: Floats, matrices: Floats) -> Floats:
    """(windows, bands): of each covariance times its band's symmetric matrix."""
    return np.vecdot(windows.reshape(*windows.shape[:2], -1), matrices.reshape(len(matrices), -1))


def leaving_out(whiteners: Floats, bad: Sequence[int]) -> Floats:
    """The projections, (bands, n, n), after which whitened signals hold nothing of these."""
    basis = np.linalg.qr(whiteners[..., list(bad)])[0]
    return np.eye(whiteners.shape[-1]) - basis @ basis.swapaxes(1, 2)


class Screen:
    """It knows what this patient's EEG has lately been while they did nothing."""

    def __init__(self, channels: int) -> None:
        self.usual: Floats | None = None  # (bands, n, n)
        self._channels = channels
        self._seen = 0
        self._most_bad = max(min(1, channels - 1), channels // 4)
        self._stretches: deque[Floats] = deque(maxlen=_USUAL_FROM)
        self._recent: dict[tuple[int, ...], Floats] = {}  # levels, by the electrodes left out
        self._inverses: dict[tuple[int, ...], Floats] = {}

    def remember(self, windows: Floats) -> None:
        """A stretch of doing nothing, faults and all, so that a lasting change becomes usual."""
        if windows.any():
            self._stretches.append(windows.mean(axis=0))
            self.usual = usual_covariances(np.array(self._stretches))
            self._inverses, self._recent, self._seen = {}, {}, self._seen + len(windows)

    def __call__(self, windows: Floats, expected: int) -> Screened:
        """`windows` are as `band_covariances` gives them, and `expected` is without losses."""
        least = max(1, _LEAST_CLEAN * expected)
        if len(windows) < least or self.usual is None:
            return Screened(windows[:0, :SLOW], {}, MISSING)
        # A bad electrode would pass for tension, and tension for many bad electrodes.
        bad = self._bad_electrodes(windows)
        if self._seen < _FEWEST_SEEN:
            return Screened(windows[:, :SLOW], bad, MANY_BAD if len(bad) > self._most_bad else "")
        tense, blinking = self._spoilt(windows, sorted(bad)[: self._most_bad + 1])
        clean = windows[~(tense | blinking)] if (tense | blinking).any() else windows
        if len(clean) < least:
            return Screened(clean[:0, :SLOW], {}, JAW if tense.sum() >= blinking.sum() else BLINKS)
        if len(clean) < len(windows):
            bad = self._bad_electrodes(clean)
        if len(bad) > self._most_bad:
            return Screened(clean[:0, :SLOW], bad, MANY_BAD)
        return Screened(clean[:, :SLOW], bad, guards=clean[:, SLOW:].mean(axis=0))

    def _inverse(self, bad: Sequence[int]) -> Floats:
        """Of the usual covariances of the other electrodes, with zeros in the place of these."""
        if (key := tuple(bad)) not in self._inverses:
            assert self.usual is not None
            whiteners = whitener(self.usual)
            self._inverses[key] = whiteners @ leaving_out(whiteners, bad) @ whiteners
        return self._inverses[key]

    def _levels(self, windows: Floats, bad: Sequence[int]) -> Floats:
        """(windows, bands), which are 1 for usual power."""
        return traces(windows, self._inverse(bad)) / max(1, self._channels - len(bad))

    def _spoilt(self, windows: Floats, bad: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        if (key := tuple(bad)) not in self._recent:
            latest = np.array(self._stretches)[-_RECENT:]
            self._recent[key] = np.median(self._levels(latest, bad), axis=0)
        recent, levels = self._recent[key], self._levels(windows, bad)
        return levels[:, FAST] > _JAW * recent[FAST], levels[:, SLOW] > _BLINK * recent[SLOW]

    def _bad_electrodes(self, windows: Floats) -> dict[int, str]:
        """The worst first, and one more than can be spared if there are that many."""
        powers = np.einsum("wbii->wi", windows[:, :SLOW])
        ranked, count = np.sort(powers), self._channels
        middle = (ranked[:, (count - 1) // 2, None] + ranked[:, count // 2, None]) / 2
        bad = dict.fromkeys(np.flatnonzero((powers <= _DEAD * middle).any(axis=0)).tolist(), FLAT)
        bad |= dict.fromkeys(np.flatnonzero((powers > _WILD * middle).all(axis=0)).tolist(), NOISY)
        most = min(self._most_bad + 1, self._channels - 1) if self._seen >= _FEWEST_SEEN else 0
        while len(bad) < most:
            strays = self._strays(windows, sorted(bad))
            worst = int(
                np.maximum(strays.mean(axis=0), strays.max(axis=0) * _STRAY / _POP).argmax()
            )
            if strays[:, worst].mean() < _STRAY and strays[:, worst].max() < _POP:
                break
            others = self._levels(windows, sorted([*bad, worst]))[:, :SLOW].mean(axis=1)
            ratios = strays[:, worst] / np.maximum(others, 1)
            if ratios.mean() < _STRAY and ratios.max() < _POP:
                break
            bad[worst] = NOISY
        return bad

    def _strays(self, windows: Floats, bad: Sequence[int]) -> Floats:
        """(windows, n): the power that regression on the other electrodes leaves, against usual."""
        inverse = self._inverse(bad)[:SLOW]
        left = np.vecdot(inverse @ windows[:, :SLOW], inverse)
        usual = np.einsum("bii->bi", inverse).copy()
        usual[:, list(bad)] = np.inf
        return (left / usual).mean(axis=1)
