"""What cleaning changed."""

import numpy as np
from scipy import signal

from analysis.measures.axes import spectrum_hertz
from analysis.recipes.schema import Recipe
from analysis.trials.continuous import Continuous
from foundation.signals import Floats

SHOWN = 6.0  # seconds


def compare(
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
    shown = round(SHOWN * after.sfreq)
    first = span.start + max(0, min(int(change.argmax()) - shown // 2, len(change) - shown))
    example = slice(first, min(first + shown, span.stop))
    spectra = []
    for eeg in (before, after):
        found = [signal.welch(1e6 * eeg.volts[:, s], eeg.sfreq, nperseg=length) for s in spans]
        mean = np.mean([density for _, density in found], axis=(0, 1))
        spectra.append(np.interp(spectrum_hertz(recipe), found[0][0], mean))
    traces = 1e6 * np.array([before.volts[:, example], after.volts[:, example]])
    return {"traces": traces, "spectra": np.array(spectra)}
