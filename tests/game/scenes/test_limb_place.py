"""The point that the head's direction is compared with, against the skin as it is drawn."""

import numpy as np
import pytest

from analysis.session.head import IN_VIEW
from game.view import Limb, View
from protocols.scenes import MOVEMENTS

SKIN = {
    "basketball": lambda probe, side: probe.hands(side),
    "hand": lambda probe, side: probe.hands(side),
    "football": lambda probe, side: probe.shoes(side),
    "trunk": lambda probe, _: probe.skin("spine_02", "spine_03", part="outfit", avatar="coach"),
}


@pytest.mark.parametrize("scene", SKIN)
@pytest.mark.parametrize("side", ["left", "right"])
def test_it_lies_in_the_limb_and_in_view_of_a_straight_head(probe, scene, side):
    views = [View(scene, m, at, 3, side) for m in MOVEMENTS[scene] for at in (0, 0.8, 1.9, 3)]
    views.append(View(scene, limb=Limb(side, MOVEMENTS[scene][0], 0.6)))
    for view in views:
        skin = SKIN[scene](probe.show(view), side[0])
        place = np.array(probe.stage.limb_place(view))
        assert (skin.min(axis=0) < place).all() and (place < skin.max(axis=0)).all(), view
        assert place[1] / np.linalg.norm(place) > np.cos(np.radians(IN_VIEW)), view


def test_for_both_arms_it_lies_between_the_hands(probe):
    view = View("basketball", "raise", 1, 3, "both")
    middle = probe.show(view).hands().mean(axis=0)
    assert np.linalg.norm(probe.stage.limb_place(view) - middle) < 0.05
