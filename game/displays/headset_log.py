"""What a headset adds to the recording: the head's pose, and the frames that it dropped."""

import math
from collections.abc import Callable, Iterable

import panda3d.core as p3d

from foundation.events import Event, FrameCount, HeadPose

_TALLY_EVERY = 1.0  # seconds
_POSE_EVERY = 0.1


class HeadsetLog:
    def __init__(self, post: Callable[[Event], None]) -> None:
        self._post = post
        self._frames = self._dropped = 0
        self._tally_due: float | None = None
        self._pose_due = -math.inf

    def count_frame(self, shown: float, dropped: int) -> None:
        if self._tally_due is None:  # these were lost while the session was still opening
            self._tally_due, dropped = shown, 0
        self._frames += 1
        self._dropped += dropped
        if shown >= self._tally_due:
            self._post(Event(shown, FrameCount(self._frames, self._dropped)))
            self._tally_due, self._frames, self._dropped = shown + _TALLY_EVERY, 0, 0

    def wants_pose(self, shown: float) -> bool:
        return shown >= self._pose_due

    def note_pose(self, shown: float, head: p3d.NodePath, limb: p3d.Point3 | None) -> None:
        self._pose_due = (shown // _POSE_EVERY + 1) * _POSE_EVERY
        place, turn = _rounded(head.get_pos(), 4), _rounded(head.get_hpr(), 2)
        self._post(Event(shown, HeadPose(place, turn, None if limb is None else _rounded(limb, 3))))


def _rounded(values: Iterable[float], digits: int) -> list[float]:
    return [round(value, digits) + 0.0 for value in values]
