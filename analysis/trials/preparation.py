"""Filtering, cleaning and referencing, of the parts of a recording that hold trials."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from analysis.measures.axes import spectrum_hertz
from analysis.recipes.schema import Recipe, Step
from analysis.trials.continuous import Continuous
from analysis.trials.cutting import MARGIN
from bci.samples.filters import notches
from foundation.signals import Floats

FEWEST_FOR_AVERAGE = 5  # channels; fewer would mostly be subtracted from themselves
_SETTLING = 8.0  # seconds around the trials that are filtered with them
_BLEND = 0.25  # seconds beyond a trial's margin over which its cleaning fades out
_SHORTEST = 1.0  # seconds

Reach = tuple[str, int, int]  # a trial's condition, and the samples that it needs
_SHOWN = 6.0  # seconds


@dataclass
class Preparation:
    eeg: Continuous  # changed in place
    recipe: Recipe
    mains: Sequence[float]
    reaches: Sequence[Reach]
    notes: list[str]  # is added to

    @property
    def is_cleaned(self) -> bool:
        return any(step is not None for _, step in self.recipe.clean)

    def run(self) -> None:
        clean, band = self.recipe.clean, self.recipe.filter
        if clean.muscle or clean.movement:
            from analysis.cleaning.movement import remove_movement
            from analysis.cleaning.muscle import remove_muscle

            self._filter(signal.butter(2, band[0] / 2, "highpass", fs=self.eeg.sfreq, output="sos"))
            for step, remove in ((clean.muscle, remove_muscle), (clean.movement, remove_movement)):
                if step:
                    self._clean_trials(step, partial(remove, published=step.as_published))
        self._filter(self._band_pass())
        if clean.eyes:
            self._remove_eyes(clean.eyes.as_published)
        if clean.atar:
            from analysis.cleaning.atar import atar

            settings = {key: value for key, value in clean.atar if key != "only"}
            self._clean_trials(clean.atar, partial(atar, **settings))
        self._refer()

    def run_without_cleaning(self) -> None:
        self._filter(self._band_pass())
        self._refer()

    def _remove_eyes(self, published: bool) -> None:
        from analysis.cleaning.eyes import remove_eyes, sees_the_eyes

        eeg, seed = self.eeg, self.recipe.seed
        if not sees_the_eyes(eeg.channels):
            self.notes.append("It has no usable frontal electrode, so blinks were not removed.")
            return
        for part in self._stretches():
            volts = eeg.volts[:, part].astype(float)
            eeg.volts[:, part] = remove_eyes(
                volts, eeg.sfreq, eeg.channels, seed=seed, published=published
            )

    def _band_pass(self) -> Floats:
        rate, (low, high) = self.eeg.sfreq, self.recipe.filter
        band = (low, min(high, 0.45 * rate))
        sections = signal.butter(self.recipe.filter_order, band, "bandpass", fs=rate, output="sos")
        return np.vstack([sections, *notches(self.mains, rate, below=1.6 * band[1])])

    def _filter(self, sections: Floats) -> None:
        for part in self._stretches():
            for row in self.eeg.volts[:, part]:
                padding = min(len(row) - 1, round(3 * self.eeg.sfreq))
                row[:] = signal.sosfiltfilt(sections, row, padtype="even", padlen=padding)

    def _refer(self) -> None:
        if self.recipe.reference == "average" and len(self.eeg.channels) >= FEWEST_FOR_AVERAGE:
            self.eeg.volts[:] -= self.eeg.volts.mean(axis=0)

    def _clean_trials(self, step: Step, cleaner: Callable[[Floats, float], Floats]) -> None:
        only = {member for name in step.only for member in self.recipe.members(name)}
        reaches = [reach for reach in self.reaches if not only or reach[0] in only]
        blend = round(_BLEND * self.eeg.sfreq)
        for part in self._merged(reaches, blend + round(MARGIN * self.eeg.sfreq)):
            volts = self.eeg.volts[:, part].astype(float)
            change = cleaner(volts, self.eeg.sfreq) - volts
            self.eeg.volts[:, part] += change * self._fade(part, blend)

    def _fade(self, part: slice, blend: int) -> NDArray[np.float64]:
        """Only toward neighbours that stay as they were; a step there would ring in the filter."""
        weights, ramp = np.ones(part.stop - part.start), np.linspace(0, 1, blend)
        if part.start and self.eeg.present[part.start - 1]:
            weights[:blend] = ramp
        if self.eeg.present[part.stop : part.stop + 1].any():
            weights[-blend:] = ramp[::-1]
        return weights

    def _stretches(self) -> Iterator[slice]:
        return self._merged(self.reaches, round(_SETTLING * self.eeg.sfreq))

    def _merged(self, reaches: Sequence[Reach], margin: int) -> Iterator[slice]:
        spans: list[list[int]] = []
        for first, stop in sorted((first - margin, stop + margin) for _, first, stop in reaches):
            if spans and first <= spans[-1][1]:
                spans[-1][1] = max(spans[-1][1], stop)
            else:
                spans.append([first, stop])
        for part in [part for first, stop in spans for part in self.eeg.unbroken(first, stop)]:
            if part.stop - part.start >= _SHORTEST * self.eeg.sfreq:
                yield part
            else:
                self.eeg.present[part] = False


def what_cleaning_changed(
    before: Continuous, after: Continuous, spans: list[slice], recipe: Recipe
) -> dict[str, Floats]:
    """`traces` (2, channels, times) in µV, where most was removed, and `spectra` (2, frequencies)
    in µV²/Hz, over all the spans."""
    length = round(after.sfreq)
    spans = [span for span in spans if span.stop - span.start >= length]
    if not spans:
        return {}
    changes = [np.abs(before.volts[:, s] - after.volts[:, s]).sum(axis=0) for s in spans]
    span, change = max(zip(spans, changes, strict=True), key=lambda pair: pair[1].max())
    shown = round(_SHOWN * after.sfreq)
    first = span.start + max(0, min(int(change.argmax()) - shown // 2, len(change) - shown))
    example = slice(first, min(first + shown, span.stop))
    spectra = []
    for eeg in (before, after):
        found = [signal.welch(1e6 * eeg.volts[:, s], eeg.sfreq, nperseg=length) for s in spans]
        mean = np.mean([density for _, density in found], axis=(0, 1))
        spectra.append(np.interp(spectrum_hertz(recipe), found[0][0], mean))
    traces = 1e6 * np.array([before.volts[:, example], after.volts[:, example]])
    return {"traces": traces, "spectra": np.array(spectra)}
