"""What Monado's compositor puts before the eyes, read from its window."""

import os
import time

import numpy as np
import pytest
from PIL import ImageGrab

from game.view import View
from tests.support.headsets import add_spot, centre_of_light, headset, place_in_picture, pose

# Monado's remote headset: 85° wide on half of a panel of 13 by 7 cm, shown at half its pixels.
SIZE = (480, 540)
ACROSS = np.tan(np.radians(85 / 2))
PANEL = np.array([-1, 1, -7 / 6.5, 7 / 6.5]) * ACROSS
PLAIN_EYES = [pose(at=(side * 0.0315, 0, 0)) for side in (-1, 1)]
# Canted and lopsided, as in real headsets. The compositor fits such a picture to its panel.
ODD_EYES = [pose(-side * 4, at=(side * 0.036, 0.002, 0.015)) for side in (-1, 1)]
ODD_FIELDS = [(-1.1, 0.9, -1.05, 0.95), (-0.85, 1.15, -0.9, 1.1)]
POSTURES = {"upright": pose(20, at=(0.2, 1.3, 0.1)), "lying": pose(140, 88, 10, (1.5, 0.7, -2))}
PATIENCE = 60  # seconds


def both_eyes():
    window = ImageGrab.grab((0, 0, 2 * SIZE[0], SIZE[1]), xdisplay=os.environ["DISPLAY"])
    return np.split(np.asarray(window)[::-1], 2, axis=1)


@pytest.mark.parametrize("posture", POSTURES)
def test_a_known_point_lands_within_a_pixel_in_both_eyes(monado_on_screen, posture):
    def settled_misses(head, eyes):
        """The compositor runs at its own pace, so this draws until it has caught up."""
        monado.place_head(home @ head)
        expected = [place_in_picture(point, head @ eye, PANEL, SIZE) for eye in eyes]
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            display.draw(View("black"))
            found = [centre_of_light(picture) for picture in both_eyes()]
            if max(misses := np.linalg.norm(np.subtract(found, expected), axis=1)) < 1:
                break
        print(posture, misses)
        return misses

    monado, home = monado_on_screen, POSTURES[posture]
    with headset("openxr") as display:
        # So near, that a wrong place of either eye would move it by many pixels.
        point = add_spot(display, 0.1, 0.4, -0.12)
        monado.place_head(home)
        for _ in range(3):
            display.draw(View("black"))
        display.recentre()
        assert max(settled_misses(pose(), PLAIN_EYES)) < 1
        assert max(settled_misses(pose(12, -8, 5, (0.03, -0.02, 0.02)), PLAIN_EYES)) < 1
        monado.shape_eyes(ODD_EYES, ODD_FIELDS)
        assert max(settled_misses(pose(-10, 9, -7, (0, -0.05, 0)), ODD_EYES)) < 1
