"""The times at which the patient rests with open eyes, cut to about the length of an effort."""

import math

from bci.eeg.spectra import WINDOW
from foundation.events import PhaseCue, Window
from protocols.trials import ACTIVE

_SETTLING = 0.75  # seconds in which the rhythms still show what went before
_PIECE = 3.5
_LONGEST = 5.0
_JOIN = 0.05


class Pauses:
    def __init__(self) -> None:
        self.cue = math.inf  # since when the patient has not been resting
        self._spans: list[list[float]] = []  # start and end; the last may still grow
        self._growing = False

    def note_phase(self, phase: PhaseCue) -> None:
        start, end = phase.due, phase.due + phase.duration
        rests = phase.patient not in ACTIVE and not (
            phase.eyes_closed or phase.vibrate or phase.measure
        )
        if self._spans:  # the therapist may have cut a phase short
            self._spans[-1][1] = min(self._spans[-1][1], start)
        if rests and self._growing and self._spans and abs(self._spans[-1][1] - start) < _JOIN:
            self._spans[-1][1] = end
        elif rests:
            # The shortest pause of all is worth more than its settling.
            self._spans.append([start + min(_SETTLING, max(0, phase.duration - WINDOW)), end])
        self.cue = math.inf if rests else min(self.cue, start)
        self._growing = rests

    def complete(self, now: float) -> list[Window]:
        """Those that have ended by now. Each is given once."""
        found = []
        while self._spans:
            span = self._spans[0]
            start, end = span
            if min(end, now) - start >= _LONGEST:
                found.append((start, start + _PIECE))
                span[0] += _PIECE
            elif now >= end + (_SETTLING if self._growing and len(self._spans) == 1 else 0):
                found += [(start, end)] if end - start >= 0.99 * WINDOW else []
                self._spans.pop(0)
            else:
                break
        return found

    @property
    def needed_from(self) -> float:
        return self._spans[0][0] if self._spans else math.inf
