"""Where the head pointed in each trial, and how far it moved."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from foundation.events import Event, HeadPose, PhaseCue, Recentre, Result, of_kind
from protocols.trials import ACTIVE

# Degrees from where the head points. With the head straight, every scene keeps its limb within it.
IN_VIEW = 40.0
STILL_DEGREES, STILL_CM = 5.0, 2.0


@dataclass(frozen=True)
class HeadInTrial:
    """The manual explains each as a column of head.tsv."""

    trial: int
    attempt: int
    condition: str
    task: str  # effort or watching
    poses: int
    limb_in_view: float | None
    limb_degrees: float | None
    left_degrees: float
    up_degrees: float
    turned_degrees: float | None
    shifted_cm: float | None

    @property
    def moved(self) -> bool:
        return (self.turned_degrees or 0) > STILL_DEGREES or (self.shifted_cm or 0) > STILL_CM


@dataclass(frozen=True)
class _Sample:
    pose: HeadPose
    phase: PhaseCue
    centring: int  # poses on either side of a recentring cannot be compared


def head_in_trials(events: Sequence[Event]) -> list[HeadInTrial]:
    """Of the trials that counted: over their efforts or, if they have none, their watching."""
    samples, found = _samples_by_attempt(events), []
    for result in of_kind(events, Result):
        own = samples[result.trial, result.attempt] if result.valid else []
        efforts = [sample for sample in own if sample.phase.patient in ACTIVE]
        watching = [sample for sample in own if sample.phase.patient == "watches"]
        if efforts or watching:
            found.append(_measure(result, "effort" if efforts else "watching", efforts or watching))
    return found


def _samples_by_attempt(events: Sequence[Event]) -> dict[tuple[int | None, int], list[_Sample]]:
    # A pose is stamped ahead, when it is seen, so only the order of writing places a recentring.
    poses, centring = [], 0
    for event in events:
        centring += isinstance(event.what, Recentre)
        if isinstance(event.what, HeadPose):
            poses.append((event.time, event.what, centring))
    poses.sort(key=lambda pose: pose[0])
    times = np.array([time for time, _, _ in poses])
    phases = [(event.time, event.what) for event in events if isinstance(event.what, PhaseCue)]
    found: dict[tuple[int | None, int], list[_Sample]] = defaultdict(list)
    starts = [*(start for start, _ in phases), np.inf]
    for (start, phase), following in zip(phases, starts[1:], strict=True):
        first, stop = np.searchsorted(times, [start, min(start + phase.duration, following)])
        found[phase.trial, phase.attempt] += [_Sample(p, phase, c) for _, p, c in poses[first:stop]]
    return found


def _measure(result: Result, task: str, samples: list[_Sample]) -> HeadInTrial:
    places = np.array([sample.pose.place for sample in samples])
    turns = Rotation.from_euler("ZXY", [sample.pose.turn for sample in samples], degrees=True)
    ahead = turns.apply([0, 1, 0])
    angles = np.array(
        [
            _degrees_between(forward, sample.pose.limb - place)
            for sample, place, forward in zip(samples, places, ahead, strict=True)
            if sample.pose.limb and not sample.phase.eyes_closed
        ]
    )
    right, forward, up = ahead.mean(axis=0)
    centrings = [sample.centring for sample in samples]
    first = np.searchsorted(centrings, centrings)  # of the poses with the same centring
    comparable = len(set(centrings)) < len(samples)
    turned = np.degrees((turns[first].inv() * turns).magnitude().max())
    shifted = 100 * np.linalg.norm(places - places[first], axis=1).max()
    return HeadInTrial(
        result.trial,
        result.attempt,
        result.condition,
        task,
        len(samples),
        limb_in_view=float(np.mean(angles <= IN_VIEW)) if angles.size else None,
        limb_degrees=float(np.median(angles)) if angles.size else None,
        left_degrees=float(np.degrees(np.arctan2(0.0 - right, forward))),  # never -0
        up_degrees=float(np.degrees(np.arctan2(up, np.hypot(right, forward)))),
        turned_degrees=float(turned) if comparable else None,
        shifted_cm=float(shifted) if comparable else None,
    )


def _degrees_between(one: np.ndarray, other: np.ndarray) -> float:
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(one, other)), one @ other))
