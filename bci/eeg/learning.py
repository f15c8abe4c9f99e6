"""Fisher's discriminant between effort and doing nothing, which starts from a known pattern.

It is refitted from all stretches whenever one is added. It works on their inner products, so
that fitting it again without some of them, to judge those fairly, costs next to nothing.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from bci.eeg.features import Recentring, emphasis
from bci.eeg.pattern import Pattern
from bci.eeg.spectra import RHYTHMS
from bci.eeg.stretches import Stretch
from foundation.signals import Floats

_FEWEST_ELECTRODES = 6  # with fewer, next to nothing would be left to read
_LOW, _HIGH = np.array(RHYTHMS, dtype=float).T
# Power by band:
_MUSCLE = _HIGH - _LOW
_POOR_CONTACT = 1 / _LOW - 1 / _HIGH
_EYES = np.eye(len(RHYTHMS))[:2]  # what a blink leaves in the lowest bands depends on its speed


def artifact_basis(space: Recentring, stretches: Sequence[Stretch], emphasis: Floats) -> Floats:
    """The ways in which artifacts move a point, as orthonormal columns of its flattened length.

    The screen takes out what is large. Weights that are blind to these ways cannot learn what is
    too small to be seen in one trial, and yet comes with every effort.
    """
    size = space.usual.shape[-1]
    if size < _FEWEST_ELECTRODES:
        return np.empty((len(RHYTHMS) * len(emphasis), 0))
    alone = [np.diag(electrode) for electrode in np.eye(size)]
    sources = [(shape, power) for shape in alone for power in (_MUSCLE, _POOR_CONTACT)]
    efforts, others = (
        [
            stretch.guards
            for stretch in stretches
            if stretch.guards is not None
            and not stretch.bad
            and (stretch.kind == "effort") == works
        ]
        for works in (True, False)
    )
    if efforts and others:  # where the guard bands show eyes and muscles to come with the efforts
        slow, fast = np.mean(efforts, axis=0) - np.mean(others, axis=0)
        eyes = np.linalg.eigh(slow)[1][:, -1]  # one source; the rest is the slow waves' own swing
        sources += [(fast, _MUSCLE), *((np.outer(eyes, eyes), power) for power in _EYES)]
    slopes = space.slope(np.array([shape for shape, _ in sources])[:, None]) * emphasis
    ways = slopes * np.array([power for _, power in sources])[..., None]
    return np.linalg.qr(ways.reshape(len(ways), -1).T)[0]


@dataclass(frozen=True)
class Tuning:
    ridge: float = 0.8  # in units of a stretch's mean squared distance from the centre
    around: float = 100.0  # seconds within which pauses count as being around a trial
    watching: float = 12.0  # with this many trials of watching, half their effect is taken off
    least_trust: float = 0.25  # the share for which a trial counts when those near it show nothing


TUNING = Tuning()
_NEIGHBOURS = 4.0  # trials


def trust(stretches: Sequence[Stretch], least: float) -> Floats:
    """The share for which each is learnt from. A patient who has stopped trying teaches noise.

    A scored trial goes by the trials near it and not by itself, or luck would confirm itself.
    """
    shares = np.ones(len(stretches))
    if scored := {at: one.shown for at, one in enumerate(stretches) if one.shown is not None}:
        order = np.arange(len(scored))
        near = np.exp(-np.abs(order[:, None] - order) / _NEIGHBOURS) - np.eye(len(order))
        shown = (1 + near @ np.clip(list(scored.values()), -2, 2.5)) / (1 + near.sum(axis=1))
        shares[list(scored)] = shown.clip(least, 1)
    return shares


class Discriminant:
    """With `learns` off, it only reads the pattern."""

    def __init__(
        self,
        names: Sequence[str],
        space: Recentring,
        stretches: Sequence[Stretch],
        start: Pattern,
        *,
        learns: bool = True,
        tuning: Tuning = TUNING,
    ) -> None:
        self._names, self._space, self._start = names, space, start
        self._learns, self._tuning = learns, tuning
        self._kinds = np.array([stretch.kind for stretch in stretches])
        self._seconds = np.array([stretch.seconds for stretch in stretches])
        self._taught = self._seconds * trust(stretches, tuning.least_trust)
        times = np.array([stretch.time for stretch in stretches])
        apart = np.minimum(np.abs(times[:, None] - times) / tuning.around, 50)
        self._closeness = np.exp(-apart) * self._seconds
        points = np.array([space.mean(stretch.windows, stretch.bad) for stretch in stretches])
        # The pattern is the last row, here and in every list of coefficients.
        self._points = np.concatenate([points - points.mean(axis=0), [start.change_on(names)]])
        self._emphasis = emphasis(names)
        rows = (self._points * self._emphasis).reshape(len(self._points), -1)
        blind = artifact_basis(space, stretches, self._emphasis)
        self._rows = rows - (rows @ blind) @ blind.T if learns else rows
        self._gram = self._rows @ self._rows.T

    def weights(self, without: Collection[int]) -> Floats:
        """(bands, n² + 1), from all stretches but those at these places."""
        weights = self._coefficients(without) @ self._rows
        return weights.reshape(len(RHYTHMS), -1) * self._emphasis

    def values(self, without: Collection[int]) -> Floats:
        """What those weights make of each stretch, but for a constant."""
        return self._gram[:-1] @ self._coefficients(without)

    def change(self) -> Floats:
        """How an effort moves a point, by all that it knows."""
        return np.tensordot(self._effect(np.ones(len(self._kinds), bool)), self._points, 1)

    def pattern(self, most_seconds: float) -> Pattern:
        seconds = float(self._start.seconds + self._taught[self._kinds == "effort"].sum())
        return Pattern.of_change(
            self._names, self._space, self.change(), min(seconds, most_seconds)
        )

    def _coefficients(self, without: Collection[int]) -> Floats:
        used = np.ones(len(self._kinds), bool)
        used[list(without)] = False
        coefficients, places = self._effect(used), np.flatnonzero(used)
        if not self._learns or len(places) < 3:
            return coefficients
        # Woodbury's identity, for the inverse of the stretches' scatter plus a ridge.
        products = self._gram[places] - self._gram[places].mean(axis=0)
        inner = products[:, places] - products[:, places].mean(axis=1, keepdims=True)
        # A short stretch is noisy for being short, and says less about the scatter.
        shortness = self._seconds[places].mean() / self._seconds[places]
        inner[np.diag_indices(len(places))] += (
            self._tuning.ridge * shortness * inner.diagonal().mean()
        )
        explained = linalg.solve(inner, products @ coefficients, assume_a="pos", check_finite=False)
        coefficients[places] -= explained - explained.mean()
        return coefficients

    def _effect(self, used: np.ndarray) -> Floats:
        """Coefficients of the mean change from the pauses to an effort, less that to watching."""
        pauses, efforts, watched = (
            used & (self._kinds == kind) for kind in ("pause", "effort", "watching")
        )
        counted = np.zeros(len(used))
        if self._learns and pauses.any():
            counted[efforts] = self._taught[efforts]
            counted[watched] = -counted.sum() / (watched.sum() + self._tuning.watching)
            around = self._closeness[:, pauses]
            counted[pauses] = -counted @ (around / around.sum(axis=1, keepdims=True))
        total = self._start.seconds + counted[efforts].sum()
        return np.append(counted, self._start.seconds) / total
