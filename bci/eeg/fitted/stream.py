"""The EEG as decoders see it. Training windows and live ones are cut from this one stream."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal
from scipy.ndimage import maximum_filter1d

from bci.eeg.fitted.artifacts import WORDS, Artifact, ArtifactDetector
from bci.samples.filters import CausalFilter, notches
from bci.samples.history import History
from foundation.events import Window
from foundation.montage import Group
from foundation.signals import Chunk, Floats

WINDOW = 1.5  # seconds that one reading looks back
HOP = 0.25  # between the windows of a trial
_LOWEST_RATE = 125.0
_TICK = 0.045  # seconds of new samples that are worth a reading
_LONGEST_BLOCK = 0.16
_BLINK_MARGIN = 0.12  # seconds; a blink begins before it is large enough to be seen
_LEAST_CLEAN = 0.2  # of a trial's windows


@dataclass(frozen=True)
class Windows:
    clean: Floats  # (windows, channels, times)
    fault: str = ""  # why they are too few


def decimated_rate(sfreq: float) -> float:
    return sfreq / max(1, int(sfreq / _LOWEST_RATE))


class EegStream:
    def __init__(self, group: Group, mains: Sequence[float]) -> None:
        self.names = group.names
        self.sfreq = decimated_rate(group.sfreq)
        self.newest = -math.inf  # of the samples that readings rest on
        self._group = group
        self._factor = round(group.sfreq / self.sfreq)
        self._length = round(WINDOW * self.sfreq)
        # What folds over at the lower rate lands above the decoders' bands, or is far down.
        sections = [
            signal.butter(1, 1.0, "highpass", fs=group.sfreq, output="sos"),
            signal.butter(6, 0.4 * self.sfreq, fs=group.sfreq, output="sos"),
            *notches(mains, group.sfreq, below=70),
        ]
        self._filter = CausalFilter(np.vstack(sections))
        self._detector = ArtifactDetector(self.names, self.sfreq)
        self._history = History(len(self.names) + 1)  # the last row holds the artifact
        self._waiting: list[Chunk] = []
        self._skip = 0
        self._after_gap = False

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        if after_gap:
            self.catch_up()
            self._filter.restart()
            self._after_gap = True
        self._waiting.append(chunk)
        if sum(len(chunk.stamps) for chunk in self._waiting) >= _TICK * self._group.sfreq:
            self.catch_up()

    def catch_up(self) -> None:
        if not self._waiting:
            return
        times = np.concatenate([self._group.times(chunk) for chunk in self._waiting])
        raw = np.hstack([self._group.volts(chunk) for chunk in self._waiting])
        self._waiting = []
        filtered = self._filter(raw)
        size = math.ceil(len(times) / math.ceil(len(times) / (_LONGEST_BLOCK * self._group.sfreq)))
        for first in range(0, len(times), size):
            block = np.s_[..., first : first + size]
            self._add_block(times[block], raw[block], filtered[block])
        self.newest = float(times[-1])

    def forget_before(self, moment: float) -> None:
        self._history.forget_before(moment - 2.5 * WINDOW)

    def latest(self) -> Windows:
        recent = self._history.within((self.newest - 2.5 * WINDOW, math.inf))
        rows = self._without_blinks(recent)[:, -self._length :]
        worst = rows[-1].max() if rows.shape[1] == self._length else Artifact.MISSING
        if recent[-1, -round(_BLINK_MARGIN * self.sfreq) :].max(initial=0) == Artifact.BLINK:
            worst = Artifact.BLINK
        return Windows(rows[None, :-1], self._words(Artifact(worst)))

    def windows(self, span: Window, hop: float = HOP) -> Windows:
        """The windows within the span that no artifact touches. A short span reaches back."""
        self.catch_up()
        start = min(span[0], span[1] - 1.02 * WINDOW)
        whole = self._history.within((start, span[1]))
        rows = self._without_blinks(whole)
        ends = range(rows.shape[1], self._length - 1, -round(hop * self.sfreq))
        cut = [rows[:, end - self._length : end] for end in ends]
        worst = [int(window[-1].max()) for window in cut]
        clean = [window[:-1] for window, mark in zip(cut, worst, strict=True) if not mark]
        expected = 1 + (span[1] - start - WINDOW) // hop
        if len(clean) >= max(1, _LEAST_CLEAN * expected):
            return Windows(np.array(clean))
        shortened_by = Artifact.BLINK if rows.shape[1] < whole.shape[1] else Artifact.MISSING
        marks = [mark for mark in worst if mark] or [shortened_by]
        return Windows(np.empty(0), self._words(Artifact(max(marks, key=marks.count))))

    def _words(self, artifact: Artifact) -> str:
        where = f" at {self._detector.loose_electrode}" if artifact is Artifact.LOOSE else ""
        return WORDS.get(artifact, "") + where

    def _without_blinks(self, rows: Floats) -> Floats:
        """Cut each blink out, and join the ends at one level.

        Some people blink every two seconds, and would otherwise have no whole window left.
        """
        blinking = rows[-1] == Artifact.BLINK
        if not blinking.any():
            return rows
        margin = 2 * round(_BLINK_MARGIN * self.sfreq) + 1
        kept = ~maximum_filter1d(blinking, margin) | (rows[-1] > Artifact.BLINK)
        steps = np.nan_to_num(np.diff(rows[:-1], prepend=0)[:, kept])
        return np.vstack([np.cumsum(steps, axis=1), rows[-1, kept]])

    def _add_block(self, times: Floats, raw: Floats, filtered: Floats) -> None:
        kept = np.s_[..., self._skip :: self._factor]
        self._skip = (self._skip - len(times)) % self._factor
        if not len(times[kept]):
            return
        mark = self._detector.judge(raw, len(times) / self._group.sfreq, filtered[kept])
        if self._after_gap:
            mark, self._after_gap = Artifact.MISSING, False
        marks = np.full(len(times[kept]), float(mark))
        self._history.add(times[kept], np.vstack([filtered[kept], marks]))
