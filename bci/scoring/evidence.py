"""Whether a session's successes came from effort: the same figures live and in the report."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import Literal

import numpy as np
from scipy import stats

from foundation.events import Result

SIGNIFICANCE = 0.05  # one-sided
FEWEST_EFFORTS, FEWEST_IDLE = 8, 3  # trials, before which nothing is concluded
_EXACT_UP_TO = 50  # pairs; from there the normal curve is as good

# 'faint': the efforts are the larger ones, but they succeeded no more often.
Verdict = Literal["unmeasured", "early", "alike", "faint", "apart"]


@dataclass(frozen=True)
class Rate:
    """How often trials earned, or would have earned, 2 points. With Wilson's 95% interval."""

    successes: int
    trials: int
    low: float
    high: float

    @property
    def share(self) -> float:
        return self.successes / self.trials


@dataclass(frozen=True)
class Motion:
    """Of the scored trials in which effort could drive the limb."""

    trials: int
    moved: float  # the mean share of the movement
    starts: int  # trials in which it moved at all
    started: float | None  # their median, in seconds from the cue


@dataclass(frozen=True)
class Evidence:
    signal: str  # emg, eeg or emg+eeg
    effort: Rate
    idle: Rate | None
    p: float | None  # that chance would rank the efforts as far above doing nothing
    verdict: Verdict
    motion: Motion | None

    @property
    def doubtful(self) -> bool:
        """There were enough trials, and their successes may not be the patient's doing."""
        return self.verdict in ("alike", "faint")


def weigh(results: Iterable[Result]) -> Evidence | None:
    """None, until a trial has been scored."""
    valid = [result for result in results if result.valid]
    scored = [result for result in valid if result.score]
    if not scored:
        return None
    idling = [result for result in valid if result.idle_effort is not None]
    effort = _rate([result.score != 1 for result in scored])
    idle = _rate([*map(idle_succeeded, idling)]) if idling else None
    p = None
    verdict: Verdict = "early" if idle else "unmeasured"
    if idle and effort.trials >= FEWEST_EFFORTS and idle.trials >= FEWEST_IDLE:
        p = _rank_test(scored, idling)
        verdict = "alike" if p > SIGNIFICANCE else "apart" if effort.share > idle.share else "faint"
    return Evidence(scored[-1].signal or "emg", effort, idle, p, verdict, _motion(scored))


def idle_succeeded(result: Result) -> bool:
    idle, needed = result.idle_effort, result.two_points_from
    return idle is not None and needed is not None and bool(idle >= needed)


def _rate(outcomes: Sequence[bool]) -> Rate:
    low, high = stats.binomtest(sum(outcomes), len(outcomes)).proportion_ci(method="wilson")
    return Rate(sum(outcomes), len(outcomes), max(0.0, float(low)), min(1.0, float(high)))


def _rank_test(scored: Sequence[Result], idling: Sequence[Result]) -> float:
    """Ranks make more of a few trials than counts do, and no threshold comes into them."""
    idle = np.array([result.idle_effort for result in idling])
    if not all(result.score for result in idling):
        efforts = [result.effort for result in scored]
        return float(stats.mannwhitneyu(efforts, idle, alternative="greater").pvalue)
    # A pause belongs to the trial that follows it, and shares its drift.
    gains = np.array([result.effort for result in idling]) - idle
    if not gains.any():
        return 1.0
    method = "exact" if len(gains) <= _EXACT_UP_TO else "auto"
    return float(stats.wilcoxon(gains[gains != 0], alternative="greater", method=method).pvalue)


def _motion(scored: Sequence[Result]) -> Motion | None:
    driven = [result for result in scored if result.moved is not None]
    if not driven:
        return None
    starts = [result.started for result in driven if result.started is not None]
    moved = fmean(result.moved or 0.0 for result in driven)
    return Motion(len(driven), moved, len(starts), median(starts) if starts else None)
