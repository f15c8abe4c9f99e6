"""Learning a patient's effort from stretches of their EEG, and judging new ones."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from bci.eeg.features import Recentring
from bci.eeg.judge import Judge
from bci.eeg.learning import TUNING, Discriminant, Tuning
from bci.eeg.pattern import Pattern
from bci.eeg.screening import Screen, Screened
from bci.eeg.spectra import SLOW, window_count
from bci.eeg.stretches import Kind, Stretch, baseline
from foundation.events import Window
from foundation.signals import Floats

_MEMORY = 150  # stretches, which make about ten minutes
_FORGOTTEN_AT_ONCE = 30
_MOST_REMEMBERED = 60.0  # seconds of effort that all before the stretches can count for
_FEWEST_PAUSES = 2


class Learner:
    def __init__(
        self, names: Sequence[str], start: Pattern, *, learns: bool = True, tuning: Tuning = TUNING
    ) -> None:
        self.names = names
        self.stretches: list[Stretch] = []
        self._start, self._learns, self._tuning = start, learns, tuning
        self._screen = Screen(len(names))
        self._paused = False
        self._fitted: tuple[Discriminant, Judge] | None = None

    @property
    def ready(self) -> bool:
        return sum(stretch.kind == "pause" for stretch in self.stretches) >= _FEWEST_PAUSES

    def screen(self, windows: Floats, span: Window, kind: Kind) -> tuple[Stretch, Screened]:
        """`windows` are the span's, as `band_covariances` gives them."""
        found = self._screen(windows, window_count(span[1] - span[0]))
        return Stretch(
            kind, sum(span) / 2, found.windows, frozenset(found.bad), found.guards
        ), found

    def learn(
        self, windows: Floats, span: Window, kind: Kind, *, scored: bool = False
    ) -> tuple[Stretch, Screened]:
        if first := self._screen.usual is None:
            self._screen.remember(windows)
        after_pause, self._paused = self._paused, kind == "pause"
        if kind == "watching" and not (after_pause and self.ready):
            kind = "pause"  # in a protocol that has none, watching stands in for them
        stretch, found = self.screen(windows, span, kind)
        if scored and self.ready and not found.fault:
            stretch = replace(stretch, shown=self._fit()[1].deviations(stretch))
        if kind != "effort" and not first:
            self._screen.remember(windows)
        if not found.fault:
            self.stretches.append(stretch)
        if len(self.stretches) > _MEMORY:
            self._forget()
        self._fitted = None
        return stretch, found

    def deviations(self, stretch: Stretch) -> float:
        judge = self._fit()[1]
        return judge.deviations(stretch) / judge.caution

    def pattern(self) -> Pattern:
        """For another day to start from."""
        return self._fit()[0].pattern(_MOST_REMEMBERED)

    def electrodes(self) -> list[str]:
        """By how much of the effort's effect on the weights' output is theirs, most first."""
        discriminant, judge = self._fit()
        size = len(self.names)
        shares = (judge.weights * discriminant.change())[:, :-1].reshape(-1, size, size)
        return [self.names[place] for place in np.argsort(-shares.sum(axis=(0, 1)), kind="stable")]

    def start_fits(self) -> bool:
        """Whether the pattern alone tells today's efforts from watching, at the 5% level."""
        efforts = [place for place, one in enumerate(self.stretches) if one.kind == "effort"]
        values = self._fit()[0].values(without=efforts)
        contrasts: dict[str, list[float]] = {"effort": [], "watching": [], "pause": []}
        for place, stretch in enumerate(self.stretches):
            if pauses := baseline(self.stretches[:place]):
                before = np.dot(values[list(pauses)], list(pauses.values()))
                contrasts[stretch.kind].append(values[place] - before)
        first, second = (np.array(contrasts[kind]) for kind in ("effort", "watching"))
        if min(len(first), len(second)) < 2:
            return False
        freedom = len(first) + len(second) - 2
        pooled = (len(first) * first.var() + len(second) * second.var()) / freedom
        error = np.sqrt(pooled * (1 / len(first) + 1 / len(second)))
        return bool(first.mean() - second.mean() > special.stdtrit(freedom, 0.95) * error)

    def _forget(self) -> None:
        """The oldest stretches live on in the pattern."""
        oldest = self.stretches[:_FORGOTTEN_AT_ONCE]
        del self.stretches[:_FORGOTTEN_AT_ONCE]
        if self._learns:
            self._start = self._discriminant(oldest)[1].pattern(_MOST_REMEMBERED)

    def _discriminant(self, stretches: Sequence[Stretch]) -> tuple[Recentring, Discriminant]:
        assert self._screen.usual is not None
        space = Recentring(self._screen.usual[:SLOW])
        return space, Discriminant(
            self.names, space, stretches, self._start, learns=self._learns, tuning=self._tuning
        )

    def _fit(self) -> tuple[Discriminant, Judge]:
        if not self._fitted:
            space, discriminant = self._discriminant(self.stretches)
            self._fitted = discriminant, Judge(tuple(self.stretches), space, discriminant)
        return self._fitted
