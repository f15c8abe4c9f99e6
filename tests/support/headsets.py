"""Poses and a spot of light, for either runtime: column vectors, Y up, looking along -Z."""

from contextlib import closing

import numpy as np
import panda3d.core as p3d
from scipy.spatial.transform import Rotation

from foundation.appearance import Appearance
from foundation.clock import RealClock
from game.controls import Controls
from game.displays.display import DisplaySetup, open_display


def headset(display, *scenes, **options):
    setup = DisplaySetup(
        frozenset({"black", *scenes}), Appearance(), 0, Controls(), RealClock(), **options
    )
    return closing(open_display(display, setup))


def pose(yaw=0, pitch=0, roll=0, at=(0, 0, 0)):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler("YXZ", (yaw, pitch, roll), degrees=True).as_matrix()
    matrix[:3, 3] = at
    return matrix


def add_spot(display, right, ahead, up):
    card = p3d.CardMaker("spot")
    card.set_frame(-0.015 * ahead, 0.015 * ahead, -0.015 * ahead, 0.015 * ahead)
    spot = display.stage.eye.attach_new_node(card.generate())
    spot.set_pos(right, ahead, up)
    spot.set_shader_off(100)
    return np.array([right, up, -ahead, 1])


def place_in_picture(point, eye, tangents, size):
    """In pixels from the bottom left. `tangents` are to the left, right, bottom and top."""
    x, y, z, _ = np.linalg.inv(eye) @ point
    left, right, bottom, top = tangents
    return np.array([(x / -z - left) / (right - left), (y / -z - bottom) / (top - bottom)]) * size


def centre_of_light(picture):
    """Of a picture with its bottom row first."""
    light = picture[:, :, 0].astype(float)
    rows, columns = np.indices(light.shape) + 0.5
    return np.array([(columns * light).sum(), (rows * light).sum()]) / (light.sum() or 1)
