"""How much vibration a patient may get. The firmware holds the same limits again."""

from dataclasses import dataclass

LONGEST_BURST = 10.0  # seconds on end
SHORTEST_REST = 1.0  # bursts with less between them count as one
WINDOW = 60.0
TIME_SHARE = 0.6  # of any window
HIGHEST_DUTY = 0.8
FREQUENCIES = (20.0, 300.0)  # Hz
ROUNDING = 1e-6  # seconds; a schedule exactly at a limit is within it


@dataclass(frozen=True)
class Allowance:
    seconds: float
    rule: str  # the limit that sets it, in words


class Exposure:
    """Remembers when the vibrator was on, and says how long it may be on next."""

    def __init__(self, longest_burst: float, time_share: float) -> None:
        self._longest_burst = min(longest_burst, LONGEST_BURST)
        self._time_share = min(time_share, TIME_SHARE)
        self._spans: list[tuple[float, float]] = []

    def record(self, start: float, end: float) -> None:
        """Spans come in order and do not overlap."""
        if self._spans and start - self._spans[-1][1] >= WINDOW:
            self._spans.clear()
        self._spans.append((start, end))

    def allowance(self, start: float) -> Allowance:
        on_end = Allowance(
            max(0.0, self._longest_burst - self._on_since_rest(start)),
            f"at most {self._longest_burst:g} s without a rest of {SHORTEST_REST:g} s",
        )
        in_window = Allowance(
            max(0.0, self._last_window_start(start) + WINDOW - start),
            f"at most {self._time_share:.0%} of any minute",
        )
        return min(on_end, in_window, key=lambda allowance: allowance.seconds)

    def _on_since_rest(self, moment: float) -> float:
        total = 0.0
        for start, end in reversed(self._spans):
            if moment - end >= SHORTEST_REST - ROUNDING:
                break
            total, moment = total + end - start, start
        return total

    def _last_window_start(self, moment: float) -> float:
        """The latest start of a window that already holds all the stillness that it needs."""
        needed = (1 - self._time_share) * WINDOW
        for start, end in reversed(self._spans):
            if moment - end >= needed - ROUNDING:
                break
            needed, moment = needed - (moment - end), start
        return moment - needed
