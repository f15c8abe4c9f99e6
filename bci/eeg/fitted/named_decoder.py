"""A decoder from the literature, fitted once on the calibration, in the learning one's place."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from bci.eeg.fitted.stream import WINDOW, EegStream
from bci.eeg.fitted.trainer import Trainer
from bci.eeg.stretches import Stretch, baseline
from bci.eeg.yardstick import Yardstick, measure_nothing, noise_of
from bci.setup import Setup
from foundation.events import DecoderFit, Window
from foundation.signals import Floats


class NamedDecoder:
    """It is held against the same pauses and trials of watching."""

    def __init__(self, setup: Setup) -> None:
        self.stream = EegStream(setup.montage["eeg"].only(setup.signals.eeg), setup.mains)
        self.trainer = Trainer(setup, self.stream)
        self._windows: WeakKeyDictionary[Stretch, Floats] = WeakKeyDictionary()
        self._values: WeakKeyDictionary[Stretch, Floats] = WeakKeyDictionary()
        self._measured: tuple[Stretch, list[Stretch], Floats, Yardstick] | None = None

    def keep(self, stretch: Stretch, span: Window) -> None:
        if stretch.kind == "effort" or stretch.bad:
            return
        if not (found := self.stream.windows(span, hop=WINDOW / 2)).fault:
            self._windows[stretch] = found.clean

    def adopt(self, outcome: DecoderFit) -> None:
        self.trainer.adopt(outcome)
        self._measured = None
        self._values.clear()
        fitted = [stretch for stretch in self._windows if stretch.kind == "watching"]
        if outcome.works and outcome.scale and fitted:
            # It was fitted on these, so they are moved to where it put them while they were unseen.
            mean = np.mean([self._read(stretch).mean() for stretch in fitted])
            for stretch in fitted:
                self._values[stretch] = self._read(stretch) + outcome.scale["rest"] - mean

    @property
    def works(self) -> bool:
        return bool(self.trainer.calibration and self.trainer.calibration.name != "erd")

    def deviations(
        self, stretch: Stretch, span: Window, earlier: Sequence[Stretch]
    ) -> float | None:
        """None where it cannot judge. It has no way to leave out an electrode."""
        if not (self.works and self.trainer.calibration) or stretch.bad:
            return None
        if not self._measured or self._measured[0] is not earlier[-1]:
            self._measured = (
                earlier[-1],
                *self._measure([s for s in earlier if s in self._windows]),
            )
        _, kept, values, yardstick = self._measured
        if not (pauses := baseline(kept)) or (found := self.stream.windows(span)).fault:
            return None
        value = self.trainer.calibration.model.decision(found.clean).mean()
        contrast = value - sum(share * values[place] for place, share in pauses.items())
        return yardstick.deviations(float(contrast), noise_of(stretch.seconds, pauses, kept))

    def _measure(self, kept: list[Stretch]) -> tuple[list[Stretch], Floats, Yardstick]:
        read = [self._read(stretch) for stretch in kept]
        values = np.array([one.mean() for one in read])
        within = [WINDOW * one.var(ddof=1) for one in read if len(one) > 1] or [1.0]
        return kept, values, measure_nothing(kept, lambda _: values, float(np.mean(within)))

    def _read(self, stretch: Stretch) -> Floats:
        assert self.trainer.calibration
        if stretch not in self._values:
            self._values[stretch] = self.trainer.calibration.model.decision(self._windows[stretch])
        return self._values[stretch]
