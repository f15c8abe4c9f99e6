"""The head's figures, from poses whose answers can be worked out by hand."""

import math

import pytest

from analysis.session import head_chapter
from analysis.session.head import head_in_trials
from foundation.events import Event, HeadPose, Recentre
from tests.support.events import phase_cue, result

AHEAD, BELOW, LEFT = [0, 1, 0], [0, 1, -1], [-1, 1, 0]


def head(left=0, up=0, roll=0, at=(0, 0, 0), limb=AHEAD):
    return HeadPose([*at], [left, up, roll], limb)


def trial(number, *happenings, patient="tries", valid=True, attempt=1, **phase):
    """A second of the task, between two of rest in which the head is all over the place."""
    start, which = 10 * number + 3 * attempt, {"trial": number, "attempt": attempt}
    wild = head(120, -60, at=(1, 1, 1))
    return [
        Event(start - 1, phase_cue(**which)),
        Event(start - 0.1, wild),
        Event(start, phase_cue(**which, patient=patient, **phase)),
        *(Event(start + n / len(happenings), what) for n, what in enumerate(happenings)),
        Event(start + 1, phase_cue(**which)),
        Event(start + 1, wild),
        Event(start + 1.5, result(**which, valid=valid)),
    ]


@pytest.mark.parametrize(
    ("pose", "degrees"),
    [
        (head(limb=BELOW), 45),
        (head(up=-30, limb=BELOW), 15),
        (head(left=45, roll=70, limb=LEFT), 0),
        (head(left=-45, limb=LEFT), 90),
        (head(left=45, up=45), 60),  # cos 60° = cos 45° cos 45°
        (head(at=(-1, 0, 0), limb=LEFT), 0),
        (head(left=180), 180),
    ],
)
def test_the_angle_to_the_limb(pose, degrees):
    (found,) = head_in_trials(trial(1, pose, pose))
    assert found.limb_degrees == pytest.approx(degrees, abs=1e-6)
    assert found.limb_in_view == (degrees <= 40)
    assert (abs(found.left_degrees), found.up_degrees) == pytest.approx(
        (abs(pose.turn[0]), pose.turn[1])
    )
    assert not found.moved


@pytest.mark.parametrize(
    ("poses", "turned", "shifted"),
    [
        ([head(20), head(27), head(21)], 7, 0),
        ([head(179), head(-179)], 2, 0),
        ([head(), head(roll=-9)], 9, 0),
        ([head(), head(90, 90)], 120, 0),  # two quarter turns about different axes
        ([head(at=(0.1, 0, 0)), head(at=(0.13, 0, -0.04))], 0, 5),
        ([head(30), head(31), Recentre(), head(), head(up=3)], 3, 0),
    ],
)
def test_how_far_the_head_moved(poses, turned, shifted):
    (found,) = head_in_trials(trial(1, *poses))
    assert (found.turned_degrees, found.shifted_cm) == pytest.approx((turned, shifted), abs=1e-6)
    assert found.moved == (turned > 5 or shifted > 2)


def test_what_cannot_be_known_is_left_out():
    one_pose, no_limb, eyes_closed = head_in_trials(
        trial(1, head(90), head(), valid=False)
        + trial(1, head(), attempt=2)
        + trial(2, head(limb=None), head(limb=None))
        + trial(3, head(), head(), eyes_closed=True)
        + trial(4)
        + trial(5, head(), head(), patient="rests")
    )
    assert (one_pose.attempt, one_pose.limb_in_view, one_pose.turned_degrees) == (2, 1, None)
    assert no_limb.limb_in_view is eyes_closed.limb_in_view is None
    assert no_limb.turned_degrees == eyes_closed.turned_degrees == 0


def test_the_words_count_efforts_and_the_table_also_watching():
    events = (
        trial(1, head(-20), head(-20))
        + trial(2, head(-20), head(-50), head(-50), head(-50, at=(0, 0.03, 0)))
        + trial(3, head(170), head(), patient="watches")
        + trial(4, head(-20), head(-21))
    )
    chapter = head_chapter.write(events, "left")
    looking, moving, aside = chapter.findings
    assert "for 75% of the time in 3 efforts. It was mostly out of view in trial 2." in looking
    assert "during 1 of 3 efforts (trial 2), by up to 30° and 3 cm" in moving
    assert "to the right, away from the affected side" in aside
    assert [row["task"] for row in chapter.tables["head"]] == [
        *["effort"] * 2,
        "watching",
        "effort",
    ]
    drawn = chapter.pictures[0].draw().axes[1].collections[0].get_offsets()
    assert [math.floor(degrees + 0.5) for degrees in drawn[:, 1]] == [0, 30, 170, 1]


def test_a_session_without_a_headset_has_no_such_chapter():
    events = [event for event in trial(1) if not isinstance(event.what, HeadPose)]
    assert head_chapter.write(events, "left") is None
