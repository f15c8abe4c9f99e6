from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bci.scoring.rule import Level
from game.driven_limb import DrivenLimb
from game.view import View
from protocols.timeline import Step

WIND_UP = Step(0, 4, "b", 1, "kick", "wind-up", "football", "wind-up", driven=True)
STRIKE = replace(WIND_UP, duration=1, phase="strike", movement="strike", driven=False)
WORKING, RESTING, BLINKING = (
    Level(1, (0.3, 0.6)),
    Level(0, (0.3, 0.6)),
    Level(1, (0.3, 0.6), "blinks"),
)


def path_of(levels):
    """The limb's way, from 0 through 1 (wound up) to 2 (contact), at 100 frames a second."""
    limb, path = DrivenLimb(), []
    for step in (WIND_UP, STRIKE):
        limb.enter(step, same_trial=step is STRIKE)
        for elapsed in np.linspace(0, step.duration, 100 * step.duration + 1):
            limb.follow(elapsed, levels[min(int(elapsed), 3)])
            view = limb.posed(View("football", step.movement, elapsed, step.duration))
            path.append(view.progress + (view.movement == "strike"))
    return np.array(path)


def test_only_clean_effort_moves_the_limb():
    assert [path_of([level] * 4)[400] for level in (WORKING, RESTING, BLINKING, None)] == [
        1,
        0,
        0,
        0,
    ]


@given(st.lists(st.sampled_from([WORKING, RESTING, BLINKING]), min_size=4, max_size=4))
def test_the_limb_never_jumps_or_goes_back_and_always_reaches_the_ball(levels):
    path = path_of(levels)
    assert 0 <= np.diff(path).min() <= np.diff(path).max() < 0.03
    assert path[-1] == 2
